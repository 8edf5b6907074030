//! The default solver: a list of starts and one race, judged under the true model.

use super::sizing::SampleLimit;
use super::starts::{Field, STARTS};
use super::state::Search;
use super::tuning::*;
use crate::problem::budget::Purse;
use crate::{Effort, Problem};

/// The plan, with the samples that it was last improved on and what set their number.
pub(crate) fn solve<'a>(
    problem: &'a Problem<'a>,
    purse: &'a Purse,
    effort: &'a Effort,
) -> (Vec<u32>, Search<'a>, SampleLimit) {
    let mut field = Field::new(problem, purse, effort);
    STARTS.iter().for_each(|start| start(&mut field));

    let Field { mut search, entrants, .. } = field;
    search.pilot("compare", 1.0);
    let mut limit = search.sample(1.0, |search| search.shortfall(&entrants[0].plan, 1.0));
    let rivals = Vec::from_iter(entrants.iter().map(|entrant| entrant.plan.clone()));
    let winner = search.race(entrants);

    search.caution = match winner.is_trusted {
        false => CAUTION,
        true if search.saves_by_luck(&winner.plan) => CAUTION_WHEN_LUCKY,
        true => CAUTION_WHEN_TRUSTED,
    };
    let (mut plan, mut burden) = search.swap(winner.plan, SWAPS, PRECISION);
    let may_grow =
        !winner.is_trusted && matches!(limit, SampleLimit::Precision | SampleLimit::Ceiling);
    if let Some(grown) = may_grow.then(|| search.sample_for_noise(&plan, burden)).flatten() {
        limit = grown;
        (plan, burden) = search.swap(plan, SWAPS / 2, PRECISION);
    }
    if plan.len() <= SHORT_PLAN {
        plan = search.replace_each(plan, burden, REPLACING_WORK);
    }
    plan = search.use_budget(plan, BATCHES);
    if let Some(model) = problem.as_replayed() {
        plan = search.judge(model, plan, rivals);
    }
    (plan, search, limit)
}
