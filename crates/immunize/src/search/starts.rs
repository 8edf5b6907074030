//! Where the default's plans come from. A start only enters plans for the race, and decides nothing.

use super::race::Entrant;
use super::state::Search;
use super::tuning::*;
use crate::problem::budget::Purse;
use crate::rank::{adaptive, baselines, cut, ring};
use crate::{Effort, Problem};

/// In order. Each sees the plans of those before it.
pub(super) const STARTS: [fn(&mut Field<'_>); 5] =
    [quick, on_stand_in, on_true_model, by_worth, by_structure];

/// The plans so far, and what the starts share.
pub(super) struct Field<'a> {
    /// On a few samples of the true model.
    pub search: Search<'a>,
    /// The likeliest winner first.
    pub entrants: Vec<Entrant>,
    ring: Vec<u32>,
    hubs: Vec<u32>,
    cuts: Vec<Vec<u32>>,
    may_hold_a_fence: bool,
    has_evolved: bool,
}

impl<'a> Field<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, purse: &'a Purse, effort: &'a Effort) -> Self {
        let sample = || {
            let mut search = Search::on_best_engine(problem, purse, effort, 0.0);
            search.pilot("choose", ROUGH);
            let may_hold_a_fence = search.may_hold_a_fence();
            // Before evolving, these samples only give it a first plan.
            let share =
                if may_hold_a_fence || search.sees_every_source { ROUGH * ROUGH } else { ROUGH };
            search.sample(share, |search| search.shortfall(&[], 1.0));
            (search, may_hold_a_fence)
        };
        // Ranking again ignores direction.
        let hubs = || match problem.graph.is_directed() {
            true => purse.buy(baselines::by_degree(problem, purse), WIDE * purse.total),
            false => adaptive::by_degree(problem, purse, WIDE * purse.total),
        };
        let cuts = || cut::within_budget(problem, purse.most_picks(purse.total));
        let structure = || rayon::join(|| ring::ranked(problem, purse), || (hubs(), cuts()));
        let ((search, may_hold_a_fence), (ring, (hubs, cuts))) = rayon::join(sample, structure);
        Self {
            search,
            entrants: Vec::new(),
            ring,
            hubs,
            cuts,
            may_hold_a_fence,
            has_evolved: false,
        }
    }

    fn is_due_to_evolve(&self) -> bool {
        self.may_hold_a_fence || self.search.sees_every_source
    }

    /// Evolves plans for `stand_in`, or else for the true model, and enters the best.
    fn evolve(&mut self, stand_in: Option<&Problem<'_>>, allowance: f64) {
        let Search { problem: truth, purse, effort, .. } = self.search;
        let problem = stand_in.unwrap_or(truth);
        let mut search = Search::on_best_engine(problem, purse, effort, self.search.engine.work());
        search.pilot("choose", 1.0);
        let is_for_a_fence = self.may_hold_a_fence && truth.setting.introductions == 0;
        let look = search.for_one_look(if is_for_a_fence { 2.0 * PILOT } else { LONGEST_LOOK });
        let ranked = if truth.setting.infected.is_empty() { &self.hubs } else { &self.ring };
        let first = purse.buy(problem.translate(truth, &self.entrants[0].plan), purse.total);
        let found = search.evolve(first, problem.translate(truth, ranked), look, allowance);
        self.search.was_short_of_memory |= search.was_short_of_memory;
        let Some(plan) = found else { return };

        let plan = self.search.prune(truth.translate(problem, &plan), COARSE);
        let saved = self.search.saved([&plan, &self.entrants[0].plan]);
        let is_likeliest = search.sees_every_source || saved[0] > saved[1];
        let place = if is_likeliest { 0 } else { self.entrants.len() };
        // A stand-in's errors are not noise, so the true model must be free to mend them.
        let is_trusted = search.sees_every_source && stand_in.is_none();
        self.entrants.insert(place, Entrant { plan, is_trusted });
        self.has_evolved = true;
    }
}

/// Greedy, and the ring and the cuts pruned to the budget. There is always at least one.
fn quick(field: &mut Field<'_>) {
    // Evolving does what swaps would.
    let passes = if field.is_due_to_evolve() { 0 } else { (ROUGH * SWAPS as f64) as usize };
    let (purse, search) = (field.search.purse, &mut field.search);
    let ring = purse.buy(field.ring.iter().copied(), WIDE * purse.total);
    let mut plans = Vec::new();
    for barrier in [Vec::new(), ring].into_iter().chain(field.cuts.iter().cloned()) {
        let pruned = search.prune(barrier, COARSE);
        let mut plan = search.grow(pruned, purse.total, 2 * BATCHES);
        plan.sort_unstable();
        if !plans.contains(&plan) {
            plans.push(plan);
        }
    }
    // A plan that saves under half of what the leader does is not worth improving.
    let saved = search.saved(&plans);
    let enough = saved.iter().copied().fold(0.0, f64::max) / 2.0;
    let hopeful = plans.into_iter().zip(saved).filter(|&(_, saved)| saved.max(0.0) >= enough);
    let mut improved: Vec<_> =
        hopeful.map(|(plan, _)| search.swap(plan, passes, PRECISION / ROUGH)).collect();
    improved.sort_by(|a, b| a.1.total_cmp(&b.1));
    field.may_hold_a_fence &= improved[0].1 > 0.0;
    field
        .entrants
        .extend(improved.into_iter().map(|(plan, _)| Entrant { plan, is_trusted: false }));
}

/// A stand-in prunes far faster than most models, and one of its samples serves every source.
fn on_stand_in(field: &mut Field<'_>) {
    let truth = field.search.problem;
    let may_pay = field.may_hold_a_fence || truth.setting.introductions > 0;
    if let Some(stand_in) = may_pay.then(|| truth.stand_in(&field.search.too_late())).flatten() {
        field.evolve(Some(&stand_in.problem()), EVOLVING_WORK);
    }
}

/// With prices, which picks to buy is a knapsack, and that too is beyond gains and swaps.
fn on_true_model(field: &mut Field<'_>) {
    let share = if field.is_due_to_evolve() && !field.has_evolved { 1.0 } else { SIDE_SHARE };
    if field.is_due_to_evolve() || field.search.purse.has_prices() {
        field.evolve(None, share * EVOLVING_WORK);
    }
}

/// Greedy by gain over price, on all the samples. Prices favour many cheap picks that each gain
/// rarely, and caution on a few samples passes those over. So do sources that must be sampled.
fn by_worth(field: &mut Field<'_>) {
    let search = &mut field.search;
    let may_pay = search.purse.has_prices() || search.problem.must_sample_sources();
    if may_pay && !search.sees_every_source {
        search.caution = 0.0;
        search.sample(1.0, |search| search.shortfall(&[], 1.0));
        let share = if search.purse.has_prices() { 1.0 } else { SIDE_SHARE };
        let batches = (share * EVOLVING_WORK / search.work_per_pass()) as usize;
        let plan = search.grow(Vec::new(), search.purse.total, batches.max(BATCHES));
        field.entrants.push(Entrant { plan, is_trusted: true });
    }
}

/// The ring and the hubs, as their own methods would choose them.
fn by_structure(field: &mut Field<'_>) {
    let purse = field.search.purse;
    let entrant = |ranked: &Vec<u32>| Entrant {
        plan: purse.buy(ranked.iter().copied(), purse.total),
        is_trusted: true,
    };
    field.entrants.extend([&field.ring, &field.hubs].map(entrant));
}
