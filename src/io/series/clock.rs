//! Times as whole seconds since 1970: of UTC for an instant, of the wall clock for a civil time.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

pub(super) const HOUR_S: i64 = 3600;
pub(super) const DAY_S: i64 = 24 * HOUR_S;

/// Held to the calendar's range.
pub(crate) fn instant(seconds: i64) -> Timestamp {
    let beyond = if seconds < 0 { Timestamp::MIN } else { Timestamp::MAX };
    Timestamp::from_second(seconds).unwrap_or(beyond)
}

pub(super) fn civil(seconds: i64) -> DateTime {
    Offset::UTC.to_datetime(instant(seconds))
}

/// How long `zone` keeps the offset that it has at `seconds`.
pub(super) fn until_clock_change_s(zone: &TimeZone, seconds: i64) -> i64 {
    let next = zone.following(instant(seconds)).next();
    next.map_or(i64::MAX, |change| change.timestamp().as_second() - seconds)
}

pub(super) fn since_midnight_s(time: DateTime) -> i64 {
    time.duration_since(time.start_of_day()).as_secs()
}

pub(super) fn civil_text(seconds: i64) -> String {
    civil(seconds).to_string()
}

/// A spreadsheet counts days from 30 December 1899.
pub(super) fn serial_to_seconds(days: f64) -> i64 {
    ((days - 25_569.0) * DAY_S as f64).round() as i64
}

/// "15 min", "1 h", "365 d".
pub(crate) fn length_text(seconds: i64) -> String {
    let units = [(DAY_S, "d"), (HOUR_S, "h"), (60, "min")];
    let (size, name) = units.into_iter().find(|(size, _)| seconds % size == 0).unwrap_or((1, "s"));
    format!("{} {name}", seconds / size)
}

/// "13:00:00".
pub(super) fn clock_text(seconds: i64) -> String {
    format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

pub(super) fn fixed_zone(offset_s: i64) -> Option<TimeZone> {
    Some(TimeZone::fixed(Offset::from_seconds(i32::try_from(offset_s).ok()?).ok()?))
}

pub(super) fn offset_s(zone: &TimeZone, seconds: i64) -> i64 {
    zone.to_offset(instant(seconds)).seconds().into()
}

pub(super) fn offsets(zone: &TimeZone, civil_s: i64) -> AmbiguousOffset {
    zone.to_ambiguous_timestamp(civil(civil_s)).offset()
}

/// The first instant at which the clocks show `civil_s`, or would have.
pub(super) fn first_instant(zone: &TimeZone, civil_s: i64) -> i64 {
    let (AmbiguousOffset::Unambiguous { offset }
    | AmbiguousOffset::Gap { before: offset, .. }
    | AmbiguousOffset::Fold { before: offset, .. }) = offsets(zone, civil_s);
    civil_s - i64::from(offset.seconds())
}
