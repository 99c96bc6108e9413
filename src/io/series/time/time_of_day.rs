//! The time of day in a column of its own.

use super::reading::{Reading, whole_column};
use crate::io::series::clock::{DAY_S, HOUR_S};
use crate::io::series::error::ReadError;
use crate::io::series::names::plain;
use crate::io::series::number;
use crate::io::series::options::{Decimal, StampSide};
use crate::io::series::stamp;
use crate::io::series::table::Table;

pub(super) fn add_times(
    table: &Table,
    col: usize,
    end_col: Option<usize>,
    rows: &mut [Reading],
) -> Result<(), ReadError> {
    for (row, reading) in rows.iter_mut().enumerate() {
        let (start, end) = (stamp::parse(table.cell(row, col))
            .filter(|(start, _)| start.day.is_none()))
        .ok_or_else(|| table.cell_error(row, col, "is not a time of day; write it like 13:00"))?;
        let end = end.or_else(|| Some(stamp::parse(table.cell(row, end_col?))?.0));
        reading.clock_s = start.clock_s.unwrap_or(0);
        reading.offset = start.offset;
        reading.length_s = (end.and_then(|end| end.clock_s))
            .map(|end_s| (end_s - reading.clock_s).rem_euclid(DAY_S))
            .filter(|&length_s| length_s > 0);
    }
    Ok(())
}

/// Hours 0 to 23 are clock times. Hours 1 to 24, and periods 1 to 48, 96, 144 or 288, are counted.
pub(super) fn add_hours(
    table: &Table,
    col: usize,
    minutes: Option<usize>,
    side: Option<StampSide>,
    rows: &mut [Reading],
) -> Result<Option<i64>, ReadError> {
    let not_an_hour =
        |row| table.cell_error(row, col, "is not an hour of the day; write it like 13:00");
    let mut hours = Vec::with_capacity(rows.len());
    for row in 0..rows.len() {
        // "00 - 01" is the hour that begins at 0.
        let text = plain(table.cell(row, col));
        // "2A" and "02X" are passes of the repeated hour.
        let hour = text.split('-').next().unwrap_or("").trim_start_matches(['H', 'h', 'E']);
        let hour = hour.trim_end_matches(['A', 'a', 'B', 'b', 'X', '*', 'h', ' ']);
        let hour = number::parse(hour.trim(), Decimal::Point);
        let hour = hour.filter(|hour| hour.fract() == 0.0 && (0.0..=2400.0).contains(hour));
        hours.push(hour.ok_or_else(|| not_an_hour(row))? as i64);
    }
    let last = hours.iter().copied().max().unwrap_or(0);
    // 0, 30, 100, 130 and so on are hours and minutes; periods would pass through 60 to 99.
    if last > 100 && minutes.is_none() && hours.iter().all(|digits| digits % 100 < 60) {
        for (reading, digits) in rows.iter_mut().zip(hours) {
            reading.clock_s = digits / 100 * HOUR_S + digits % 100 * 60;
        }
        return Ok(None);
    }
    let first = match side {
        _ if hours.contains(&0) || table.cell(0, col).contains('-') => 0,
        Some(StampSide::Start) if last <= 24 => 0,
        None if last < 24 => {
            let cause = "may count hours from 0 or from 1; set `stamps` to \"start\" or \"end\"";
            return Err(table.cell_error(0, col, cause));
        }
        _ => 1,
    };
    let period_s = match last + 1 - first {
        ..=25 => HOUR_S,
        46..=50 => HOUR_S / 2,
        92..=100 => HOUR_S / 4,
        138..=150 => HOUR_S / 6,
        276..=300 => HOUR_S / 12,
        _ => {
            return Err(not_an_hour(hours.iter().position(|&hour| hour == last).unwrap_or(0)));
        }
    };
    let minutes = minutes.map(|col| whole_column(table, col)).transpose()?;
    for (row, reading) in rows.iter_mut().enumerate() {
        let minute = minutes.as_ref().map_or(0.0, |minutes| minutes[row]);
        if !(0.0..60.0).contains(&minute) {
            return Err(table.row_error(row, format!("{minute} is not a minute of the hour")));
        }
        reading.clock_s = (hours[row] - first) * period_s + minute as i64 * 60;
    }
    Ok((first == 1 || period_s < HOUR_S).then_some(period_s))
}
