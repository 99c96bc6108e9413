//! Rows without dates: nothing else in the file may say that they belong elsewhere.

use super::loader::Loader;
use crate::io::series::clock::{DAY_S, HOUR_S, instant, length_text};
use crate::io::series::error::{ReadError, quoted};
use crate::io::series::pieces::Piece;
use crate::io::series::time::{Counter, Origin, Part};

/// The periods that a day is commonly cut into.
const PERIODS_A_DAY: [i64; 5] = [24, 48, 96, 144, 288];

impl Loader<'_> {
    pub(super) fn check_positions(&mut self, pieces: &[Piece]) -> Result<(), ReadError> {
        let table = self.column.table;
        if self.spec.options.time_column.is_none() && !self.is_dated() && !self.is_yearless() {
            let counters = Counter::all(table);
            let is_unused = |own: &&Counter| {
                own.col != self.column.col
                    && self.timeline.is_none_or(|timeline| !timeline.columns.contains(&own.col))
            };
            let others: Vec<&Counter> = counters.iter().filter(is_unused).collect();
            if let Some(own) = others.iter().find(|own| self.is_calendar(own, &others, pieces)) {
                return Err(table.error(format!(
                    "column {} looks like part of a calendar, which the rows' order alone would pass over; add a column of stamps such as 2024-01-31 13:00, or set `time_column` to \"none\" for one row a step",
                    quoted(&table.headers()[own.col])
                )));
            }
        }
        if self.timeline.is_none() { self.check_one_a_step() } else { Ok(()) }
    }

    /// Whether a column counts time, and not just as the rows are placed anyway.
    fn is_calendar(&self, own: &Counter, all: &[&Counter], pieces: &[Piece]) -> bool {
        let start = self.request.local.to_datetime(instant(pieces[0].start));
        let (first, rows) = (own.values[0], self.column.table.len() as i64);
        let row_s = pieces[0].length_s();
        let (hour, day) = (i64::from(start.hour()), i64::from(start.day_of_year()));
        // How long each value lasts, from one change to the next.
        let changes: Vec<usize> = own.changes().take(2).collect();
        let lasts = |length_s| match changes[..] {
            [one, next] => (next - one) as i64 * row_s == length_s,
            [one] => one as i64 * row_s <= length_s,
            _ => own.values.len() as i64 * row_s <= length_s,
        };
        let is_from = |place: i64| first == place || first == place + 1;
        let beside =
            |by| all.iter().find(|other| Some(other.col) == own.col.checked_add_signed(by));
        match own.part {
            Some(Part::Month) => true,
            Some(Part::Year) => first != i64::from(start.year()),
            Some(Part::Week) => !(first <= 1 && lasts(7 * DAY_S)),
            Some(Part::Day | Part::DayOfYear) => {
                !((first <= 1 || first == day || first == i64::from(start.day())) && lasts(DAY_S))
            }
            // A few rows numbered from 0 or 1 are just the run's steps.
            Some(Part::Hour) if first <= 1 && rows < 24 => false,
            Some(Part::Hour) if own.within(0, 25) => !(is_from(hour) && lasts(HOUR_S)),
            Some(Part::Hour) => {
                let is_year = [8760, 8784].contains(&rows) || first > 1;
                is_year && !is_from(24 * (day - 1) + hour) || !lasts(HOUR_S)
            }
            Some(Part::Minute) => false,
            None if self.column.origin == Some(Origin::FirstRow) => false,
            None => {
                let is_slow = |other: &Counter| {
                    other.counts() && other.changes().count() * 12 <= other.values.len()
                };
                let is_part = |other: &&&Counter| other.within(1, 366) && other.counts();
                let is_year = own.is_years() && beside(1).or(beside(-1)).filter(is_part).is_some();
                let is_month_and_day = own.within(1, 31)
                    && is_slow(own)
                    && beside(1).is_some_and(|next| {
                        next.within(1, 31)
                            && is_slow(next)
                            && (next.values[0], first, day) != (1, 1, 1)
                    })
                    && beside(2).map_or(
                        self.timeline
                            .is_some_and(|timeline| timeline.columns.contains(&(own.col + 2))),
                        |next| next.counts() && !is_slow(next),
                    );
                let is_year_and_month = own.values.iter().all(|digits| {
                    (1900..2100).contains(&(digits / 100)) && (1..=12).contains(&(digits % 100))
                });
                let is_serial =
                    own.within(29_000, 73_000) && own.counts() && own.values.is_sorted();
                let is_out_of_phase = periods_a_day(own).is_some_and(|periods| {
                    let clock_s = hour * HOUR_S + i64::from(start.minute()) * 60;
                    !(lasts(DAY_S / periods) && is_from(clock_s * periods / DAY_S))
                });
                is_year
                    || is_month_and_day
                    || is_out_of_phase
                    || (is_year_and_month || is_serial) && !changes.is_empty()
            }
        }
    }

    fn check_one_a_step(&mut self) -> Result<(), ReadError> {
        let (table, axis) = (self.column.table, self.request.axis);
        if let Some(line) = table.first_blank_line().filter(|_| table.len() != axis.steps) {
            if table.headers().len() == 1 {
                let cause = "is blank, which may be a missing value or just a blank row; write N/A in it, or delete it";
                return Err(ReadError::at_row(table.place(), line, cause));
            }
            self.warn(&format!(
                "row {line} is blank and is skipped, so the rows below it move up a step"
            ));
        }
        if table.find("hour").is_some() && axis.step_s != HOUR_S {
            self.warn(&format!(
                "has hours but no dates, so each row is one step of {}; write the hours like 13:00 to align them",
                length_text(axis.step_s)
            ));
        } else if [2, 4, 6, 12, 60]
            .iter()
            .any(|times| axis.steps.checked_mul(*times) == Some(table.len()))
        {
            self.warn(&format!(
                "has no timestamps, so only the first {} of its {} rows are the run's steps; add a time column if the rows are finer than the step",
                axis.steps, table.len()
            ));
        }
        Ok(())
    }
}

/// How many periods a column counts through before it starts over, if those could make a day.
fn periods_a_day(own: &Counter) -> Option<i64> {
    let wrap = own.changes().find(|&row| own.values[row] < own.values[row - 1])?;
    let (last, first) = (own.values[wrap - 1], own.values[wrap]);
    Some(last + 1 - first)
        .filter(|count| first <= 1 && own.counts() && PERIODS_A_DAY.contains(count))
}
