//! The clock of the input files, which the days and the output follow.

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::Source;
use super::grid::Grid;
use crate::Error;
use crate::forecast::weather::DAY_S;
use crate::io::series::ReadOptions;

pub(crate) struct Clock {
    /// `None` where the stamps have no offset and no zone was given. They are then taken as they
    /// are written, and written back the same way.
    zone: Option<TimeZone>,
    /// Zero, or one step where rows are stamped with their end, so that a day ends with 00:00.
    day_start_s: i64,
}

impl Clock {
    pub(super) fn of(
        past: Source,
        ahead: Option<Source>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let zone = past.table.zone(options)?;
        if let Some(ahead) = ahead
            && ahead.table.zone(options)?.is_some() != zone.is_some()
        {
            let (bare, other) = match zone {
                Some(_) => (ahead, past),
                None => (past, ahead),
            };
            return Err(bare.error(format_args!(
                "its times have no offset, but those of {} do; say which zone they are in with \
                 --timezone",
                other.path.display()
            )));
        }
        Ok(Self { zone, day_start_s: 0 })
    }

    /// The Unix time of each row.
    pub(super) fn times_s(&self, source: Source, options: &ReadOptions) -> Result<Vec<i64>, Error> {
        let zone = self.zone.clone().unwrap_or(TimeZone::UTC);
        let times = (source.table.times(options, Some(&zone))?)
            .ok_or_else(|| source.error("no column holds times; name one with --time-column"))?;
        Ok(times.iter().map(|time| time.as_second()).collect())
    }

    /// A history from one step after midnight to midnight has whole days, stamped at rows' ends.
    pub(super) fn find_day_start(&mut self, history: &Grid) {
        let in_day = |time_s: i64| self.shift(time_s).rem_euclid(DAY_S);
        let last = history.times_s().next_back().map(in_day);
        if in_day(history.start_s) == history.step_s && last == Some(0) {
            self.day_start_s = history.step_s;
        }
    }

    pub fn day_start_s(&self) -> i64 {
        self.day_start_s
    }

    pub(super) fn has_zone(&self) -> bool {
        self.zone.is_some()
    }

    /// Seconds on this clock, counted so that its days begin at multiples of a day.
    pub(super) fn shift(&self, time_s: i64) -> i64 {
        let offset = (self.zone.as_ref()).map(|zone| zone.to_offset(instant(time_s)).seconds());
        time_s + i64::from(offset.unwrap_or(0)) - self.day_start_s
    }

    pub fn stamp(&self, time_s: i64) -> String {
        let time = instant(time_s);
        match &self.zone {
            Some(zone) => time.display_with_offset(zone.to_offset(time)).to_string(),
            None if time_s % 60 == 0 => time.strftime("%F %H:%M").to_string(),
            None => time.strftime("%F %T").to_string(),
        }
    }
}

/// Every time here lies between two that were read, and so within the calendar.
fn instant(time_s: i64) -> Timestamp {
    Timestamp::from_second(time_s).unwrap_or(Timestamp::MAX)
}
