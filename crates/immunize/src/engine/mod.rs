//! Engines tell the search what plans do. Each serves the models that [opt in](crate::problem::model).
//!
//! Three give gains, losses and savings through one [`interface`]. Stored [`outbreaks`] serve every model.
//! A [`percolation`] serves every source at once. [`replays`] are right even where a pick can do harm.
//!
//! Two give the slopes of a fractional plan: a [stream](outbreaks::stream) of outbreaks, and [`messages`].
//! Whole plans are scored on [`fresh`] outbreaks, side by side in [`lanes`] where those are large.

pub(crate) mod fresh;
pub(crate) mod interface;
pub(crate) mod lanes;
pub(crate) mod messages;
pub(crate) mod outbreaks;
pub(crate) mod percolation;
pub(crate) mod replays;
