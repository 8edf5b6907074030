//! Networks that are ready for use. [`load`] reads an [`instance`], or has [`generate`] make one,
//! and may [`cut`] a log in two.

mod cut;
mod generate;
pub(crate) mod instance;
pub(crate) mod load;
mod weights;
