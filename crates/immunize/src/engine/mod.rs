//! Engines give gains, losses and savings, through one [`interface`]. Stored [`outbreaks`] serve
//! every model. A [`percolation`] serves every source at once, where the model opts in. [`replays`]
//! are right even where a pick can do harm.

pub(crate) mod interface;
pub(crate) mod outbreaks;
pub(crate) mod percolation;
pub(crate) mod replays;
