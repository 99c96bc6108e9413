//! The most a data file may hold. Each is far above real use and bounds the memory of a read.

const MIB: usize = 1 << 20;

pub(super) const FILE_BYTES: usize = 256 * MIB;
/// What a workbook or Parquet file unpacks to, and the text of all cells together.
pub(super) const UNPACKED_BYTES: usize = 256 * MIB;
/// A workbook's strings and styles, which take several times their size in memory.
pub(super) const WORKBOOK_INDEX_BYTES: usize = 64 * MIB;
pub(super) const ROWS: usize = 5_000_000;
pub(super) const COLUMNS: usize = 5_000;
pub(super) const CELLS: usize = 40_000_000;
pub(super) const CELL_BYTES: usize = 100_000;

pub(super) fn too_many(limit: usize, what: &str) -> String {
    format!("more than the limit of {limit} {what}; keep only the data that the run needs")
}

pub(super) fn too_large(verb: &str, limit_bytes: usize) -> String {
    format!("{verb} {}", too_many(limit_bytes / MIB, "MiB"))
}
