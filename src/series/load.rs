//! A table's column as a series on the run's steps.

use jiff::tz::TimeZone;

use super::axis::TimeAxis;
use super::error::{ReadError, counted, quoted};
use super::options::FileSeries;
use super::pieces::{self, Column, Piece};
use super::table::Table;
use super::time::{Timeline, length_text};
use super::unit::{MW, Unit};
use super::values::Series;
use super::{limits, resample};

/// Rounding in a unit or a scale may carry a value this far past its bound, relatively.
const BOUND_TOLERANCE: f64 = 1e-12;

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

#[derive(Debug, Clone)]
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
    let zone = timeline
        .map(|timeline| &timeline.zone)
        .or(request.axis.timezone.as_ref());
    let mut loader = Loader {
        column: Column {
            table,
            col,
            zone: zone.cloned().unwrap_or(TimeZone::UTC),
        },
        timeline,
        spec,
        request,
        warnings: Vec::new(),
    };
    let mut pieces = loader.pieces()?;
    loader.convert(&mut pieces)?;
    let description = loader.describe(&pieces);
    let series = loader.on_steps(&pieces)?;
    Ok(Loaded {
        series,
        description,
        warnings: loader.warnings,
    })
}

impl Loader<'_> {
    fn warn(&mut self, text: &str) {
        self.warnings
            .push(self.column.table.error(text).to_string());
    }

    fn pieces(&mut self) -> Result<Vec<Piece>, ReadError> {
        let (table, axis) = (self.column.table, self.request.axis);
        let values = table.numbers(self.column.col)?;
        if values.iter().all(Option::is_none) {
            return Err(table.error(format!("column {} has no values", self.column.name())));
        }
        if let Some(timeline) = self.timeline {
            if timeline.assumes_utc {
                self.warn("its stamps have no offset and are taken as UTC; set `timezone` to say which zone they are in");
            }
            if timeline.overrides_timezone {
                self.warn("its header names a time zone, which is used in place of `timezone`");
            }
            return pieces::by_time(&self.column, &values, timeline, axis);
        }
        if let Some(line) = table
            .first_blank_line()
            .filter(|_| table.headers().len() == 1 && table.len() != axis.steps)
        {
            let cause = "is blank, which may be a missing value or just a blank row; write N/A in it, or delete it";
            return Err(ReadError::at_row(table.place(), line, cause));
        }
        if [2, 4, 6, 12, 60]
            .iter()
            .any(|times| axis.steps.checked_mul(*times) == Some(table.len()))
        {
            self.warn(&format!(
                "has no timestamps, so only the first {} of its {} rows are the run's steps; add a time column if the rows are finer than the step",
                axis.steps, table.len()
            ));
        }
        Ok(pieces::by_position(&values, axis))
    }

    fn convert(&mut self, pieces: &mut [Piece]) -> Result<(), ReadError> {
        let unit = self.unit(pieces)?;
        let scale = self.spec.scale.unwrap_or(1.0);
        for piece in pieces {
            piece.value = piece
                .value
                .map(|value| unit.to_mw(value, piece.length_s()) * scale);
        }
        Ok(())
    }

    /// A header's unit is never applied unasked, since `scale` may already allow for it.
    fn unit(&mut self, pieces: &[Piece]) -> Result<Unit, ReadError> {
        let (table, col, name) = (self.column.table, self.column.col, self.column.name());
        let given = match &self.spec.unit {
            None if !self.request.is_power => return Ok(MW),
            None => None,
            Some(_) if !self.request.is_power => {
                return Err(table.error(format!(
                    "`unit` converts to MW, but {name} is not read as power; use `scale`"
                )));
            }
            Some(unit) => Some(Unit::named(unit).ok_or_else(|| {
                table.error(format!(
                    "unknown `unit` {}; it may be {}",
                    quoted(unit),
                    Unit::all_names()
                ))
            })?),
        };
        let unit = given.unwrap_or(MW);
        let stated = Unit::named(table.unit_cell(col)).or(Unit::in_header(table.unit_cell(col)));
        let Some(stated) = stated.or_else(|| Unit::in_header(&table.headers()[col])) else {
            return Ok(unit);
        };
        let amounts_to_stated = |scale: f64| {
            pieces.iter().filter(|piece| piece.has_row).all(|piece| {
                let ratio =
                    unit.to_mw(scale, piece.length_s()) / stated.to_mw(1.0, piece.length_s());
                (ratio - 1.0).abs() < 1e-9
            })
        };
        if amounts_to_stated(1.0) || self.spec.scale.is_some_and(amounts_to_stated) {
            return Ok(unit);
        }
        let (stated, used) = (stated.name, unit.name);
        if given.is_none() && self.spec.scale.is_none() {
            return Err(table.error(format!(
                "column {name} is labelled {stated}; set `unit` to \"{stated}\" to convert it, or to \"MW\" to take it as it is"
            )));
        }
        self.warn(&format!(
            "column {name} is labelled {stated} but is read as {used}; check `unit`"
        ));
        Ok(unit)
    }

    fn describe(&self, pieces: &[Piece]) -> String {
        let lengths = || {
            pieces
                .iter()
                .filter(|piece| piece.has_row)
                .map(Piece::length_s)
        };
        let rows = counted(lengths().count(), "row");
        let [shortest, longest] =
            [lengths().min(), lengths().max()].map(|s| length_text(s.unwrap_or(0)));
        let resolution = if shortest == longest {
            shortest
        } else {
            format!("{shortest} to {longest}")
        };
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
        let Request {
            axis,
            look_ahead_steps,
            min,
            max,
            ..
        } = *self.request;
        let (first, last) = span(pieces);
        let wanted = axis.steps.saturating_add(look_ahead_steps).max(1);
        let after = |start: i64, steps: usize| {
            start.saturating_add(
                axis.step_s
                    .saturating_mul(steps.try_into().unwrap_or(i64::MAX)),
            )
        };
        let mut start = axis.start.as_second();
        let (count, repeats, used) = if self.spec.repeat {
            start = first + (start - first).rem_euclid(last - first);
            let cycle = ((last - first) / gcd(last - first, axis.step_s)) as usize;
            let count = cycle.min(wanted);
            let end = after(start, count);
            (
                count,
                count == cycle,
                if end <= last { start..end } else { first..last },
            )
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
        means
            .iter_mut()
            .for_each(|mean| *mean = mean.max(min).min(max));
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

    fn is_in_bounds(&self, value: f64) -> bool {
        let slack = value.abs() * BOUND_TOLERANCE;
        value.is_finite() && value + slack >= self.request.min && value - slack <= self.request.max
    }

    fn checked(&self, piece: &Piece) -> Result<Piece, ReadError> {
        let Some(value) = piece.value.filter(|&value| !self.is_in_bounds(value)) else {
            return Ok(*piece);
        };
        let Request {
            min, max, is_power, ..
        } = *self.request;
        let unit = if is_power { " MW" } else { "" };
        let fault = match value {
            _ if !value.is_finite() => "is too large a number".to_owned(),
            _ if value < min => format!("is {value}{unit}, below the minimum of {min}{unit}"),
            _ => format!("is {value}{unit}, above the maximum of {max}{unit}"),
        };
        let keys = if is_power {
            "`unit` and `scale`"
        } else {
            "`scale`"
        };
        let cause = format!(
            "{} {fault}; correct it, or check {keys}",
            self.column.name()
        );
        Err(self.column.error(piece.row, piece.start, &cause))
    }

    /// The pieces that touch `from..to`, each within bounds, and with gaps bridged if `fill` allows.
    fn complete(&mut self, pieces: &[Piece], from: i64, to: i64) -> Result<Vec<Piece>, ReadError> {
        let mut complete = Vec::new();
        let (mut gaps, mut values, mut longest) = (0, 0, (0, 0));
        let mut index = pieces.partition_point(|piece| piece.end <= from);
        while let Some(piece) = pieces.get(index).filter(|piece| piece.start < to) {
            if piece.value.is_some() {
                complete.push(self.checked(piece)?);
                index += 1;
                continue;
            }
            let before = pieces[..index].iter().rfind(|piece| piece.value.is_some());
            index += pieces[index..]
                .iter()
                .take_while(|piece| piece.value.is_none())
                .count();
            let (before, after) = match (self.spec.fill, before.zip(pieces.get(index))) {
                (Some(_), Some((before, after))) => (self.checked(before)?, self.checked(after)?),
                (None, Some(_)) => {
                    return Err(self.gap_error(piece, "set `fill` to \"linear\" to bridge gaps"));
                }
                (_, None) => {
                    return Err(self.gap_error(
                        piece,
                        "`fill` cannot bridge a gap at the start or end of a file",
                    ));
                }
            };
            let known = complete.len();
            complete
                .extend(resample::bridge(before, after, from, to).take(limits::ROWS + 1 - values));
            values += complete.len() - known;
            if values > limits::ROWS {
                return Err(self.gap_error(
                    piece,
                    &format!("`fill` makes up {} values at most", limits::ROWS),
                ));
            }
            gaps += 1;
            longest = longest.max((after.start - before.end, -before.end));
        }
        if gaps > 0 {
            self.warn(&format!(
                "`fill` bridged {} ({}) in column {}; the longest is {} from {}",
                counted(gaps, "gap"),
                counted(values, "value"),
                self.column.name(),
                length_text(longest.0),
                self.column.time(-longest.1),
            ));
        }
        Ok(complete)
    }

    fn gap_error(&self, piece: &Piece, advice: &str) -> ReadError {
        let Column { table, col, .. } = self.column;
        let name = self.column.name();
        if piece.has_row {
            let cell = match table.cell(piece.row, col) {
                "" => "empty".to_owned(),
                text => quoted(text),
            };
            return self.column.error(
                piece.row,
                piece.start,
                &format!("{name} has no value (the cell is {cell}); {advice}"),
            );
        }
        let [from, to] = [piece.start, piece.end].map(|time| self.column.time(time));
        let zone = match self.timeline.is_some_and(|timeline| timeline.assumes_utc) {
            true => "set `timezone` if the clocks change here, or else ",
            false => "",
        };
        table.row_error(
            piece.row,
            format!("{name} has a gap after this row, from {from} to {to}; {zone}{advice}"),
        )
    }
}

fn span(pieces: &[Piece]) -> (i64, i64) {
    (
        pieces.first().map_or(0, |piece| piece.start),
        pieces.last().map_or(0, |piece| piece.end),
    )
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
