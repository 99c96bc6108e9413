//! What every stage of loading a series knows.

use jiff::tz::TimeZone;

use crate::engine::model::TimeAxis;
use crate::io::series::options::FileSeries;
use crate::io::series::pieces::Column;
use crate::io::series::time::{Origin, Timeline};

/// What the scenario needs of a series.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Request<'a> {
    pub axis: &'a TimeAxis,
    /// The scenario's local time.
    pub local: &'a TimeZone,
    /// The year of the data that the whole scenario reads.
    pub data_year: Option<i16>,
    /// Values wanted past the run's end, as far as the file has them.
    pub look_ahead_steps: usize,
    /// The series is in MW, so that `unit` applies.
    pub is_power: bool,
    /// Bounds on each row used, after unit, curve and scale.
    pub min: f64,
    pub max: f64,
}

pub(super) struct Loader<'a> {
    pub column: Column<'a>,
    pub timeline: Option<&'a Timeline>,
    pub spec: &'a FileSeries,
    pub request: &'a Request<'a>,
    pub warnings: Vec<String>,
}

impl Loader<'_> {
    pub fn warn(&mut self, text: &str) {
        self.warnings.push(self.column.table.error(text).to_string());
    }

    pub fn is_dated(&self) -> bool {
        self.timeline.is_some_and(|timeline| timeline.origin == Origin::Epoch)
    }
}
