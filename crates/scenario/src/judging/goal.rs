//! Finds the smallest budget whose plan averts a given share of the burden. It solves the problem
//! for a growing budget, and then searches downwards, so it takes several times as long as one
//! solve.

use graphgen::seed;
use immunize::{Budget, Effort, Item, Method, Pick, Problem, Score, Solution, Solver};

use crate::error::{Result, bail};
use crate::text::{count, money, percent, percent_at_least};

/// Two shares of a burden count as equal if they differ by less than this, which allows for
/// rounding.
pub(crate) const ROUNDING: f64 = 1e-9;
/// With repeats, at most this many offers to each option are tried.
const MOST_REPEATS: f64 = 32.0;
/// The smallest spend is found to within this share, unless the costs only allow coarser steps.
const SPEND_PRECISION: f64 = 0.005;

struct Attempt {
    budget: Budget,
    solution: Solution,
    score: Score,
}

impl Attempt {
    fn share(&self, saved: f64) -> f64 {
        if self.score.burden_before == 0.0 { 1.0 } else { saved / self.score.burden_before }
    }

    /// Returns the length of the plan's shortest prefix that reaches `goal`.
    fn picks_for(&self, goal: f64) -> Option<usize> {
        // Sums over picks and over outbreaks round differently.
        self.score.saved_by_budget.iter().position(|saved| self.share(saved.0) >= goal - ROUNDING)
    }
}

/// Returns the largest step of which all `prices` are multiples, by Euclid's algorithm.
fn common_step(prices: &[f64]) -> f64 {
    let nothing = ROUNDING * prices.iter().copied().fold(0.0, f64::max);
    let divisor = |mut a: f64, mut b: f64| {
        while b > nothing {
            (a, b) = (b, (a - (a / b).round() * b).abs());
        }
        a
    };
    Some(prices.iter().copied().fold(0.0, divisor)).filter(|&step| step > 0.0).map_or(1.0, money)
}

/// Increases the budget until a plan reaches `goal`, and then lowers it until one step less would
/// fail. Every plan is tested on the same outbreaks, which are not used to choose any plan. They
/// are not used for the final score either, because a plan that passed the test was probably a
/// little lucky in it. `method` is the `solver`, if that is a built-in method.
pub(crate) fn least_budget(
    problem: &Problem<'_>,
    goal: f64,
    by_cost: bool,
    solver: &dyn Solver,
    method: Option<Method>,
    effort: &Effort,
) -> Result<(Budget, Solution)> {
    let mut judging = effort.clone();
    judging.seed = seed::named(effort.seed, "goal");
    let budget = |amount: f64| {
        if by_cost { Budget::Spend(money(amount)) } else { Budget::Picks(amount as usize) }
    };
    let prices =
        |plan: &[Pick]| if by_cost { problem.costs(plan) } else { Ok(vec![1.0; plan.len()]) };
    let attempt = |amount: f64| -> Result<Attempt> {
        let solution = solver.solve(problem, budget(amount), effort)?;
        Ok(Attempt {
            budget: budget(amount),
            score: problem.score(&solution.picks, &judging)?,
            solution,
        })
    };
    let (asked, averted) =
        (percent(goal), |best: &Score| percent_at_least(best.saved / best.burden_before));
    let everything = problem.every_pick();
    let rollout = &problem.setting().rollout;
    if !problem.setting().repeat && !problem.setting().is_timed() && !rollout.has_order() {
        let best = problem.score(&everything, &judging)?;
        if best.saved < (goal - ROUNDING) * best.burden_before {
            bail!(
                "⟦--goal {asked}⟧ cannot be reached: even taking all {} picks averts {}; ask for less",
                count(everything.len()),
                averted(&best)
            );
        }
    }
    let mut all = if everything.is_empty() { vec![1.0] } else { prices(&everything)? };
    all.sort_by(f64::total_cmp);
    let included = Vec::from_iter(rollout.included.iter().map(|&node| Pick::new(Item::Node(node))));
    let forced = money(prices(&included)?.iter().fold(0.0, |sum, price| sum + price));
    let (step, cheapest, dearest) = (common_step(&all), all[0].max(forced), all[all.len() - 1]);
    let in_steps = |amount: f64| (amount / step + ROUNDING).floor() * step;
    let most =
        money(all.iter().sum::<f64>() * if problem.setting().repeat { MOST_REPEATS } else { 1.0 });

    let typical = all[all.len() / 2].max(step);
    // An exhaustive search must not overshoot the budget, because its number of plans grows so
    // fast.
    let raised = |amount: f64| match method {
        Some(Method::Exhaustive) => amount + typical,
        _ => (4.0 * amount).max(8.0 * typical),
    };
    // The budget `too_little` misses the goal, and the attempt `enough` reaches it.
    let (mut too_little, mut enough) = (cheapest - step, attempt(most.min(raised(forced)))?);
    while enough.picks_for(goal).is_none() {
        let (amount, spent) =
            (enough.budget.amount(), prices(&enough.solution.picks)?.iter().sum::<f64>());
        if amount >= most || amount > spent + spent.max(dearest) {
            bail!(
                "⟦--goal {asked}⟧ was not reached: the best plan that this method found, of {} picks, averts {}; ask for less, or try another ⟦--method⟧",
                count(enough.solution.picks.len()),
                averted(&enough.score)
            );
        }
        (too_little, enough) = (amount, attempt(most.min(raised(amount)))?);
    }
    // A plan that is made for a budget beats the prefix of a longer plan, but seldom by much.
    let mut stride = step;
    loop {
        let picks = enough.picks_for(goal).unwrap_or(usize::MAX).max(included.len()).max(1);
        if picks < enough.solution.picks.len() {
            // If the prefixes were only estimated, this prefix may miss the goal after all.
            let score = problem.score(&enough.solution.picks[..picks], &judging)?;
            if score.saved >= (goal - 2.0 * ROUNDING) * score.burden_before {
                enough.solution.picks.truncate(picks);
                enough.solution.gains.truncate(picks);
                (enough.solution.is_sealed, enough.score) = (score.is_sealed, score);
            }
        }
        let amount = prices(&enough.solution.picks)?.iter().sum::<f64>().max(cheapest);
        enough.budget = budget(amount);
        let close = if by_cost { step.max(SPEND_PRECISION * amount) } else { step };
        if amount - too_little <= close + step / 2.0 || amount <= cheapest {
            return Ok((enough.budget, enough.solution));
        }
        let less = amount - stride.max(in_steps(amount / 50.0));
        let next = attempt(in_steps(less.max(too_little.midpoint(amount))).max(cheapest))?;
        match next.picks_for(goal) {
            Some(_) => (enough, stride) = (next, 2.0 * stride.max(in_steps(close))),
            None => too_little = next.budget.amount(),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn costs_come_in_steps() {
        for (prices, step) in [
            (&[3.0, 5.0][..], 1.0),
            (&[0.3, 0.0, 1.2], 0.3),
            (&[0.0], 1.0),
            (&[250.0, 100.0], 50.0),
        ] {
            assert_eq!(super::common_step(prices), step, "{prices:?}");
        }
    }
}
