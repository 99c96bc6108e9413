//! Stamps that close their rows.

use jiff::tz::TimeZone;

use super::columns::TimeColumns;
use super::instants::{Instants, instants};
use super::reading::{Reading, at};
use super::resolution::{median_spacing, resolutions};
use super::wall_clock::WallClock;
use crate::io::series::clock::{DAY_S, HOUR_S, civil, first_instant, offset_s};
use crate::io::series::error::{ReadError, quoted};
use crate::io::series::names::{has_any, key};
use crate::io::series::options::{ReadOptions, StampSide};
use crate::io::series::stamp::StampOffset;
use crate::io::series::table::Table;

const END_PHRASES: [&str; 18] = [
    "end of the",
    "end of each",
    "end of interval",
    "end of period",
    "end of hour",
    "hour ending",
    "hour-ending",
    "interval end",
    "period ending",
    "preceding hour",
    "previous hour",
    "ende des",
    "ende der",
    "intervallende",
    "fin de l",
    "fin du",
    "slutet av",
    "结束时",
];

/// Days that run from 01:00 to 24:00 are usually stamped at the ends of their hours, but not always.
pub(super) fn marks_ends(
    table: &Table,
    columns: &TimeColumns,
    clock: &WallClock,
    options: &ReadOptions,
) -> Result<bool, ReadError> {
    let rows = &clock.rows;
    if clock.period_s.is_some() || rows.iter().any(|row| row.length_s.is_some()) {
        return Ok(false);
    }
    if let Some(side) = options.stamps.or(columns.marks_end.then_some(StampSide::End)) {
        return Ok(side == StampSide::End);
    }
    let Some(row) = rows.iter().position(|row| row.clock_s == DAY_S) else {
        return Ok(false);
    };
    let first_clock_s = rows.iter().min_by_key(|row| row.civil()).map(|row| row.clock_s);
    if first_clock_s != median_spacing(rows.iter().map(|row| row.civil())) {
        return Ok(false);
    }
    let stamp: Vec<&str> = columns.all.iter().map(|&col| table.cell(row, col)).collect();
    Err(table.row_error(row, format!(
        "days end at 24:00 ({}), so a stamp may close its interval or open it; set `stamps` to \"end\" or \"start\"",
        quoted(&stamp.join(" "))
    )))
}

/// The question to put if the stamps, which nothing has settled, look as if they close their rows.
pub(super) fn question(
    table: &Table,
    columns: &TimeColumns,
    clock: &WallClock,
) -> Option<ReadError> {
    let rows = &clock.rows;
    let spacing_s = median_spacing(rows.iter().map(Reading::civil)).filter(|&s| s < DAY_S)?;
    if clock.period_s.is_some() || rows.iter().any(|row| row.length_s.is_some()) {
        return None;
    }
    let first = rows.iter().min_by_key(|row| row.civil())?;
    let last = rows.iter().map(Reading::civil).max()?;
    let is_start_named =
        |&col: &usize| has_any(&table.headers()[col], &["start", "begin", "from", "von", "début"]);
    // A day of UTC begins at 01:00 in central Europe.
    let is_utc_midnight = first.offset_s().is_some_and(|own| (first.civil() - own) % DAY_S == 0);
    let is_whole_days = (last - first.civil() + spacing_s) % DAY_S == 0;
    let is_one_late = match spacing_s < HOUR_S {
        true => last % HOUR_S == 0 && (first.clock_s == spacing_s || is_whole_days),
        false => first.clock_s == spacing_s && last % DAY_S == 0,
    };
    let is_settlement = |&col: &usize| key(&table.headers()[col]) == "settlementdate";
    let labels = columns.all.iter().flat_map(|&col| table.labels(col)).map(String::as_str);
    let said = table.notes().chain(labels).find(|note| has_any(note, &END_PHRASES));
    let cause = match said {
        _ if columns.all.iter().any(is_start_named) => return None,
        Some(note) => format!("it says {}", quoted(note)),
        None if is_one_late && rows.len() > 3 && !is_utc_midnight => {
            let [first, last] = [first.civil(), last].map(|time| civil(time).strftime("%F %R"));
            format!("its stamps run from {first} to {last}")
        }
        None if columns.clock.is_none() && columns.all.iter().any(is_settlement) => {
            "its stamps are settlement times".into()
        }
        None => return None,
    };
    Some(table.error(format!(
        "{cause}, so a stamp may close its interval or open it; set `stamps` to \"end\" or \"start\""
    )))
}

/// Moves stamps on the last days of months to the first, since such a row is for its month.
/// `zone` is that of the calendar, where the stamps are instants.
pub(super) fn open_months(rows: &mut [Reading], zone: Option<&TimeZone>) -> bool {
    let local = |row: &Reading| match zone.zip(row.offset_s()) {
        Some((zone, own_s)) => at(row.civil() - own_s + offset_s(zone, row.civil() - own_s), None),
        None => *row,
    };
    // A month that begins at midnight east of Greenwich does so late on the last day in UTC.
    let is_end = |row: Reading| {
        (row.clock_s == 0 || row.clock_s >= DAY_S - 60) && civil(row.midnight + DAY_S).day() == 1
    };
    let is_month = |spacing_s| (27 * DAY_S..32 * DAY_S).contains(&spacing_s);
    if !rows.iter().map(local).all(is_end)
        || !median_spacing(rows.iter().map(Reading::civil)).is_some_and(is_month)
    {
        return false;
    }
    let mut before: Option<Reading> = None;
    for row in rows {
        let last = local(row).midnight;
        let first = last - i64::from(civil(last).day() - 1) * DAY_S;
        // The clocks at a month's start are those of the day before.
        let offset = match zone {
            Some(zone) => Some(StampOffset::Known(first - first_instant(zone, first))),
            None => before.filter(|before| before.midnight + DAY_S == first).unwrap_or(*row).offset,
        };
        before = Some(std::mem::replace(row, at(first, offset)));
    }
    true
}

/// When each row begins. On the days of a clock change, some write what the clock shows at a row's
/// end, and some its start plus its length. The reading that leaves fewer gaps is taken.
pub(super) fn starts(
    table: &Table,
    columns: &TimeColumns,
    clock: &WallClock,
    zone: &TimeZone,
) -> Result<Instants, ReadError> {
    let ends: Vec<i64> = clock.rows.iter().map(Reading::civil).collect();
    let starts = (median_spacing(ends.iter().copied()).filter(|&spacing_s| spacing_s <= DAY_S))
        .and_then(|_| starts_before(&ends))
        .ok_or_else(|| {
            table.error("stamps that mark ends need rows a day apart or less; stamp each row with its start")
        })?;
    let by_clock = instants(table, &columns.all, clock, zone)
        .map(|ends| Instants { times: starts_before(&ends.times).unwrap_or(ends.times), ..ends });
    if clock.rows.iter().any(|row| row.offset.is_some()) {
        return by_clock;
    }
    let rows = starts.into_iter().map(|start| at(start, None)).collect();
    let by_length = instants(table, &columns.all, &WallClock { rows, period_s: None }, zone);
    let faults = |read: &Result<Instants, ReadError>| {
        let Ok(Instants { times, fillers }) = read else { return usize::MAX };
        fillers.len() + times.windows(3).filter(|t| t[2] - t[1] != t[1] - t[0]).count()
    };
    if faults(&by_length) < faults(&by_clock) { by_length } else { by_clock }
}

/// A row begins where the one before it ends, unless a gap lies between them.
fn starts_before(ends: &[i64]) -> Option<Vec<i64>> {
    // Seen backwards, ends are starts.
    let mut mirrored: Vec<i64> = ends.iter().map(|end| -end).collect();
    mirrored.sort_unstable();
    mirrored.dedup();
    let lengths_s = resolutions(&mirrored)?;
    let start = |end: &i64| {
        let at = mirrored.partition_point(|&other| other < -end);
        let before = mirrored.get(at + 1).map(|other| -other);
        before
            .filter(|before| (end - before) * 2 < lengths_s[at] * 3)
            .unwrap_or(end - lengths_s[at])
    };
    Some(ends.iter().map(start).collect())
}
