//! Containers and parallel scheduling, which are independent of the epidemic models.

pub(crate) mod bits;
pub(crate) mod bitset;
pub(crate) mod buffers;
pub(crate) mod numbers;
pub(crate) mod workers;
