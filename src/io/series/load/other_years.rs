//! The data of one year in another, by calendar date.

use std::ops::Range;

use jiff::civil::{Date, DateTime};
use jiff::tz::{AmbiguousOffset, TimeZone};

use crate::io::series::clock::{DAY_S, civil, instant, since_midnight_s, until_clock_change_s};
use crate::io::series::pieces::Piece;

/// Which time of the data serves which time of a run.
pub(super) struct YearMap {
    /// The clock whose dates and times are kept.
    zone: TimeZone,
    /// The clock of the data's own seconds.
    data_zone: TimeZone,
    data: Range<i64>,
    /// The local times that serve, over and over.
    first: DateTime,
    years: i16,
}

impl YearMap {
    pub fn of_year(year: i16, zone: &TimeZone, data: Range<i64>) -> Self {
        let first = Date::new(year, 1, 1).unwrap_or(Date::MAX).into();
        Self { zone: zone.clone(), data_zone: zone.clone(), data, first, years: 1 }
    }

    /// For dates without a year, which count the seconds of their own clock.
    pub fn of_any_year(zone: &TimeZone, data: Range<i64>) -> Self {
        Self {
            zone: zone.clone(),
            data_zone: TimeZone::UTC,
            first: civil(data.start),
            data,
            years: 1,
        }
    }

    /// `None` unless the data is whole years. Its clock does not change, so no hour is lost or doubled.
    pub fn of_whole_years(zone: &TimeZone, data: Range<i64>) -> Option<Self> {
        let [first, last] = [data.start, data.end].map(|time| zone.to_datetime(instant(time)));
        let years = last.year() - first.year();
        let zone = TimeZone::fixed(zone.to_offset(instant(data.start)));
        (years > 0 && in_year(first, last.year()) == last).then_some(Self {
            data_zone: zone.clone(),
            zone,
            data,
            first,
            years,
        })
    }

    /// The times of the data that serve `run`, in the run's order. Some may lie outside the data.
    pub fn sources(&self, run: Range<i64>) -> Vec<Range<i64>> {
        let mut sources: Vec<Range<i64>> = Vec::new();
        let mut now = run.start;
        while now < run.end {
            let local = self.zone.to_datetime(instant(now));
            let (source, most_s) = self.source(now, local);
            let changes = [now, source].map(|time| until_clock_change_s(&self.zone, time));
            let length_s = (changes.into_iter().chain([most_s, run.end - now]))
                .fold(DAY_S - since_midnight_s(local), i64::min);
            match sources.last_mut() {
                Some(last) if last.end == source => last.end += length_s,
                _ => sources.push(source..source + length_s),
            }
            now += length_s;
        }
        sources
    }

    /// The instant that serves `now`, and for how long at most the data goes on from there.
    fn source(&self, now: i64, local: DateTime) -> (i64, i64) {
        let mut year =
            self.first.year() + (local.year() - self.first.year()).rem_euclid(self.years);
        if in_year(local, year) < self.first {
            year += self.years;
        }
        let at = |year| self.instant_of(in_year(local, year), now);
        let own = at(year);
        // A year in UTC lacks an hour at one end of the local year, and has it at the other.
        let (other, until_own_s) = match own {
            _ if own < self.data.start => (at(year + self.years), self.data.start - own),
            _ if own >= self.data.end => (at(year - self.years), i64::MAX),
            _ => return (own, self.data.end - own),
        };
        let is_near = (self.data.start - DAY_S..self.data.end + DAY_S).contains(&own);
        match is_near && self.data.contains(&other) {
            true => (other, until_own_s.min(self.data.end - other)),
            false => (own, until_own_s),
        }
    }

    /// A skipped hour is served by the one before it, and a doubled one by the pass of `like`.
    fn instant_of(&self, local: DateTime, like: i64) -> i64 {
        let offset = match self.data_zone.to_ambiguous_timestamp(local).offset() {
            AmbiguousOffset::Unambiguous { offset } => offset,
            AmbiguousOffset::Gap { after, .. } => after,
            AmbiguousOffset::Fold { after, .. } if self.zone.to_offset(instant(like)) == after => {
                after
            }
            AmbiguousOffset::Fold { before, .. } => before,
        };
        offset.to_timestamp(local).map_or(i64::MAX / 2, |time| time.as_second())
    }
}

/// 29 February becomes the 28th in a year that lacks it.
fn in_year(time: DateTime, year: i16) -> DateTime {
    let on = |day| Date::new(year, time.month(), day);
    on(time.day()).or_else(|_| on(28)).unwrap_or(Date::MAX).to_datetime(time.time())
}

/// The same times in order, each once.
pub(super) fn merged(spans: &[Range<i64>]) -> Vec<Range<i64>> {
    let mut spans = spans.to_vec();
    spans.sort_by_key(|span| span.start);
    spans.dedup_by(|next, last| {
        let touches = next.start <= last.end;
        if touches {
            last.end = last.end.max(next.end);
        }
        touches
    });
    spans
}

/// The length and value of each of `pieces` within `span`.
pub(super) fn stretches(pieces: &[Piece], span: Range<i64>) -> impl Iterator<Item = (i64, f64)> {
    let Range { start, end } = span;
    (pieces[pieces.partition_point(|piece| piece.end <= start)..].iter())
        .take_while(move |piece| piece.start < end)
        .map(move |piece| (piece.end.min(end) - piece.start.max(start), piece.value.unwrap_or(0.0)))
}
