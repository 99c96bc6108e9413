//! What any kind of file is read into.

use std::collections::BTreeSet;

use jiff::tz::TimeZone;

use super::grid::Grid;
use super::options::Separator;

/// Stands for a formula whose result the workbook does not hold. It reads as a formula's error.
pub(super) const UNCALCULATED: &str = "#UNCALCULATED!";

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Format {
    Text(Separator),
    Workbook,
    Parquet,
}

/// The cells of a file, or of one sheet of a workbook.
#[derive(Debug)]
pub(super) struct Sheet {
    /// The file, and the sheet, as messages name them.
    pub place: String,
    pub name: Option<String>,
    pub format: Format,
    pub grid: Grid,
    /// Why letters outside ASCII may be wrong.
    pub encoding_warning: Option<String>,
    /// What the file says of its data outside these cells.
    pub notes: Vec<String>,
    /// The zone in which a file of instants keeps its calendar.
    pub zone: Option<TimeZone>,
    /// The columns in which one number is merged over several rows.
    pub merged_columns: BTreeSet<usize>,
}

impl Sheet {
    pub fn new(place: &str, format: Format, grid: Grid) -> Self {
        Self {
            place: place.into(),
            name: None,
            format,
            grid,
            encoding_warning: None,
            notes: Vec::new(),
            zone: None,
            merged_columns: BTreeSet::new(),
        }
    }
}
