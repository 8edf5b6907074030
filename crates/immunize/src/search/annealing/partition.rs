//! Labellings of a hypergraph's vertices, with the cost of their cut and what that cut is expected to save.

use rand::{Rng, RngExt};

use super::hypergraph::{Hypergraph, Net, ONE};
use crate::support::numbers::below;

/// A product of three integers that each stand for 1.
const CERTAIN: i64 = (ONE as i64).pow(3);

/// The labels, and the cost of each net under them.
pub(super) struct Cut {
    pub labels: Vec<u8>,
    /// By net, in the units of its price.
    pub costs: Vec<i32>,
    pub total: i64,
    /// A net that can carry the infection across costs its price times the chance of that times this factor,
    /// but at most its price. A low factor lets a separator leave weak links open.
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

    /// Sets the cost of a net that is infected from one side, and infects the other, with these summed chances.
    #[inline]
    fn reprice(&mut self, number: u32, net: &Net, [inward, outward]: [i32; 2]) {
        let leak = i64::from(inward.min(ONE) * outward.min(ONE)) * self.strictness;
        let cost = ((i64::from(net.price) * leak.min(CERTAIN)) >> CERTAIN.ilog2()) as i32;
        self.total += i64::from(cost - std::mem::replace(&mut self.costs[number as usize], cost));
    }
}

/// What annealing needs to know of a labelling. Changing a label takes time in proportion to the vertex's pins.
pub(super) trait Partition<'a> {
    fn new(graph: &'a Hypergraph, labels: Vec<u8>, strictness: f32) -> Self;

    fn cut(&self) -> &Cut;

    fn into_cut(self) -> Cut;

    fn set(&mut self, vertex: u32, label: u8);

    /// The objective, which rises with the infections that the cut averts.
    fn value(&self) -> f64;

    /// The value if `vertex` had `label`, which differs from its own. This takes constant time.
    fn value_if(&self, vertex: u32, label: u8) -> f64;

    /// The [value](Self::value) of a cut that averts this `share` of the infections, if `at_risk` are expected.
    fn value_of_share(at_risk: f64, share: f64) -> f64;

    /// A label to start from.
    fn first_label(rng: &mut impl Rng) -> u8;

    /// A label to try for `vertex`.
    fn label_for_vertex(&self, vertex: u32, rng: &mut impl Rng) -> u8;

    /// A label to try for all the vertices of a net that is cut.
    fn label_for_net(&self, net: u32, rng: &mut impl Rng) -> u8;
}

/// Around known cases, each vertex is protected (1) or given up (0). The value is the protected utility at risk.
pub(super) struct TwoSides<'a> {
    graph: &'a Hypergraph,
    cut: Cut,
    /// By net: the summed chances that the side which is given up infects it, and that it infects the other side.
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

/// Against introductions, a label names a region. An outbreak stays in the region where it lands, so the burden
/// is the sum over regions of their landings times their utility at risk. The value is in proportion to the odds
/// that an infection is averted, which for equal regions is their number less one.
pub(super) struct Regions<'a> {
    graph: &'a Hypergraph,
    cut: Cut,
    /// By label: the region's utility at risk, and its landings.
    sums: [[f64; 2]; 256],
    burden: f64,
    /// The utility at risk in all regions, and the burden if they were one.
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

    /// Adds `vertex` to its region, or with a `sign` of −1 takes it out.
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
