//! The constants that steer the search, each with its reason. The constants of annealing are in its
//! own modules.
//!
//! *Work* is [counted](crate::engine::interface::Engine::work) and not timed, so that results do
//! not depend on the machine. One core does about 50 million units a second.

use std::ops::RangeInclusive;

// How many samples to draw

/// By default, sampling noise may cost this share of the burden at risk.
pub(crate) const PRECISION: f64 = 0.002;
/// A difference of this share of a plan's saving is worth further work, however small the saving
/// is.
pub(super) const MATERIAL: f64 = 0.015;
/// The smallest number of samples that shows how large an outbreak is, and roughly what a plan
/// saves.
pub(crate) const PILOT: f64 = 24.0;
/// The usual range for the number of samples. Fewer samples cannot estimate their own noise, and
/// more seldom change a plan.
pub(crate) const USUAL_SAMPLES: RangeInclusive<f64> = 600.0..=3000.0;
/// If the gains come mostly from rare outbreaks, up to this many times the usual number of samples
/// is drawn.
pub(super) const FOR_RARE_EVENTS: f64 = 4.0;
/// A pass with this much work takes only milliseconds, so small outbreaks may exceed the usual
/// number of samples up to this work.
pub(super) const CHEAP_PASS: f64 = 1e6;
/// By default, no pass over the samples takes more work than this.
pub(super) const LONGEST_PASS: f64 = 40e6;
/// Sampling stops at this many samples, even if the wanted precision has not been reached.
pub(super) const MOST_SAMPLES: f64 = 1e6;

// Noise

/// Gains are ranked by their mean minus this many standard errors. A gain that comes from one
/// exceptional outbreak is about one standard error in size, so this discounts it.
pub(super) const CAUTION: f64 = 0.5;
/// A plan that is this many standard errors behind another is taken to be worse.
pub(super) const SIGNIFICANT: f64 = 3.0;
/// A plan that saves less than this share of what another saves seldom catches up when it is
/// improved.
pub(super) const HOPEFUL: f64 = 0.7;
/// By default, a race spends this much work on each plan. A contest that is too close for that is
/// not worth deciding.
pub(super) const RACE_WORK: f64 = 6e6;
/// If a plan saves only by making outbreaks die out, the first round of a race is long enough to
/// see this many such outbreaks.
pub(super) const TELLING_EVENTS: f64 = 5.0;

// The diagnosis

/// An outbreak with less work than this dies out before a ring or a separator could matter.
pub(super) const LARGE_OUTBREAK: f64 = 600.0;
/// If an outbreak takes more work than this, belief propagation is faster than sampling, and far
/// less noisy.
pub(super) const HUGE_OUTBREAK: f64 = 50e3;
/// Belief propagation is accurate if its outbreak size is within this share of the sampled size.
pub(super) const AGREEMENT: f64 = 0.03;
/// A ring may contain the outbreak if fewer lasting chains than this are expected to escape it. It
/// then stops at least one outbreak in 50.
pub(super) const FEW_ESCAPES: f64 = 4.0;
/// A network is narrow if it has this many times the nodes that lie at any one distance from a
/// source. Random and social networks have 1.5 to 3 times as many, and spatial networks and small
/// worlds 5 to 100 times.
pub(super) const NARROW: f64 = 3.5;

// Local search

/// A plan grows in this many batches, each from one pass over the samples.
pub(crate) const BATCHES: usize = 4;
/// A round of fine pruning removes the excess divided by this number. A separator needs fine
/// pruning, because one gap changes the loss of all its picks.
pub(super) const FINE: usize = 12;
/// A ranking supplies picks worth this many budgets for pruning. Lower-ranked picks seldom survive
/// the pruning.
pub(super) const WIDE: f64 = 4.0;
/// The work allowed for replacing each pick in turn, which is enough only for small problems.
pub(super) const REPLACING_WORK: f64 = 6e6;
/// Floating-point sums are split into this many pieces, so that they are the same at any thread
/// count.
pub(super) const PIECES: usize = 8;
/// A plan that overshoots starts with this many extra budgets. With far more, the result of pruning
/// would depend on chance.
pub(super) const OVERSHOOT: f64 = 1.5;

// Iterated greedy

/// The number of times that iterated greedy overshoots the budget and prunes back.
pub(super) const CYCLES: f64 = 19.0;
/// The work of one pass over the samples, from the first cycle to the last. Early cycles explore,
/// and late cycles decide between close picks.
pub(super) const CYCLE_WORK: RangeInclusive<f64> = 100e3..=4e6;

// Stochastic gradient ascent

/// The number of opening steps, which are enough to give a reasonable plan.
pub(super) const OPENING_STEPS: usize = 60;
/// The first step draws this many outbreaks, and later steps draw slowly more. Small steps update
/// the plan often.
pub(super) const STEP_SAMPLES: f64 = 4.0;
/// A step has at least this much work, so that sampling outweighs the cost of projecting the plan
/// onto the budget.
pub(super) const STEP_WORK: f64 = 4e3;
/// Testing whether to stop costs about as much as a step, so the test runs once in this many steps.
pub(super) const STEPS_BETWEEN_TESTS: usize = 4;
/// An ascent on large outbreaks stops at this much work, which takes a few seconds, even before the
/// usual number of samples.
pub(super) const ASCENT_WORK: f64 = 150e6;
/// The ascent stops at this work on a narrow network, where annealing usually wins.
pub(super) const BRIEF_ASCENT_WORK: f64 = 10e6;
/// The band of fractional picks starts with a width equal to the threshold score, at which the
/// budget runs out. Over the opening steps, the threshold divided by the width grows by this much.
pub(super) const NARROWING: f64 = 4.0;
/// A pick whose score is clearly above this many times the score at which the budget runs out is
/// certain to stay in the plan, and needs fewer outbreaks.
pub(super) const SAFE_LEAD: f64 = 1.4;
/// Scores are capped at this many times the score at which the budget runs out, because the score
/// per price of a free pick is infinite.
pub(super) const FAR_AHEAD: f64 = 1e3;

// Belief propagation

/// Away from the epidemic threshold, messages converge in this many sweeps.
pub(super) const SWEEPS: usize = 8;
/// The number of gradient steps. Each runs one sweep of belief propagation.
pub(super) const DESCENT_STEPS: usize = 16;
/// The step size, from the first step to the last. A pick's probability rises by the step size if
/// its derivative equals the derivative at which the budget runs out.
pub(super) const DESCENT_STEP_SIZE: RangeInclusive<f64> = 0.3..=3.0;
/// Only the choices with the largest derivatives, up to this many budgets' worth, can enter the
/// fractional plan.
pub(super) const CONTENDERS: f64 = 30.0;
/// The score cannot confirm a saving that comes from very rare extinctions, so such a saving must
/// be this many times the saving of the plan that does not rely on extinction.
pub(super) const RARE_PROMISE: f64 = 2.0;
