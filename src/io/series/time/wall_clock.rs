//! Each row's time as its cells give it, before any time zone.

use super::columns::{Clock, Source, TimeColumns};
use super::counters::DateParts;
use super::date_numbers::date_numbers;
use super::reading::{NOT_A_TIME, Reading, at, whole_column};
use super::time_of_day::{add_hours, add_times};
use crate::io::series::clock::{DAY_S, civil_text};
use crate::io::series::error::ReadError;
use crate::io::series::options::{DateOrder, ReadOptions, StampSide};
use crate::io::series::stamp::{self, Day, Stamp};
use crate::io::series::table::Table;

pub(super) struct WallClock {
    pub rows: Vec<Reading>,
    /// The length of a period, where rows are numbered through their day and not by the clock.
    pub period_s: Option<i64>,
}

pub(super) fn read(
    table: &Table,
    columns: &TimeColumns,
    options: &ReadOptions,
) -> Result<WallClock, ReadError> {
    // A date beside an hour column is often written once for its day.
    let carries = columns.clock.is_some();
    let mut rows = match columns.dates {
        Source::Stamps(col) => {
            dates(table, col, columns.end.filter(|_| !carries), carries, options)?
        }
        Source::Numbers(col) => date_numbers(table, col)?,
        Source::Parts(cols) => date_parts(table, cols)?,
        Source::None => vec![Reading::default(); table.len()],
        Source::Elapsed(col, unit_s) => (whole_column(table, col)?.into_iter())
            .map(|time| at((time * unit_s).round().clamp(-1e11, 1e11) as i64, None))
            .collect(),
    };
    let mut period_s = None;
    match columns.clock {
        Some(Clock::Times(col)) => add_times(table, col, columns.end, &mut rows)?,
        Some(Clock::Hours(col, minutes)) => {
            let side = options.stamps.or(columns.marks_end.then_some(StampSide::End));
            period_s = add_hours(table, col, minutes, side, &mut rows)?;
        }
        None => {}
    }
    if let Source::None = columns.dates {
        for row in 1..rows.len() {
            let is_next_day = rows[row].clock_s + DAY_S / 2 <= rows[row - 1].clock_s;
            rows[row].midnight = rows[row - 1].midnight + if is_next_day { DAY_S } else { 0 };
        }
    }
    Ok(WallClock { rows, period_s })
}

fn dates(
    table: &Table,
    col: usize,
    end_col: Option<usize>,
    carries: bool,
    options: &ReadOptions,
) -> Result<Vec<Reading>, ReadError> {
    let mut stamps: Vec<(Stamp, Option<Stamp>)> = Vec::with_capacity(table.len());
    let parse = if has_tight_intervals(table, col) { parse_tight } else { stamp::parse };
    for row in 0..table.len() {
        let text = table.cell(row, col);
        let (start, end) = (parse(text).filter(|(start, _)| start.day.is_some()))
            .or_else(|| stamps.last().copied().filter(|_| carries && text.is_empty()))
            .ok_or_else(|| table.cell_error(row, col, NOT_A_TIME))?;
        stamps.push((start, end.or_else(|| Some(stamp::parse(table.cell(row, end_col?))?.0))));
    }
    let order = match options.date_order {
        Some(order) => order,
        None => date_order(table, col, &stamps)?,
    };
    let read = |(row, (start, end)): (usize, &(Stamp, Option<Stamp>))| {
        let midnight = start.day.and_then(|day| day.midnight(order)).ok_or_else(|| {
            table.cell_error(
                row,
                col,
                "is not a day of the calendar; correct it, or check `date_order`",
            )
        })?;
        let clock_s = start.clock_s.unwrap_or(0);
        let length_s = end.and_then(|end| match end.day {
            // "1 May - 2 May" may or may not include the second day.
            Some(day) => Some(day.midnight(order)? + end.clock_s? - midnight - clock_s),
            None => Some((end.clock_s? - clock_s).rem_euclid(DAY_S)),
        });
        let length_s = length_s.filter(|&length_s| length_s > 0);
        Ok(Reading { midnight, clock_s, offset: start.offset, length_s })
    };
    stamps.iter().enumerate().map(read).collect()
}

/// "2024-01-31 00:00-01:00" as an interval, not as a time with an offset.
fn parse_tight(text: &str) -> Option<(Stamp, Option<Stamp>)> {
    let (start, end) = text.rsplit_once('-')?;
    stamp::parse(&format!("{start}~{end}"))
}

/// An offset stays put from row to row, while the end of an interval moves with its start.
fn has_tight_intervals(table: &Table, col: usize) -> bool {
    let ends = |row: usize| {
        let (start, end) = parse_tight(table.cell(row, col))?;
        let end_s = end.filter(|end| end.day.is_none())?.clock_s?;
        Some((end_s, (end_s - start.clock_s?).rem_euclid(DAY_S)))
    };
    table.len() > 1 && ends(0).zip(ends(1)).is_some_and(|(a, b)| a.0 != b.0 && a.1 == b.1)
}

/// One date that can be read only one way settles the column. Nobody writes month.day.year.
fn date_order(
    table: &Table,
    col: usize,
    stamps: &[(Stamp, Option<Stamp>)],
) -> Result<DateOrder, ReadError> {
    let mut doubt = None;
    for (row, (start, _)) in stamps.iter().enumerate() {
        let Some(day @ Day::Unordered(_, has_points)) = start.day else {
            continue;
        };
        match (day.midnight(DateOrder::Dmy), day.midnight(DateOrder::Mdy)) {
            (Some(_), None) => return Ok(DateOrder::Dmy),
            (None, Some(_)) => return Ok(DateOrder::Mdy),
            (Some(dmy), Some(mdy)) if dmy != mdy && !has_points => {
                doubt = doubt.or(Some((row, dmy, mdy)))
            }
            _ => {}
        }
    }
    let Some((row, dmy, mdy)) = doubt else {
        return Ok(DateOrder::Dmy);
    };
    let [dmy, mdy] = [dmy, mdy].map(|midnight| civil_text(midnight).replace("T00:00:00", ""));
    let cause = format!(
        "may be {dmy} or {mdy}; set `date_order` to \"dmy\" (day first) or \"mdy\" (month first)"
    );
    Err(table.cell_error(row, col, &cause))
}

/// Dates without a year are put into one with or without a leap day, as they need.
fn date_parts(table: &Table, parts: DateParts) -> Result<Vec<Reading>, ReadError> {
    let read = |col: Option<usize>| col.map(|col| whole_column(table, col)).transpose();
    let (years, months, days) = (read(parts.year)?, read(parts.month)?, read(parts.day)?);
    let part = |values: &Option<Vec<f64>>, row: usize| values.as_ref().map(|all| all[row] as i64);
    let month = |row| part(&months, row).unwrap_or(1);
    let day = |row| part(&days, row).unwrap_or(1);
    // A heating year passes New Year.
    let later_years = |row| i64::from(month(row) < month(0));
    let leap_day = (0..table.len()).find(|&row| (month(row), day(row)) == (2, 29));
    let first_year = leap_day.map_or(2001, |row| 2004 - later_years(row));
    let read = |row: usize| {
        let year = part(&years, row).map_or(first_year + later_years(row), stamp::full_year);
        let midnight = match parts.month {
            Some(_) => Day::Known([year, month(row), day(row)]).midnight(DateOrder::Ymd),
            None => (Day::Known([year, 1, 1]).midnight(DateOrder::Ymd))
                .filter(|_| (1..=366).contains(&day(row)))
                .map(|first| first + (day(row) - 1) * DAY_S),
        };
        let col = parts.day.or(parts.month).unwrap_or(0);
        Ok(at(
            midnight.ok_or_else(|| table.cell_error(row, col, "is not a day of its month"))?,
            None,
        ))
    };
    (0..table.len()).map(read).collect()
}
