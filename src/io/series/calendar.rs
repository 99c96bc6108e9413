//! Values by month, weekday and hour of the local clock.

use std::ops::Range;

use jiff::civil::DateTime;
use jiff::tz::TimeZone;

use super::clock::{DAY_S, instant, since_midnight_s, until_clock_change_s};
use super::resample::means_of;

/// The times that meet all its conditions.
#[derive(Debug)]
pub(crate) struct Period {
    /// Instants, in seconds.
    pub span: Range<i64>,
    /// From January.
    pub months: Vec<bool>,
    /// From Monday.
    pub weekdays: Vec<bool>,
    /// Seconds of the clock since midnight.
    pub hours: Vec<Range<i64>>,
    pub value: f64,
}

impl Period {
    fn holds(&self, now: i64, local: DateTime, clock_s: i64) -> bool {
        self.span.contains(&now)
            && self.months[local.month() as usize - 1]
            && self.weekdays[local.weekday().to_monday_zero_offset() as usize]
            && self.hours.iter().any(|hours| hours.contains(&clock_s))
    }

    /// The seconds from now to each of its edges; those that have passed are negative.
    fn edges_s(&self, now: i64, clock_s: i64) -> impl Iterator<Item = i64> {
        let of_day = self.hours.iter().flat_map(|hours| [hours.start, hours.end]);
        let of_span = [self.span.start, self.span.end].map(|edge| edge.saturating_sub(now));
        of_day.map(move |edge| edge - clock_s).chain(of_span)
    }
}

#[derive(Debug)]
pub(crate) struct Calendar {
    pub zone: TimeZone,
    /// What holds outside the periods, from January; NaN if nothing does.
    pub monthly: [f64; 12],
    /// The last that holds wins.
    pub periods: Vec<Period>,
}

impl Calendar {
    /// The mean over each step of `span`.
    pub fn means(&self, span: Range<i64>, step_s: i64) -> Vec<f64> {
        let mut now = span.start;
        let stretches = std::iter::from_fn(|| {
            let (length_s, value) = (now < span.end).then(|| self.stretch(now))?;
            let length_s = length_s.min(span.end - now);
            now += length_s;
            Some((length_s, value))
        });
        means_of(stretches, step_s)
    }

    /// For how many seconds nothing can change, and the value meanwhile.
    fn stretch(&self, now: i64) -> (i64, f64) {
        let local = self.zone.to_datetime(instant(now));
        let clock_s = since_midnight_s(local);
        let edges = self.periods.iter().flat_map(|period| period.edges_s(now, clock_s));
        let length_s = (edges.chain([until_clock_change_s(&self.zone, now)]))
            .filter(|&length_s| length_s > 0)
            .fold(DAY_S - clock_s, i64::min);
        let period = self.periods.iter().rfind(|period| period.holds(now, local, clock_s));
        (length_s, period.map_or(self.monthly[local.month() as usize - 1], |period| period.value))
    }
}
