//! Trading a plan's least missed picks for the walls of [pockets](crate::rank::pockets). If that pays,
//! gains have missed a fence, and there may be more.

use graphgen::seed;

use super::state::Search;
use super::tuning::*;
use crate::rank::cut;
use crate::rank::pockets::{Pocket, Prospector};
use crate::support::bitset::BitSet;

impl Search<'_> {
    /// The pockets that `plan` leaves and that beat `line`, the best for their price first.
    fn pockets(&self, plan: &[u32], line: f64, weakest_tie: f64) -> Vec<Pocket> {
        let (problem, n) = (self.problem, self.problem.graph.node_count());
        let risks = problem.rough_risks(plan, self.engine.len(), self.effort);
        let mut prospector = Prospector::new(problem, self.purse, plan, &risks, weakest_tie);
        let (mut pockets, mut found, mut searches) = (Vec::new(), BitSet::new(n, []), 0u32);
        let (allowance, stream) =
            ((PROSPECTING * self.engine.work()) as usize, self.effort.stream("pockets"));
        for draw in 0..n as u64 {
            let seed = (seed::uniform(stream, draw) * n as f64) as u32;
            if prospector.work < allowance && prospector.can_hold(seed) && !found.contains(seed) {
                // Each width is tried half as often as the last, so that all get the same work.
                searches += 1;
                let pocket =
                    prospector.around(seed, line, NARROWEST_RIM << searches.trailing_zeros());
                pocket.iter().flat_map(|own| &own.nodes).for_each(|&node| found.insert(node));
                pockets.extend(pocket);
            }
        }
        let worth =
            |pocket: &Pocket| pocket.at_risk / self.purse.cost(&pocket.wall).max(f64::MIN_POSITIVE);
        pockets.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
        pockets
    }

    /// `picks` come with their losses, the most missed for its price first. Returns the plan after the
    /// trades, and what they promise.
    pub(super) fn with_walls(
        &self,
        picks: &[(u32, f64)],
        weakest_tie: f64,
    ) -> Option<(Vec<u32>, f64)> {
        let (problem, purse) = (self.problem, self.purse);
        let &(last, least) = picks.last().filter(|_| cut::is_possible(problem))?;
        let plan = Vec::from_iter(picks.iter().map(|pick| pick.0));
        let (mut kept, mut room, mut profit) = (picks.len(), purse.left(&plan), 0.0);
        let (mut walls, mut taken) = (Vec::new(), BitSet::new(problem.graph.node_count(), []));
        for pocket in self.pockets(&plan, purse.worth(last, least), weakest_tie) {
            let (mut left, mut end, mut net) =
                (room - purse.cost(&pocket.wall), kept, pocket.at_risk);
            while left < 0.0 && end > 0 {
                end -= 1;
                (left, net) = (left + purse.price(picks[end].0), net - picks[end].1);
            }
            // A wall of one pick is one that gains have seen.
            let is_new =
                pocket.wall.len() > 1 && pocket.nodes.iter().all(|&node| !taken.contains(node));
            if left >= 0.0 && net > 0.0 && is_new {
                (room, kept, profit) = (left, end, profit + net);
                pocket.nodes.iter().for_each(|&node| taken.insert(node));
                walls.extend(pocket.wall);
            }
        }
        (profit > 0.0).then(|| (problem.choices.union(&plan[..kept], walls), profit))
    }
}
