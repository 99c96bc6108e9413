//! A made-up farm for tests, whose true law is known.

use std::f64::consts::TAU;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::weather::{DAY_S, Element, History, Weather};

/// 2024-01-01 00:00.
pub(super) const START_S: i64 = 19_723 * DAY_S;
/// Power is [`true_power`] plus an error drawn evenly from within this reach.
pub(super) const NOISE: f64 = 0.05;

/// An S-curve of speed, with a third lost when the wind comes from the east.
pub(super) fn true_power(weather: &Weather, row: usize) -> f64 {
    let east = weather.others[&Element::Direction][row].to_radians().sin();
    let sheltered = 1.0 - east.max(0.0) / 3.0;
    NOISE + 0.9 * sheltered / (1.0 + (0.7 * (7.0 - weather.speed[row])).exp())
}

pub(super) fn history(days: i64, step_s: i64) -> History {
    let clock_s: Vec<i64> = (0..days * DAY_S / step_s).map(|row| START_S + row * step_s).collect();
    let waves = |mean: f64, size: f64, periods_h: [f64; 2]| -> Vec<f64> {
        let wave =
            |time_s: i64, period_h: f64| (TAU * (time_s / 60) as f64 / 60.0 / period_h).sin();
        (clock_s.iter())
            .map(|&time_s| mean + size * (wave(time_s, periods_h[0]) + wave(time_s, periods_h[1])))
            .collect()
    };
    let weather = Weather {
        start_s: START_S,
        step_s,
        speed: waves(7.0, 3.0, [17.3, 83.1]),
        others: [
            (Element::Direction, waves(180.0, 89.0, [31.7, 127.9])),
            (Element::Temperature, waves(8.0, 4.0, [24.0, 211.3])),
        ]
        .into(),
        clock_s,
    };
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut error = || NOISE * (2.0 * f64::from(random.next_u32()) / f64::from(u32::MAX) - 1.0);
    let power = (0..weather.len()).map(|row| true_power(&weather, row) + error()).collect();
    History { weather, power }
}
