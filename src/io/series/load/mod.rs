//! A table's column as a series on the run's steps.

mod bounds_and_gaps;
mod convert;
mod doubts;

use jiff::tz::TimeZone;

use super::error::{ReadError, counted};
use super::options::FileSeries;
use super::pieces::{self, Column, Piece};
use super::resample;
use super::table::Table;
use super::time::{Timeline, length_text};
use crate::engine::model::Series;
use crate::engine::model::TimeAxis;

/// What the scenario needs of a series.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Request<'a> {
    pub axis: &'a TimeAxis,
    /// Values wanted past the run's end, as far as the file has them.
    pub look_ahead_steps: usize,
    /// The series is in MW, so that `unit` applies.
    pub is_power: bool,
    /// Bounds on each row used, after unit and scale.
    pub min: f64,
    pub max: f64,
}

#[derive(Debug)]
pub(crate) struct Loaded {
    pub series: Series,
    /// The span and resolution of what was read.
    pub description: String,
    pub warnings: Vec<String>,
}

struct Loader<'a> {
    column: Column<'a>,
    timeline: Option<&'a Timeline>,
    spec: &'a FileSeries,
    request: &'a Request<'a>,
    warnings: Vec<String>,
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
        column: Column { table, col, zone: zone.cloned().unwrap_or(TimeZone::UTC) },
        timeline,
        spec,
        request,
        warnings: Vec::new(),
    };
    let mut pieces = loader.pieces()?;
    loader.convert(&mut pieces)?;
    let description = loader.describe(&pieces);
    let series = loader.on_steps(&pieces)?;
    Ok(Loaded { series, description, warnings: loader.warnings })
}

impl Loader<'_> {
    fn warn(&mut self, text: &str) {
        self.warnings.push(self.column.table.error(text).to_string());
    }

    fn pieces(&mut self) -> Result<Vec<Piece>, ReadError> {
        let (table, axis) = (self.column.table, self.request.axis);
        let values = table.readings(self.column.col)?;
        if values.iter().all(Option::is_none) {
            return Err(table.error(format!("column {} has no values", self.column.name())));
        }
        let pieces = match self.timeline {
            Some(timeline) => pieces::by_time(&self.column, &values, timeline, axis)?,
            None => pieces::by_position(&values, axis),
        };
        self.raise_doubts(&pieces)?;
        Ok(pieces)
    }

    fn describe(&self, pieces: &[Piece]) -> String {
        let lengths = || pieces.iter().filter(|piece| piece.has_row).map(Piece::length_s);
        let rows = counted(lengths().count(), "row");
        let [shortest, longest] =
            [lengths().min(), lengths().max()].map(|s| length_text(s.unwrap_or(0)));
        let resolution =
            if shortest == longest { shortest } else { format!("{shortest} to {longest}") };
        let (first, last) = span(pieces);
        let repeated = if self.spec.repeat { ", repeated" } else { "" };
        match self.timeline {
            Some(_) => format!(
                "{rows} of {resolution}, {} to {}{repeated}",
                self.column.time(first),
                self.column.time(last)
            ),
            None => format!("{rows} without timestamps, one a step{repeated}"),
        }
    }

    fn on_steps(&mut self, pieces: &[Piece]) -> Result<Series, ReadError> {
        let Request { axis, look_ahead_steps, min, max, .. } = *self.request;
        let (first, last) = span(pieces);
        let wanted = axis.steps.saturating_add(look_ahead_steps).max(1);
        let after = |start: i64, steps: usize| {
            start.saturating_add(axis.step_s.saturating_mul(steps.try_into().unwrap_or(i64::MAX)))
        };
        let mut start = axis.start.as_second();
        let (count, repeats, used) = if self.spec.repeat {
            start = first + (start - first).rem_euclid(last - first);
            let cycle = ((last - first) / gcd(last - first, axis.step_s)) as usize;
            let count = cycle.min(wanted);
            let end = after(start, count);
            (count, count == cycle, if end <= last { start..end } else { first..last })
        } else {
            let end = after(start, axis.steps.max(1));
            self.check_cover(pieces, start, end)?;
            let ahead = &pieces[pieces.partition_point(|piece| piece.end <= end)..];
            let unusable = ahead
                .iter()
                .find(|piece| !piece.value.is_some_and(|value| self.is_in_bounds(value)));
            let usable_end = unusable.map_or(last, |piece| piece.start).max(end);
            let count = wanted.min(((usable_end - start) / axis.step_s) as usize);
            (count, false, start..after(start, count))
        };
        let filled = self.complete(pieces, used.start, used.end)?;
        let mut means = resample::step_means(&filled, start, axis.step_s, count);
        means.iter_mut().for_each(|mean| *mean = mean.max(min).min(max));
        Ok(Series::new(means, repeats))
    }

    fn check_cover(&self, pieces: &[Piece], start: i64, end: i64) -> Result<(), ReadError> {
        let (first, last) = span(pieces);
        let edge = match (pieces.first(), pieces.last()) {
            (Some(piece), _) if first > start => piece,
            (_, Some(piece)) if last < end => piece,
            _ => return Ok(()),
        };
        let (table, name) = (self.column.table, self.column.name());
        if self.timeline.is_none() {
            let (rows, steps) = (counted(table.len(), "row"), self.request.axis.steps);
            return Err(table.error(format!(
                "column {name} has {rows} and no timestamps, which does not cover the run's {steps} steps; add rows or a time column, or set `repeat`"
            )));
        }
        let [first, last, start, end] =
            [first, last, start, end].map(|time| self.column.time(time));
        Err(table.row_error(edge.row, format!(
            "column {name} runs from {first} to {last} and does not cover the run, {start} to {end}; check the run's start and `timezone`, or set `repeat`"
        )))
    }
}

fn span(pieces: &[Piece]) -> (i64, i64) {
    (pieces.first().map_or(0, |piece| piece.start), pieces.last().map_or(0, |piece| piece.end))
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
