//! The constants that steer the search, each with its reason. Those of annealing are in its own modules.
//!
//! *Work* is [counted](crate::engine::interface::Engine::work) and not timed, so that results do not depend on the
//! machine. A core does about 50 million units a second.

use std::ops::RangeInclusive;

// How many samples to draw

/// By default, sampling noise may cost this share of the burden at risk.
pub(crate) const PRECISION: f64 = 0.002;
/// A difference of this share of a plan's saving is worth further work, however small the saving is.
pub(super) const MATERIAL: f64 = 0.015;
/// The fewest samples that tell how large an outbreak is, and roughly what a plan saves.
pub(crate) const PILOT: f64 = 24.0;
/// Fewer samples say too little about their own noise. More seldom change a plan.
pub(crate) const USUAL_SAMPLES: RangeInclusive<f64> = 600.0..=3000.0;
/// Where rare events carry the gains, up to this many times the usual samples are drawn.
pub(super) const FOR_RARE_EVENTS: f64 = 4.0;
/// A pass of this much work takes milliseconds, so small outbreaks may go past the usual count up to it.
pub(super) const CHEAP_PASS: f64 = 1e6;
/// By default, no pass over the samples takes more work than this.
pub(super) const LONGEST_PASS: f64 = 40e6;
/// A precision that this many samples miss is out of reach.
pub(super) const MOST_SAMPLES: f64 = 1e6;

// Noise

/// Gains are ranked this many standard errors below their means. A gain that comes from one freak outbreak is about
/// one standard error large, so it is discounted.
pub(super) const CAUTION: f64 = 0.5;
/// A plan that is this many standard errors behind another is taken to be worse.
pub(super) const SIGNIFICANT: f64 = 3.0;
/// A plan that saves under this share of what another does seldom catches up when it is improved.
pub(super) const HOPEFUL: f64 = 0.7;
/// By default, a choice between plans gets this much work for each. A closer contest is not worth deciding.
pub(super) const RACE_WORK: f64 = 6e6;
/// The first lap of a race is long enough to hold this many extinctions, if a plan saves by extinctions alone.
pub(super) const TELLING_EVENTS: f64 = 5.0;

// The diagnosis

/// An outbreak of less work dies out before a ring or a separator could matter.
pub(super) const LARGE_OUTBREAK: f64 = 600.0;
/// Past this work for an outbreak, belief propagation is quicker than sampling, and far less noisy.
pub(super) const HUGE_OUTBREAK: f64 = 50e3;
/// Belief propagation is accurate if its outbreak size is within this share of the sampled size.
pub(super) const AGREEMENT: f64 = 0.03;
/// A ring may contain the outbreak if it leaves fewer lasting chains than this, and so stops one outbreak in 50.
pub(super) const FEW_ESCAPES: f64 = 4.0;
/// A network is narrow if it has this many times the nodes that lie at any one distance from a source. Random and
/// social networks have 1.5 to 3 times as many, and spatial networks and small worlds 5 to 100 times.
pub(super) const NARROW: f64 = 3.5;

// Local search

/// A plan grows in this many batches, each from one pass over the samples.
pub(crate) const BATCHES: usize = 4;
/// A round of fine pruning takes back one part in this many of the excess. A separator needs that, since one breach
/// changes the loss of all its picks.
pub(super) const FINE: usize = 12;
/// A ranking offers picks for this many budgets. Later picks seldom outlast a pruning.
pub(super) const WIDE: f64 = 4.0;
/// The work for replacing each pick in turn, which only small problems get far on.
pub(super) const REPLACING_WORK: f64 = 6e6;
/// Floating-point sums run over this many pieces, which are the same at any thread count.
pub(super) const PIECES: usize = 8;
/// To overshoot is to add this many budgets at first. With far more, the plan that is left depends on luck.
pub(super) const OVERSHOOT: f64 = 1.5;

// Iterated greedy

/// How often iterated greedy overshoots the budget and prunes back.
pub(super) const CYCLES: f64 = 19.0;
/// The work of one pass, from the first cycle to the last. Early cycles explore, and late ones settle close calls.
pub(super) const CYCLE_WORK: RangeInclusive<f64> = 100e3..=4e6;

// Stochastic gradient ascent

/// The steps that give a fair plan.
pub(super) const OPENING_STEPS: usize = 60;
/// The first step draws this many outbreaks, and later steps slowly more. Short steps move the plan often.
pub(super) const STEP_SAMPLES: f64 = 4.0;
/// A step has at least this much work, which outweighs that of sharing the budget out.
pub(super) const STEP_WORK: f64 = 4e3;
/// Testing whether to stop costs about a step, so it is done once in this many.
pub(super) const STEPS_BETWEEN_TESTS: usize = 4;
/// Large outbreaks stop short of the usual count at this work, which takes a few seconds.
pub(super) const ASCENT_WORK: f64 = 150e6;
/// The ascent stops at this work on a narrow network, where annealing usually wins.
pub(super) const BRIEF_ASCENT_WORK: f64 = 10e6;
/// The band of fractional picks starts as wide as the threshold is high. Its inverse grows by this over the opening.
pub(super) const NARROWING: f64 = 4.0;
/// A pick whose score is clearly over this many times the threshold is sure, and needs fewer outbreaks.
pub(super) const SAFE_LEAD: f64 = 1.4;
/// A score of this many times the threshold is as good as infinite, as a free pick's is.
pub(super) const FAR_AHEAD: f64 = 1e3;

// Belief propagation

/// Away from the epidemic threshold, messages converge in this many sweeps.
pub(super) const SWEEPS: usize = 8;
/// Gradient steps. Each runs one sweep of belief propagation.
pub(super) const DESCENT_STEPS: usize = 16;
/// What a slope at the threshold adds to a pick's share, from the first step to the last.
pub(super) const DESCENT_PACE: RangeInclusive<f64> = 0.3..=3.0;
/// Only the steepest slopes, for this many budgets, can gain a share.
pub(super) const CONTENDERS: f64 = 30.0;
/// No score can confirm a saving that comes from very rare extinctions, so it must be this many times the sure one.
pub(super) const RARE_PROMISE: f64 = 2.0;
