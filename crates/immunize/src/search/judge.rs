//! Where a pick can do harm, the search so far has been on a stand-in, and the true model has the last word.

use super::race::Entrant;
use super::state::Search;
use super::tuning::*;
use crate::engine::interface::{Engine, Wanted};
use crate::engine::replays::Replays;
use crate::problem::views::Replayed;

impl<'a> Search<'a> {
    /// The best of `plan` and its `rivals` on replays. If those are small enough to give gains, plans
    /// made on them race too.
    pub(super) fn judge(
        &self,
        model: Replayed<'a>,
        plan: Vec<u32>,
        rivals: Vec<Vec<u32>>,
        samples: usize,
    ) -> Vec<u32> {
        let (mut replays, effort) = (Replays::new(model, self.effort), self.effort);
        replays.restart(effort.stream("mend"));
        replays.draw(samples, usize::MAX);
        let (of_a_replay, samples) = (replays.work_of_a_replay(), samples as f64);
        // Each pick's loss takes a replay too.
        let for_gains = ROUGH * MOST_WORK / (replays.work() + plan.len() as f64 * of_a_replay);
        let for_the_race = (JUDGING_WORK / of_a_replay).clamp(samples, JUDGING_GROWTH * samples);
        let mut judge = Search {
            engine: Box::new(replays),
            ..Search::on_outbreaks(self.problem, self.purse, effort)
        };

        let mut plans = rivals;
        if for_gains >= *USUAL_SAMPLES.end() {
            judge.engine.restart(effort.stream("mend"));
            judge.draw(for_gains.min(samples) as usize, 1.0);
            let grown = judge.grow(Vec::new(), self.purse.total, BATCHES);
            let crossed = judge.prune(self.problem.choices.union(&plan, grown), COARSE);
            plans.extend([plan.clone(), crossed].map(|plan| judge.mend(plan)));
        }
        judge.engine.restart(effort.stream("judge"));
        judge.draw(for_the_race as usize, 1.0);
        let others = plans.into_iter().map(Entrant::rough);
        judge.race(&Vec::from_iter([Entrant::trusted(plan)].into_iter().chain(others))).plan
    }

    /// Improves `plan`, and drops the picks that clearly do harm.
    fn mend(&mut self, plan: Vec<u32>) -> Vec<u32> {
        let plan = self.use_budget(plan, BATCHES);
        let (plan, burden) = self.swap(plan, SWAPS / 2, PRECISION);
        let mut plan = self.replace_each(plan, burden, REPLACING_WORK);
        let losses = self.margins(&plan, Wanted::GainsAndLosses).losses;
        for (position, loss) in losses.into_iter().rev() {
            if loss.value + BEHIND * loss.error < 0.0 {
                plan.remove(position);
            }
        }
        plan
    }
}
