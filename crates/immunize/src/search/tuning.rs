//! Every number that steers the search, each with its reason.
//!
//! *Work* is [counted](crate::engine::interface::Engine::work), at some 50 million a second.

use std::ops::RangeInclusive;

// How many samples

/// The default share of the burden at risk that noise may cost. Swaps that promise less stop too.
pub(super) const PRECISION: f64 = 0.002;
/// In streaming and its race, it is a share of at most this many times what the plan leaves, down to a
/// [rough](ROUGH) share of that.
pub(super) const LEFT_COUNTS: f64 = 3.0;
/// The fewest samples that tell what one costs and what it holds, however large they are.
pub(super) const PILOT: f64 = 24.0;
/// Fewer samples say too little about their own noise. More seldom change a plan, so they are
/// drawn only if a precision is asked for.
pub(super) const USUAL_SAMPLES: RangeInclusive<f64> = 512.0..=2500.0;
/// The same in work, which small outbreaks go by: a pass over them takes only milliseconds.
pub(super) const USUAL_WORK: RangeInclusive<f64> = 250e3..=800e3;
/// Where sources [must be sampled](crate::model::Model::must_sample_sources), the samples go up to this work,
/// within one [`GROWTH`] of the usual count.
pub(super) const SOURCES_WORK: f64 = 5e6;
/// By default, a pass over the samples takes at most about a second.
pub(super) const MOST_WORK: f64 = 40e6;
/// A precision that this many samples miss is out of reach.
pub(super) const MOST_SAMPLES: f64 = 1e6;
/// The factor by which samples grow. Less is not worth a pass, and an estimate carries no further.
pub(super) const GROWTH: RangeInclusive<f64> = 1.1..=8.0;
/// Streaming also goes on while noise may cost this share of what the plan saves,
pub(super) const NOISY: f64 = 0.015;
/// up to this many times the usual count.
pub(super) const NOISY_GROWTH: f64 = 4.0;
/// Beside streaming, a rough job stores the [`PILOT`], or as many samples as keep within this work.
pub(super) const ROUGH_WORK: RangeInclusive<f64> = 60e3..=5e6;
/// Putting the picks in order takes this many times as many.
pub(super) const FOR_THE_ORDER: f64 = 2.5;
/// The share of the effort for a rough job: making starts, a race's first lap, or ordering picks.
pub(super) const ROUGH: f64 = 0.25;

// Noise

/// Gains are ranked this many standard errors below their means. A gain that comes from one freak
/// outbreak is about one standard error large, so it is mostly ignored.
pub(super) const CAUTION: f64 = 0.7;
/// The same for changing a trusted plan, which rests on more than these samples.
pub(super) const CAUTION_WHEN_TRUSTED: f64 = 2.0;
/// In a race, a plan this many standard errors behind is out. A trusted one wins unless it is half
/// as far behind: rare extinctions can decide a race, and a sampled plan may have fitted some.
pub(super) const BEHIND: f64 = 3.0;
/// A race on fresh outbreaks has up to this many,
pub(super) const RACING_SAMPLES: f64 = 2048.0;
/// or as many as fit this work.
pub(super) const RACING_WORK: f64 = 500e3;
/// Its first lap is long enough to hold this many extinctions, if a plan saves as much by those alone.
pub(super) const TELLING_EVENTS: f64 = 5.0;

/// Replays take no memory, and are noisier than stored outbreaks, since a pick shifts every later
/// time. So a race on them has this much work for each plan,
pub(super) const JUDGING_WORK: f64 = 30e6;
/// up to this many times the samples.
pub(super) const JUDGING_GROWTH: f64 = 16.0;

// Moves

/// A plan grows in this many batches, and a pruned start in twice as many. Swaps mend the rest.
pub(super) const BATCHES: usize = 4;
/// A round of pruning takes back one part in this many of the excess. A fence needs it fine, since
/// one breach changes the loss of all its picks.
pub(super) const FINE: usize = 12;
/// The same for pruning on many samples, where rounds are dear and swaps follow.
pub(super) const COARSE: usize = 2;
/// A ranking or a lead offers this many budgets' worth. Later picks seldom outlast a pruning.
pub(super) const WIDE: f64 = 4.0;
/// The most passes of swaps. Each trades many picks, so few are left to trade by then.
pub(super) const SWAPS: usize = 12;
/// A plan of up to this many picks also has each replaced in turn, which costs a pass a pick,
pub(super) const SHORT_PLAN: usize = 8;
/// within this much work, which only small problems get far on.
pub(super) const REPLACING_WORK: f64 = 6e6;

// Streaming

/// The steps that give a fair plan.
pub(super) const OPENING_STEPS: usize = 60;
/// The first step draws this many outbreaks, and later ones slowly more. Short steps move the plan often,
pub(super) const STEP_SAMPLES: f64 = 4.0;
/// but each must outweigh sharing the budget out, and the opening must end in seconds.
pub(super) const STEP_WORK: RangeInclusive<f64> = 4e3..=1e6;
/// Working out the shortfall costs about a step.
pub(super) const STEPS_BETWEEN_LOOKS: usize = 4;
/// Fewer leave too few at the true budget. More seldom change a plan, unless it is [noisy](NOISY),
pub(super) const STREAMED_SAMPLES: RangeInclusive<f64> = 600.0..=3000.0;
/// or they are so small that they stay within this work.
pub(super) const STREAMING_SMALL: f64 = 1.2e6;
/// Where most gains are rare, the precision is this much finer and the count this much larger.
pub(super) const RARE_GAINS: f64 = 4.0;
/// Large outbreaks stop short of the usual count at this work, which takes a few seconds.
pub(super) const STREAMING_WORK: f64 = 150e6;
/// It starts with this many budgets too much. With far more, the plan that is left depends on luck.
pub(super) const OVERSHOOT: f64 = 1.5;
/// The share of the opening over which that shrinks to nothing.
pub(super) const OVERSHOT_UNTIL: f64 = 0.75;
/// A first plan's picks start this many times the line ahead, since a ring's show their worth rarely,
pub(super) const FAVOUR: f64 = 2.0;
/// for this share of the opening.
pub(super) const FAVOURED_UNTIL: f64 = 0.5;
/// The band starts as wide as the line is high. Its inverse grows by this over the opening,
pub(super) const NARROWING: f64 = 4.0;
/// until it is this wide. A narrower one would chase noise.
pub(super) const NARROWEST: f64 = 0.1;
/// A score this many times the line is as good as infinite, as a free pick's is.
pub(super) const FAR_AHEAD: f64 = 1e3;
/// A pick is sure if its score is this many standard errors
pub(super) const SURE: f64 = 2.0;
/// over this many times the line. Nearer to it, the picks need every outbreak.
pub(super) const SAFE_LEAD: f64 = 1.4;
/// Less than [`CAUTION`], since a freak outbreak is met only once.
pub(super) const STREAMING_CAUTION: f64 = 0.4;
/// A plan that has under this share of a rival's saving after its opening seldom catches up.
pub(super) const HOPEFUL: f64 = 0.7;

// Messages

/// Past this work, streaming takes longer than messages do, and its samples are too few for the many
/// close calls.
pub(super) const HUGE_OUTBREAK: f64 = 50e3;
/// Messages are believed if their size is within this share of the sampled one. Short cycles make it too large.
pub(super) const AGREEMENT: f64 = 0.03;
/// A ring may pay if it leaves fewer lasting outbreaks than this, and so stops one in about 50.
pub(super) const FEW_ESCAPES: f64 = 4.0;
/// No score could confirm a saving from rarer events, so it must be this many times the sure one.
pub(super) const RARE_PROMISE: f64 = 2.0;
/// Away from the threshold, messages settle in this many sweeps.
pub(super) const SWEEPS: usize = 8;
/// Each has one sweep.
pub(super) const DESCENT_STEPS: usize = 16;
/// What a slope at the line adds to a share, from the first step to the last, which leaves most whole.
pub(super) const DESCENT_PACE: RangeInclusive<f64> = 0.3..=3.0;
/// A slope counts for at most this many times the line, so that a pick can still be dropped.
pub(super) const STRONGEST_PULL: f64 = 3.0;
/// Only the best slopes for this many budgets can gain a share,
pub(super) const CONTENDERS: f64 = 30.0;
/// and they are first sought among those with this share of the last step's least.
pub(super) const STILL_CONTENDING: f64 = 0.9;

// When to evolve

/// An outbreak of less work dies out before any fence could matter.
pub(super) const LARGE_OUTBREAK: f64 = 600.0;
/// A network is narrow if its nodes are this many times those at the commonest distance from one.
/// Random and social networks have 1.5 to 3, and spatial ones and small worlds 5 to 100.
pub(super) const NARROW: f64 = 3.5;
/// That distance ignores arcs with under this share of a live arc's usual chance.
pub(super) const WEAK_TIE: f64 = 0.1;
/// A plan leans on itself if its picks' losses add up to this many times its saving. Picks that work
/// alone give at most 1, and a closed fence its number of picks.
pub(super) const SYNERGY: f64 = 2.0;
/// The search for pockets looks at as many arcs as this many outbreaks' work: a tenth of an opening.
pub(super) const PROSPECTING: f64 = 40.0;
/// The least rim that one of those searches allows. Gains find most pockets that need less.
pub(super) const NARROWEST_RIM: usize = 64;
/// The share of [`EVOLVING_WORK`] for a network that shows a sign but is not narrow. Its fences are short.
pub(super) const ON_A_SIGN: f64 = 0.3;
/// Looking for a fence takes thousands of samples, so a request for fewer than this rules it out.
pub(super) const FEWEST_FOR_A_FENCE: usize = 128;
/// Around known cases, percolations are worth it up to this many times an outbreak's work, since
/// they prune so much faster.
pub(super) const PERCOLATION_PRICE: f64 = 4.0;

// Evolving

/// The most work for it, or for any start. Networks of over about 30,000 nodes get fewer cycles for that.
pub(super) const EVOLVING_WORK: f64 = 1.2e9;
/// The share of that for the true model if a stand-in has had its turn, or only prices call for it.
pub(super) const SIDE_SHARE: f64 = 0.1;
/// A *look* is as many samples as fit this work, so that small networks get less noise,
pub(super) const LOOK_WORK: f64 = 400e3;
/// up to this many. A fence holds in nearly every sample, so for one it is twice the [`PILOT`].
pub(super) const LONGEST_LOOK: f64 = 800.0;
/// A race on percolations has this many looks, about as many as the last stage.
pub(super) const LOOKS_IN_A_RACE: f64 = 8.0;
/// A cycle grows in fewer batches than a plan does, since its pruning follows at once.
pub(super) const CYCLE_BATCHES: usize = 3;
/// More random prunings of one overshot plan mostly fit its samples better.
pub(super) const MOST_PRUNINGS: usize = 16;
/// What a cluster of the whole network would count, over its utility: from nothing to most of a loss.
pub(super) const CROWDING: RangeInclusive<f64> = 0.01..=10.0;
/// The shares of the network that a regional lead is for. Gains find smaller regions.
pub(super) const REGIONS: RangeInclusive<f64> = 0.03..=0.6;
/// Its fence may pass this many hops from a case, so that it can find a narrow place there.
pub(super) const BERTHS: RangeInclusive<f64> = 2.0..=8.0;
/// Plans within this share of what is at stake agree, and a stage that adds four times as much is
/// run again.
pub(super) const PROGRESS: f64 = 0.01;

/// Some plans, each overshot and pruned once a round.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub plans: usize,
    pub rounds: usize,
    /// The samples for each step.
    pub looks: f64,
    /// In budgets. Each cycle draws its own, from the [rough](ROUGH) share of this up.
    pub overshoot: f64,
    /// The chances that a cycle's lead is regional, is taken from the other plans, or is a given one.
    pub leads: [f64; 3],
}

const fn stage(plans: usize, rounds: usize, looks: f64, overshoot: f64, leads: [f64; 3]) -> Stage {
    Stage { plans, rounds, looks, overshoot, leads }
}

/// Around known cases. Good fences lie far apart and show their worth late, so many plans scout, and
/// the best grow apart before they borrow.
pub(super) const FENCING: &[Stage] = &[
    stage(24, 1, 0.25, 3.5, [0.8, 0.0, 0.2]),
    stage(8, 4, 0.25, 3.5, [0.3, 0.0, 0.5]),
    stage(6, 4, 0.3, 3.5, [0.2, 0.5, 0.2]),
    stage(4, 6, 0.4, 2.0, [0.0, 0.5, 0.3]),
    stage(1, 3, 1.2, 1.0, [0.0, 0.7, 0.2]),
];
/// With none, good plans share most of their picks, so a few are enough.
pub(super) const SCATTERING: &[Stage] = &[stage(4, 6, 0.5, 2.5, [0.0, 0.0, 0.2])];
/// Then, with introductions, many picks are close calls, which only more samples settle.
pub(super) const REFINING: &[Stage] = &[
    stage(1, 1, 4.0, 1.0, [0.0, 1.0, 0.0]),
    stage(1, 4, 2.0, 1.0, [0.0; 3]),
    stage(1, 2, 4.0, 0.5, [0.0; 3]),
    stage(1, 2, 7.0, 0.25, [0.0; 3]),
];
