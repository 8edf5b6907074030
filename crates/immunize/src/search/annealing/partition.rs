//! Labellings of a hypergraph's vertices, with the cost of their cut and an estimate of what that
//! cut saves.

use rand::{Rng, RngExt};

use super::hypergraph::{Hypergraph, Net, ONE};
use crate::support::numbers::below;

/// The value of a product of three scaled probabilities that are each 1.
const CERTAIN: i64 = (ONE as i64).pow(3);

/// The labels, and the cost of each net under them.
pub(super) struct Cut {
    pub labels: Vec<u8>,
    /// The cost of each net, in the same units as its price.
    pub costs: Vec<i32>,
    pub total: i64,
    /// A cut net costs its price, times the probability that it carries the infection across, times
    /// this factor, but never more than its price. A low factor lets a separator leave weak links
    /// open.
    strictness: i64,
}

impl Cut {
    fn new(graph: &Hypergraph, labels: Vec<u8>, strictness: f32) -> Self {
        Self {
            labels,
            costs: vec![0; graph.nets.len()],
            total: 0,
            strictness: (strictness * ONE as f32) as i64,
        }
    }

    /// Sets the cost of a net, given the summed probabilities that one side infects it and that it
    /// infects the other side.
    #[inline]
    fn reprice(&mut self, number: u32, net: &Net, [inward, outward]: [i32; 2]) {
        let leak = i64::from(inward.min(ONE) * outward.min(ONE)) * self.strictness;
        let cost = ((i64::from(net.price) * leak.min(CERTAIN)) >> CERTAIN.ilog2()) as i32;
        self.total += i64::from(cost - std::mem::replace(&mut self.costs[number as usize], cost));
    }
}

/// A labelling that annealing can optimise. Changing one label takes time proportional to that
/// vertex's number of pins.
pub(super) trait Partition<'a> {
    fn new(graph: &'a Hypergraph, labels: Vec<u8>, strictness: f32) -> Self;

    fn cut(&self) -> &Cut;

    fn into_cut(self) -> Cut;

    fn set(&mut self, vertex: u32, label: u8);

    /// Returns the objective, which rises with the infections that the cut averts.
    fn value(&self) -> f64;

    /// Returns the value that the labelling would have if `vertex` changed to `label`, in constant
    /// time.
    fn value_if(&self, vertex: u32, label: u8) -> f64;

    /// Returns the [value](Self::value) of a cut that averts this `share` of the infections, where
    /// `at_risk` infections are expected.
    fn value_of_share(at_risk: f64, share: f64) -> f64;

    /// Draws a label for a vertex to start with.
    fn first_label(rng: &mut impl Rng) -> u8;

    /// Draws a new label to try for `vertex`.
    fn label_for_vertex(&self, vertex: u32, rng: &mut impl Rng) -> u8;

    /// Draws a label to try for all the vertices of a cut net.
    fn label_for_net(&self, net: u32, rng: &mut impl Rng) -> u8;
}

/// The labelling for known cases. Each vertex is protected (1) or unprotected (0), and the value is
/// the utility at risk among the protected vertices.
pub(super) struct TwoSides<'a> {
    graph: &'a Hypergraph,
    cut: Cut,
    /// For each net, the summed probabilities that the unprotected side infects it, and that it
    /// infects the protected side.
    crossings: Vec<[i32; 2]>,
    protected: f64,
}

impl<'a> Partition<'a> for TwoSides<'a> {
    fn new(graph: &'a Hypergraph, labels: Vec<u8>, strictness: f32) -> Self {
        let at_risk =
            graph.vertices.iter().zip(&labels).map(|(own, &label)| own.at_risk * f32::from(label));
        let protected = at_risk.map(f64::from).sum();
        let (mut cut, mut crossings) =
            (Cut::new(graph, labels, strictness), Vec::with_capacity(graph.nets.len()));
        for (number, net) in (0..).zip(&graph.nets) {
            let mut sums = [net.exposure, 0];
            for pin in graph.of_net.of(number) {
                let label = i32::from(cut.labels[pin.other as usize]);
                sums[0] += (1 - label) * i32::from(pin.inward);
                sums[1] += label * i32::from(pin.outward);
            }
            cut.reprice(number, net, sums);
            crossings.push(sums);
        }
        Self { graph, cut, crossings, protected }
    }

    fn cut(&self) -> &Cut {
        &self.cut
    }

    fn into_cut(self) -> Cut {
        self.cut
    }

    #[inline]
    fn set(&mut self, vertex: u32, label: u8) {
        let sign = i32::from(label)
            - i32::from(std::mem::replace(&mut self.cut.labels[vertex as usize], label));
        self.protected += f64::from(sign) * f64::from(self.graph.vertices[vertex as usize].at_risk);
        for pin in self.graph.of_vertex.of(vertex) {
            let sums = &mut self.crossings[pin.other as usize];
            *sums =
                [sums[0] - sign * i32::from(pin.inward), sums[1] + sign * i32::from(pin.outward)];
            self.cut.reprice(pin.other, &self.graph.nets[pin.other as usize], *sums);
        }
    }

    fn value(&self) -> f64 {
        self.protected.max(0.0)
    }

    #[inline]
    fn value_if(&self, vertex: u32, label: u8) -> f64 {
        let at_risk = f64::from(self.graph.vertices[vertex as usize].at_risk);
        (self.protected + (2.0 * f64::from(label) - 1.0) * at_risk).max(0.0)
    }

    fn value_of_share(at_risk: f64, share: f64) -> f64 {
        at_risk * share
    }

    fn first_label(rng: &mut impl Rng) -> u8 {
        rng.random::<bool>().into()
    }

    fn label_for_vertex(&self, vertex: u32, _: &mut impl Rng) -> u8 {
        1 - self.cut.labels[vertex as usize]
    }

    fn label_for_net(&self, _: u32, rng: &mut impl Rng) -> u8 {
        Self::first_label(rng)
    }
}

/// The labelling for introductions, in which each label is a region. An outbreak stays in the
/// region where it starts, so the burden is the sum over regions of their `landings` times their
/// utility at risk. The value is proportional to the odds that an infection is averted. For equal
/// regions, those odds are the number of regions minus one.
pub(super) struct Regions<'a> {
    graph: &'a Hypergraph,
    cut: Cut,
    /// For each label, the region's utility at risk and its `landings`.
    sums: [[f64; 2]; 256],
    burden: f64,
    /// The utility at risk in all regions. `undivided` is the burden if there were only one region.
    at_risk: f64,
    undivided: f64,
}

impl Regions<'_> {
    #[inline]
    fn reprice(&mut self, number: u32) {
        let (pins, mut sums) = (self.graph.of_net.of(number), [0; 2]);
        let first = self.cut.labels[pins[0].other as usize];
        for pin in pins {
            sums[usize::from(self.cut.labels[pin.other as usize] != first)] +=
                i32::from(pin.inward);
        }
        self.cut.reprice(number, &self.graph.nets[number as usize], sums);
    }

    /// Adds `vertex` to the sums of its region, or subtracts it if `sign` is −1.
    #[inline]
    fn count(&mut self, vertex: u32, sign: f64) {
        let own = self.graph.vertices[vertex as usize];
        let [at_risk, landings] = &mut self.sums[self.cut.labels[vertex as usize] as usize];
        self.burden -= *at_risk * *landings;
        *at_risk += sign * f64::from(own.at_risk);
        *landings += sign * f64::from(own.landings);
        self.burden += *at_risk * *landings;
    }
}

impl<'a> Partition<'a> for Regions<'a> {
    fn new(graph: &'a Hypergraph, labels: Vec<u8>, strictness: f32) -> Self {
        let mut sums = [[0.0; 2]; 256];
        for (own, &label) in graph.vertices.iter().zip(&labels) {
            sums[label as usize][0] += f64::from(own.at_risk);
            sums[label as usize][1] += f64::from(own.landings);
        }
        let [at_risk, landings] = [0, 1].map(|part| sums.iter().map(|own| own[part]).sum::<f64>());
        let burden = sums.iter().map(|own| own[0] * own[1]).sum();
        let cut = Cut::new(graph, labels, strictness);
        let mut regions = Self { graph, cut, sums, burden, at_risk, undivided: at_risk * landings };
        (0..graph.nets.len() as u32).for_each(|net| regions.reprice(net));
        regions
    }

    fn cut(&self) -> &Cut {
        &self.cut
    }

    fn into_cut(self) -> Cut {
        self.cut
    }

    #[inline]
    fn set(&mut self, vertex: u32, label: u8) {
        self.count(vertex, -1.0);
        self.cut.labels[vertex as usize] = label;
        self.count(vertex, 1.0);
        for pin in self.graph.of_vertex.of(vertex) {
            self.reprice(pin.other);
        }
    }

    fn value(&self) -> f64 {
        Self::value_of_share(self.at_risk, (1.0 - self.burden / self.undivided).max(0.0))
    }

    #[inline]
    fn value_if(&self, vertex: u32, label: u8) -> f64 {
        let own = self.graph.vertices[vertex as usize];
        let [at_risk, landings] = [own.at_risk, own.landings].map(f64::from);
        let [from, to] =
            [self.cut.labels[vertex as usize], label].map(|own| self.sums[own as usize]);
        let rise = at_risk * (to[1] - from[1] + landings) + landings * (to[0] - from[0] + at_risk);
        Self::value_of_share(self.at_risk, (1.0 - (self.burden + rise) / self.undivided).max(0.0))
    }

    fn value_of_share(at_risk: f64, share: f64) -> f64 {
        // No cut has more regions than there are labels.
        at_risk * share / (1.0 - share).max(1.0 / 256.0)
    }

    fn first_label(_: &mut impl Rng) -> u8 {
        0
    }

    fn label_for_vertex(&self, vertex: u32, rng: &mut impl Rng) -> u8 {
        match self.graph.of_vertex.of(vertex) {
            pins if pins.is_empty() || rng.random() => rng.random(),
            pins => self.label_for_net(pins[below(pins.len(), rng)].other, rng),
        }
    }

    fn label_for_net(&self, net: u32, rng: &mut impl Rng) -> u8 {
        let pins = self.graph.of_net.of(net);
        self.cut.labels[pins[below(pins.len(), rng)].other as usize]
    }
}
