//! Sizes past which input is refused. `docs/formats.md` lists them.

pub(crate) const MAX_BYTES: u64 = 8 << 30;
/// A packed file may always unpack to this much, and beyond it to `MAX_EXPANSION` times its size.
pub(crate) const FREE_EXPANSION: u64 = 64 << 20;
pub(crate) const MAX_EXPANSION: u64 = 200;
pub(crate) const MAX_LINE: usize = 4 << 20;
pub(crate) const MAX_NESTING: usize = 256;
pub(crate) const MAX_ATTRIBUTES: usize = 1_000;
/// A file may always declare this many nodes, and beyond it one for each of its bytes.
pub(crate) const FREE_NODES: usize = 5_000_000;
