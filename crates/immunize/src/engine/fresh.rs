//! Fresh outbreaks for comparing whole plans, drawn in the quickest way that the model opts in to.

use super::interface::Fresh;
use super::lanes::Lanes;
use super::outbreaks::stream::Stream;
use crate::{Effort, Problem};

/// `work` is that of a single outbreak.
pub(crate) fn quickest<'a>(
    problem: &'a Problem<'a>,
    effort: &'a Effort,
    work: f64,
) -> Box<dyn Fresh + 'a> {
    match Lanes::if_quicker(problem, effort, || work) {
        Some(lanes) => Box::new(lanes),
        None => Box::new(Stream::new(problem, effort, work)),
    }
}
