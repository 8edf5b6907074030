//! The default solver's third step, which races the portfolio's plans under the true model and then
//! tries to improve the winner.

use super::diagnosis::{Gains, Sign, Size, Task};
use super::gradient::Ascent;
use super::race::{Candidate, Rounds};
use super::sizing::{SampleLimit, usual_shortfall};
use super::state::Search;
use super::tuning::*;
use crate::engine::interface::{Engine, Wanted};
use crate::engine::replays::Replays;

/// Races the `candidates`, and improves the winner in each way that suits the diagnosis. `search`
/// must hold a pilot sample. It ends with samples on which the plan can be completed and ordered.
pub(super) fn best_of<'a>(
    task: &Task<'a>,
    search: &mut Search<'a>,
    candidates: &[Candidate],
) -> Candidate {
    let raced = |name: &str, plans: &[Candidate]| {
        task.effort.logged(
            name,
            || race(task, search, plans, name),
            |own| Some(task.describe(std::slice::from_ref(own))),
        )
    };
    let mut winner = raced("race", candidates);
    if let Some(challenger) =
        task.logged("recombining", || by_recombining(task, &winner, candidates))
    {
        winner = raced("race with the recombined plan", &[winner, challenger]);
    }
    if let Some(challenger) =
        task.logged("ascent from the winner", || by_ascent(task, search, &winner))
    {
        winner = raced("race with the ascended plan", &[winner, challenger]);
    }
    let winner = task.logged("swaps", || by_swaps(task, search, &winner)).unwrap_or(winner);
    if task.diagnosis.gains == Gains::Percolations {
        *search = task.search("order");
        search.draw(search.affordable(CHEAP_PASS).min(*USUAL_SAMPLES.end()) as usize);
    }
    // If the winner used no samples, the result reports the samples of a candidate that it beat.
    let sampling = [&winner].into_iter().chain(candidates).find_map(|own| own.sampling);
    Candidate { sampling, ..winner }
}

/// Returns the best of `candidates`, on samples from the stream `name`, which none of them was
/// chosen on.
fn race(task: &Task<'_>, pilot: &Search<'_>, candidates: &[Candidate], name: &str) -> Candidate {
    let (diagnosis, effort) = (task.diagnosis, task.effort);
    if let [only] = candidates {
        return only.clone();
    }
    if diagnosis.gains == Gains::Percolations {
        let mut search = task.search(name);
        search.draw_afresh(
            effort.stream(name),
            search.affordable(2.0 * CHEAP_PASS).min(*USUAL_SAMPLES.end()),
        );
        return search.race(candidates);
    }
    let saved =
        pilot.saved(candidates.iter().take(2).map(|own| &own.plan)).into_iter().fold(0.0, f64::max);
    // If a heuristic needed many large outbreaks, then rare outbreaks may also decide the race, so
    // the race gets as many.
    let drawn = candidates.iter().filter_map(|own| own.sampling).map(|own| own.0).max();
    let for_noise = drawn.filter(|_| diagnosis.size > Size::Small).unwrap_or(0) as f64;
    let usual = pilot.affordable(CHEAP_PASS / 2.0).max(*USUAL_SAMPLES.end()).max(for_noise);
    let most = effort.samples.map_or(usual.min(pilot.affordable(RACE_WORK)), |given| given as f64);
    let first =
        (TELLING_EVENTS * diagnosis.at_risk / saved).max(2.0 * pilot.engine.len() as f64).min(most);
    let tolerance = (usual_shortfall(diagnosis.at_risk, saved) / 2.0).min(MATERIAL * saved);
    pilot.race_afresh(
        candidates,
        Rounds { first: first as usize, most: most as usize, tolerance },
        name,
    )
}

/// Runs a short iterated greedy from `winner`, which also draws on the picks of the best other
/// `candidates`. It is used if separators or prices create many local optima.
fn by_recombining(
    task: &Task<'_>,
    winner: &Candidate,
    candidates: &[Candidate],
) -> Option<Candidate> {
    let diagnosis = task.diagnosis;
    let is_due = match diagnosis.gains {
        Gains::BeliefPropagation => false,
        Gains::Percolations => diagnosis.separators.is_some() && !winner.is_trusted,
        // The few outbreaks of a short run are too noisy if their sources are random.
        _ if task.problem.model.seeding.has_introductions() => false,
        _ => {
            task.knapsack.has_prices()
                || diagnosis
                    .separators
                    .is_some_and(|sign| sign != Sign::Narrow || !winner.is_trusted)
        }
    };
    if !is_due {
        return None;
    }
    let mut search = task.search("recombine");
    let others =
        Vec::from_iter(candidates.iter().map(|own| &own.plan).filter(|&own| *own != winner.plan));
    let mut donors = Vec::from_iter(search.saved(others.iter().copied()).into_iter().zip(others));
    donors.sort_by(|a, b| b.0.total_cmp(&a.0));
    let donors = Vec::from_iter(donors.into_iter().map(|own| own.1.clone()));
    let plan = search.iterate(winner.plan.clone(), &donors, 0.4);
    Some(Candidate { is_trusted: search.sees_every_source, ..Candidate::rough(plan) })
}

/// Runs gradient ascent from `winner`, if the winner came from few samples or a surrogate model, or
/// if its own ascent was cut short.
fn by_ascent<'a>(task: &Task<'a>, pilot: &Search<'a>, winner: &Candidate) -> Option<Candidate> {
    let (problem, is_narrow) = (task.problem, task.diagnosis.separators == Some(Sign::Narrow));
    // A complete separator of perfect vaccines has no gradient to follow.
    let can_leak = !problem.choices.certain || problem.model.protection.has_gates;
    let allowance = match winner.sampling {
        _ if task.diagnosis.gains != Gains::FreshOutbreaks => return None,
        Some((_, SampleLimit::Ceiling)) if is_narrow => BRIEF_ASCENT_WORK,
        _ if winner.is_trusted => return None,
        _ if !is_narrow || can_leak => ASCENT_WORK,
        _ if problem.model.seeding.has_introductions() => BRIEF_ASCENT_WORK,
        _ => return None,
    };
    Some(Ascent::open(problem.as_divisible()?, pilot, &winner.plan, allowance).finish())
}

/// Runs swaps on stored outbreaks, if gradient ascent is not possible, or if the plan is so short
/// that rounding a fractional plan matters.
fn by_swaps(task: &Task<'_>, search: &mut Search<'_>, winner: &Candidate) -> Option<Candidate> {
    let is_due = match task.diagnosis.gains {
        Gains::StoredOutbreaks => true,
        Gains::FreshOutbreaks => search.can_replace_each(&winner.plan),
        Gains::BeliefPropagation | Gains::Percolations => false,
    };
    is_due.then(|| {
        search.pilot("compare");
        let limit = search.sample_around(&winner.plan);
        if winner.is_trusted && task.diagnosis.size > Size::Small {
            search.caution = SIGNIFICANT / 2.0;
        }
        let plan = search.improve(winner.plan.clone());
        Candidate { sampling: Some((search.engine.len(), limit)), ..Candidate::trusted(plan) }
    })
}

/// Races `winner` against the `candidates` again on replays, because stored outbreaks are only a
/// surrogate model if a pick can do harm. If replays are fast, the race uses more than the
/// `samples` that chose the winner. If replays are small enough to give gains, plans that are
/// improved on replays also enter.
pub(super) fn by_replays(
    task: &Task<'_>,
    winner: &Candidate,
    candidates: &[Candidate],
    samples: usize,
) -> Option<Candidate> {
    let &Task { problem, knapsack, effort, .. } = task;
    let mut replays = Replays::new(problem.as_replayed()?, effort);
    replays.restart(effort.stream("mend"));
    replays.draw(samples.min(*USUAL_SAMPLES.start() as usize), usize::MAX);
    let (of_a_replay, samples) = (replays.work_of_a_replay(), samples as f64);
    // Each pick's loss also takes a replay.
    let for_gains =
        LONGEST_PASS / BATCHES as f64 / (replays.work() + winner.plan.len() as f64 * of_a_replay);
    let mut judge =
        Search { engine: Box::new(replays), ..Search::on_outbreaks(problem, knapsack, effort) };

    let mut plans = Vec::from_iter(candidates.iter().map(|own| own.plan.clone()));
    if for_gains >= *USUAL_SAMPLES.end() {
        judge.draw(for_gains.min(samples) as usize);
        let grown = judge.grow(Vec::new(), knapsack.total, BATCHES);
        let crossed = judge.prune(problem.choices.union(&winner.plan, grown));
        plans.extend([winner.plan.clone(), crossed].map(|plan| mended(&mut judge, plan)));
    }
    let most = (2.0 * CHEAP_PASS / of_a_replay)
        .clamp(samples.min(*USUAL_SAMPLES.start()), FOR_RARE_EVENTS * FOR_RARE_EVENTS * samples);
    judge.engine.restart(effort.stream("judge"));
    judge.draw(most as usize);
    let first = Candidate { is_trusted: true, ..winner.clone() };
    Some(
        judge.race(&Vec::from_iter(
            [first].into_iter().chain(plans.into_iter().map(Candidate::rough)),
        )),
    )
}

/// Improves `plan` on replays, and drops the picks that clearly do harm.
fn mended(judge: &mut Search<'_>, plan: Vec<u32>) -> Vec<u32> {
    let plan = judge.use_budget(plan, BATCHES);
    let mut plan = judge.improve(plan);
    for (position, loss) in
        judge.marginal_values(&plan, Wanted::GainsAndLosses).losses.into_iter().rev()
    {
        if loss.value + SIGNIFICANT * loss.error < 0.0 {
            plan.remove(position);
        }
    }
    plan
}
