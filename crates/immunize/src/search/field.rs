//! The plans that have entered the race so far, and what the [starts](super::starts) share.

use super::outlines::Outlines;
use super::race::Entrant;
use super::signs::is_narrow;
use super::sizing::SampleLimit;
use super::state::Search;
use super::tuning::*;
use crate::problem::budget::Purse;
use crate::{Effort, Problem};

/// What streaming learnt of the problem.
#[derive(Clone, Copy)]
pub(super) struct Survey {
    pub at_risk: f64,
    pub saved: f64,
    pub samples: usize,
    pub limit: SampleLimit,
}

pub(super) struct Field<'a> {
    /// On a few stored samples of the true model.
    pub search: Search<'a>,
    /// The likeliest winner first.
    pub entrants: Vec<Entrant>,
    pub survey: Option<Survey>,
    /// Whether the messages have settled it, with no more to do.
    pub is_settled: bool,
    /// Whether outbreaks are too dear to stream enough of, where a fence may pay. Swaps then get more from a few.
    pub is_hurried: bool,
    /// The best streamed plan's picks, with their losses.
    pub streamed: Vec<(u32, f64)>,
    pub outlines: Outlines<'a>,
    /// The share of [`EVOLVING_WORK`] that the signs of a fence call for.
    pub fencing: f64,
    pub has_evolved: bool,
}

impl<'a> Field<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, purse: &'a Purse, effort: &'a Effort) -> Self {
        let mut search = Search::on_outbreaks(problem, purse, effort);
        let ((), outlines) = rayon::join(|| search.glance(), || Outlines::new(problem, purse));
        Self {
            fencing: f64::from(
                search.may_look_for_a_fence() && is_narrow(problem, outlines.weakest_tie),
            ),
            search,
            entrants: Vec::new(),
            survey: None,
            is_settled: false,
            is_hurried: false,
            streamed: Vec::new(),
            outlines,
            has_evolved: false,
        }
    }

    pub(super) fn afforded(&self, ranked: &[u32]) -> Vec<u32> {
        self.search.purse.buy(ranked.iter().copied(), self.search.purse.total)
    }

    /// Whether a ring has a fair chance of keeping a large outbreak from taking off.
    pub(super) fn may_ring(&self) -> bool {
        self.search.has_large_outbreaks()
            && !self.search.problem.model.seeding.has_introductions()
            && self.outlines.ring().escapes < FEW_ESCAPES
    }

    pub(super) fn is_due_to_evolve(&self) -> bool {
        self.fencing > 0.0 || self.search.sees_every_source
    }

    /// Evolves plans for `stand_in`, or else for the true model, and enters the best.
    pub(super) fn evolve(&mut self, stand_in: Option<&Problem<'_>>, allowance: f64) {
        let Search { problem: truth, purse, effort, .. } = self.search;
        let problem = stand_in.unwrap_or(truth);
        let mut search = Search::on_best_engine(problem, purse, effort, self.search.engine.work());
        search.pilot("choose", 1.0);
        let is_for_a_fence = self.fencing > 0.0 && !truth.model.seeding.has_introductions();
        let look = search.for_one_look(if is_for_a_fence { 2.0 * PILOT } else { LONGEST_LOOK });
        let ranked = if !truth.model.seeding.has_known_cases() {
            &self.outlines.hubs
        } else {
            &self.outlines.ring().ranked
        };
        let first = self.afforded(&problem.translate(truth, &self.entrants[0].plan));
        let found = search.evolve(first, problem.translate(truth, ranked), look, allowance);
        self.search.was_short_of_memory |= search.was_short_of_memory;
        let Some(plan) = found else { return };

        let plan = self.search.prune(truth.translate(problem, &plan), COARSE);
        let saved = self.search.saved([&plan, &self.entrants[0].plan]);
        let is_likeliest = search.sees_every_source || saved[0] > saved[1];
        let place = if is_likeliest { 0 } else { self.entrants.len() };
        // A stand-in's errors are not noise, so the true model must be free to mend them.
        let is_trusted = search.sees_every_source && stand_in.is_none();
        self.entrants.insert(place, Entrant { is_trusted, ..Entrant::rough(plan) });
        self.has_evolved = true;
    }
}
