//! The default solver's first step: a few cheap tests that decide which heuristics are worth
//! running. They use a pilot sample of a few dozen outbreaks.

use std::fmt;
use std::sync::OnceLock;

use super::belief::Converged;
use super::gradient::Ascent;
use super::race::Candidate;
use super::state::Search;
use super::tuning::*;
use crate::problem::budget::Knapsack;
use crate::rank::ring::Ring;
use crate::rank::{adaptive, baselines, communities, shape};
use crate::support::numbers::mean;
use crate::{Effort, Problem};

#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Size {
    Small,
    /// An outbreak takes more work than [`LARGE_OUTBREAK`].
    Large,
    /// An outbreak takes more work than [`HUGE_OUTBREAK`].
    Huge,
}

/// The engine that is best suited to estimating the gains.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Gains {
    /// Belief propagation, which is used if it is accurate and outbreaks are huge.
    BeliefPropagation,
    /// Bond percolation, where each sample covers every possible source.
    Percolations,
    /// Outbreaks that are used once, for gradient ascent on a fractional plan.
    FreshOutbreaks,
    /// Stored outbreaks, which are used if picks have steps or repeats, so that a plan cannot be
    /// fractional.
    StoredOutbreaks,
}

/// A sign that the best plan may be a vertex separator. Marginal gains do not reveal a separator,
/// because it saves nothing until it is complete.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Sign {
    Narrow,
    /// Separators around [communities] improve a quick plan.
    Communities,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Diagnosis {
    /// The size of an outbreak, measured by its [work](crate::engine::interface::Engine::work).
    pub size: Size,
    /// The burden with no plan, not counting the known cases.
    pub at_risk: f64,
    /// The share of `at_risk` that a quick plan averts, if a separator is plausible. Otherwise it
    /// is 0.
    pub share_averted: f64,
    /// Whether an outbreak's graph is larger than the whole network, as it can be if nodes are
    /// infected repeatedly.
    pub outgrows_network: bool,
    pub gains: Gains,
    /// Whether a ring around the known cases has a fair probability of preventing a major outbreak.
    pub may_contain: bool,
    /// Whether belief propagation was tried, and correctly predicted the size of the sampled
    /// outbreaks.
    pub is_tree_like: bool,
    pub separators: Option<Sign>,
}

/// The input to every heuristic. The private fields cache work that the diagnosis did, so that the
/// heuristics need not repeat it.
pub(super) struct Task<'a> {
    pub problem: &'a Problem<'a>,
    pub knapsack: &'a Knapsack,
    pub effort: &'a Effort,
    pub diagnosis: Diagnosis,
    ring: OnceLock<Ring>,
    converged: OnceLock<Option<Converged<'a>>>,
    opening: Option<Ascent<'a>>,
}

impl<'a> Task<'a> {
    /// Diagnoses the problem of `pilot`, which must hold a [pilot sample](Search::pilot).
    pub(super) fn new(pilot: &Search<'a>) -> Self {
        let (&Search { problem, knapsack, effort, .. }, work) = (pilot, pilot.engine.work());
        let size = [(HUGE_OUTBREAK, Size::Huge), (LARGE_OUTBREAK, Size::Large)];
        let size = size.into_iter().find(|own| work > own.0).map_or(Size::Small, |own| own.1);
        let (is_large, has_introductions) =
            (size > Size::Small, problem.model.seeding.has_introductions());
        let (ring, converged) = (OnceLock::new(), OnceLock::new());
        let escapes = || ring.get_or_init(|| Ring::new(problem, knapsack)).escapes;
        let is_accurate = || {
            let converged = converged.get_or_init(|| {
                problem.as_branching().map(|model| Converged::new(model, knapsack, effort))
            });
            converged.as_ref().is_some_and(|own| {
                (own.size() / size_of_major_outbreaks(pilot) - 1.0).abs() < AGREEMENT
            })
        };

        // A budget that cannot enclose one node of average degree cannot close a narrow part of the
        // network either.
        let can_enclose = knapsack.most_picks(knapsack.total) * problem.graph.node_count()
            >= problem.graph.arc_count();
        let mut separators =
            (is_large && can_enclose && shape::is_narrow(problem, NARROW)).then_some(Sign::Narrow);
        let is_for_belief_propagation = size == Size::Huge && separators.is_none() && is_accurate();
        let may_contain =
            is_large && !has_introductions && !is_for_belief_propagation && escapes() < FEW_ESCAPES;
        let gains = match problem.as_divisible() {
            _ if is_for_belief_propagation => Gains::BeliefPropagation,
            _ if problem.as_percolating().is_some() => Gains::Percolations,
            Some(_) => Gains::FreshOutbreaks,
            None => Gains::StoredOutbreaks,
        };
        let divisible = problem.as_divisible().filter(|_| gains == Gains::FreshOutbreaks);
        let opening =
            divisible.map(|model| Ascent::open(model, pilot, &[], ascent_work(separators)));
        if let Some(ascent) = opening.as_ref().filter(|_| is_large && !has_introductions) {
            separators =
                separators.or_else(|| has_communities(pilot, ascent).then_some(Sign::Communities));
        }
        let at_risk = opening.as_ref().map_or_else(|| pilot.engine.at_risk(), Ascent::at_risk);
        let is_tree_like = is_for_belief_propagation || (may_contain && is_accurate());
        let quick_plan = || opening.as_ref().map_or_else(|| hubs(problem, knapsack), Ascent::plan);
        let share_averted =
            separators.map_or(0.0, |_| pilot.saved([&quick_plan()])[0] / pilot.engine.at_risk());
        let outgrows_network =
            work > 2.0 * (problem.graph.node_count() + problem.graph.arc_count()) as f64;
        let diagnosis = Diagnosis {
            size,
            at_risk,
            share_averted,
            outgrows_network,
            gains,
            may_contain,
            is_tree_like,
            separators,
        };
        Self { problem, knapsack, effort, diagnosis, ring, converged, opening }
    }

    /// Returns the neighbours of the known cases, starting with the likeliest to start a lasting
    /// outbreak.
    pub(super) fn ring(&self) -> &[u32] {
        &self.ring.get_or_init(|| Ring::new(self.problem, self.knapsack)).ranked
    }

    /// Returns the converged messages with no plan, if the model allows belief propagation.
    pub(super) fn converged(&self) -> Option<&Converged<'a>> {
        let new = || {
            self.problem
                .as_branching()
                .map(|model| Converged::new(model, self.knapsack, self.effort))
        };
        self.converged.get_or_init(new).as_ref()
    }

    /// Returns the first steps of gradient ascent from an empty plan, if gains come from
    /// [`Gains::FreshOutbreaks`].
    pub(super) fn opening(&self) -> Option<Ascent<'a>> {
        self.opening.clone()
    }

    /// Returns a local search on the best engine, with a few samples from the stream `name`.
    pub(super) fn search(&self, name: &str) -> Search<'a> {
        let mut search = Search::on_best_engine(self.problem, self.knapsack, self.effort);
        search.pilot(name);
        search
    }

    /// Describes, for a verbose run, what each of `candidates` saves. Every step of the solver is
    /// described on the same few outbreaks.
    pub(super) fn describe(&self, candidates: &[Candidate]) -> String {
        let saved = self.search("verbose").saved(candidates.iter().map(|own| &own.plan));
        match Vec::from_iter(saved.iter().map(|saved| format!("{saved:.1}"))).join(", ") {
            list if list.is_empty() => "no plan".into(),
            list => format!("saves about {list}"),
        }
    }

    /// Runs `step`. A verbose run shows the step's time, and what its plan saves if it makes one.
    pub(super) fn logged(
        &self,
        name: &str,
        step: impl FnOnce() -> Option<Candidate>,
    ) -> Option<Candidate> {
        self.effort.logged(name, step, |own| own.is_some().then(|| self.describe(own.as_slice())))
    }

    /// Returns as many of the `ranked` choices as the budget buys.
    pub(super) fn afforded(&self, ranked: &[u32]) -> Vec<u32> {
        self.knapsack.buy(ranked.iter().copied(), self.knapsack.total)
    }
}

/// Returns the best-connected picks that the budget buys. Adaptive degree ignores direction, so a
/// directed network is ranked only once.
pub(super) fn hubs(problem: &Problem<'_>, knapsack: &Knapsack) -> Vec<u32> {
    match problem.graph.is_directed() {
        true => knapsack.buy(baselines::by_degree(problem, knapsack), knapsack.total),
        false => {
            knapsack.buy(adaptive::by_degree(problem, knapsack, knapsack.total), knapsack.total)
        }
    }
}

/// Returns the amount of work that gradient ascent may take.
pub(super) fn ascent_work(separators: Option<Sign>) -> f64 {
    if separators == Some(Sign::Narrow) { BRIEF_ASCENT_WORK } else { ASCENT_WORK }
}

/// Returns the mean size of the major outbreaks in the pilot sample.
fn size_of_major_outbreaks(pilot: &Search<'_>) -> f64 {
    let sizes = pilot.engine.sizes();
    let largest = sizes.iter().copied().fold(0.0, f64::max);
    mean(&Vec::from_iter(sizes.into_iter().filter(|&own| own >= largest / 2.0)))
}

/// Returns whether separators around communities improve the plan of `ascent`, both by their own
/// estimate and on the samples.
fn has_communities(pilot: &Search<'_>, ascent: &Ascent<'_>) -> bool {
    let Search { problem, knapsack, effort, .. } = pilot;
    let walled = communities::with_separators(
        problem,
        knapsack,
        &ascent.picks(),
        pilot.engine.work(),
        effort,
    );
    walled.is_some_and(|(walled, promise)| {
        let sampled = pilot.saved([&walled, &ascent.plan()]);
        promise.min(sampled[0] - sampled[1]) > MATERIAL * ascent.saved()
    })
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = format!("{:?}", self.size).to_lowercase();
        let gains = match self.gains {
            Gains::BeliefPropagation => "belief propagation",
            Gains::Percolations => "percolations",
            Gains::FreshOutbreaks => "fresh outbreaks",
            Gains::StoredOutbreaks => "stored outbreaks",
        };
        let ring = if self.may_contain { "; a ring may contain the outbreak" } else { "" };
        let separators = match self.separators {
            None => "there is no sign of a separator",
            Some(Sign::Narrow) => "a separator may pay, since the network is narrow",
            Some(Sign::Communities) => {
                "a separator may pay, since some communities have few ways in"
            }
        };
        write!(
            f,
            "{size} outbreaks, with about {:.1} at risk; gains are estimated from {gains}{ring}; {separators}",
            self.at_risk
        )
    }
}
