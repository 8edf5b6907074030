//! All that the search knows of an engine.

use std::ops::Range;

use crate::support::numbers::{Estimate, mean};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Wanted {
    Gains,
    GainsAndLosses,
}

/// What one change to a plan would do.
pub(crate) struct Margins {
    /// What the plan leaves infected, beyond the known cases.
    pub burden: f64,
    /// Each further choice that would save something, with what it would, by choice number.
    pub gains: Vec<(u32, Estimate)>,
    /// If wanted: each position in the plan that can be taken back, with what that would cost.
    pub losses: Vec<(usize, Estimate)>,
}

/// Numbered samples of one problem. Sample i of a stream is the same under every plan.
pub(crate) trait Engine: Send + Sync {
    /// Forgets every sample. The next ones come from `stream`.
    fn restart(&mut self, stream: u64);

    /// Adds samples until there are `count`, or returns false once `memory` bytes are full.
    /// There is then at least one.
    fn draw(&mut self, count: usize, memory: usize) -> bool;

    fn len(&self) -> usize;

    /// What finding the gains costs for a sample, on average. The unit is about one arc's time,
    /// counted and not timed, so that results do not depend on the machine.
    fn work(&self) -> f64;

    /// The burden with no plan, beyond the known cases.
    fn at_risk(&self) -> f64 {
        mean(&self.sizes())
    }

    /// The same in each sample, or in enough of them to set a scale.
    fn sizes(&self) -> Vec<f64>;

    fn margins(&mut self, plan: &[u32], wanted: Wanted) -> Margins;

    /// By plan: what it saves in each of the samples `range`.
    fn savings(&self, plans: &[&[u32]], range: Range<usize>) -> Vec<Vec<f64>>;

    /// The samples `range` under `plan`, or as many of them as fit `memory` bytes.
    fn residue(&self, plan: &[u32], range: Range<usize>, memory: usize) -> Box<dyn Residue + '_>;
}

/// Numbered outbreaks that are not stored, for comparing whole plans.
pub(crate) trait Fresh {
    /// They come this many at a time, and fewer cost almost as much.
    fn width(&self) -> usize;

    /// By plan: what it leaves in each of the outbreaks `range` of `stream`, beyond the known cases.
    fn burdens(&self, plans: &[&[u32]], stream: u64, range: Range<usize>) -> Vec<Vec<f64>>;
}

/// Some samples, cut down to what matters while a plan only shrinks. Picks go by their positions
/// in that plan, and values are sums over the samples.
pub(crate) trait Residue: Send + Sync {
    fn samples(&self) -> usize;

    /// What taking back each of `picks` alone would cost.
    fn losses(&mut self, picks: &[u32]) -> Vec<f64>;

    /// Takes back `picks` in turn, and returns what each cost.
    fn take_back(&mut self, picks: &[u32]) -> Vec<f64>;

    /// The [work](Engine::work) done so far.
    fn work(&self) -> usize;

    fn fork(&self) -> Box<dyn Residue + '_>;
}
