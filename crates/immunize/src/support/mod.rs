//! Containers and scheduling that know nothing of outbreaks.

pub(crate) mod bitset;
pub(crate) mod workers;
