//! Finds the readings that cannot be trusted, blanks them and counts them.

use std::ops::{Range, RangeInclusive};

use super::weather::{DAY_S, Element, HOUR_S, History, Weather};
use crate::text;

pub(super) const SPEED_M_S: RangeInclusive<f64> = 0.0..=60.0;
/// Idle turbines draw a little power; further below zero is a fault.
const LOWEST_POWER: f64 = -0.02;
/// Meters and nameplates differ by a few per cent.
pub(super) const HIGHEST_POWER: f64 = 1.1;
/// Outside this range a farm stands still or runs at its limit, and may rightly hold one value.
const PART_LOAD: Range<f64> = 0.005..0.9;
const STUCK_AT_PART_LOAD_S: i64 = 6 * HOUR_S;

/// Counts of rows. A row that is left out is counted once, under its first fault.
#[derive(Debug, Default, Clone, PartialEq, serde::Serialize)]
pub(crate) struct Faults {
    pub missing: usize,
    pub impossible_speed: usize,
    pub stuck_speed: usize,
    pub negative_power: usize,
    pub above_capacity: usize,
    pub stuck_meter: usize,
    /// Kept, as zero.
    pub slightly_negative_power: usize,
    /// Kept, without the direction.
    pub constant_direction: usize,
    /// Kept, without the value at fault.
    pub other_weather: usize,
}

impl Faults {
    pub fn of_history(history: &History) -> Self {
        screen(history).1
    }

    pub fn of_weather(weather: &Weather) -> Self {
        let mut faults = Self::default();
        screen_weather(&mut weather.clone(), &mut faults);
        faults
    }

    fn causes(&self) -> [(usize, &'static str); 6] {
        [
            (self.missing, "missing"),
            (self.impossible_speed, "with an impossible speed"),
            (self.stuck_speed, "with a stuck speed"),
            (self.negative_power, "with negative power"),
            (self.above_capacity, "above capacity"),
            (self.stuck_meter, "with a stuck meter"),
        ]
    }

    pub fn left_out(&self) -> usize {
        self.causes().iter().map(|(count, _)| count).sum()
    }

    /// A line for each thing that was done to a file of `rows` steps.
    pub fn describe(&self, rows: usize) -> Vec<String> {
        let whole = |count: usize| text::fixed(count as f64, 0);
        let causes: Vec<String> = (self.causes().iter())
            .filter(|(count, _)| *count > 0)
            .map(|(count, cause)| format!("{} {cause}", whole(*count)))
            .collect();
        let (left_out, all) = (whole(self.left_out()), text::count(rows, "row"));
        let causes = causes.join(", ");
        let dropped =
            (self.left_out() > 0).then(|| format!("{left_out} of {all} left out: {causes}"));
        let kept = [
            (
                self.slightly_negative_power,
                "slightly negative power (idle turbines) counts as zero",
            ),
            (self.constant_direction, "a direction that is constant for a day or more is left out"),
            (self.other_weather, "a missing or impossible value other than speed is left out"),
        ];
        let kept = (kept.iter().filter(|(count, _)| *count > 0))
            .map(|(count, what)| format!("{what} in {}", text::count(*count, "row")));
        dropped.into_iter().chain(kept).collect()
    }
}

/// The history with power only in the rows that are fit to learn from, and there within 0..=1.
pub(super) fn screen(history: &History) -> (History, Faults) {
    let mut faults = Faults::default();
    let mut weather = history.weather.clone();
    screen_weather(&mut weather, &mut faults);
    // Only in a history: a steady wind is a fair question to put to a forecast.
    for run in steady_runs(&weather.speed, weather.step_s, DAY_S) {
        faults.stuck_speed += run.len();
        weather.speed[run].fill(f64::NAN);
    }
    let stuck = stuck_meter(&history.power, &weather);
    let mut power = history.power.clone();
    for ((power, speed), stuck) in power.iter_mut().zip(&weather.speed).zip(stuck) {
        let count = if speed.is_nan() {
            None
        } else if power.is_nan() {
            Some(&mut faults.missing)
        } else if *power < LOWEST_POWER {
            Some(&mut faults.negative_power)
        } else if *power > HIGHEST_POWER {
            Some(&mut faults.above_capacity)
        } else if stuck {
            Some(&mut faults.stuck_meter)
        } else {
            faults.slightly_negative_power += usize::from(*power < 0.0);
            *power = if *power > 0.0 { power.min(1.0) } else { 0.0 };
            continue;
        };
        if let Some(count) = count {
            *count += 1;
        }
        *power = f64::NAN;
    }
    (History { weather, power }, faults)
}

pub(super) fn screen_weather(weather: &mut Weather, faults: &mut Faults) {
    for speed in &mut weather.speed {
        if speed.is_nan() {
            faults.missing += 1;
        } else if !SPEED_M_S.contains(speed) {
            faults.impossible_speed += 1;
            *speed = f64::NAN;
        }
    }
    let mut incomplete = vec![false; weather.len()];
    for (&element, values) in &mut weather.others {
        for (value, incomplete) in values.iter_mut().zip(&mut incomplete) {
            if !is_possible(element, *value) {
                *value = f64::NAN;
                *incomplete = true;
            }
        }
    }
    faults.other_weather += (incomplete.iter().zip(&weather.speed))
        .filter(|(incomplete, speed)| **incomplete && !speed.is_nan())
        .count();
    if let Some(direction) = weather.others.get_mut(&Element::Direction) {
        for run in steady_runs(direction, weather.step_s, DAY_S) {
            faults.constant_direction += run.len();
            direction[run].fill(f64::NAN);
        }
    }
}

/// Wide enough for any usual unit, and narrow enough to catch markers such as -999 and 9999.
pub(super) fn is_possible(element: Element, value: f64) -> bool {
    match element {
        Element::Direction => (-180.0..=360.0).contains(&value),
        Element::Temperature => (-90.0..=340.0).contains(&value),
        Element::Pressure => (0.4..=1200.0).contains(&value) || (4e4..=1.2e5).contains(&value),
        Element::Humidity => (0.0..=110.0).contains(&value),
        Element::SecondSpeed => SPEED_M_S.contains(&value),
    }
}

/// A meter is stuck if it holds a part load for hours, or holds standstill or full load for a day
/// during which the wind says otherwise.
fn stuck_meter(power: &[f64], weather: &Weather) -> Vec<bool> {
    let (usual_speed, _) = super::matrix::mean_and_deviation(weather.speed.iter().copied());
    let mut stuck = vec![false; power.len()];
    for run in steady_runs(power, weather.step_s, STUCK_AT_PART_LOAD_S) {
        let level = power[run.start];
        let idle = level < PART_LOAD.start;
        let contradicted = (weather.speed[run.clone()].iter())
            .any(|&speed| !speed.is_nan() && (speed > usual_speed) == idle);
        let long = run.len() as i64 * weather.step_s >= DAY_S;
        if PART_LOAD.contains(&level) || (long && contradicted) {
            stuck[run].fill(true);
        }
    }
    stuck
}

/// The stretches of three rows or more over which a value stays the same for `least_s`.
fn steady_runs(values: &[f64], step_s: i64, least_s: i64) -> Vec<Range<usize>> {
    let mut end = 0;
    values
        .chunk_by(|a, b| a == b)
        .map(|run| {
            end += run.len();
            end - run.len()..end
        })
        .filter(|run| run.len() >= 3 && run.len() as i64 * step_s >= least_s)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::forecast::generated;

    #[test]
    fn each_fault_is_counted_once_and_blanked() {
        let mut history = generated::history(30, HOUR_S);
        assert_eq!(Faults::of_history(&history), Faults::default());
        history.power[0..3].fill(f64::NAN);
        history.weather.speed[2..4].fill(f64::NAN);
        history.weather.speed[10..12].copy_from_slice(&[90.0, -1.0]);
        history.power[20..23].copy_from_slice(&[-0.5, -0.01, 1.5]);
        history.power[30..36].fill(0.4);
        history.power[40..45].fill(0.4);
        history.weather.speed[200..250].fill(7.0);
        let others = &mut history.weather.others;
        others.get_mut(&Element::Direction).unwrap()[100..124].fill(90.0);
        others.get_mut(&Element::Temperature).unwrap()[130] = -999.0;

        let (screened, faults) = screen(&history);
        let expected = Faults {
            missing: 4,
            impossible_speed: 2,
            stuck_speed: 50,
            negative_power: 1,
            above_capacity: 1,
            stuck_meter: 6,
            slightly_negative_power: 1,
            constant_direction: 24,
            other_weather: 1,
        };
        assert_eq!(faults, expected);
        assert_eq!(screened.power.iter().filter(|p| p.is_nan()).count(), 64);
        assert_eq!(faults.left_out(), 64);
        assert_eq!(screened.power[21], 0.0);
    }

    #[test]
    fn a_day_of_zeros_is_a_fault_only_in_wind() {
        let mut history = generated::history(30, HOUR_S);
        history.power[100..130].fill(0.0);
        for row in 100..130 {
            history.weather.speed[row] = 1.0 + row as f64 / 1000.0;
        }
        assert_eq!(Faults::of_history(&history).stuck_meter, 0);
        history.weather.speed[115] = 14.0;
        assert_eq!(Faults::of_history(&history).stuck_meter, 30);
    }
}
