//! `[time]` to a time axis.

use jiff::civil::DateTime;
use jiff::fmt::temporal::DateTimeParser;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Span, SpanRelativeTo, Timestamp};

use super::Checker;
use crate::engine::model::TimeAxis;
use crate::io::scenario::keys::Time;
use crate::io::scenario::limits::MAX_STEPS;

impl Checker<'_> {
    pub(super) fn time(&mut self, keys: &Time) -> Option<TimeAxis> {
        let timezone = keys.timezone.as_deref().map(zone).transpose();
        let timezone = timezone.map_err(|cause| self.error(&["time", "timezone"], cause));
        let step_s = seconds(&keys.step)
            .and_then(
                |s| if s <= 86_400 { Ok(s) } else { Err("must be from \"1s\" to \"1d\"".into()) },
            )
            .map_err(|cause| self.error(&["time", "step"], cause));
        let duration_s =
            seconds(&keys.duration).map_err(|cause| self.error(&["time", "duration"], cause));
        let timezone = timezone.ok()?;
        let start = self
            .start(&keys.start, timezone.as_ref())
            .map_err(|cause| self.error(&["time", "start"], cause));
        let (start, step_s, duration_s) = (start.ok()?, step_s.ok()?, duration_s.ok()?);
        let steps = duration_s / step_s;
        let cause = if duration_s % step_s != 0 {
            format!("{:?} is not a whole number of steps of {:?}", keys.duration, keys.step)
        } else if steps > MAX_STEPS {
            format!("the run has {steps} steps, over the limit of {MAX_STEPS}")
        } else if start.checked_add(SignedDuration::from_secs(duration_s)).is_err() {
            "the run would end after the year 9999".into()
        } else {
            return Some(TimeAxis { start, step_s, steps: steps as usize, timezone });
        };
        self.error(&["time", "duration"], cause);
        None
    }

    fn start(&mut self, text: &str, timezone: Option<&TimeZone>) -> Result<Timestamp, String> {
        let start = match (text.parse::<Timestamp>(), text.parse::<DateTime>()) {
            (Ok(instant), _) => instant,
            (_, Ok(local)) => {
                if timezone.is_none() {
                    let path = ["time", "start"];
                    let cause =
                        "has no offset and `time.timezone` is not set, so it is read as UTC";
                    self.findings.warn(self.tree.origin_of(&path), &path, cause);
                }
                let instants = timezone.unwrap_or(&TimeZone::UTC).to_ambiguous_timestamp(local);
                instants.unambiguous().map_err(|_| {
                    format!("the clock change skips or repeats {text}; write it with its offset")
                })?
            }
            _ => {
                return Err(format!(
                    "{text:?} is not a date and time such as 2021-01-15T00:00:00+08:00"
                ));
            }
        };
        if start.subsec_nanosecond() != 0 {
            return Err("must fall on a whole second".into());
        }
        Ok(start)
    }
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
