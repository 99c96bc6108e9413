//! The two forecasts that any other must beat.

use super::Prediction;
use super::band::Band;
use super::matrix::interpolate;
use super::training::Training;
use super::weather::{DAY_S, Weather};
use crate::Error;

const BIN_M_S: f64 = 0.5;
/// A thinner bin joins the next.
const LEAST_SAMPLES_PER_BIN: usize = 10;

/// Mean power in bins of speed, joined by straight lines.
pub(super) fn power_curve(training: &Training, ahead: &Weather, rows: &[usize]) -> Vec<Prediction> {
    let speed = &training.weather.speed;
    let mut points: Vec<(f64, f64)> =
        (training.samples.iter()).map(|sample| (speed[sample.row], sample.power)).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut curve = Vec::new();
    let (mut start, mut end) = (0, 0);
    for bin in points.chunk_by(|a, b| (a.0 / BIN_M_S).floor() == (b.0 / BIN_M_S).floor()) {
        end += bin.len();
        if end - start >= LEAST_SAMPLES_PER_BIN || end == points.len() {
            let count = (end - start) as f64;
            let add = |sum: (f64, f64), p: &(f64, f64)| (sum.0 + p.0, sum.1 + p.1);
            let sum = points[start..end].iter().fold((0.0, 0.0), add);
            curve.push((sum.0 / count, sum.1 / count));
            start = end;
        }
    }
    let cases = (training.samples.iter())
        .map(|s| (interpolate(&curve, speed[s.row]), training.power[s.row]));
    let band = Band::fit(cases.collect());
    rows.iter()
        .map(|&row| band.around(ahead.time_s(row), interpolate(&curve, ahead.speed[row]), 1.0))
        .collect()
}

/// The last usable reading at each time of day before the forecast begins.
pub(super) fn persistence(
    training: &Training,
    ahead: &Weather,
    rows: &[usize],
) -> Result<Vec<Prediction>, Error> {
    let (past, power) = (&training.weather, &training.power);
    let rows_per_day = (DAY_S / past.step_s) as usize;
    let slot = |clock_s: i64| (clock_s.rem_euclid(DAY_S) / past.step_s) as usize;
    let mut profile = vec![None; rows_per_day];
    for row in training.rows_before(ahead.time_s(rows[0])) {
        profile[slot(past.clock_s[row])].get_or_insert(power[row]);
    }
    let cases: Vec<(f64, f64)> = (power.iter().zip(power.iter().skip(rows_per_day)))
        .map(|(&yesterday, &today)| (yesterday, today))
        .filter(|(yesterday, today)| !yesterday.is_nan() && !today.is_nan())
        .collect();
    // A time of day that was never metered takes the reading before it.
    let mut held = match profile.iter().rev().flatten().next() {
        Some(&last) if !cases.is_empty() => last,
        _ => {
            return Err(Error::Input(
                "persistence needs power from before the forecast begins, and from two days in a \
                 row; choose another --method"
                    .into(),
            ));
        }
    };
    let profile: Vec<f64> = (profile.iter())
        .map(|reading| {
            held = reading.unwrap_or(held);
            held
        })
        .collect();
    let band = Band::fit(cases);
    Ok(rows
        .iter()
        .map(|&row| band.around(ahead.time_s(row), profile[slot(ahead.clock_s[row])], 1.0))
        .collect())
}
