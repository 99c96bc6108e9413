//! A table's column as a series on the run's steps.

mod bounds_and_gaps;
mod convert;
mod loader;
mod other_years;
mod positions;
mod steps;
mod warnings;

use jiff::tz::TimeZone;

use self::loader::Loader;
use super::clock::length_text;
use super::error::{ReadError, counted};
use super::options::FileSeries;
use super::pieces::{self, Column, Piece, span};
use super::table::Table;
use super::time::Timeline;
use crate::engine::model::Series;

pub(crate) use loader::{Measure, Request};

#[derive(Debug)]
pub(crate) struct Loaded {
    pub series: Series,
    /// The span and resolution of what was read.
    pub description: String,
    pub warnings: Vec<String>,
    pub is_dated: bool,
    /// The year of the file that serves each year of the run.
    pub year: Option<i16>,
    /// Over all rows with a value, whether the run uses them or not: their mean and their length.
    pub mean: f64,
    pub length_s: i64,
}

pub(super) fn load(
    table: &Table,
    col: usize,
    timeline: Option<&Timeline>,
    spec: &FileSeries,
    request: &Request,
) -> Result<Loaded, ReadError> {
    let zone = timeline.map(|timeline| &timeline.zone).or(request.axis.timezone.as_ref());
    let mut loader = Loader {
        column: Column {
            table,
            col,
            zone: zone.cloned().unwrap_or(TimeZone::UTC),
            origin: timeline.map(|own| own.origin),
        },
        timeline,
        spec,
        request,
        warnings: Vec::new(),
    };
    let mut pieces = loader.pieces()?;
    loader.convert(&mut pieces)?;
    loader.lift_small_negatives(&mut pieces);
    let year = loader.year(&pieces)?;
    let valued = || pieces.iter().filter_map(|piece| Some((piece.length_s(), piece.value?)));
    let length_s: i64 = valued().map(|(length_s, _)| length_s).sum();
    Ok(Loaded {
        series: loader.on_steps(&pieces, year)?,
        description: loader.describe(&pieces, year),
        is_dated: loader.is_dated() || loader.is_yearless(),
        year,
        mean: valued().map(|(own_s, value)| value * (own_s as f64 / length_s as f64)).sum(),
        length_s,
        warnings: loader.warnings,
    })
}

impl Loader<'_> {
    fn pieces(&mut self) -> Result<Vec<Piece>, ReadError> {
        let (table, axis) = (self.column.table, self.request.axis);
        let values = table.readings(self.column.col)?;
        if values.iter().all(Option::is_none) {
            return Err(table.error(format!("column {} has no values", self.column.name())));
        }
        let mut pieces = match self.timeline {
            Some(timeline) => pieces::by_time(&self.column, &values, timeline, axis)?,
            None => pieces::by_position(&values, axis),
        };
        if let Some(question) = self.timeline.and_then(|timeline| timeline.question.clone()) {
            return Err(question);
        }
        let unfilled = self.timeline.filter(|_| self.spec.fill.is_none());
        if let Some(coarse) = unfilled.and_then(|timeline| pieces::coarser(&pieces, timeline)) {
            let (name, length) = (self.column.name(), length_text(coarse[0].length_s()));
            self.warn(&format!(
                "column {name} has a value only every {length}, so each holds for that long"
            ));
            pieces = coarse;
        }
        self.check_positions(&pieces)?;
        self.warn_of_rows(&pieces);
        Ok(pieces)
    }

    fn describe(&self, pieces: &[Piece], year: Option<i16>) -> String {
        let lengths = || pieces.iter().filter(|piece| piece.has_row).map(Piece::length_s);
        let rows = counted(lengths().count(), "row");
        let [shortest, longest] =
            [lengths().min(), lengths().max()].map(|s| length_text(s.unwrap_or(0)));
        let resolution =
            if shortest == longest { shortest } else { format!("{shortest} to {longest}") };
        let data = span(pieces);
        let repeated = match year {
            Some(year) => format!(", of which {year} serves each year"),
            None if self.spec.repeat => ", repeated".into(),
            None => String::new(),
        };
        match self.timeline {
            Some(_) => format!(
                "{rows} of {resolution}, {} to {}{repeated}",
                self.column.time(data.start),
                self.column.time(data.end)
            ),
            None => format!("{rows} without timestamps, one a step{repeated}"),
        }
    }
}
