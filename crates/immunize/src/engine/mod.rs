//! Engines compute the effects of plans for the search. Each engine serves the models that have its
//! [view](crate::problem::views).
//!
//! Three engines give gains, losses and savings through one [`interface`]. Stored [`outbreaks`]
//! work for every model. Bond [`percolation`] handles all possible sources at once. [`replays`]
//! simulate each plan from the start, so they are correct even if a pick can do harm.
//!
//! Two engines give the gradient of a fractional plan: a [stream](outbreaks::stream) of unstored
//! outbreaks, and [`belief_propagation`]. Whole plans are compared on [`fresh`] outbreaks, which
//! are simulated in [`bit_parallel`] if they are large.

pub(crate) mod belief_propagation;
pub(crate) mod bit_parallel;
pub(crate) mod fresh;
pub(crate) mod interface;
pub(crate) mod outbreaks;
pub(crate) mod percolation;
pub(crate) mod replays;
