//! Leads: picks that may work together, offered to a plan while it is overshot.

use graphgen::{Graph, seed};

use super::state::Search;
use super::tuning::*;
use crate::certificate::fractional::{self, Aim};
use crate::rank::cut;
use crate::support::bitset::BitSet;
use crate::support::numbers::between;

impl Search<'_> {
    /// One for a cycle of `stage`, from its `plans`, the `given` leads or a region. It may be empty.
    pub(super) fn lead(
        &self,
        stage: Stage,
        plans: &[Vec<u32>],
        given: &[Vec<u32>],
        luck: u64,
    ) -> Vec<u32> {
        let one_of = |among: &[Vec<u32>]| {
            among[(seed::uniform(luck, 0) * among.len() as f64) as usize].clone()
        };
        let [regional, borrowed, listed] = stage.leads;
        let lead = match seed::uniform(luck, 1) {
            coin if coin < regional => self.regional(seed::derive(luck, 2)),
            // A plan that goes on alone takes in all those that it beat.
            coin if coin < regional + borrowed && stage.plans == 1 => plans.concat(),
            coin if coin < regional + borrowed => one_of(plans),
            coin if coin < regional + borrowed + listed => one_of(given),
            _ => Vec::new(),
        };
        self.purse.buy(lead, WIDE * self.purse.total)
    }

    /// The fractional plan for this many budgets.
    pub(super) fn fractional(
        &self,
        budgets: f64,
        region: Option<&BitSet>,
        stream: u64,
    ) -> Vec<u32> {
        let aim = Aim { money: budgets * self.purse.total, region, stream };
        fractional::plan(self.problem, self.purse, aim, self.effort)
    }

    /// A fence around the nodes nearest to a random one. A search of the whole network would rather
    /// half close every case than wall off a part.
    fn regional(&self, luck: u64) -> Vec<u32> {
        let (problem, n) = (self.problem, self.problem.graph.node_count() as f64);
        let [centre, size, berth] = [0, 1, 2].map(|key| seed::uniform(luck, key));
        let region =
            ball(problem.graph, (n * centre) as u32, (n * between(REGIONS, size)) as usize);
        let by_cut = || {
            let (distances, berth) = (problem.distances(), between(BERTHS, berth) as u32);
            let is_shut_out =
                |node: u32| region.contains(node) && distances[node as usize] >= berth;
            cut::from_cases(problem, &is_shut_out, self.purse.most_picks(WIDE * self.purse.total))
        };
        // A minimum cut is a whole fence, where a fractional one may be too diffuse to round.
        let cut = cut::is_possible(problem).then(by_cut).flatten();
        cut.unwrap_or_else(|| self.fractional(1.0, Some(&region), !luck))
    }
}

/// About `size` nodes, the nearest to `centre`.
fn ball(graph: &Graph, centre: u32, size: usize) -> BitSet {
    let (mut nodes, mut members, mut next) =
        (vec![centre], BitSet::new(graph.node_count(), [centre]), 0);
    while next < nodes.len() && nodes.len() < size {
        for &other in graph.neighbours(nodes[next]) {
            if !members.contains(other) {
                members.insert(other);
                nodes.push(other);
            }
        }
        next += 1;
    }
    members
}
