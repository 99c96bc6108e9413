//! Which rows serve which steps: the run's own times, a repeat, or another year.

use std::ops::Range;

use super::loader::{Loader, Request};
use super::other_years::{YearMap, merged, stretches};
use crate::engine::model::Series;
use crate::io::series::clock::{DAY_S, instant, length_text};
use crate::io::series::error::{ReadError, counted};
use crate::io::series::pieces::{Piece, span};
use crate::io::series::repetition::Undated;
use crate::io::series::resample;

impl Loader<'_> {
    /// The year of the file that is to serve. A profile that repeats belongs to no year.
    pub(super) fn year(&mut self, pieces: &[Piece]) -> Result<Option<i16>, ReadError> {
        let (name, data) = (self.column.name(), span(pieces));
        if self.spec.year.is_some() && !self.is_dated() {
            let cause = format!("column {name} has no year of its own; remove `year`");
            return Err(self.column.table.error(cause));
        }
        let Some(year) = self.request.data_year else { return Ok(self.spec.year) };
        let days = (data.end - data.start) / DAY_S;
        if self.is_dated() && (!self.spec.repeat || self.spec.year.is_some() || days > 366) {
            return Ok(Some(year));
        } else if !self.spec.repeat || days >= 364 {
            let cause = if self.is_dated() { "has `repeat`" } else { "has no year of its own" };
            self.warn(&format!(
                "column {name} {cause}, so it is the same in every year of the data"
            ));
        }
        Ok(None)
    }

    pub(super) fn on_steps(
        &mut self,
        pieces: &[Piece],
        year: Option<i16>,
    ) -> Result<Series, ReadError> {
        let Request { local, min, max, .. } = *self.request;
        let (mut means, repeats) = match year {
            Some(year) => {
                (self.by_date(pieces, &YearMap::of_year(year, local, span(pieces)))?, false)
            }
            None if self.is_yearless()
                && !(self.spec.repeat && span(pieces).end - span(pieces).start < 365 * DAY_S) =>
            {
                (
                    self.by_date(pieces, &YearMap::of_any_year(&self.column.zone, span(pieces)))?,
                    false,
                )
            }
            None if self.spec.repeat => self.repeated(pieces)?,
            None => (self.in_place(pieces)?, false),
        };
        means.iter_mut().for_each(|mean| *mean = mean.max(min).min(max));
        Ok(Series::new(means, repeats))
    }

    /// The run's steps and those wanted past its end.
    fn wanted_steps(&self) -> usize {
        self.request.axis.steps.saturating_add(self.request.look_ahead_steps).max(1)
    }

    fn steps_from(&self, start: i64, steps: usize) -> Range<i64> {
        let length_s =
            self.request.axis.step_s.saturating_mul(steps.try_into().unwrap_or(i64::MAX));
        start..start.saturating_add(length_s)
    }

    fn run(&self) -> Range<i64> {
        self.steps_from(self.request.axis.start.as_second(), self.request.axis.steps.max(1))
    }

    /// How far the rows from `start` on have values within bounds.
    fn usable_end(&self, pieces: &[Piece], start: i64) -> i64 {
        let ahead = &pieces[pieces.partition_point(|piece| piece.end <= start)..];
        let unusable =
            ahead.iter().find(|piece| !piece.value.is_some_and(|value| self.is_in_bounds(value)));
        match span(pieces) {
            data if data.start > start => start,
            data => unusable.map_or(data.end, |piece| piece.start).max(start),
        }
    }

    fn in_place(&mut self, pieces: &[Piece]) -> Result<Vec<f64>, ReadError> {
        let (run, step_s) = (self.run(), self.request.axis.step_s);
        self.check_cover(pieces, &run)?;
        let usable = (self.usable_end(pieces, run.end) - run.start) / step_s;
        let count = self.wanted_steps().min(usable as usize);
        let filled = self.complete(pieces, &[self.steps_from(run.start, count)])?;
        Ok(resample::step_means(&filled, run.start, step_s, count))
    }

    /// The means, and whether they are one whole cycle.
    fn repeated(&mut self, pieces: &[Piece]) -> Result<(Vec<f64>, bool), ReadError> {
        let (axis, data, run) = (self.request.axis, span(pieces), self.run());
        let period_s = data.end - data.start;
        let own_start = match self.is_yearless() {
            true => {
                YearMap::of_any_year(&self.column.zone, data.clone()).sources(run.clone())[0].start
            }
            false => run.start,
        };
        let start = data.start + (own_start - data.start).rem_euclid(period_s);
        if self.timeline.is_none() {
            let undated = Undated { count: pieces.len(), axis };
            undated.warning().inspect(|warning| self.warn(warning));
        } else if self.is_dated()
            && let Some(zone) = self.timeline.map(|timeline| timeline.calendar_at(data.start))
            && let Some(map) = YearMap::of_whole_years(&zone, data.clone())
        {
            let sources = map.sources(run);
            let wraps = |[a, b]: &[Range<i64>; 2]| (a.end, b.start) == (data.end, data.start);
            // With no leap day in the way the period is fixed, and one cycle is enough to keep.
            if sources[0].start != start || !sources.array_windows().all(wraps) {
                return Ok((self.by_date(pieces, &map)?, false));
            }
        } else if self.is_dated() && period_s > 360 * DAY_S && period_s % (7 * DAY_S) != 0 {
            let (name, period) = (self.column.name(), length_text(period_s));
            if run.start < data.start || run.end > data.end {
                self.warn(&format!(
                    "column {name} is not a whole number of years and starts again every {period}, so it moves against the calendar; set `year` to keep its days"
                ));
            }
        }
        let cycle = (period_s / gcd(period_s, axis.step_s)) as usize;
        let count = cycle.min(self.wanted_steps());
        let used = Some(self.steps_from(start, count)).filter(|used| used.end <= data.end);
        let filled = self.complete(pieces, &[used.unwrap_or(data)])?;
        Ok((resample::step_means(&filled, start, axis.step_s, count), count == cycle))
    }

    fn by_date(&mut self, pieces: &[Piece], map: &YearMap) -> Result<Vec<f64>, ReadError> {
        let (data, run) = (span(pieces), self.run());
        let mut sources = map.sources(run.clone());
        for source in &sources {
            let lacking = match source {
                _ if source.start < data.start => source.start..source.end.min(data.start),
                _ if source.end > data.end => source.start.max(data.end)..source.end,
                _ => continue,
            };
            let year = self.request.local.to_datetime(instant(lacking.start)).year();
            let year =
                if self.is_yearless() { "the time".into() } else { format!("the year {year}") };
            let [first, last, from, to] = [data.start, data.end, lacking.start, lacking.end]
                .map(|time| self.column.time(time));
            return Err(self.column.table.error(format!(
                "column {} runs from {first} to {last}, and lacks {year} from {from} to {to}",
                self.column.name()
            )));
        }
        for ahead in map.sources(self.steps_from(run.end, self.request.look_ahead_steps)) {
            let end = self.usable_end(pieces, ahead.start).min(ahead.end);
            sources.extend(Some(ahead.start..end).filter(|usable| !usable.is_empty()));
            if end < ahead.end {
                break;
            }
        }
        let filled = self.complete(pieces, &merged(&sources))?;
        let stretches = sources.into_iter().flat_map(|source| stretches(&filled, source));
        Ok(resample::means_of(stretches, self.request.axis.step_s))
    }

    fn check_cover(&self, pieces: &[Piece], run: &Range<i64>) -> Result<(), ReadError> {
        let data = span(pieces);
        let edge = match (pieces.first(), pieces.last()) {
            (Some(piece), _) if data.start > run.start => piece,
            (_, Some(piece)) if data.end < run.end => piece,
            _ => return Ok(()),
        };
        let (table, name, axis) = (self.column.table, self.column.name(), self.request.axis);
        if self.timeline.is_none() {
            let (rows, steps) = (counted(table.len(), "row"), axis.steps);
            let advice = Undated { count: table.len(), axis }.advice("set `repeat`");
            return Err(table.error(format!(
                "column {name} has {rows} and no timestamps, which does not cover the run's {steps} steps; {advice}"
            )));
        }
        let period_s = data.end - data.start;
        let is_one_row_late = data.start - run.start == edge.length_s();
        let advice = match period_s {
            _ if is_one_row_late && self.spec.options.stamps.is_none() => {
                ", or set `stamps` to \"end\" if each stamp closes its row".into()
            }
            _ if self.is_dated() && period_s >= 364 * DAY_S => {
                ", or set `year` to let one year of the file serve the run".into()
            }
            _ if !self.is_dated() || [DAY_S, 7 * DAY_S].contains(&period_s) => {
                format!(", or set `repeat` if the rows come again every {}", length_text(period_s))
            }
            _ => String::new(),
        };
        let [first, last, start, end] =
            [data.start, data.end, run.start, run.end].map(|time| self.column.time(time));
        Err(table.row_error(edge.row, format!(
            "column {name} runs from {first} to {last} and does not cover the run, {start} to {end}; check the run's start and `timezone`{advice}"
        )))
    }
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
