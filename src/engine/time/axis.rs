//! The run's time axis.

use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};

/// Equal steps from a start. A step is stamped with the instant at which it begins.
#[derive(Debug, Clone)]
pub(crate) struct TimeAxis {
    pub start: Timestamp,
    /// Length of a step; at least 1.
    pub step_s: i64,
    pub steps: usize,
    /// The zone of stamps that carry no offset, where the scenario names one.
    pub timezone: Option<TimeZone>,
    /// That with which the start was written, which gives the local time where there is no zone.
    pub offset: Offset,
}

impl TimeAxis {
    pub fn step_h(&self) -> f64 {
        self.step_s as f64 / 3600.0
    }

    /// When `step` begins. Past the calendar's end, the last instant it has.
    pub fn time_of(&self, step: usize) -> Timestamp {
        let elapsed = SignedDuration::from_secs(self.step_s.saturating_mul(step as i64));
        self.start.checked_add(elapsed).unwrap_or(Timestamp::MAX)
    }

    /// When `step` begins, for people: in the scenario's local time, with its offset.
    pub fn local_time_of(&self, step: usize) -> String {
        let time = self.time_of(step);
        match self.timezone.as_ref().map_or(self.offset, |zone| zone.to_offset(time)) {
            Offset::UTC => time.to_string(),
            offset => time.display_with_offset(offset).to_string(),
        }
    }
}
