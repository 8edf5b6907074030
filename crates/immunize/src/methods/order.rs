//! Orders a plan for a [`Rollout`](crate::Rollout), in which doses take days to give or refusals
//! are passed on.
//!
//! The rest of the search chooses a set of picks for the [relaxed](Problem::relaxed) problem, in
//! which every offer is made at the start. This module makes a few ordered lists from that set, and
//! one more list by running greedy on successive stages of the rollout. The lists are raced under
//! the true model. On a small problem, local search then improves the winner. Each of these steps
//! has a fixed limit on its work.

use crate::problem::budget::Knapsack;
use crate::rank::{baselines, ring};
use crate::search::race::{Candidate, Rounds};
use crate::search::state::Search;
use crate::search::tuning::{BATCHES, PILOT, PRECISION, USUAL_SAMPLES};
use crate::setting::period::MAX_STEPS;
use crate::{Budget, EarlierDose, Effort, Error, Problem};

/// Greedy splits the days of a rollout into at most this many stages, each with its own outbreaks.
const STAGES: usize = 6;
/// The [work](crate::engine::interface::Engine::work) allowed for one stage's outbreaks. Their
/// number is still kept within the usual limits.
const STAGE_WORK: f64 = 1.5e6;
/// The work allowed for each list in the race. The number of outbreaks is still kept within the
/// usual limits and `MOST_RUNS`.
const RACING_WORK: f64 = 5e6;
const MOST_RUNS: f64 = 40_000.0;
/// The work allowed for one round of local search. The local search is skipped if this pays for too
/// few outbreaks to tell lists apart.
const POLISHING_WORK: f64 = 5e7;
const POLISHING_ROUNDS: usize = 6;
/// Local search may bring in this many picks from outside the list.
const OUTSIDERS: usize = 10;
/// A round of local search tries about this many lists at most.
const MOST_LISTS: usize = 1000;
/// The reserves are chosen so that the expected number of people who accept exceeds the doses by
/// this many standard deviations.
const RESERVE_DEVIATIONS: f64 = 3.0;

impl<'a> Problem<'a> {
    /// Returns this problem with every offer made at the start, and the budget that corresponds to
    /// `budget` in it. If refused doses are passed on, an offer uses its node's acceptance in doses
    /// on average, so that becomes the offer's cost.
    pub(crate) fn relaxed(&self, budget: Budget) -> Result<(Problem<'a>, Budget), Error> {
        let passes_on = self.model.rollout.pass_on.is_some();
        let relaxed = self.altered(|setting| {
            (setting.rollout.doses_per_day, setting.rollout.pass_on) = (None, None);
            if passes_on {
                setting.cost = setting.acceptance.clone();
            }
        })?;
        Ok((relaxed, if passes_on { Budget::Spend(budget.amount()) } else { budget }))
    }

    /// Turns a ranking of choices into a plan. The plan has the included nodes, and then as many
    /// ranked choices as the budget buys, or as are needed to use up the doses.
    pub(crate) fn list_from(&self, ranked: &[u32], whole: &Knapsack) -> Vec<u32> {
        let mut list = self.with_included_first(ranked);
        match self.model.rollout.pass_on {
            Some(doses) => list.truncate(self.length_to_use_up(&list, doses).unwrap_or(usize::MAX)),
            None => list = whole.buy(list, whole.total),
        }
        list
    }
}

/// The context for turning a plan for the relaxed problem into an ordered list.
pub(crate) struct RolloutOrder<'a> {
    problem: &'a Problem<'a>,
    relaxed: &'a Problem<'a>,
    /// The whole budget, at the true prices.
    whole: Knapsack,
    /// The budget of the relaxed problem.
    budget: Budget,
    effort: &'a Effort,
}

impl<'a> RolloutOrder<'a> {
    /// Sets up the ordering. `relaxed` is the [relaxed](Problem::relaxed) problem with its budget,
    /// and `budget` is the true budget.
    pub(crate) fn new(
        problem: &'a Problem<'a>,
        budget: Budget,
        (relaxed, relaxed_budget): (&'a Problem<'a>, Budget),
        effort: &'a Effort,
    ) -> Result<Self, Error> {
        let whole = Knapsack::whole(problem, budget)?;
        Ok(Self { problem, relaxed, whole, budget: relaxed_budget, effort })
    }

    /// Returns `plan` in its own order, followed by any reserves. Greedy chooses the reserves, and
    /// the plain rankings supply more if greedy finds too few.
    pub(crate) fn completed(&self, plan: &[u32]) -> Result<Vec<u32>, Error> {
        let Self { problem, relaxed, whole, effort, .. } = self;
        let mut list = problem.with_included_first(plan);
        if let Some(doses) = problem.model.rollout.pass_on
            && problem.length_to_use_up(&list, doses).is_none()
            && !relaxed.is_sealed_by(&list)
        {
            let takers = doses as f64 + RESERVE_DEVIATIONS * ((doses as f64).sqrt() + 1.0);
            let knapsack = Knapsack::new(relaxed, Budget::Spend(takers))?;
            list = sampled(relaxed, &knapsack, effort).grow(list, knapsack.total, 2 * BATCHES);
            list = problem.choices.union(&list, self.plain_rankings().concat());
        }
        Ok(problem.list_from(&list, whole))
    }

    /// Returns the best list that can be found from `plan`. The picks of `plan` are in order of
    /// value, and have these `gains`.
    pub(crate) fn best(&self, plan: &[u32], gains: &[f64]) -> Result<Vec<u32>, Error> {
        let Self { problem, whole, effort, .. } = self;
        let first = self.completed(plan)?;
        let mut search = Search::on_outbreaks(problem, whole, effort);
        search.pilot("order");
        let mut lists = vec![first.clone()];
        if problem.model.rollout.day_of(problem.offered_by(&first).len().saturating_sub(1)) > 0 {
            let orders = [self.most_urgent_first(plan, gains), self.by_stages(&first)?];
            let reserves =
                first.iter().copied().filter(|_| problem.model.rollout.pass_on.is_some());
            for order in orders {
                lists.push(
                    problem.list_from(&problem.choices.union(&order, reserves.clone()), whole),
                );
            }
        }
        // A user would try these two rankings, so the plan must not do worse than they do.
        let rankings = self.plain_rankings();
        let filled = |ranked: &Vec<u32>| problem.choices.union(ranked, first.iter().copied());
        lists.extend(rankings.iter().map(|ranked| problem.list_from(&filled(ranked), whole)));

        let runs =
            (RACING_WORK / search.work_of_drawing()).clamp(*USUAL_SAMPLES.start(), MOST_RUNS);
        let winner = race(&search, &lists, runs, "order");
        let known =
            problem.choices.union(&winner, lists.concat().into_iter().chain(rankings.concat()));
        Ok(self.polished(&search, winner, &known))
    }

    /// Returns the ring around the known cases, and the ranking by degree.
    fn plain_rankings(&self) -> [Vec<u32>; 2] {
        [ring::ranked(self.problem, &self.whole), baselines::by_degree(self.problem, &self.whole)]
    }

    /// Sorts `plan` by how much each pick loses if its dose is given last and not first.
    fn most_urgent_first(&self, plan: &[u32], gains: &[f64]) -> Vec<u32> {
        let Self { problem, effort, .. } = self;
        let (rollout, protection) = (&problem.model.rollout, &problem.model.protection);
        let days = rollout.day_of(problem.offered_by(plan).len().saturating_sub(1));
        let last = protection.first_covered_step_after(days as f64 * rollout.steps_in_a_day);
        let [by_first, by_last, ever] = [protection.first_covered_step(), last, i64::MAX]
            .map(|step| problem.chances_of_catching_before(step, effort.stream("urgency")));
        let lost = |(&choice, &gain): (&u32, &f64)| {
            let offers = problem.choices.offers(problem.choices.option_of(choice));
            let sum =
                |chances: &[f64]| offers.iter().map(|&node| chances[node as usize]).sum::<f64>();
            let share = (sum(&by_last) - sum(&by_first)) / (sum(&ever) - sum(&by_first)).max(1e-9);
            (choice, gain * share / offers.len() as f64)
        };
        let mut losses = Vec::from_iter(plan.iter().zip(gains).map(lost));
        losses.sort_by(|a, b| b.1.total_cmp(&a.1));
        losses.into_iter().map(|(choice, _)| choice).collect()
    }

    /// Builds a list by running greedy on each stage in turn. A stage assumes a vaccine that is as
    /// late as its own doses will be, and takes the earlier stages' doses as given. The list is as
    /// long as `like`.
    fn by_stages(&self, like: &[u32]) -> Result<Vec<u32>, Error> {
        let Self { problem, relaxed, effort, .. } = self;
        let (rollout, knapsack) = (&problem.model.rollout, Knapsack::whole(relaxed, self.budget)?);
        let doses = problem.offered_by(like).len();
        let days = rollout.day_of(doses - 1) + 1;
        let stages = days.min(STAGES as u64);
        let (mut list, mut given) = (Vec::from_iter(problem.included()), 0);
        for stage in 1..=stages {
            let from = given;
            given += (given..doses)
                .take_while(|&dose| rollout.day_of(dose) * stages < stage * days)
                .count();
            let money = knapsack.total * given as f64 / doses as f64 - knapsack.cost(&list);
            if given == from || money < knapsack.cheapest {
                continue;
            }
            let later = self.as_seen_on(rollout.day_of(from.midpoint(given - 1)), &list)?;
            let mut search = sampled(&later, &knapsack, effort);
            list = problem.choices.union(&list, search.grow(Vec::new(), money, BATCHES));
        }
        Ok(list)
    }

    /// Returns the relaxed problem for doses that are given on `day`, after the doses of `list`
    /// have been offered.
    fn as_seen_on(&self, day: u64, list: &[u32]) -> Result<Problem<'a>, Error> {
        let (rollout, uptake) =
            (&self.problem.model.rollout, &self.problem.model.protection.acceptance);
        let steps_since = |then: u64| day.saturating_sub(then) as f64 * rollout.steps_in_a_day;
        self.relaxed.altered(|setting| {
            setting.rollout.included.clear();
            setting.vaccine.delay = (setting.vaccine.delay + steps_since(0)).min(MAX_STEPS);
            for dose in &mut setting.history.doses {
                dose.steps_ago = dose.steps_ago.map(|ago| ago + steps_since(0));
            }
            let mut used = 0.0;
            for node in self.relaxed.offered_by(list) {
                let steps_ago = Some(steps_since(rollout.day_of(used as usize)));
                setting.history.doses.push(EarlierDose {
                    node,
                    steps_ago,
                    uptake: uptake.get(node),
                });
                used += if rollout.pass_on.is_some() { uptake.get(node) } else { 1.0 };
            }
        })
    }

    /// Improves `list` by local search. The search first tries every way to fill as many of the
    /// first places as the work allows. After that, each move exchanges two picks or brings one
    /// pick forward. `known` has the picks of `list`, followed by the other picks that are worth
    /// trying.
    fn polished(&self, search: &Search<'_>, mut list: Vec<u32>, known: &[u32]) -> Vec<u32> {
        let Self { problem, whole, .. } = self;
        let (fixed, pool) =
            (problem.included().count(), &known[..known.len().min(list.len() + OUTSIDERS)]);
        let runs_for = |lists: usize| {
            (POLISHING_WORK / search.work_of_drawing() / lists as f64).min(MOST_RUNS)
        };
        let is_affordable =
            |lists: usize| lists <= MOST_LISTS && runs_for(lists) >= *USUAL_SAMPLES.end();
        let moves = (list.len() - fixed) * (pool.len() - fixed);
        // The moves treat a list as a ranking, so they do not apply if picks can repeat.
        if moves == 0 || problem.model.protection.repeats || !is_affordable(moves) {
            return list;
        }
        let best_of = |list: &mut Vec<u32>, rankings: Vec<Vec<u32>>, name: &str| {
            let others = rankings.iter().map(|ranked| problem.list_from(ranked, whole));
            let lists = Vec::from_iter([list.clone()].into_iter().chain(others));
            *list = race(search, &lists, runs_for(lists.len()), name);
            *list != lists[0]
        };

        let mut rankings = vec![pool.to_vec()];
        for place in fixed..list.len() {
            if !is_affordable(rankings.len() * (pool.len() - place)) {
                break;
            }
            let fillings = |own: &Vec<u32>| {
                Vec::from_iter((place..pool.len()).map(|from| advanced(own, place, from)))
            };
            rankings = rankings.iter().flat_map(fillings).collect();
        }
        best_of(&mut list, rankings, "first places");
        for round in 0..POLISHING_ROUNDS {
            let (ranked, mut rankings) =
                (problem.choices.union(&list, pool.iter().copied()), Vec::new());
            for (early, late) in
                (fixed..list.len()).flat_map(|at| (at + 1..ranked.len()).map(move |to| (at, to)))
            {
                let mut exchanged = ranked.clone();
                exchanged.swap(early, late);
                rankings.extend([exchanged, advanced(&ranked, early, late)]);
            }
            if !best_of(&mut list, rankings, &format!("polish {round}")) {
                break;
            }
        }
        list
    }
}

/// Returns `ranked` with the pick at index `from` moved forward to `place`.
fn advanced(ranked: &[u32], place: usize, from: usize) -> Vec<u32> {
    let mut moved = ranked.to_vec();
    moved[place..=from].rotate_right(1);
    moved
}

/// Returns a search with as many stored outbreaks as one stage is allowed.
fn sampled<'a>(problem: &'a Problem<'a>, knapsack: &'a Knapsack, effort: &'a Effort) -> Search<'a> {
    let mut search = Search::on_outbreaks(problem, knapsack, effort);
    search.pilot("stage");
    let usual = (STAGE_WORK / search.work_of_drawing()).clamp(4.0 * PILOT, *USUAL_SAMPLES.end());
    search.draw(effort.samples.unwrap_or(usual as usize));
    search
}

/// Returns the best of `lists` on at most `runs` outbreaks of the stream `name`. The first list
/// wins unless another is clearly ahead.
fn race(search: &Search<'_>, lists: &[Vec<u32>], runs: f64, name: &str) -> Vec<u32> {
    let candidate = |(at, list): (usize, &Vec<u32>)| Candidate {
        is_trusted: at == 0,
        ..Candidate::rough(list.clone())
    };
    let most = search.effort.samples.unwrap_or(runs as usize);
    let tolerance = PRECISION * search.engine.at_risk() / 4.0;
    let rounds = Rounds { first: (most / 8).max(most.min(4 * PILOT as usize)), most, tolerance };
    search.race_afresh(&Vec::from_iter(lists.iter().enumerate().map(candidate)), rounds, name).plan
}
