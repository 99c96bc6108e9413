//! What every stage of loading a series knows.

use jiff::tz::TimeZone;

use crate::engine::model::TimeAxis;
use crate::io::series::options::FileSeries;
use crate::io::series::pieces::Column;
use crate::io::series::time::{Origin, Timeline};

/// What a series is in, and so which of a file's units are not its own.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Measure {
    /// MW, to which `unit` converts.
    Power,
    PricePerMwh,
    PricePerTonne,
    Celsius,
    KgPerSecond,
    Other,
}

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
    pub measure: Measure,
    /// How far below 0 a reading may lie and count as 0, as a share of `max`.
    pub standby_share: f64,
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

    pub fn is_yearless(&self) -> bool {
        self.column.origin == Some(Origin::AnyYear)
    }

    pub fn is_dated(&self) -> bool {
        self.column.origin == Some(Origin::Epoch)
    }
}
