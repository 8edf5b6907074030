//! Greedy construction, which adds picks in order of their gains. The saving is not submodular, so
//! gains can rise as the plan grows. Every batch therefore recomputes all gains, in one pass over
//! the samples, with no lazy evaluation.

use super::state::Search;
use super::tuning::BATCHES;
use crate::engine::interface::Wanted;
use crate::support::numbers::Estimate;

impl Search<'_> {
    /// Returns the choices with the best `gains` per unit of price, on distinct options, until
    /// their prices reach `money`. Each choice is ranked by, and returned with, its gain minus
    /// `caution` standard errors.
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
        self.knapsack.leading(by_option.filter_map(best_step).collect(), money)
    }

    /// Adds picks to `plan`, in about this many `batches`, until it costs `money` or no pick has a
    /// gain. With `usize::MAX` batches, this is plain greedy.
    pub(crate) fn grow(&mut self, mut plan: Vec<u32>, money: f64, batches: usize) -> Vec<u32> {
        let knapsack = self.knapsack;
        // Repeats need smaller batches, because a second offer to the best option may beat a first
        // offer to the others.
        let batches =
            batches.saturating_mul(if self.problem.model.protection.repeats { BATCHES } else { 1 });
        let batch = ((money - knapsack.cost(&plan)) / batches as f64).max(f64::MIN_POSITIVE);
        loop {
            let left = money - knapsack.cost(&plan);
            if left < knapsack.cheapest {
                return plan;
            }
            let most = (plan.len() + 1).max(knapsack.most_picks(money));
            self.effort.report("choosing", plan.len(), most);
            let mut gains = self.marginal_values(&plan, Wanted::Gains).gains;
            gains.retain(|&(choice, _)| knapsack.price(choice) <= left);
            let best = self.leading(&gains, batch, self.caution);
            if best.is_empty() {
                return plan;
            }
            plan.extend(knapsack.buy(best.into_iter().map(|(choice, _)| choice), left));
        }
    }
}
