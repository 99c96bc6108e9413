//! What the blend knows about a row: its weather, and that of the hours around it.
//!
//! A weather model is often right about a front and wrong about its hour, so neighbouring hours
//! tell as much as the hour itself. No feature looks past the end of its row's day: a day's
//! forecast is then the same whether or not the weather file goes on.

use std::f64::consts::TAU;

use crate::forecast::matrix::{Matrix, mean_and_deviation};
use crate::forecast::weather::{Element, HOUR_S, Weather};

// Weights in the kernel's distance. The trees are indifferent to them.
const MAIN: f64 = 1.0;
const STRONG: f64 = 0.7;
const WEAK: f64 = 0.25;

/// A row of features for each of `rows`, which is not empty, and each feature's weight.
pub(super) fn table(weather: &Weather, rows: &[usize]) -> (Matrix, Vec<f64>) {
    let days = weather.days();
    let day_speeds: Vec<f64> = (days.iter())
        .map(|day| mean_and_deviation(weather.speed[day.clone()].iter().copied()).0)
        .collect();
    let components = weather.others.get(&Element::Direction).map(|direction| {
        (direction.iter().zip(&weather.speed))
            .map(|(degrees, speed)| {
                let (sin, cos) = degrees.to_radians().sin_cos();
                (speed * sin, speed * cos)
            })
            .unzip()
    });
    let mut features = Vec::new();
    let mut values = Vec::new();
    for &row in rows {
        let day = days.partition_point(|day| day.end <= row);
        let place = Place {
            row,
            last_row: days[day].end - 1,
            rows_per_hour: HOUR_S as f64 / weather.step_s as f64,
        };
        features.clear();
        describe_speed(&weather.speed, place, &mut features);
        let (sin, cos) = (weather.hour(row) / 24.0 * TAU).sin_cos();
        features.extend([(day_speeds[day], WEAK), (sin, STRONG), (cos, STRONG)]);
        describe_others(weather, components.as_ref(), place, &mut features);
        values.extend(features.iter().map(|feature| feature.0));
    }
    let width = features.len();
    let weights = features.iter().map(|feature| feature.1).collect();
    (Matrix { width, values }, weights)
}

#[derive(Clone, Copy)]
struct Place {
    row: usize,
    last_row: usize,
    rows_per_hour: f64,
}

impl Place {
    /// The value `hours` later, or the row's own where that is missing.
    fn at(self, values: &[f64], hours: i32) -> f64 {
        let position = (self.row as f64 + f64::from(hours) * self.rows_per_hour).max(0.0);
        let before = (position as usize).min(self.last_row);
        let mut value = values[before];
        if before < self.last_row && position > before as f64 {
            value += (position - before as f64) * (values[before + 1] - value);
        }
        if value.is_nan() { values[self.row] } else { value }
    }

    /// The mean from two hours before to two hours after.
    fn around(self, values: &[f64]) -> f64 {
        (-2..=2).map(|hours| self.at(values, hours)).sum::<f64>() / 5.0
    }

    fn change(self, values: &[f64]) -> f64 {
        self.at(values, 3) - self.at(values, -3)
    }
}

fn describe_speed(speed: &[f64], place: Place, features: &mut Vec<(f64, f64)>) {
    const REACH_H: i32 = 8;
    let near: [f64; 2 * REACH_H as usize + 1] =
        std::array::from_fn(|n| place.at(speed, n as i32 - REACH_H));
    let span = |from: i32, to: i32| &near[(from + REACH_H) as usize..=(to + REACH_H) as usize];
    let mean = |from: i32, to: i32| span(from, to).iter().sum::<f64>() / f64::from(to - from + 1);
    features.extend([
        (mean(0, 0), STRONG),
        (mean(-1, 1), MAIN),
        (mean(-3, 3), MAIN),
        (mean(-8, -3), WEAK),
        (mean(3, 8), WEAK),
        (mean(1, 3) - mean(-3, -1), WEAK),
        (mean_and_deviation(span(-3, 3).iter().copied()).1, WEAK),
    ]);
    features.extend([-2, -1, 1, 2].map(|hours| (mean(hours, hours), WEAK)));
}

fn describe_others(
    weather: &Weather,
    components: Option<&(Vec<f64>, Vec<f64>)>,
    place: Place,
    features: &mut Vec<(f64, f64)>,
) {
    if let Some((east, north)) = components {
        for component in [east, north] {
            features.push((place.around(component), STRONG));
            features.push((place.change(component), WEAK));
        }
    }
    for (element, values) in &weather.others {
        let value = values[place.row];
        match element {
            Element::Direction => {
                let (sin, cos) = value.to_radians().sin_cos();
                features.extend([(sin, STRONG), (cos, STRONG)]);
            }
            Element::Temperature => {
                // Warmer or colder than the past day: a sign of how well the air is mixed.
                let past_day = (0..8).map(|n| place.at(values, -3 * n)).sum::<f64>() / 8.0;
                features.extend([value, place.change(values), value - past_day].map(|v| (v, WEAK)));
            }
            Element::Pressure => features.extend([(value, WEAK), (place.change(values), WEAK)]),
            Element::Humidity => features.push((value, WEAK)),
            Element::SecondSpeed => {
                // The added 0.5 m/s keeps the ratio steady in a calm.
                let shear = value / (weather.speed[place.row] + 0.5);
                features.extend([(value, WEAK), (place.around(values), STRONG), (shear, WEAK)]);
            }
        }
    }
}
