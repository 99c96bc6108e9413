//! Local times to instants, also on days when the clocks change.

use std::collections::HashSet;

use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use super::reading::Reading;
use super::wall_clock::WallClock;
use crate::io::series::clock::{DAY_S, HOUR_S, civil, first_instant, offsets};
use crate::io::series::error::ReadError;
use crate::io::series::number;
use crate::io::series::options::Decimal;
use crate::io::series::table::Table;

pub(super) struct Instants {
    pub times: Vec<i64>,
    /// The rows, in order, that were made up for an hour that the clocks skip.
    pub fillers: Vec<usize>,
}

/// Each row's instant. The order of the rows tells the two passes of a repeated hour apart.
pub(super) fn instants(
    table: &Table,
    time_columns: &[usize],
    clock: &WallClock,
    zone: &TimeZone,
) -> Result<Instants, ReadError> {
    let rows = &clock.rows;
    let fail = |row: usize, cause: &str| {
        let name = zone.iana_name().unwrap_or("its time zone");
        let time = civil(rows[row].civil()).strftime("%F %R");
        table.row_error(row, format!("{time} {cause} in {name}; check `timezone` (a clock without summer time is an offset such as \"+01:00\")"))
    };
    let trend: i64 = rows.windows(2).map(|pair| (pair[1].civil() - pair[0].civil()).signum()).sum();
    let counted = counted_days(clock, zone);
    let mut instants = vec![0; rows.len()];
    let mut fillers = Vec::new();
    let mut seen = HashSet::new();
    let (mut previous, mut turned_back_at) = (None::<i64>, None::<i64>);
    for index in 0..rows.len() {
        let row = if trend < 0 { rows.len() - 1 - index } else { index };
        let (reading, civil_s) = (rows[row], rows[row].civil());
        let is_near = |other: i64| (other - civil_s).abs() <= 2 * HOUR_S;
        let local = |offset: Offset| civil_s - i64::from(offset.seconds());
        instants[row] = match reading.offset_s() {
            Some(offset_s) => civil_s - offset_s,
            None if counted.contains(&reading.midnight) => {
                first_instant(zone, reading.midnight) + reading.clock_s
            }
            None if clock.period_s.is_some() && reading.clock_s >= DAY_S => {
                return Err(table.row_error(row, "its period lies past the end of the day; set `timezone` if the clocks change that day"));
            }
            None => match offsets(zone, civil_s) {
                AmbiguousOffset::Unambiguous { offset } => local(offset),
                // Exports keep a blank row for the skipped hour, and some days begin at 01:00.
                AmbiguousOffset::Gap { before, .. }
                    if reading.clock_s == 0 || is_blank(table, row, time_columns) =>
                {
                    local(before)
                }
                AmbiguousOffset::Gap { before, after }
                    if is_filler(table, rows, row, time_columns) =>
                {
                    fillers.push(row);
                    local(before.max(after))
                }
                AmbiguousOffset::Gap { .. } => return Err(fail(row, "is skipped by the clocks")),
                AmbiguousOffset::Fold { before, after } => {
                    let is_repeat = !seen.insert(civil_s);
                    if is_repeat && !previous.is_some_and(is_near) {
                        return Err(fail(row, "is out of order, and comes twice"));
                    }
                    // A file sorted by the clock alternates between the passes and never turns back.
                    if previous.is_some_and(|previous| previous > civil_s && is_near(previous)) {
                        turned_back_at = Some(civil_s);
                    }
                    local(if is_repeat || turned_back_at.is_some_and(is_near) {
                        after
                    } else {
                        before
                    })
                }
            },
        };
        previous = Some(civil_s);
    }
    fillers.sort_unstable();
    Ok(Instants { times: instants, fillers })
}

/// Whether a row only keeps a day at 24 hours: each number in it is 0, a copy of the hour before or
/// after, or their mean. Where all three are equal that proves nothing.
fn is_filler(table: &Table, rows: &[Reading], row: usize, time_columns: &[usize]) -> bool {
    let near = || row.saturating_sub(60)..rows.len().min(row + 61);
    let beside = [-HOUR_S, HOUR_S]
        .map(|by| near().find(|&other| rows[other].civil() == rows[row].civil() + by));
    let [Some(before), Some(after)] = beside else { return false };
    let value = |row, col| {
        let text = table.cell(row, col);
        number::parse(text, Decimal::Point).or(number::parse(text, Decimal::Comma))
    };
    let columns = (0..table.headers().len()).filter(|col| !time_columns.contains(col));
    let numbers: Vec<[f64; 3]> = columns
        .filter_map(|col| Some([value(before, col)?, value(row, col)?, value(after, col)?]))
        .collect();
    let is_made_up = |&[before, own, after]: &[f64; 3]| {
        [0.0, before, after].contains(&own)
            || (2.0 * own - before - after).abs() <= 1e-3 * own.abs()
    };
    numbers.iter().all(is_made_up)
        && numbers.iter().any(|[before, own, after]| before != own || own != after)
}

fn is_blank(table: &Table, row: usize, time_columns: &[usize]) -> bool {
    (0..table.headers().len())
        .all(|col| time_columns.contains(&col) || !number::is_number(table.cell(row, col)))
}

/// The midnights of days whose periods are numbered straight through, 1 to 23 or 1 to 25.
fn counted_days(clock: &WallClock, zone: &TimeZone) -> HashSet<i64> {
    let Some(period_s) = clock.period_s else {
        return HashSet::new();
    };
    (clock.rows.chunk_by(|a, b| a.midnight == b.midnight))
        .filter_map(|day| {
            let midnight = day.first()?.midnight;
            let length_s = first_instant(zone, midnight + DAY_S) - first_instant(zone, midnight);
            (day.iter().map(|row| row.clock_s).max()? + period_s == length_s).then_some(midnight)
        })
        .collect()
}
