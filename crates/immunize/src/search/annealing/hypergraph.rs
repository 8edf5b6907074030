//! Represents the network as a hypergraph in which every possible pick is a *net*, or hyperedge, so
//! that a separator is a cut.
//!
//! If picks are nodes, each link is a vertex, and each node is the net of its links. If picks are
//! links, each node is a vertex, and each link is the net of its two ends. Merging vertices does
//! not change the cost of any cut that remains possible, so one annealer serves every level of
//! coarseness.

use crate::Problem;
use crate::problem::budget::Knapsack;

/// The integer that stands for a probability of 1, and for the price of an average pick.
pub(super) const ONE: i32 = 1024;
/// The price of a node that cannot be vaccinated, as a multiple of an average pick's price. With a
/// far higher price, the cost of a coarse cut would say little about its cost after refinement.
const UNPICKABLE: i32 = 4;

/// A pin joins a net to one of its vertices.
#[derive(Clone, Copy, Default)]
pub(super) struct Pin {
    /// The pin's other end, which is the vertex in a net's list of pins, and the net in a vertex's
    /// list.
    pub other: u32,
    /// The probability that the vertex infects the net, scaled so that [`ONE`] means certain.
    pub inward: u16,
    /// The probability that the net infects the vertex, scaled so that [`ONE`] means certain.
    pub outward: u16,
}

/// One possible pick. On a coarse level, a net may stand for several picks that have the same
/// vertices.
#[derive(Clone, Copy)]
pub(super) struct Net {
    /// The choice that cuts the net. It has a meaning only on the finest level.
    pub choice: Option<u32>,
    pub price: i32,
    /// The probability that a known case infects the net directly, scaled so that [`ONE`] means
    /// certain.
    pub exposure: i32,
}

/// A list of pins for each net or vertex, in compressed sparse rows.
pub(super) struct Pins {
    starts: Vec<u32>,
    pub all: Vec<Pin>,
}

impl Pins {
    pub(super) fn new() -> Self {
        Self { starts: vec![0], all: Vec::new() }
    }

    #[inline]
    pub(super) fn of(&self, row: u32) -> &[Pin] {
        &self.all[self.starts[row as usize] as usize..self.starts[row as usize + 1] as usize]
    }

    pub(super) fn of_mut(&mut self, row: u32) -> &mut [Pin] {
        &mut self.all[self.starts[row as usize] as usize..self.starts[row as usize + 1] as usize]
    }

    pub(super) fn push(&mut self, row: &[Pin]) {
        self.all.extend_from_slice(row);
        self.starts.push(self.all.len() as u32);
    }

    /// Returns the same pins, listed by their other end. `rows` is the number of those other ends.
    fn transposed(&self, rows: usize) -> Self {
        let mut starts = vec![0; rows + 1];
        self.all.iter().for_each(|pin| starts[pin.other as usize] += 1);
        (0..rows).for_each(|row| starts[row + 1] += starts[row]);
        let mut all = vec![Pin::default(); self.all.len()];
        for row in (0..self.starts.len() as u32 - 1).rev() {
            for &pin in self.of(row) {
                starts[pin.other as usize] -= 1;
                all[starts[pin.other as usize] as usize] = Pin { other: row, ..pin };
            }
        }
        Self { starts, all }
    }
}

/// The totals for the part of the network that a vertex represents. Merging vertices adds their
/// totals.
#[derive(Clone, Copy, Default)]
pub(super) struct Vertex {
    /// Returns the utility that is expected to be infected with no plan.
    pub at_risk: f32,
    /// The relative probability that an introduction lands here and spreads.
    pub landings: f32,
    /// The number of vertices of the finest level that this vertex contains.
    pub size: u32,
}

impl Vertex {
    pub(super) fn add(&mut self, other: Self) {
        self.at_risk += other.at_risk;
        self.landings += other.landings;
        self.size += other.size;
    }
}

pub(super) struct Hypergraph {
    pub vertices: Vec<Vertex>,
    pub nets: Vec<Net>,
    pub of_net: Pins,
    pub of_vertex: Pins,
}

impl Hypergraph {
    pub(super) fn new(vertices: Vec<Vertex>, nets: Vec<Net>, of_net: Pins) -> Self {
        Self { of_vertex: of_net.transposed(vertices.len()), vertices, nets, of_net }
    }

    /// Returns the utility that is expected to be infected with no plan.
    pub(super) fn at_risk(&self) -> f64 {
        self.vertices.iter().map(|vertex| f64::from(vertex.at_risk)).sum()
    }

    /// Builds the finest level for `problem`, and returns it with the budget in units of the price
    /// of an average pick. `risks` has each node's probability of infection with no plan. Known
    /// cases and nodes at no risk get no vertex.
    pub(super) fn finest(problem: &Problem<'_>, knapsack: &Knapsack, risks: &[f64]) -> (Self, f64) {
        let affordable =
            problem.choices.eligible_options().map(|own| problem.choices.earliest(own));
        let prices =
            affordable.map(|choice| knapsack.price(choice)).filter(|&own| own <= knapsack.total);
        let (count, sum) = prices.fold((0.0, 0.0), |(count, sum), own| (count + 1.0, sum + own));
        let average = if sum > 0.0 { sum / count } else { 1.0 };
        let mut builder = Builder {
            problem,
            knapsack,
            average,
            risks,
            chances: problem.overall_chances(),
            vertices: Vec::new(),
            nets: Vec::new(),
            of_net: Pins::new(),
        };
        if problem.cuts_links() {
            builder.with_links_as_nets()
        } else {
            builder.with_nodes_as_nets()
        }
        (Self::new(builder.vertices, builder.nets, builder.of_net), knapsack.total / average)
    }
}

struct Builder<'a> {
    problem: &'a Problem<'a>,
    knapsack: &'a Knapsack,
    /// The price of an average pick.
    average: f64,
    risks: &'a [f64],
    /// Each arc's transmissibility, or one value for all arcs.
    chances: Vec<f64>,
    vertices: Vec<Vertex>,
    nets: Vec<Net>,
    of_net: Pins,
}

impl Builder<'_> {
    fn chance(&self, arc: usize) -> u16 {
        (self.chances[arc.min(self.chances.len() - 1)] * f64::from(ONE)).round() as u16
    }

    fn is_at_risk(&self, node: u32) -> bool {
        self.risks[node as usize] > 0.0 && !self.problem.model.seeding.is_case(node)
    }

    /// Returns a vertex that represents one of the equal `parts` of `node`.
    fn share_of(&self, node: u32, parts: usize) -> Vertex {
        let (model, risk) = (&self.problem.model, self.risks[node as usize] / parts as f64);
        Vertex {
            at_risk: (risk * model.utility.get(node) / self.problem.weights.largest()) as f32,
            landings: (risk * model.seeding.introductions.share(node)) as f32,
            size: 0,
        }
    }

    /// Adds the net of a node or link, unless no labelling could cut it.
    fn push_net(&mut self, element: u32, exposure: i32, pins: &[Pin]) {
        if pins.len() + usize::from(exposure > 0) < 2 {
            return;
        }
        let (choices, knapsack, mut choice) = (&self.problem.choices, self.knapsack, None);
        choices.for_each_option(element, |option, _| {
            let own = choices.earliest(option);
            if knapsack.price(own) <= choice.map_or(knapsack.total, |other| knapsack.price(other)) {
                choice = Some(own);
            }
        });
        let price = choice.map_or(UNPICKABLE.into(), |own| knapsack.price(own) / self.average);
        let price = (price * f64::from(ONE)).min(f64::from(ONE * ONE)) as i32;
        self.nets.push(Net { choice, price, exposure: exposure.min(ONE) });
        self.of_net.push(pins);
    }

    /// Lists each pair of neighbours that are both at risk, with the arc between them and its
    /// probability in each direction.
    fn pairs(&self) -> Vec<([u32; 2], usize, [u16; 2])> {
        let graph = self.problem.graph;
        let pair = |(u, v, arc): (u32, u32, usize)| {
            // On a directed network, each direction is a separate link.
            let are_apart = graph.is_directed() && self.problem.cuts_links();
            let back = graph.find_arc(v, u).filter(|_| !are_apart);
            let chances = [self.chance(arc), back.map_or(0, |back| self.chance(back))];
            (chances != [0; 2] && (u < v || back.is_none())).then_some(([u, v], arc, chances))
        };
        let is_at_risk = |&(u, v, _): &(u32, u32, usize)| self.is_at_risk(u) && self.is_at_risk(v);
        graph.all_arcs().filter(is_at_risk).filter_map(pair).collect()
    }

    /// Lists each arc from a known case to a node at risk.
    fn first_hops(&self) -> Vec<usize> {
        let graph = self.problem.graph;
        let arcs = self.problem.model.seeding.cases().iter().flat_map(|&case| graph.arcs(case));
        arcs.filter(|&arc| self.is_at_risk(graph.head(arc))).collect()
    }

    fn with_nodes_as_nets(&mut self) {
        let (graph, mut ends) = (self.problem.graph, Pins::new());
        for ([u, v], _, [forth, back]) in self.pairs() {
            ends.push(&[
                Pin { other: u, inward: back, outward: forth },
                Pin { other: v, inward: forth, outward: back },
            ]);
            self.vertices.push(Vertex { size: 1, ..Vertex::default() });
        }
        let (links, mut exposures) =
            (ends.transposed(graph.node_count()), vec![0; self.risks.len()]);
        for arc in self.first_hops() {
            exposures[graph.head(arc) as usize] += i32::from(self.chance(arc));
        }
        for node in graph.nodes() {
            let (pins, share) = (links.of(node), self.share_of(node, links.of(node).len()));
            pins.iter().for_each(|pin| self.vertices[pin.other as usize].add(share));
            self.push_net(node, exposures[node as usize], pins);
        }
    }

    fn with_links_as_nets(&mut self) {
        let (graph, links) = (self.problem.graph, &self.problem.choices.link_of_arc);
        let mut vertex_of = vec![0; graph.node_count()];
        for node in graph.nodes() {
            if self.is_at_risk(node) {
                vertex_of[node as usize] = self.vertices.len() as u32;
                self.vertices.push(Vertex { size: 1, ..self.share_of(node, 1) });
            }
        }
        let pin = |node: u32, inward: u16, can_be_infected: bool| Pin {
            other: vertex_of[node as usize],
            inward,
            outward: if can_be_infected { ONE as u16 } else { 0 },
        };
        for ([u, v], arc, [forth, back]) in self.pairs() {
            self.push_net(links[arc], 0, &[pin(u, forth, back > 0), pin(v, back, forth > 0)]);
        }
        for arc in self.first_hops() {
            self.push_net(links[arc], self.chance(arc).into(), &[pin(graph.head(arc), 0, true)]);
        }
    }
}
