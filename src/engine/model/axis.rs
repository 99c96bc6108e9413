//! The run's time axis.

use jiff::tz::TimeZone;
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
}
