//! Time zones, and local times on days when the clocks change.

use std::collections::HashSet;

use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use super::stamp::parse_offset;
use super::wall_clock::WallClock;
use super::{DAY_S, HOUR_S, civil};
use crate::io::series::error::{ReadError, quoted};
use crate::io::series::names::{closest, plain, words};
use crate::io::series::number::is_number;
use crate::io::series::table::Table;

/// Winter and summer abbreviations, and a zone that keeps them.
const EUROPEAN: [(&str, &str, &str); 4] = [
    ("cet", "cest", "Europe/Brussels"),
    ("mez", "mesz", "Europe/Brussels"),
    ("eet", "eest", "Europe/Helsinki"),
    ("wet", "west", "Europe/Lisbon"),
];

pub(super) fn fixed(offset_s: i64) -> Option<TimeZone> {
    Some(TimeZone::fixed(Offset::from_seconds(i32::try_from(offset_s).ok()?).ok()?))
}

pub(super) fn named(name: &str) -> Result<TimeZone, String> {
    let found = TimeZone::get(name.trim()).ok().filter(|zone| !zone.is_unknown());
    found.or_else(|| fixed(parse_offset(name.trim())?)).ok_or_else(|| {
        let known: Vec<String> = jiff::tz::db().available().map(|name| name.to_string()).collect();
        let near = closest(name, known.iter().map(String::as_str)).unwrap_or("Europe/Berlin");
        format!("unknown `timezone` {}; write it like \"{near}\" or \"+08:00\"", quoted(name))
    })
}

/// The offset of a header such as "HourUTC" or "Time (UTC+8)".
pub(super) fn fixed_in_header(header: &str) -> Option<i64> {
    let upper = plain(header).to_uppercase();
    let (_, rest) = upper.split_once("UTC").or_else(|| upper.split_once("GMT"))?;
    let rest = rest.replace(' ', "");
    let signed = rest.split(|c: char| !c.is_ascii_digit() && !"+-:".contains(c)).next();
    let is_word = words(header).iter().any(|word| word.ends_with("utc") || word == "gmt");
    is_word.then(|| signed.and_then(parse_offset).unwrap_or(0))
}

/// The zone that a header names, and whether beyond doubt: "CET" alone may or may not keep summer time.
pub(super) fn in_header(header: &str) -> Option<(TimeZone, bool)> {
    let words = words(header);
    let has = |name: &str| words.iter().any(|word| word == name);
    match EUROPEAN.iter().find(|(winter, ..)| has(winter)) {
        Some((_, summer, zone)) => Some((TimeZone::get(zone).ok()?, has(summer))),
        None => Some((fixed(fixed_in_header(header)?)?, true)),
    }
}

fn offsets(zone: &TimeZone, civil_s: i64) -> AmbiguousOffset {
    zone.to_ambiguous_timestamp(civil(civil_s)).offset()
}

/// The first instant at which the clocks show `civil_s`, or would have.
pub(super) fn first_instant(zone: &TimeZone, civil_s: i64) -> i64 {
    let (AmbiguousOffset::Unambiguous { offset }
    | AmbiguousOffset::Gap { before: offset, .. }
    | AmbiguousOffset::Fold { before: offset, .. }) = offsets(zone, civil_s);
    civil_s - i64::from(offset.seconds())
}

/// Each row's instant. The order of the rows tells the two passes of a repeated hour apart.
pub(super) fn instants(
    table: &Table,
    time_columns: &[usize],
    clock: &WallClock,
    zone: &TimeZone,
) -> Result<Vec<i64>, ReadError> {
    let rows = &clock.rows;
    let fail = |row: usize, cause: &str| {
        let name = zone.iana_name().unwrap_or("its time zone");
        let time = civil(rows[row].civil()).strftime("%F %R");
        table.row_error(row, format!("{time} {cause} in {name}; check `timezone` (a clock without summer time is an offset such as \"+01:00\")"))
    };
    let trend: i64 = rows.windows(2).map(|pair| (pair[1].civil() - pair[0].civil()).signum()).sum();
    let counted = counted_days(clock, zone);
    let mut instants = vec![0; rows.len()];
    let mut seen = HashSet::new();
    let (mut previous, mut turned_back_at) = (None::<i64>, None::<i64>);
    for index in 0..rows.len() {
        let row = if trend < 0 { rows.len() - 1 - index } else { index };
        let (reading, civil_s) = (rows[row], rows[row].civil());
        let is_near = |other: i64| (other - civil_s).abs() <= 2 * HOUR_S;
        let local = |offset: Offset| civil_s - i64::from(offset.seconds());
        instants[row] = match reading.offset_s {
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
    Ok(instants)
}

fn is_blank(table: &Table, row: usize, time_columns: &[usize]) -> bool {
    (0..table.headers().len())
        .all(|col| time_columns.contains(&col) || !is_number(table.cell(row, col)))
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
