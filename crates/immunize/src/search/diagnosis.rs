//! The first step: a few cheap tests that say which heuristics can pay.

use std::fmt;
use std::sync::OnceLock;

use super::belief::Guide;
use super::gradient::Ascent;
use super::race::Candidate;
use super::state::Search;
use super::tuning::*;
use crate::problem::budget::Purse;
use crate::rank::ring::Ring;
use crate::rank::{adaptive, baselines, pockets, shape};
use crate::support::numbers::mean;
use crate::{Effort, Problem};

#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Size {
    Small,
    /// Over [`LARGE_OUTBREAK`].
    Large,
    /// Over [`HUGE_OUTBREAK`].
    Huge,
}

/// What is best placed to tell which picks gain most.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Gains {
    /// Belief propagation, where it is accurate and outbreaks are huge.
    Messages,
    /// Percolations, each of which holds the outbreak from every source.
    Percolations,
    /// Outbreaks that are used once, for a fractional plan.
    FreshOutbreaks,
    /// Stored outbreaks, where a plan has steps or repeats and so cannot be fractional.
    StoredOutbreaks,
}

/// Why a vertex separator may be the best plan. No gain shows one, since it saves nothing until it is closed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Sign {
    Narrow,
    /// Walls around [pockets] improve a quick plan.
    Pockets,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Diagnosis {
    /// By the [work](crate::engine::interface::Engine::work) of one outbreak.
    pub size: Size,
    /// The burden with no plan, beyond the known cases.
    pub at_risk: f64,
    /// Where a separator may pay: the share of that burden which a quick plan averts. Otherwise 0.
    pub share_averted: f64,
    /// Whether an outbreak is larger than the whole network, as it can be where nodes are caught again and again.
    pub outgrows_network: bool,
    pub gains: Gains,
    /// Whether a ring around the known cases has a fair chance of keeping the outbreak from taking off.
    pub may_contain: bool,
    /// Whether belief propagation was tried, and gave the size of the sampled outbreaks.
    pub is_tree_like: bool,
    pub separators: Option<Sign>,
}

/// All that a heuristic is given. The private fields keep work that the diagnosis did, so that none is done twice.
pub(super) struct Task<'a> {
    pub problem: &'a Problem<'a>,
    pub purse: &'a Purse,
    pub effort: &'a Effort,
    pub diagnosis: Diagnosis,
    ring: OnceLock<Ring>,
    guide: OnceLock<Option<Guide<'a>>>,
    opening: Option<Ascent<'a>>,
}

impl<'a> Task<'a> {
    /// Diagnoses the problem of `pilot`, which holds a [few outbreaks](Search::pilot).
    pub(super) fn new(pilot: &Search<'a>) -> Self {
        let (&Search { problem, purse, effort, .. }, work) = (pilot, pilot.engine.work());
        let size = [(HUGE_OUTBREAK, Size::Huge), (LARGE_OUTBREAK, Size::Large)];
        let size = size.into_iter().find(|own| work > own.0).map_or(Size::Small, |own| own.1);
        let (is_large, has_introductions) =
            (size > Size::Small, problem.model.seeding.has_introductions());
        let (ring, guide) = (OnceLock::new(), OnceLock::new());
        let escapes = || ring.get_or_init(|| Ring::new(problem, purse)).escapes;
        let is_accurate = || {
            let guide = guide.get_or_init(|| {
                problem.as_branching().map(|model| Guide::new(model, purse, effort))
            });
            guide.as_ref().is_some_and(|own| {
                (own.size() / size_of_major_outbreaks(pilot) - 1.0).abs() < AGREEMENT
            })
        };

        // A budget that cannot enclose one average node closes no narrow place either.
        let can_enclose =
            purse.most_picks(purse.total) * problem.graph.node_count() >= problem.graph.arc_count();
        let mut separators =
            (is_large && can_enclose && shape::is_narrow(problem, NARROW)).then_some(Sign::Narrow);
        let is_for_messages = size == Size::Huge && separators.is_none() && is_accurate();
        let may_contain =
            is_large && !has_introductions && !is_for_messages && escapes() < FEW_ESCAPES;
        let gains = match problem.as_divisible() {
            _ if is_for_messages => Gains::Messages,
            _ if problem.as_percolating().is_some() => Gains::Percolations,
            Some(_) => Gains::FreshOutbreaks,
            None => Gains::StoredOutbreaks,
        };
        let divisible = problem.as_divisible().filter(|_| gains == Gains::FreshOutbreaks);
        let opening =
            divisible.map(|model| Ascent::open(model, pilot, &[], ascent_work(separators)));
        if let Some(ascent) = opening.as_ref().filter(|_| is_large && !has_introductions) {
            separators = separators.or_else(|| has_pockets(pilot, ascent).then_some(Sign::Pockets));
        }
        let at_risk = opening.as_ref().map_or_else(|| pilot.engine.at_risk(), Ascent::at_risk);
        let is_tree_like = is_for_messages || (may_contain && is_accurate());
        let quick_plan = || opening.as_ref().map_or_else(|| hubs(problem, purse), Ascent::plan);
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
        Self { problem, purse, effort, diagnosis, ring, guide, opening }
    }

    /// The neighbours of the known cases, the likeliest to start a lasting outbreak first.
    pub(super) fn ring(&self) -> &[u32] {
        &self.ring.get_or_init(|| Ring::new(self.problem, self.purse)).ranked
    }

    /// Converged messages with no plan, if the model allows belief propagation.
    pub(super) fn guide(&self) -> Option<&Guide<'a>> {
        let new =
            || self.problem.as_branching().map(|model| Guide::new(model, self.purse, self.effort));
        self.guide.get_or_init(new).as_ref()
    }

    /// The first steps of gradient ascent from no plan, if gains come from [`Gains::FreshOutbreaks`].
    pub(super) fn opening(&self) -> Option<Ascent<'a>> {
        self.opening.clone()
    }

    /// Local search on the best engine, with a few samples from the stream `name`.
    pub(super) fn search(&self, name: &str) -> Search<'a> {
        let mut search = Search::on_best_engine(self.problem, self.purse, self.effort);
        search.pilot(name);
        search
    }

    /// For a verbose run: what each of `candidates` saves in a few outbreaks, which are the same at every step.
    pub(super) fn describe(&self, candidates: &[Candidate]) -> String {
        let saved = self.search("verbose").saved(candidates.iter().map(|own| &own.plan));
        match Vec::from_iter(saved.iter().map(|saved| format!("{saved:.1}"))).join(", ") {
            list if list.is_empty() => "no plan".into(),
            list => format!("saves about {list}"),
        }
    }

    /// Runs `step`. A verbose run shows its time and its plan, if it makes one.
    pub(super) fn logged(
        &self,
        name: &str,
        step: impl FnOnce() -> Option<Candidate>,
    ) -> Option<Candidate> {
        self.effort.logged(name, step, |own| own.is_some().then(|| self.describe(own.as_slice())))
    }

    /// As many of `ranked` as the budget buys.
    pub(super) fn afforded(&self, ranked: &[u32]) -> Vec<u32> {
        self.purse.buy(ranked.iter().copied(), self.purse.total)
    }
}

/// The best-connected picks that the budget buys. Ranking again after each pick ignores direction.
pub(super) fn hubs(problem: &Problem<'_>, purse: &Purse) -> Vec<u32> {
    match problem.graph.is_directed() {
        true => purse.buy(baselines::by_degree(problem, purse), purse.total),
        false => purse.buy(adaptive::by_degree(problem, purse, purse.total), purse.total),
    }
}

/// The work that gradient ascent may take.
pub(super) fn ascent_work(separators: Option<Sign>) -> f64 {
    if separators == Some(Sign::Narrow) { BRIEF_ASCENT_WORK } else { ASCENT_WORK }
}

/// The mean size of the sampled outbreaks that took off.
fn size_of_major_outbreaks(pilot: &Search<'_>) -> f64 {
    let sizes = pilot.engine.sizes();
    let largest = sizes.iter().copied().fold(0.0, f64::max);
    mean(&Vec::from_iter(sizes.into_iter().filter(|&own| own >= largest / 2.0)))
}

/// Whether walls around pockets improve the plan of `ascent`, both by their own estimate and on the samples.
fn has_pockets(pilot: &Search<'_>, ascent: &Ascent<'_>) -> bool {
    let Search { problem, purse, effort, .. } = pilot;
    let walled = pockets::with_walls(problem, purse, &ascent.picks(), pilot.engine.work(), effort);
    walled.is_some_and(|(walled, promise)| {
        let sampled = pilot.saved([&walled, &ascent.plan()]);
        promise.min(sampled[0] - sampled[1]) > MATERIAL * ascent.saved()
    })
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = format!("{:?}", self.size).to_lowercase();
        let gains = match self.gains {
            Gains::Messages => "belief propagation",
            Gains::Percolations => "percolations",
            Gains::FreshOutbreaks => "fresh outbreaks",
            Gains::StoredOutbreaks => "stored outbreaks",
        };
        let ring = if self.may_contain { "; a ring may contain the outbreak" } else { "" };
        let separators = match self.separators {
            None => "there is no sign of a separator",
            Some(Sign::Narrow) => "a separator may pay, since the network is narrow",
            Some(Sign::Pockets) => "a separator may pay, since some communities have few ways in",
        };
        write!(
            f,
            "{size} outbreaks, with about {:.1} at risk; gains come from {gains}{ring}; {separators}",
            self.at_risk
        )
    }
}
