//! Adding picks by their gains. The objective is not submodular, so gains can rise as the plan
//! grows, and are worked out again rather than lazily.

use super::state::Search;
use super::tuning::BATCHES;
use crate::engine::interface::Wanted;
use crate::support::numbers::Estimate;

impl Search<'_> {
    /// The best of `gains` for their prices, on distinct options, until those prices reach `money`.
    /// Each comes with its gain less `caution` standard errors, by which it was ranked.
    pub(super) fn leading(
        &self,
        gains: &[(u32, Estimate)],
        money: f64,
        caution: f64,
    ) -> Vec<(u32, f64)> {
        let choices = &self.problem.choices;
        let best_step = |steps: &[(u32, Estimate)]| {
            let values =
                steps.iter().map(|(choice, gain)| (*choice, gain.value - caution * gain.error));
            values.min_by(|a, b| b.1.total_cmp(&a.1))
        };
        let by_option = gains.chunk_by(|a, b| choices.option_of(a.0) == choices.option_of(b.0));
        self.purse.leading(by_option.filter_map(best_step).collect(), money)
    }

    /// Adds to `plan` until it costs `money` or nothing gains, in about `batches`. With
    /// `usize::MAX` of them, this is greedy.
    pub(crate) fn grow(&mut self, mut plan: Vec<u32>, money: f64, batches: usize) -> Vec<u32> {
        let purse = self.purse;
        // A second dose for the leader may beat a first for the rest.
        let batches =
            batches.saturating_mul(if self.problem.model.protection.repeats { BATCHES } else { 1 });
        let batch = ((money - purse.cost(&plan)) / batches as f64).max(f64::MIN_POSITIVE);
        loop {
            let left = money - purse.cost(&plan);
            if left < purse.cheapest {
                return plan;
            }
            let most = (plan.len() + 1).max(purse.most_picks(money));
            self.effort.report("choosing", plan.len(), most);
            let mut gains = self.margins(&plan, Wanted::Gains).gains;
            gains.retain(|&(choice, _)| purse.price(choice) <= left);
            let best = self.leading(&gains, batch, self.caution);
            if best.is_empty() {
                return plan;
            }
            plan.extend(purse.buy(best.into_iter().map(|(choice, _)| choice), left));
        }
    }
}
