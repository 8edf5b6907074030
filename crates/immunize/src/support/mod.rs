//! Containers and scheduling that know nothing of outbreaks.

pub(crate) mod bits;
pub(crate) mod bitset;
pub(crate) mod buffers;
pub(crate) mod numbers;
pub(crate) mod workers;
