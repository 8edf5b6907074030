//! Selects the fastest way to simulate new outbreaks for comparing whole plans.

use super::bit_parallel::BitParallel;
use super::interface::Fresh;
use super::outbreaks::stream::Stream;
use crate::{Effort, Problem};

/// Returns the bit-parallel engine if it suits the model and is faster, and otherwise single
/// outbreaks. `work` is the work of a single outbreak.
pub(crate) fn quickest<'a>(
    problem: &'a Problem<'a>,
    effort: &'a Effort,
    work: f64,
) -> Box<dyn Fresh + 'a> {
    match BitParallel::if_quicker(problem, effort, || work) {
        Some(lanes) => Box::new(lanes),
        None => Box::new(Stream::new(problem, effort, work)),
    }
}
