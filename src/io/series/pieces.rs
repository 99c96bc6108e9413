//! A column as consecutive stretches of time, each with one value or none.

use std::ops::Range;

use jiff::tz::TimeZone;

use super::clock::{DAY_S, HOUR_S, civil, instant};
use super::error::{ReadError, quoted};
use super::number::is_number;
use super::table::Table;
use super::time::{Origin, Timeline, resolutions};
use crate::engine::model::TimeAxis;

#[derive(Debug, Clone, Copy)]
pub(super) struct Piece {
    pub start: i64,
    pub end: i64,
    pub value: Option<f64>,
    /// The table's row; for time that no row covers, the row before it.
    pub row: usize,
    pub has_row: bool,
}

impl Piece {
    pub fn length_s(&self) -> i64 {
        self.end - self.start
    }
}

/// The time that consecutive pieces cover.
pub(super) fn span(pieces: &[Piece]) -> Range<i64> {
    pieces.first().map_or(0, |piece| piece.start)..pieces.last().map_or(0, |piece| piece.end)
}

/// A column of a table, for messages.
pub(super) struct Column<'a> {
    pub table: &'a Table,
    pub col: usize,
    pub zone: TimeZone,
    pub origin: Option<Origin>,
}

impl Column<'_> {
    pub fn name(&self) -> String {
        quoted(&self.table.headers()[self.col])
    }

    /// As the file's clock shows it, with the offset.
    pub fn time(&self, seconds: i64) -> String {
        if self.origin == Some(Origin::AnyYear) {
            return civil(seconds).strftime("%-d %B %R").to_string();
        }
        let instant = instant(seconds);
        match self.zone.to_offset(instant) {
            offset if offset.seconds() == 0 => instant.to_string(),
            offset => instant.display_with_offset(offset).to_string(),
        }
    }

    pub fn error(&self, row: usize, at: i64, cause: &str) -> ReadError {
        let (place, line) = (self.table.place(), self.table.line(row));
        ReadError::new(format_args!("{place}, row {line} ({})", self.time(at)), cause)
    }
}

/// One row a step, from the run's start.
pub(super) fn by_position(values: &[Option<f64>], axis: &TimeAxis) -> Vec<Piece> {
    let piece = |(row, &value): (usize, &Option<f64>)| {
        let start = axis.start.as_second() + row as i64 * axis.step_s;
        Piece { start, end: start + axis.step_s, value, row, has_row: true }
    };
    values.iter().enumerate().map(piece).collect()
}

/// The rows in order of time, each once, with a piece for every hole between them.
pub(super) fn by_time(
    column: &Column,
    values: &[Option<f64>],
    timeline: &Timeline,
    axis: &TimeAxis,
) -> Result<Vec<Piece>, ReadError> {
    let rows = distinct_rows(column, values, timeline, timeline.origin_in(axis.start))?;
    let starts: Vec<i64> = rows.iter().map(|row| row.start).collect();
    let spacings_s = resolutions(&starts).unwrap_or(vec![axis.step_s]);
    let offset = |at: i64| timeline.zone.to_offset(instant(at));
    let is_steady_clock = |start: i64, length_s: i64| offset(start) == offset(start + length_s);
    let mut pieces = Vec::with_capacity(rows.len());
    for (index, (&row, &spacing_s)) in rows.iter().zip(&spacings_s).enumerate() {
        let next = rows.get(index + 1).map(|next| next.start);
        let end = match (timeline.lengths_s[row.row], next) {
            // End stamps go wrong when the clocks change, so one never overrides the next start.
            (Some(length_s), Some(next)) if length_s < DAY_S - HOUR_S => {
                next.min(row.start + length_s)
            }
            (Some(length_s), None) if rows.len() == 1 || is_steady_clock(row.start, length_s) => {
                row.start + length_s
            }
            // Loggers run a little late, and days and months differ in length.
            (_, Some(next)) if (next - row.start) * 2 < spacing_s * 3 => next,
            _ => timeline.end_of(row.start, spacing_s).min(next.unwrap_or(i64::MAX)),
        };
        // "00:00 - 00:59" and "00:00:00 - 00:59:59" include their last minute or second.
        let is_inclusive = timeline.lengths_s[row.row]
            .is_some_and(|length_s| spacing_s > 120 && matches!(spacing_s - length_s, 1 | 60));
        let end =
            if is_inclusive { (row.start + spacing_s).min(next.unwrap_or(i64::MAX)) } else { end };
        pieces.push(Piece { end, ..row });
        if let Some(next) = next.filter(|&next| next > end) {
            pieces.push(Piece { start: end, end: next, value: None, row: row.row, has_row: false });
        }
    }
    Ok(pieces)
}

/// A row may repeat another, or be blank beside it, but not contradict it anywhere in the file:
/// that is often the only sign of a wrong time zone.
fn distinct_rows(
    column: &Column,
    values: &[Option<f64>],
    timeline: &Timeline,
    origin: i64,
) -> Result<Vec<Piece>, ReadError> {
    let mut order: Vec<usize> =
        (0..values.len()).filter(|row| timeline.fillers.binary_search(row).is_err()).collect();
    order.sort_by_key(|&row| timeline.starts[row]);
    let mut rows: Vec<Piece> = Vec::with_capacity(order.len());
    for row in order {
        let start = origin + timeline.starts[row];
        let piece = Piece { start, end: start, value: values[row], row, has_row: true };
        let Some(twin) = rows.last_mut().filter(|last| last.start == start) else {
            rows.push(piece);
            continue;
        };
        match (twin.value, piece.value) {
            (Some(first), Some(second)) if first != second => {
                let advice = match telling_column(column, timeline, [twin.row, row]) {
                    Some(advice) => advice,
                    None if timeline.assumes_utc => {
                        "set `timezone` if this is local time, or remove one".into()
                    }
                    None => "remove one, or check `timezone` and `time_column`".into(),
                };
                let (name, line) = (column.name(), column.table.line(twin.row));
                let cause = format!(
                    "{name} is {second}, but {first} in row {line}, which has the same time; {advice}"
                );
                return Err(column.error(row, start, &cause));
            }
            (None, _) => *twin = piece,
            _ => {}
        }
    }
    Ok(rows)
}

/// In a long table, rows of one time differ in a column that has the same few labels throughout.
fn telling_column(column: &Column, timeline: &Timeline, rows: [usize; 2]) -> Option<String> {
    let table = column.table;
    let tells = |&col: &usize| {
        let [one, other] = rows.map(|row| table.cell(row, col));
        let count = |text| (0..table.len()).filter(|&row| table.cell(row, col) == text).count();
        let is_label = |text| !is_number(text) || count(text) * count(text) >= table.len();
        col != column.col
            && !timeline.columns.contains(&col)
            && one != other
            && is_label(one)
            && is_label(other)
    };
    let col = (0..table.headers().len()).find(tells)?;
    let [one, other] = rows.map(|row| quoted(table.cell(row, col)));
    Some(format!(
        "column {} tells them apart ({one} and {other}): keep the rows of one, give each a column of its own, or check `time_column`",
        quoted(&table.headers()[col])
    ))
}

/// Where only every second or fourth row has a value, throughout and on round times, the column is
/// coarser than its file. Returns its own rows.
pub(super) fn coarser(pieces: &[Piece], timeline: &Timeline) -> Option<Vec<Piece>> {
    const LEAST_VALUES: usize = 6;
    let length_s = pieces.first()?.length_s();
    let valued: Vec<&Piece> = pieces.iter().filter(|piece| piece.value.is_some()).collect();
    let distances = || valued.windows(2).map(|pair| pair[1].start - pair[0].start);
    let own_s = distances().min().filter(|&own_s| own_s > length_s && DAY_S % own_s == 0)?;
    let own = |piece: &&Piece| {
        let start = if timeline.marks_ends { piece.end - own_s } else { piece.start };
        Piece { start, end: start + own_s, ..**piece }
    };
    let is_round = own(&valued[0]).start % own_s == 0 && own_s <= HOUR_S;
    let is_regular = distances().all(|distance| distance % own_s == 0)
        && distances().filter(|&distance| distance > own_s).count() * 10 <= valued.len()
        && pieces.iter().all(|piece| {
            !piece.has_row
                || piece.length_s() == length_s && timeline.lengths_s[piece.row].is_none()
        });
    if valued.len() < LEAST_VALUES || !is_round || !is_regular {
        return None;
    }
    let mut coarse: Vec<Piece> = Vec::new();
    for piece in valued.iter().map(own) {
        let gap = coarse.last().filter(|last| last.end < piece.start);
        coarse.extend(gap.map(|last| Piece {
            start: last.end,
            end: piece.start,
            value: None,
            has_row: false,
            ..*last
        }));
        coarse.push(piece);
    }
    Some(coarse)
}
