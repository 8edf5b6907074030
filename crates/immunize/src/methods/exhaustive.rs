//! Finds the best of all plans within a budget, on one set of sampled outbreaks. The time is
//! exponential in the budget, so the number of plans is limited.
//!
//! The algorithm is branch and bound over the [tree of plans](PlanTree), starting from the default
//! solver's plan. One pass over the samples gives every gain, so it evaluates all candidates for a
//! plan's last pick at once. If picks can only help, a branch is dropped when the
//! [charges](PlanCharger) of its further picks show that it cannot beat the best plan so far. If a
//! pick can do harm, that bound does not hold, and every plan is simulated.
//!
//! The best of very many plans on few samples is often only the luckiest. So unless the caller
//! fixed the number of samples, the leading plans are then raced on many more samples.

use super::plan_tree::PlanTree;
use crate::certificate::given_plan::{PlanCharger, PlanCharges};
use crate::engine::interface::Wanted;
use crate::engine::replays::Replays;
use crate::problem::budget::Knapsack;
use crate::search::default::{self, Chosen, Found};
use crate::search::race::Candidate;
use crate::search::sizing::SampleLimit;
use crate::search::state::Search;
use crate::support::bitset::BitSet;
use crate::{Effort, Error, Problem};

/// The name of the stream of outbreaks on which every plan is tried.
const STREAM: &str = "enumerate";
/// The largest number of plans that are tried, counting the plans that have fewer picks than the
/// budget buys.
const MOST_PLANS: usize = 1_000_000;
/// The largest number of plans if a pick can do harm, in which case each plan needs its own
/// simulation.
const MOST_SIMULATED_PLANS: usize = 10_000;
/// By default, the search first runs on this many samples. If that takes only a small part of
/// [`WORK`], it runs again on as many samples as that work pays for.
const FEWEST_SAMPLES: usize = 2_000;
/// The search never uses more samples than this by default.
const MOST_SAMPLES: usize = 400_000;
/// The default amount of [work](crate::engine::interface::Engine::work) for the search.
const WORK: f64 = 6e8;
/// This many of the leading plans enter the race, which takes about as long as `PASSES_OF_A_RACE`
/// passes over the samples.
const FINALISTS: usize = 100;
const PASSES_OF_A_RACE: f64 = 8.0;
/// The race has at least this many samples.
const FEWEST_IN_A_RACE: usize = 16_000;
/// A bound counts as no higher than a saving if it exceeds the saving by less than this share,
/// which allows for rounding.
const ROUNDING: f64 = 1e-12;

/// Returns the choices that the budget pays for and that the infection can reach. No other choice
/// changes any outbreak.
fn candidates(problem: &Problem<'_>, knapsack: &Knapsack) -> Vec<u32> {
    let (graph, choices, distances) = (problem.graph, &problem.choices, problem.distances());
    let mut met = BitSet::new(choices.options, []);
    for node in graph.nodes().filter(|&node| distances[node as usize] != u32::MAX) {
        let live = problem.possible_arcs(node);
        for element in live.filter_map(|arc| choices.link_of_arc.get(arc).copied()).chain([node]) {
            choices.for_each_option(element, |option, _| met.insert(option));
        }
    }
    // Unless a vaccine wanes, no later step is better than the earliest.
    let wanes = problem.model.protection.wanes();
    let steps = |option: u32| {
        let earliest = choices.earliest(option);
        earliest..if wanes { (option + 1) * choices.steps } else { earliest + 1 }
    };
    let all = choices.eligible_options().filter(|&option| met.contains(option)).flat_map(steps);
    all.filter(|&choice| knapsack.price(choice) <= knapsack.total).collect()
}

/// Counts the plans, which takes a few milliseconds, and returns an error if there are too many.
pub(crate) fn check(problem: &Problem<'_>, knapsack: &Knapsack) -> Result<(), Error> {
    let most = if problem.can_do_harm() { MOST_SIMULATED_PLANS } else { MOST_PLANS };
    let mut candidates = candidates(problem, knapsack);
    // Sorting the cheapest first means that the count never has to scan past candidates that a plan
    // cannot afford.
    candidates.sort_by(|&a, &b| knapsack.price(a).total_cmp(&knapsack.price(b)));
    let mut tree = PlanTree::new(problem, knapsack, &candidates);
    match (0..=most).all(|_| tree.advance(true)) {
        true => Err(Error::TooManyPlans { most, picks: candidates.len() }),
        false => Ok(()),
    }
}

pub(crate) fn solve<'a>(
    problem: &'a Problem<'a>,
    knapsack: &'a Knapsack,
    effort: &'a Effort,
) -> Found<'a> {
    let by_default = match default::solve(problem, knapsack, effort) {
        found if problem.is_sealed_by(found.plan()) => return found,
        found => found.plan().to_vec(),
    };
    let mut search = Search::on_outbreaks(problem, knapsack, effort);
    if let Some(model) = problem.as_replayed() {
        search.engine = Box::new(Replays::new(model, effort));
    }
    search.caution = 0.0;
    search.pilot(STREAM);
    let draw = |search: &mut Search<'_>, count: usize| match search.draw(count) {
        true => SampleLimit::Ceiling,
        false => SampleLimit::Memory,
    };
    let is_given = effort.samples.is_some() || effort.precision.is_some();
    let mut limit = match is_given {
        true => search.sample_around(&by_default),
        false => draw(&mut search, FEWEST_SAMPLES),
    };
    let mut leaders = leading_plans(&mut search, by_default.clone());

    let affordable = ((search.engine.len() as f64 * WORK / search.work) as usize).min(MOST_SAMPLES);
    if !is_given && limit != SampleLimit::Memory && affordable >= 2 * search.engine.len() {
        limit = draw(&mut search, affordable);
        leaders = leading_plans(&mut search, leaders.swap_remove(0));
    }
    let (samples, for_a_race) =
        (search.engine.len(), WORK / PASSES_OF_A_RACE / search.engine.work());
    let for_a_race = (for_a_race as usize).clamp(FEWEST_IN_A_RACE, MOST_SAMPLES);
    let mut plan = if !is_given && for_a_race >= 2 * samples {
        search.engine.restart(effort.stream("race"));
        search.draw(for_a_race);
        search
            .race(&Vec::from_iter(leaders.into_iter().chain([by_default]).map(Candidate::rough)))
            .plan
    } else {
        leaders.swap_remove(0)
    };
    if !problem.can_do_harm() {
        plan = search.use_budget(plan, usize::MAX);
    }
    Found::Sampled(Chosen { plan, samples, limit }, search)
}

/// The plans that save the most among those tried so far, best first. Each plan's picks are sorted.
struct Leaders(Vec<(f64, Vec<u32>)>);

impl Leaders {
    /// Returns the saving that a branch must be able to exceed to be worth searching.
    fn to_beat(&self) -> f64 {
        self.0[0].0 * (1.0 + ROUNDING)
    }

    fn enter(&mut self, saved: f64, plan: impl FnOnce() -> Vec<u32>) {
        let place = self.0.partition_point(|own| own.0 * (1.0 + ROUNDING) >= saved);
        if place < FINALISTS {
            let mut plan = plan();
            plan.sort_unstable();
            if self.0.iter().all(|own| own.1 != plan) {
                self.0.insert(place, (saved, plan));
                self.0.truncate(FINALISTS);
            }
        }
    }
}

/// Returns the plan that saves the most on the samples of `search`, followed by the best other
/// plans that were not pruned. The first plan is `known` unless another plan saves more.
fn leading_plans(search: &mut Search<'_>, known: Vec<u32>) -> Vec<Vec<u32>> {
    let (problem, knapsack, effort) = (search.problem, search.knapsack, search.effort);
    let (picks_only_help, at_risk) = (!problem.can_do_harm(), search.engine.at_risk());
    let mut charger =
        PlanCharger::new(problem, knapsack, effort, effort.stream(STREAM), search.engine.len())
            .filter(|_| picks_only_help);
    let mut candidates = candidates(problem, knapsack);
    if let Some(PlanCharges { charges, .. }) = charger.as_mut().map(|own| own.under(&[])) {
        let worth = |choice: u32| knapsack.worth(choice, charges[choice as usize]);
        candidates.sort_by(|&a, &b| worth(b).total_cmp(&worth(a)));
    }
    let mut leaders = Leaders(Vec::new());
    leaders.enter(0.0, Vec::new);
    leaders.enter(search.saved([&known])[0], || known);
    // This holds the charges under each prefix of the current plan.
    let mut above: Vec<PlanCharges> = Vec::new();
    let (mut tree, mut first_picks) = (PlanTree::new(problem, knapsack, &candidates), 0);
    loop {
        effort.checkpoint();
        let (plan, left, later) = (tree.plan(), tree.left(), tree.later_candidates());
        if plan.len() == 1 {
            effort.report("enumerating", first_picks, candidates.len());
            first_picks += 1;
        }
        let most_saved = |own: &PlanCharges, added: &[u32]| {
            let charge = |&choice: &u32| (choice, own.charges[choice as usize]);
            let offers = (problem.choices.most_offers() as usize).min(knapsack.most_picks(left));
            let open = later.iter().map(charge).flat_map(|own| std::iter::repeat_n(own, offers));
            own.saved
                + added.iter().map(|own| charge(own).1).sum::<f64>()
                + knapsack.fractional_optimum(open.collect(), left)
        };
        above.truncate(plan.len());
        let mut is_open = left >= knapsack.cheapest
            && !later.is_empty()
            && above
                .last()
                .is_none_or(|own| most_saved(own, &plan[plan.len() - 1..]) > leaders.to_beat());
        let has_room_for_two = left >= 2.0 * knapsack.cheapest;
        if let Some(charger) = charger.as_mut().filter(|_| is_open && has_room_for_two) {
            search.work += search.work_per_pass();
            above.push(charger.under(plan));
            is_open = most_saved(&above[plan.len()], &[]) > leaders.to_beat();
        }
        // The plan itself was evaluated along with its parent. Its children are all evaluated here,
        // in one pass.
        if is_open {
            let marginal_values = search.marginal_values(plan, Wanted::Gains);
            for (choice, gain) in
                marginal_values.gains.iter().filter(|own| knapsack.price(own.0) <= left)
            {
                leaders.enter(at_risk - marginal_values.burden + gain.value, || {
                    [plan, &[*choice]].concat()
                });
            }
        }
        if !tree.advance(is_open && has_room_for_two) {
            return leaders.0.into_iter().map(|(_, plan)| plan).collect();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::outbreaks::{PLAIN_CASES, random_case};
    use crate::{Budget, PerNode};

    /// Lists every plan that extends `plan` with choices from `first` on, for at most the money
    /// `left`.
    fn every_plan(
        search: &Search<'_>,
        plan: Vec<u32>,
        first: u32,
        left: f64,
        all: &mut Vec<Vec<u32>>,
    ) {
        let choices = &search.problem.choices;
        for choice in first..choices.count() as u32 {
            let (option, price) = (choices.option_of(choice), search.knapsack.price(choice));
            let held = plan.iter().filter(|&&own| choices.option_of(own) == option).count() as u32;
            if choices.eligible.contains(option) && held < choices.most_offers() && price <= left {
                every_plan(search, [&plan[..], &[choice]].concat(), choice, left - price, all);
            }
        }
        all.push(plan);
    }

    #[test]
    fn pruning_loses_no_plan_in_any_setting() {
        let (effort, mut checked) = (Effort::default(), 0);
        for case in (0..2 * PLAIN_CASES).filter(|case| case % 11 < 4) {
            let Some((graph, chances, mut setting)) = random_case(case) else { continue };
            let has_costs = case % 3 == 1 && !setting.cuts_links();
            let cost = |node: u32| [1.0, 1.5, 1.0, 2.5][node as usize % 4];
            setting.cost = PerNode::Each(graph.nodes().map(cost).collect());
            let problem = Problem::new(&graph, &chances, setting).unwrap();
            let picks = match problem.choices.count() {
                ..=8 => 6,
                9..=14 => 4,
                15..=25 => 3,
                26..=60 => 2,
                _ => 1,
            };
            let budget =
                if has_costs { Budget::Spend(picks as f64 + 0.5) } else { Budget::Picks(picks) };
            let Ok(knapsack) = Knapsack::new(&problem, budget) else { continue };
            let mut search = Search::on_outbreaks(&problem, &knapsack, &effort);
            if let Some(model) = problem.as_replayed() {
                search.engine = Box::new(Replays::new(model, &effort));
            }
            search.engine.restart(effort.stream(STREAM));
            search.draw(12);

            let (found, mut all) =
                (leading_plans(&mut search, Vec::new()).swap_remove(0), Vec::new());
            every_plan(&search, Vec::new(), 0, knapsack.total, &mut all);
            let optimum = search.saved(&all).into_iter().fold(0.0, f64::max);
            assert!(all.contains(&found), "case {case}: {found:?}");
            assert!((search.saved([&found])[0] - optimum).abs() < 1e-6, "case {case}");
            checked += usize::from(optimum > 0.0);
        }
        assert!(checked > 180, "{checked}");
    }
}
