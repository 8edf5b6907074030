//! The traits through which the search uses an engine, without knowing the epidemic model.

use std::ops::Range;

use crate::support::numbers::{Estimate, mean};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Wanted {
    Gains,
    GainsAndLosses,
}

/// The estimated effect of adding any one pick to a plan, or of removing any one.
pub(crate) struct MarginalValues {
    /// The burden under the plan, not counting the known cases.
    pub burden: f64,
    /// Each choice that would save something if it were added, with its gain, in order of choice
    /// number.
    pub gains: Vec<(u32, Estimate)>,
    /// Each position in the plan whose pick can be removed, with its loss. The list is empty unless
    /// losses were asked for.
    pub losses: Vec<(usize, Estimate)>,
}

/// A numbered set of samples of one problem. Sample i of a stream is the same under every plan, so
/// plans are compared on common random numbers.
pub(crate) trait Engine: Send + Sync {
    /// Discards every sample. Later samples come from the random stream `stream`.
    fn restart(&mut self, stream: u64);

    /// Adds samples until there are `count`. Returns false if they fill `memory` bytes first, in
    /// which case there is still at least one sample.
    fn draw(&mut self, count: usize, memory: usize) -> bool;

    fn len(&self) -> usize;

    /// Returns the mean work of finding the gains in one sample. One unit is about the time to
    /// visit an arc. Work is counted and not timed, so that results do not depend on the machine.
    fn work(&self) -> f64;

    /// Returns the mean burden with no plan, not counting the known cases.
    fn at_risk(&self) -> f64 {
        mean(&self.sizes())
    }

    /// Returns the burden with no plan in each sample, or in enough samples to show its scale.
    fn sizes(&self) -> Vec<f64>;

    fn marginal_values(&mut self, plan: &[u32], wanted: Wanted) -> MarginalValues;

    /// For each plan, returns what it saves in each of the samples in `range`.
    fn savings(&self, plans: &[&[u32]], range: Range<usize>) -> Vec<Vec<f64>>;

    /// Builds the residual graph of `plan` from the samples in `range`, or from as many of them as
    /// fit in `memory` bytes.
    fn residual(&self, plan: &[u32], range: Range<usize>, memory: usize) -> Box<dyn Residual + '_>;
}

/// Numbered outbreaks that are simulated on demand and not stored, for comparing whole plans.
pub(crate) trait Fresh {
    /// Returns the number of outbreaks that are simulated together. Asking for fewer takes almost
    /// as long.
    fn width(&self) -> usize;

    /// For each plan, returns its burden in each of the outbreaks in `range` of `stream`, not
    /// counting the known cases.
    fn burdens(&self, plans: &[&[u32]], stream: u64, range: Range<usize>) -> Vec<Vec<f64>>;
}

/// A residual graph for reverse greedy: the part of some samples that matters while picks are only
/// removed from a plan. Picks are identified by their positions in that plan, and values are sums
/// over the samples.
pub(crate) trait Residual: Send + Sync {
    fn samples(&self) -> usize;

    /// Returns the loss from removing each of `picks` alone.
    fn losses(&mut self, picks: &[u32]) -> Vec<f64>;

    /// Removes `picks` in turn, and returns the loss from each removal.
    fn take_back(&mut self, picks: &[u32]) -> Vec<f64>;

    /// Returns the [work](Engine::work) done so far.
    fn work(&self) -> usize;

    fn fork(&self) -> Box<dyn Residual + '_>;
}
