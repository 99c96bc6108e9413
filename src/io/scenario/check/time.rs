//! `[time]` to a time axis.

use jiff::civil::{Date, DateTime};
use jiff::fmt::temporal::{DateTimeParser, Pieces};
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Span, SpanRelativeTo, Timestamp};

use super::Checker;
use crate::engine::model::TimeAxis;
use crate::io::scenario::keys::Time;
use crate::io::scenario::limits::MAX_STEPS;
use crate::io::series::length_text;

impl Checker<'_> {
    pub(super) fn time(&mut self, keys: &Time) -> Option<TimeAxis> {
        let timezone = keys.timezone.as_deref().map(zone).transpose();
        let timezone = timezone.map_err(|cause| self.error(&["time", "timezone"], cause));
        let step_s = seconds(&keys.step)
            .and_then(
                |s| if s <= 86_400 { Ok(s) } else { Err("must be from \"1s\" to \"1d\"".into()) },
            )
            .map_err(|cause| self.error(&["time", "step"], cause));
        let duration_s = (keys.duration.as_deref().map(seconds).transpose())
            .map_err(|cause| self.error(&["time", "duration"], cause));
        let timezone = timezone.ok()?;
        self.reading.data_year = keys.data_year;
        let written = Pieces::parse(&keys.start).ok().and_then(|start| start.to_numeric_offset());
        let offset = written.unwrap_or(Offset::UTC);
        let local = timezone.clone().unwrap_or(TimeZone::fixed(offset));
        let start =
            instant(&keys.start, &local).map_err(|cause| self.error(&["time", "start"], cause));
        if start.is_ok()
            && timezone.is_none()
            && written.is_none()
            && !keys.start.ends_with(['Z', 'z'])
        {
            let path = ["time", "start"];
            let cause = "has no offset and `time.timezone` is not set, so it is read as UTC";
            self.findings.warn(self.tree.origin_of(&path), &path, cause);
        }
        let end = (keys.end.as_deref().map(|text| instant(text, &local)).transpose())
            .map_err(|cause| self.error(&["time", "end"], cause));
        let (start, step_s) = (start.ok()?, step_s.ok()?);
        let path = ["time", if keys.end.is_some() { "end" } else { "duration" }];
        let duration_s = match (duration_s.ok()?, end.ok()?) {
            (Some(duration_s), None) => Ok(duration_s),
            (None, Some(end)) if end > start => Ok(end.duration_since(start).as_secs()),
            (None, Some(_)) => Err(format!("must be after `start`, which is {}", keys.start)),
            (Some(_), Some(_)) => Err("stands in place of `duration`; give one of them".into()),
            (None, None) if self.findings.is_refused(&["time"]) => return None,
            (None, None) => Err("is missing; give it, or `end`".into()),
        };
        let duration_s = duration_s.map_err(|cause| self.error(&path, cause)).ok()?;
        let steps = duration_s / step_s;
        let cause = if duration_s % step_s != 0 {
            let length = match &keys.duration {
                Some(text) => format!("{text:?}"),
                None => format!("the {} from `start`", length_text(duration_s)),
            };
            format!("{length} is not a whole number of steps of {:?}", keys.step)
        } else if steps > MAX_STEPS {
            format!("the run has {steps} steps, over the limit of {MAX_STEPS}")
        } else if start.checked_add(SignedDuration::from_secs(duration_s)).is_err() {
            "the run would end after the year 9999".into()
        } else {
            return Some(TimeAxis { start, step_s, steps: steps as usize, timezone, offset });
        };
        self.error(&path, cause);
        None
    }
}

/// `time.timezone`, or else the offset of `time.start`.
pub(super) fn local_zone(axis: &TimeAxis) -> TimeZone {
    axis.timezone.clone().unwrap_or(TimeZone::fixed(axis.offset))
}

/// A time without an offset is in `local`, and a date is the start of its day.
pub(super) fn instant(text: &str, local: &TimeZone) -> Result<Timestamp, String> {
    let time = match (text.parse::<Timestamp>(), text.parse::<DateTime>()) {
        (Ok(instant), _) => instant,
        (_, Ok(time)) => {
            let instants = local.to_ambiguous_timestamp(time);
            let found =
                if date(text).is_some() { instants.compatible() } else { instants.unambiguous() };
            found.map_err(|_| {
                format!("the clock change skips or repeats {text}; write it with its offset")
            })?
        }
        _ => {
            return Err(format!(
                "{text:?} is not a date and time such as 2021-01-15T00:00:00+08:00"
            ));
        }
    };
    if time.subsec_nanosecond() != 0 {
        return Err("must fall on a whole second".into());
    }
    Ok(time)
}

/// A date that is written without a time.
pub(super) fn date(text: &str) -> Option<Date> {
    Pieces::parse(text).ok().filter(|pieces| pieces.time().is_none()).map(|pieces| pieces.date())
}

fn zone(name: &str) -> Result<TimeZone, String> {
    DateTimeParser::new().parse_time_zone(name.trim()).map_err(|_| {
        format!("{name:?} is not a time zone such as \"Europe/Berlin\", \"UTC\" or \"+08:00\"")
    })
}

/// A positive, whole number of seconds. A day is 24 hours.
pub(super) fn seconds(text: &str) -> Result<i64, String> {
    let span: Span = (text.trim().to_lowercase().parse()).map_err(|_| {
        format!("{text:?} is not a length of time such as \"15min\", \"1h\" or \"365d\"")
    })?;
    let length = span.to_duration(SpanRelativeTo::days_are_24_hours()).map_err(|_| {
        format!("{text:?} has no fixed length; write months and years in days, such as \"365d\"")
    })?;
    if length.as_secs() < 1 || length.subsec_nanos() != 0 {
        return Err(format!("must be a positive, whole number of seconds, not {text:?}"));
    }
    Ok(length.as_secs())
}
