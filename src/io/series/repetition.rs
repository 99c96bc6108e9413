//! When it is right to repeat values that have no dates.

use super::clock::{DAY_S, instant, length_text};
use crate::engine::model::TimeAxis;

const BY_DATE: &str = "read them from a file with a column of dates";

/// So many values, one a step of a run.
pub(crate) struct Undated<'a> {
    pub count: usize,
    pub axis: &'a TimeAxis,
}

impl Undated<'_> {
    fn period_s(&self) -> i64 {
        self.count as i64 * self.axis.step_s
    }

    /// What their number suggests that they stand for, if that is not a step, and how to say so.
    fn likely_meaning(&self) -> Option<(&'static str, &'static str)> {
        let is_daily = self.axis.step_s == DAY_S;
        match self.count {
            _ if [DAY_S, 7 * DAY_S].contains(&self.period_s()) => None,
            12 => Some(("months", "write { monthly = [...] }")),
            52 | 53 => Some(("weeks", BY_DATE)),
            365 | 366 if !is_daily => Some(("days", BY_DATE)),
            7 => Some(("weekdays", "write `periods` with `weekdays`")),
            24 | 168 | 8760 | 8784 if self.axis.step_s != 3600 => {
                Some(("hours", "read them from a file with a column of times"))
            }
            _ => None,
        }
    }

    /// What to do if they are too few for the run. `repeat` is how to ask for that.
    pub fn advice(&self, repeat: &str) -> String {
        let period = length_text(self.period_s());
        match self.likely_meaning() {
            Some((meaning, advice)) => format!("if they stand for {meaning}, {advice}"),
            None => format!("give one a step or, if they do come again every {period}, {repeat}"),
        }
    }

    /// Why repeating them may not be what was meant.
    pub fn warning(&self) -> Option<String> {
        let (count, period) = (self.count, length_text(self.period_s()));
        if self.axis.steps <= count {
            return None;
        } else if let Some((meaning, advice)) = self.likely_meaning() {
            return Some(format!(
                "its {count} values are one a step, so `repeat` starts them again every {period}; if they stand for {meaning}, {advice}"
            ));
        }
        let date = |seconds| {
            let day = jiff::tz::TimeZone::UTC.to_datetime(instant(seconds));
            (day.month(), day.day())
        };
        let start = self.axis.start.as_second();
        let mut turns = (1..=(self.axis.steps - 1) / count).map(|turn| turn as i64);
        let drifts = [365 * DAY_S, 366 * DAY_S].contains(&self.period_s())
            && turns.any(|turn| date(start + turn * self.period_s()) != date(start));
        drifts.then(|| {
            format!(
                "its values have no dates and start again every {period}, so leap years move them against the calendar; to keep their days, {BY_DATE}"
            )
        })
    }
}
