//! The default method: the mean of boosted trees and a kernel regression.
//!
//! Trees find the sharp effects, such as a sheltered direction; the kernel is smooth, and better
//! where history is thin. Which of them is better differs from farm to farm, so both count.

mod features;
mod ridge;
mod trees;

use super::Prediction;
use super::band::Band;
use super::matrix::{Matrix, Scaler};
use super::training::Training;
use super::weather::{HOUR_S, Weather};
use crate::Error;
use ridge::Ridge;
use trees::Trees;

/// The time in which the last known error fades to 1/e.
const ERROR_MEMORY_H: f64 = 4.0;
/// The share of an error's variance that lasts; the rest is gusts, new in every row.
const LASTING_VARIANCE: f64 = 0.7;
/// Errors change with the season, so the band's width is set on the last 30 days.
const RECENT_SAMPLES: usize = 30 * 24;

pub(super) fn forecast(
    training: &Training,
    ahead: &Weather,
    rows: &[usize],
) -> Result<Vec<Prediction>, Error> {
    let past = &training.weather;
    let (past_rows, power): (Vec<usize>, Vec<f64>) =
        training.samples.iter().map(|s| (s.row, s.power)).unzip();
    let (inputs, weights) = features::table(past, &past_rows);
    let scaler = Scaler::fit(&inputs, &weights);
    let inputs = scaler.apply(inputs);
    let trees = Trees::fit(&inputs, &power);
    let (ridge, held_out) = Ridge::fit(&inputs, &weights, &power)?;
    let predict = |weather: &Weather, rows: &[usize]| -> Vec<f64> {
        let inputs: Matrix = scaler.apply(features::table(weather, rows).0);
        (ridge.predict(&inputs).iter().zip(inputs.rows()))
            .map(|(smooth, row)| ((smooth + trees.predict(row)) / 2.0).clamp(0.0, 1.0))
            .collect()
    };

    // The kernel's held-out errors stand for the blend's: they are nearly as small, and cost no
    // second training. They are taken on single rows, which scatter more than hourly means.
    let actual = past_rows.iter().map(|&row| training.power[row]);
    let cases: Vec<(f64, f64)> = held_out.into_iter().zip(actual).collect();
    let band = Band::fit(cases.clone());
    let recent = cases.len().saturating_sub(RECENT_SAMPLES);
    let season = band.width_to_cover(&cases[recent..]);

    let last = training.rows_before(ahead.time_s(rows[0])).next();
    let last_error = last.map(|row| {
        let error = training.power[row] - predict(past, &[row])[0];
        (past.time_s(row), error)
    });
    let predictions = rows.iter().zip(predict(ahead, rows)).map(|(&row, mean)| {
        let time_s = ahead.time_s(row);
        let (memory, error) = last_error.map_or((0.0, 0.0), |(known_s, error)| {
            let age_h = (time_s - known_s) as f64 / HOUR_S as f64;
            ((-age_h / ERROR_MEMORY_H).exp(), error)
        });
        // The part of the error that is already known has no spread.
        let width = season * (1.0 - LASTING_VARIANCE * memory * memory).sqrt();
        band.around(time_s, mean + memory * error, width)
    });
    Ok(predictions.collect())
}
