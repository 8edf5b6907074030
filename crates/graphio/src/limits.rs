//! Sizes past which input is refused. `docs/formats.md` lists them.

pub(crate) const MAX_BYTES: u64 = 8 << 30;
/// A packed file may always unpack to this much, and beyond it to `MAX_EXPANSION` times its size.
pub(crate) const FREE_EXPANSION: u64 = 64 << 20;
pub(crate) const MAX_EXPANSION: u64 = 200;
pub(crate) const MAX_LINE: usize = 4 << 20;
pub(crate) const MAX_NESTING: usize = 256;
pub(crate) const MAX_ATTRIBUTES: usize = 1_000;
/// The sheets of an `.xls` file may always span this many cells, and beyond it one for each byte.
pub(crate) const FREE_GRID: usize = 1 << 24;
/// A file that is held whole may always have this many cells, and beyond it `CELLS_PER_BYTE` for
/// each byte of its file. A row takes as much memory as `CELLS_PER_ROW` more.
pub(crate) const FREE_CELLS: usize = 8_000_000;
pub(crate) const CELLS_PER_BYTE: usize = 32;
pub(crate) const CELLS_PER_ROW: usize = 8;
/// A file may always declare this many nodes, and beyond it one for each of its bytes.
pub(crate) const FREE_NODES: usize = 5_000_000;
/// The overlaps of people at places, each of which is held as a row.
pub(crate) const MAX_OVERLAPS: u64 = 20_000_000;
