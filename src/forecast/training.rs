//! The part of a history that the methods learn from.

use super::faults;
use super::weather::{DAY_S, History, Weather};
use crate::Error;

/// With less, a method has seen too few kinds of weather, and its errors cannot be measured.
const LEAST_DAYS: i64 = 14;

/// An hour of history. Finer rows repeat the same weather, so they add time but no skill.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sample {
    /// The usable row in the middle of the hour.
    pub row: usize,
    /// Mean over the hour's usable rows.
    pub power: f64,
}

pub(super) struct Training {
    pub weather: Weather,
    /// NaN in rows that are not usable.
    pub power: Vec<f64>,
    /// In the order of time; never empty.
    pub samples: Vec<Sample>,
}

impl Training {
    pub fn new(history: &History) -> Result<Self, Error> {
        let (History { weather, power }, _) = faults::screen(history);
        let per_hour = weather.rows_per_hour();
        let mut samples = Vec::new();
        for (hour, powers) in power.chunks(per_hour).enumerate() {
            let usable = || powers.iter().enumerate().filter(|(_, p)| !p.is_nan());
            let count = usable().count();
            if let Some((middle, _)) = usable().nth(count / 2) {
                samples.push(Sample {
                    row: hour * per_hour + middle,
                    power: usable().map(|(_, p)| p).sum::<f64>() / count as f64,
                });
            }
        }
        let usable_s = (samples.len() * per_hour) as i64 * weather.step_s;
        if usable_s < LEAST_DAYS * DAY_S {
            return Err(Error::Input(format!(
                "too little history: {:.1} days have usable speed and power, and at least \
                 {LEAST_DAYS} are needed",
                (10 * usable_s / DAY_S) as f64 / 10.0
            )));
        }
        Ok(Self { weather, power, samples })
    }

    /// The usable rows stamped before `time_s`, latest first.
    pub fn rows_before(&self, time_s: i64) -> impl Iterator<Item = usize> {
        (0..self.power.len())
            .rev()
            .filter(move |&row| self.weather.time_s(row) < time_s && !self.power[row].is_nan())
    }
}
