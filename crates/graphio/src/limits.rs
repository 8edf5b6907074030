//! The size limits above which input is refused. `docs/reference/inputs.md` lists them.

pub(crate) const MAX_BYTES: u64 = 8 << 30;
/// The size to which any compressed file may unpack. A larger result is allowed only up to
/// `MAX_EXPANSION` times the compressed size.
pub(crate) const FREE_EXPANSION: u64 = 64 << 20;
pub(crate) const MAX_EXPANSION: u64 = 200;
pub(crate) const MAX_LINE: usize = 4 << 20;
pub(crate) const MAX_NESTING: usize = 256;
pub(crate) const MAX_ATTRIBUTES: usize = 1_000;
/// The number of cells that the sheets of any `.xls` file may span. A larger file may span one cell
/// for each of its bytes.
pub(crate) const FREE_GRID: usize = 1 << 24;
/// The number of cells that any file may have if it is held in memory whole. A larger file may have
/// `CELLS_PER_BYTE` cells for each stored byte. Each row counts as `CELLS_PER_ROW` extra cells.
pub(crate) const FREE_CELLS: usize = 8_000_000;
pub(crate) const CELLS_PER_BYTE: usize = 32;
pub(crate) const CELLS_PER_ROW: usize = 8;
/// The number of nodes that any file may declare. A larger file may declare one node for each of
/// its bytes.
pub(crate) const FREE_NODES: usize = 5_000_000;
/// The largest number of overlaps between people at places. Each overlap is held in memory as a
/// row.
pub(crate) const MAX_OVERLAPS: u64 = 20_000_000;
