//! Puts a file's rows, in any order and with any gaps, on a regular grid of times.

use super::Source;
use crate::Error;
use crate::forecast::weather::{DAY_S, HOUR_S};

const LONGEST_STEP_S: i64 = 6 * HOUR_S;
/// Over 50 years at 15 minutes. More than this is a mistyped year, and would fill the memory.
const MOST_STEPS: i64 = 2_000_000;
/// So many equal distances in a row are a resolution, and not a few stray stamps.
const LEAST_STEADY_STEPS: usize = 12;

pub(super) struct Grid {
    pub start_s: i64,
    pub step_s: i64,
    pub steps: usize,
    /// Some stretch of the file has a longer step, and so leaves steps empty.
    pub changes_step: bool,
    /// How many rows have the time of an earlier row.
    pub repeats: usize,
    /// The step of each of the file's rows.
    places: Vec<usize>,
}

impl Grid {
    /// The step is the commonest distance between neighbouring times, or that of a finer stretch:
    /// meters are replaced, and weather models thin out after the first days.
    pub fn new(source: Source, times_s: &[i64]) -> Result<Self, Error> {
        let mut sorted = times_s.to_vec();
        sorted.sort_unstable();
        sorted.dedup();
        let (Some(&start_s), Some(&end_s)) = (sorted.first(), sorted.last()) else {
            return Err(source.error("it has no rows"));
        };
        let distances: Vec<i64> = sorted.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let stretches = distances.chunk_by(|a, b| a == b);
        let mut steady = stretches.filter_map(|run| run.get(LEAST_STEADY_STEPS - 1).copied());
        let usual_s = commonest(distances.iter().copied()).unwrap_or(HOUR_S);
        let step_s = steady.clone().fold(usual_s, i64::min);
        if step_s > LONGEST_STEP_S || DAY_S % step_s != 0 {
            return Err(source.error(format_args!(
                "its rows are {} minutes apart; the step must divide a day and be at most 6 hours",
                step_s as f64 / 60.0
            )));
        }
        let line_where = |test: &dyn Fn(i64) -> bool| {
            let row = times_s.iter().position(|&time_s| test(time_s));
            row.map(|row| source.table.line(row))
        };
        let phase = commonest(sorted.iter().map(|time_s| time_s.rem_euclid(step_s)));
        if let Some(line) = line_where(&|time_s| Some(time_s.rem_euclid(step_s)) != phase) {
            return Err(source.error(format_args!(
                "row {line}: its time is off the {}-minute step of the other rows",
                step_s as f64 / 60.0
            )));
        }
        let steps = (end_s - start_s) / step_s + 1;
        if steps > MOST_STEPS {
            let line_of = |wanted: i64| line_where(&|time_s| time_s == wanted).unwrap_or_default();
            return Err(source.error(format_args!(
                "from row {} to row {} are {steps} steps, and the limit is {MOST_STEPS}; check \
                 the times on those rows",
                line_of(start_s),
                line_of(end_s)
            )));
        }
        let place = |time_s: &i64| ((time_s - start_s) / step_s) as usize;
        Ok(Self {
            start_s,
            step_s,
            steps: steps as usize,
            changes_step: steady.any(|distance_s| distance_s != step_s),
            repeats: times_s.len() - sorted.len(),
            places: times_s.iter().map(place).collect(),
        })
    }

    pub fn times_s(&self) -> impl DoubleEndedIterator<Item = i64> {
        (0..self.steps).map(|step| self.start_s + step as i64 * self.step_s)
    }

    /// A value for each step: NaN where the file has none, or several that disagree.
    pub fn place(&self, column: &[Option<f64>]) -> Vec<f64> {
        let mut values = vec![None; self.steps];
        for (&step, &value) in self.places.iter().zip(column) {
            values[step] = match (values[step], value) {
                (Some(earlier), Some(value)) if earlier != value => Some(f64::NAN),
                (earlier, value) => earlier.or(value),
            };
        }
        values.iter().map(|v| v.unwrap_or(f64::NAN)).collect()
    }
}

/// The smallest, where several are equally common.
fn commonest(values: impl Iterator<Item = i64>) -> Option<i64> {
    let mut values: Vec<i64> = values.collect();
    values.sort_unstable();
    let longest = values.chunk_by(|a, b| a == b).rev().max_by_key(|r| r.len());
    longest.map(|run| run[0])
}
