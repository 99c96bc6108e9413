//! Every row that the run uses has a value, and one within bounds.

use std::ops::Range;

use super::loader::{Loader, Measure, Request};
use crate::io::series::clock::length_text;
use crate::io::series::error::{ReadError, counted, quoted};
use crate::io::series::pieces::{Column, Piece};
use crate::io::series::{limits, resample};

/// Rounding in a unit or a scale may carry a value this far past its bound, relatively.
const BOUND_TOLERANCE: f64 = 1e-12;

impl Loader<'_> {
    pub(super) fn is_in_bounds(&self, value: f64) -> bool {
        let slack = value.abs() * BOUND_TOLERANCE;
        value.is_finite() && value + slack >= self.request.min && value - slack <= self.request.max
    }

    /// A plant at standstill draws a little for itself.
    pub(super) fn lift_small_negatives(&mut self, pieces: &mut [Piece]) {
        let size = match self.spec.transform.total_mwh {
            Some(_) => pieces.iter().filter_map(|piece| piece.value).fold(0.0, f64::max),
            None => self.request.max.min(f64::MAX),
        };
        let small = -self.request.standby_share * size..0.0;
        let (mut count, mut lowest) = (0, (0.0, 0));
        for piece in pieces {
            if let Some(value) = piece.value.filter(|value| small.contains(value)) {
                (count, piece.value) = (count + 1, Some(0.0));
                lowest = if value < lowest.0 { (value, piece.row) } else { lowest };
            }
        }
        if count > 0 {
            let (name, rows, line) =
                (self.column.name(), counted(count, "row"), self.column.table.line(lowest.1));
            self.warn(&format!(
                "column {name} is a little below 0 in {rows}, down to {} MW in row {line}; each counts as 0",
                lowest.0
            ));
        }
    }

    fn checked(&self, piece: &Piece) -> Result<Piece, ReadError> {
        let Some(value) = piece.value.filter(|&value| !self.is_in_bounds(value)) else {
            return Ok(*piece);
        };
        let Request { min, max, measure, .. } = *self.request;
        let is_power = measure == Measure::Power;
        let unit = if is_power { " MW" } else { "" };
        let fault = match value {
            _ if !value.is_finite() => "is too large a number".to_owned(),
            _ if value < min => format!("is {value}{unit}, below the minimum of {min}{unit}"),
            _ => format!("is {value}{unit}, above the maximum of {max}{unit}"),
        };
        let keys = if is_power { "`unit` and `scale`" } else { "`scale`" };
        let cause = format!("{} {fault}; correct it, or check {keys}", self.column.name());
        Err(self.column.error(piece.row, piece.start, &cause))
    }

    /// The pieces that touch `spans`, which are in order: each within bounds, and with gaps bridged if `fill` allows.
    pub(super) fn complete(
        &mut self,
        pieces: &[Piece],
        spans: &[Range<i64>],
    ) -> Result<Vec<Piece>, ReadError> {
        let mut complete: Vec<Piece> = Vec::new();
        let (mut gaps, mut values, mut longest) = (0, 0, (0, 0));
        for &Range { start, end: to } in spans {
            let from = complete.last().map_or(start, |last| last.end.max(start));
            let mut index = pieces.partition_point(|piece| piece.end <= from);
            while let Some(piece) = pieces.get(index).filter(|piece| piece.start.max(from) < to) {
                if piece.value.is_some() {
                    complete.push(self.checked(piece)?);
                    index += 1;
                    continue;
                }
                let before = pieces[..index].iter().rfind(|piece| piece.value.is_some());
                index += pieces[index..].iter().take_while(|piece| piece.value.is_none()).count();
                let (before, after) = match (self.spec.fill, before.zip(pieces.get(index))) {
                    (Some(_), Some((before, after))) => {
                        (self.checked(before)?, self.checked(after)?)
                    }
                    (None, Some(_)) => {
                        return Err(
                            self.gap_error(piece, "set `fill` to \"linear\" to bridge gaps")
                        );
                    }
                    (_, None) => {
                        return Err(self.gap_error(
                            piece,
                            "`fill` cannot bridge a gap at the start or end of a file",
                        ));
                    }
                };
                let known = complete.len();
                complete.extend(
                    resample::bridge(before, after, from, to).take(limits::ROWS + 1 - values),
                );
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
