//! Fresh outbreaks for comparing whole plans, drawn in the quickest way that the model opts in to.

use std::ops::Range;

use super::lanes::Lanes;
use super::outbreaks::stream::Stream;
use crate::{Effort, Problem};

pub(crate) enum Fresh<'a> {
    SideBySide(Lanes<'a>),
    OneByOne(Stream<'a>),
}

impl<'a> Fresh<'a> {
    /// `work` is that of a single outbreak.
    pub(crate) fn new(problem: &'a Problem<'a>, effort: &'a Effort, work: f64) -> Self {
        Lanes::if_quicker(problem, effort, || work)
            .map_or_else(|| Self::OneByOne(Stream::new(problem, effort, work)), Self::SideBySide)
    }

    /// Outbreaks come this many at a time.
    pub(crate) fn width(&self) -> usize {
        match self {
            Self::SideBySide(lanes) => lanes.width(),
            Self::OneByOne(_) => 1,
        }
    }

    /// By plan: what it leaves in each of the outbreaks `range` of `stream`, beyond the known cases.
    pub(crate) fn burdens(
        &self,
        plans: &[&[u32]],
        stream: u64,
        range: Range<usize>,
    ) -> Vec<Vec<f64>> {
        match self {
            Self::SideBySide(lanes) => lanes.burdens(plans, stream, range),
            Self::OneByOne(outbreaks) => outbreaks.burdens(plans, stream, range),
        }
    }
}
