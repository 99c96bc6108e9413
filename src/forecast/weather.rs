//! Weather and power on a regular grid of times.

use std::collections::BTreeMap;
use std::ops::Range;

pub(super) const HOUR_S: i64 = 3600;
pub(super) const DAY_S: i64 = 24 * HOUR_S;

/// What may be known beside the wind speed. Only direction has a fixed unit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Element {
    /// Degrees from north, of where the wind comes from.
    Direction,
    Temperature,
    Pressure,
    Humidity,
    /// Wind speed at another height, which tells the shear.
    SecondSpeed,
}

/// One row a step, with NaN where a value is missing.
#[derive(Debug, Clone)]
pub(crate) struct Weather {
    /// Unix time of the first row.
    pub(super) start_s: i64,
    /// Divides a day.
    pub(super) step_s: i64,
    /// Each row's time on the farm's clock, shifted so that days begin at multiples of [`DAY_S`].
    pub(super) clock_s: Vec<i64>,
    /// In m/s.
    pub(super) speed: Vec<f64>,
    pub(super) others: BTreeMap<Element, Vec<f64>>,
}

impl Weather {
    pub fn len(&self) -> usize {
        self.speed.len()
    }

    pub fn time_s(&self, row: usize) -> i64 {
        self.start_s + self.step_s * row as i64
    }

    /// The row whose step contains `time_s`.
    pub(super) fn row_at(&self, time_s: i64) -> Option<usize> {
        let row = usize::try_from((time_s - self.start_s).div_euclid(self.step_s)).ok()?;
        (row < self.len()).then_some(row)
    }

    /// Days since 1970 on the farm's clock.
    pub(super) fn day(&self, row: usize) -> i64 {
        self.clock_s[row].div_euclid(DAY_S)
    }

    /// Hours since the row's day began.
    pub(super) fn hour(&self, row: usize) -> f64 {
        self.clock_s[row].rem_euclid(DAY_S) as f64 / HOUR_S as f64
    }

    /// The rows of each day.
    pub(super) fn days(&self) -> Vec<Range<usize>> {
        let mut end = 0;
        self.clock_s
            .chunk_by(|a, b| a.div_euclid(DAY_S) == b.div_euclid(DAY_S))
            .map(|day| {
                end += day.len();
                end - day.len()..end
            })
            .collect()
    }

    /// 1 where the step is an hour or longer.
    pub(super) fn rows_per_hour(&self) -> usize {
        (HOUR_S / self.step_s).max(1) as usize
    }

    pub(super) fn cut(&self, rows: Range<usize>) -> Self {
        Self {
            start_s: self.time_s(rows.start),
            step_s: self.step_s,
            clock_s: self.clock_s[rows.clone()].to_vec(),
            speed: self.speed[rows.clone()].to_vec(),
            others: (self.others.iter())
                .map(|(&element, values)| (element, values[rows.clone()].to_vec()))
                .collect(),
        }
    }

    /// This weather after 24 hours of `earlier`, so that its first rows have a past to look at.
    pub(super) fn with_day_before(&self, earlier: &Self) -> Self {
        let offsets_s = (1..=DAY_S / self.step_s).rev().map(|n| -n * self.step_s);
        let extend = |before: Option<&Vec<f64>>, values: &[f64]| {
            (offsets_s.clone())
                .map(|offset_s| Some(before?[earlier.row_at(self.start_s + offset_s)?]))
                .map(|value| value.unwrap_or(f64::NAN))
                .chain(values.iter().copied())
                .collect()
        };
        let first_clock_s = self.clock_s.first().copied().unwrap_or(self.start_s);
        Self {
            start_s: self.start_s - DAY_S,
            step_s: self.step_s,
            clock_s: (offsets_s.clone().map(|offset_s| first_clock_s + offset_s))
                .chain(self.clock_s.iter().copied())
                .collect(),
            speed: extend(Some(&earlier.speed), &self.speed),
            others: (self.others.iter())
                .map(|(element, values)| (*element, extend(earlier.others.get(element), values)))
                .collect(),
        }
    }
}

/// The weather that was forecast for a farm, and the power it then gave.
#[derive(Debug, Clone)]
pub(crate) struct History {
    pub weather: Weather,
    /// Share of capacity in each row of `weather`.
    pub(super) power: Vec<f64>,
}

impl History {
    /// Whether power is known for some row of `weather`.
    pub fn overlaps(&self, weather: &Weather) -> bool {
        (0..weather.len())
            .filter_map(|row| self.weather.row_at(weather.time_s(row)))
            .any(|row| !self.power[row].is_nan())
    }
}
