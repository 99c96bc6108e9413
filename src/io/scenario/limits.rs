//! Limits on a scenario, well above real use, past which it is refused before it costs time.

pub(super) const MAX_FILE_BYTES: u64 = 16 << 20;
pub(super) const MAX_EXTENDS_DEPTH: usize = 32;
pub(super) const MAX_NESTING: usize = 16;
pub(super) const MAX_STEPS: i64 = 100_000_000;
/// Of all series from files together, once they are on the time axis: 2 GB.
pub(super) const MAX_SERIES_VALUES: usize = 250_000_000;
pub(super) const MAX_HORIZON_STEPS: usize = 40_000;
pub(super) const MAX_ENTITIES: usize = 100_000;
pub(super) const MAX_REGION_CORNERS: usize = 64;
/// Of any number, so that no product of a few can overflow.
pub(super) const MAX_MAGNITUDE: f64 = 1e12;
/// Errors beyond these are counted but not shown.
pub(super) const MAX_ERRORS_SHOWN: usize = 100;
