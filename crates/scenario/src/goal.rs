//! The least budget whose plan saves a given share of the burden.

use immunize::{Effort, Method, Problem, Score, Solution};

use crate::error::{Result, bail};
use crate::text::{count, percent};

/// With repeats, no more offers than this to each option are tried.
const MOST_REPEATS: usize = 32;

pub(crate) struct Attempt {
    pub budget: usize,
    pub solution: Solution,
    pub score: Score,
}

impl Attempt {
    fn share(&self, saved: f64) -> f64 {
        if self.score.burden_before == 0.0 { 1.0 } else { saved / self.score.burden_before }
    }

    /// The fewest of its first picks that reach `goal`.
    fn picks_for(&self, goal: f64) -> Option<usize> {
        // Sums over picks and over outbreaks round differently.
        self.score.saved_by_budget.iter().position(|saved| self.share(saved.0) >= goal - 1e-9)
    }
}

/// Grows the budget until a plan reaches `goal`, then narrows down to where one fewer does not.
/// Every plan is judged on the same outbreaks, which chose none of them.
pub(crate) fn least_budget(
    problem: &Problem<'_>,
    goal: f64,
    method: Method,
    effort: &Effort,
) -> Result<Attempt> {
    let attempt = |budget: usize| -> Result<Attempt> {
        let solution = problem.solve(budget, method, effort)?;
        Ok(Attempt { budget, score: problem.score(&solution.picks, effort)?, solution })
    };
    let (asked, averted) = (percent(goal), |best: &Score| percent(best.saved / best.burden_before));
    let everything = problem.every_pick();
    if !problem.setting().repeat && !problem.setting().is_timed() {
        let best = problem.score(&everything, effort)?;
        if best.saved < (goal - 1e-9) * best.burden_before {
            bail!(
                "--goal {asked} cannot be reached: even taking all {} picks averts {}; ask for less",
                count(everything.len()),
                averted(&best)
            );
        }
    }
    let most = everything.len().max(1) * if problem.setting().repeat { MOST_REPEATS } else { 1 };

    // `too_few` fails, and `enough` does not.
    let (mut too_few, mut enough) = (0, attempt(most.min(8))?);
    while enough.picks_for(goal).is_none() {
        if enough.budget == most || 2 * enough.solution.picks.len() < enough.budget {
            bail!(
                "--goal {asked} was not reached: the best plan that this method found, of {} picks, averts {}; ask for less, or try another --method",
                count(enough.solution.picks.len()),
                averted(&enough.score)
            );
        }
        (too_few, enough) = (enough.budget, attempt(most.min(4 * enough.budget))?);
    }
    // A plan made for a budget beats the start of a longer one, but seldom by much.
    let mut stride = 1;
    loop {
        let picks = enough.picks_for(goal).unwrap_or(enough.budget).max(1);
        if picks < enough.budget {
            enough.solution.picks.truncate(picks);
            enough.solution.gains.truncate(picks);
            let score = problem.score(&enough.solution.picks, effort)?;
            enough.solution.is_sealed = score.is_sealed;
            enough = Attempt { budget: picks, score, solution: enough.solution };
        }
        if too_few + 1 >= picks {
            return Ok(enough);
        }
        let next =
            attempt(picks.saturating_sub(stride.max(picks / 50)).max(too_few.midpoint(picks)))?;
        match next.picks_for(goal) {
            Some(_) => (enough, stride) = (next, 2 * stride),
            None => too_few = next.budget,
        }
    }
}
