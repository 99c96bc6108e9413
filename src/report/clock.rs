//! The steps of a run in the scenario's local time.

use jiff::civil::DateTime;
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};
use serde::{Serialize, Serializer};

#[derive(Debug, Clone)]
pub(super) struct Clock {
    pub start: Timestamp,
    pub step_s: i64,
    pub steps: usize,
    pub zone: TimeZone,
}

impl Clock {
    pub fn step_h(&self) -> f64 {
        self.step_s as f64 / 3600.0
    }

    /// Its start and its length.
    pub fn period_s(&self) -> [i64; 2] {
        [self.start.as_second(), self.step_s * self.steps as i64]
    }

    pub fn has_steps_of(&self, other: &Self) -> bool {
        self.period_s() == other.period_s() && self.steps == other.steps
    }

    fn instant(&self, step: usize) -> Timestamp {
        let elapsed = SignedDuration::from_secs(self.step_s * step as i64);
        self.start.checked_add(elapsed).unwrap_or(Timestamp::MAX)
    }

    /// What the clocks show when `step` begins.
    pub fn local(&self, step: usize) -> DateTime {
        self.zone.to_datetime(self.instant(step))
    }

    pub fn offset(&self, step: usize) -> Offset {
        self.zone.to_offset(self.instant(step))
    }

    /// "+02:00".
    pub fn offset_text(&self, step: usize) -> String {
        self.instant(step).to_zoned_datetime(self.zone.clone()).strftime("%:z").to_string()
    }

    /// "15 Jan 2021 19:00". An hour that the clocks repeat has its offset too.
    pub fn time_of(&self, step: usize) -> String {
        let local = self.local(step);
        let format = if local.second() == 0 { "%-d %b %Y %H:%M" } else { "%-d %b %Y %H:%M:%S" };
        let text = local.strftime(format).to_string();
        if self.zone.to_ambiguous_timestamp(local).is_ambiguous() {
            return format!("{text} (UTC{})", self.offset_text(step));
        }
        text
    }

    /// "Europe/Berlin", or "UTC+08:00" for a zone without a name.
    pub fn zone_name(&self) -> String {
        match self.zone.iana_name() {
            Some(name) => name.to_owned(),
            None if self.offset(0).is_zero() => "UTC".into(),
            None => format!("UTC{}", self.offset_text(0)),
        }
    }
}

/// As the scripts of a page read it. They do not rely on the browser's rules for time zones.
impl Serialize for Clock {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let end = self.instant(self.steps);
        let changes = self.zone.following(self.start).map(|change| change.timestamp());
        let offsets = [self.start].into_iter().chain(changes.take_while(|&time| time <= end));
        let offsets = offsets.map(|time| (time.as_second(), self.zone.to_offset(time).seconds()));
        let clock = serde_json::json!({
            "start_s": self.start.as_second(),
            "step_s": self.step_s,
            "steps": self.steps,
            "zone": self.zone_name(),
            "offsets_s": offsets.collect::<Vec<_>>(),
        });
        clock.serialize(to)
    }
}
