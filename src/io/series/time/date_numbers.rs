//! Times written as one number: digits such as 20240131, spreadsheet serials and Unix times.

use super::reading::{NOT_A_TIME, Reading, at, whole_column};
use crate::io::series::clock::{DAY_S, serial_to_seconds};
use crate::io::series::error::ReadError;
use crate::io::series::number;
use crate::io::series::options::{DateOrder, Decimal};
use crate::io::series::stamp::{self, StampOffset};
use crate::io::series::table::Table;

pub(super) fn is_date_number(text: &str) -> bool {
    value(text).is_some_and(|value| calendar_digits(value).or(counted_time(value)).is_some())
}

fn value(text: &str) -> Option<f64> {
    number::parse(text, Decimal::Point).or_else(|| number::parse(text, Decimal::Comma))
}

/// Whether numbers are times whatever their column is called: they go on by a round length of time.
pub(super) fn tell_time(cells: &[&str]) -> bool {
    let values: Vec<f64> = cells.iter().map_while(|text| value(text)).collect();
    let read = |how: fn(f64) -> Option<Reading>| {
        let times = values.iter().map(|&value| Some(how(value)?.civil()));
        times.collect::<Option<Vec<i64>>>().filter(|times| times.len() == cells.len())
    };
    let is_steady = |times: &[i64], least: usize| {
        // A serial printed with four decimals is some seconds off.
        let distances = times.windows(2).map(|pair| ((pair[1] - pair[0]).abs() + 15) / 30 * 30);
        let is_round = |&distance: &i64| {
            distance > 0
                && (DAY_S % distance == 0 || distance % DAY_S == 0 && distance <= 31 * DAY_S)
        };
        let moves: Vec<i64> = distances.filter(|&distance| distance != 0).collect();
        let is_ordered = times.is_sorted() || times.iter().rev().is_sorted();
        let round = moves.iter().filter(|distance| is_round(distance)).count();
        moves.len() >= least && round * 5 >= moves.len() * 4 && (is_ordered || moves.len() > 10)
    };
    // Whole serials could as well be the numbers of rows or meters.
    let is_serial = values.iter().all(|value| value.fract() == 0.0 && *value < 1e5);
    let is_even = |times: &[i64]| {
        let changes = times.windows(3).filter(|t| (t[2] - 2 * t[1] + t[0]).abs() > 30).count();
        changes * 5 <= times.len()
    };
    cells.len() > 1
        && (read(calendar_digits).is_some_and(|times| is_steady(&times, 0))
            || !is_serial
                && read(counted_time).is_some_and(|times| is_steady(&times, 2) && is_even(&times)))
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
    Some(at(seconds.round() as i64, Some(StampOffset::Known(0))))
}

pub(super) fn date_numbers(table: &Table, col: usize) -> Result<Vec<Reading>, ReadError> {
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
    if rows.iter().all(|row| row.offset.is_none() && (row.civil() - minute(row)).abs() <= 5) {
        rows.iter_mut().for_each(|row| *row = at(minute(row), None));
    }
    Ok(rows)
}
