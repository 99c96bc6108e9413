//! Each row's time as its cells give it, before any time zone.

use super::columns::{Clock, Source, TimeColumns};
use super::stamp::{self, Day, Stamp};
use super::time_of_day::{add_hours, add_times};
use super::{DAY_S, civil_text, serial_to_seconds};
use crate::io::series::error::ReadError;
use crate::io::series::number;
use crate::io::series::options::{DateOrder, Decimal, ReadOptions, StampSide};
use crate::io::series::table::Table;

const NOT_A_TIME: &str = "is not a date and time; write it like 2024-01-31 13:00";

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Reading {
    /// The civil time at which the row's day begins.
    pub midnight: i64,
    pub clock_s: i64,
    pub offset_s: Option<i64>,
    /// To the end stamp, where the row has one that lies after its start.
    pub length_s: Option<i64>,
}

impl Reading {
    pub fn civil(&self) -> i64 {
        self.midnight + self.clock_s
    }
}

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

fn at(civil: i64, offset_s: Option<i64>) -> Reading {
    let clock_s = civil.rem_euclid(DAY_S);
    Reading { midnight: civil - clock_s, clock_s, offset_s, length_s: None }
}

pub(super) fn whole_column(table: &Table, col: usize) -> Result<Vec<f64>, ReadError> {
    (table.numbers(col)?.into_iter().enumerate())
        .map(|(row, value)| value.ok_or_else(|| table.cell_error(row, col, NOT_A_TIME)))
        .collect()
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
        Ok(Reading { midnight, clock_s, offset_s: start.offset_s, length_s })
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

pub(super) fn is_date_number(text: &str) -> bool {
    let value = number::parse(text, Decimal::Point).or_else(|| number::parse(text, Decimal::Comma));
    value.is_some_and(|value| calendar_digits(value).or(counted_time(value)).is_some())
}

/// 20240131, with two more digits each for hour, minute and second.
fn calendar_digits(value: f64) -> Option<Reading> {
    let digits = (1e7..1e14).contains(&value).then(|| value.to_string())?;
    let (date, time) = digits.split_at(8);
    let (stamp, _) = stamp::parse(&format!("{date}T{time:0<6}")).filter(|_| time.len() % 2 == 0)?;
    Some(Reading {
        midnight: stamp
            .day?
            .midnight(DateOrder::Ymd)
            .filter(|_| ("1900".."2200").contains(&date))?,
        clock_s: stamp.clock_s?,
        ..Reading::default()
    })
}

/// A spreadsheet serial or a Unix time, each between about 1980 and 2100.
fn counted_time(value: f64) -> Option<Reading> {
    if (29_000.0..73_000.0).contains(&value) {
        return Some(at(serial_to_seconds(value), None));
    }
    let mut seconds = [1.0, 1e3, 1e6, 1e9].into_iter().map(|per_second| value / per_second);
    let seconds = seconds.find(|seconds| (3e8..4.1e9).contains(seconds))?;
    Some(at(seconds.round() as i64, Some(0)))
}

fn date_numbers(table: &Table, col: usize) -> Result<Vec<Reading>, ReadError> {
    let values = whole_column(table, col)?;
    if let Some(rows) = values.iter().map(|&value| calendar_digits(value)).collect() {
        return Ok(rows);
    }
    // 2024013100 is also a Unix time, but a column is never both.
    let is_calendar = values.iter().take(30).all(|&value| calendar_digits(value).is_some());
    let read = if is_calendar { calendar_digits } else { counted_time };
    let mut rows = (values.iter().enumerate())
        .map(|(row, &value)| read(value).ok_or_else(|| table.cell_error(row, col, NOT_A_TIME)))
        .collect::<Result<Vec<_>, _>>()?;
    // A serial printed with four decimals is up to five seconds off its minute.
    let minute = |row: &Reading| (row.civil() + 30).div_euclid(60) * 60;
    if rows.iter().all(|row| row.offset_s.is_none() && (row.civil() - minute(row)).abs() <= 5) {
        rows.iter_mut().for_each(|row| *row = at(minute(row), None));
    }
    Ok(rows)
}

fn date_parts(table: &Table, [year, month, day]: [usize; 3]) -> Result<Vec<Reading>, ReadError> {
    let parts =
        [whole_column(table, year)?, whole_column(table, month)?, whole_column(table, day)?];
    let read = |row: usize| {
        let date = Day::Known(parts.each_ref().map(|part| part[row] as i64));
        let midnight = date
            .midnight(DateOrder::Ymd)
            .ok_or_else(|| table.cell_error(row, day, "is not a day of its month"))?;
        Ok(at(midnight, None))
    };
    (0..table.len()).map(read).collect()
}
