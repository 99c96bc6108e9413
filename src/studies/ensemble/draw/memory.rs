//! How a plant's errors persist: the normal number behind them is a sum of Ornstein–Uhlenbeck
//! processes, whose correlation over a given time is the same at every step length.

use crate::engine::model::spread::{LEVELS, Spread, exp, level, normal_points};
use crate::engine::model::uncertainty::History;

/// A fit has a quick process and a slow one.
pub(super) const MOST_PROCESSES: usize = 2;
const LONGEST_LAG_S: i64 = 30 * 3600;
const LEAST_PAIRS: usize = 50;
/// Terms of the Hermite series that carries a correlation through the spread.
const TERMS: usize = 7;

#[derive(Debug, Clone, Copy)]
pub(super) struct Process {
    /// Its share of the variance.
    pub weight: f64,
    pub memory_h: f64,
}

/// The errors' autocorrelation at one lag.
struct Lag {
    hours: f64,
    measured: f64,
    /// As a polynomial in the correlation of the normal numbers.
    drawn: [f64; TERMS],
}

/// The two processes under which errors drawn on the history's forecasts correlate most like its
/// own. None if it has no errors to go by.
pub(super) fn fit(history: &History, spread: &Spread) -> Option<[Process; MOST_PROCESSES]> {
    let lags = lags(history, spread);
    // From five minutes to three weeks.
    let memories_h: Vec<f64> = (-25..=62).map(|i| exp(0.1 * f64::from(i))).collect();
    let decay = |memory_h: &f64| lags.iter().map(|lag| exp(-lag.hours / memory_h)).collect();
    let decays: Vec<Vec<f64>> = memories_h.iter().map(decay).collect();
    let mut best = (f64::INFINITY, None);
    for quick in 0..memories_h.len() {
        for slow in (quick..memories_h.len()).step_by(4) {
            for weight in (0..25).map(|i| 0.02 * f64::from(i)) {
                // Fourth powers weigh the worst lag most.
                let mut misfit = 0.0;
                for (i, lag) in lags.iter().enumerate() {
                    let normal = (1.0 - weight) * decays[quick][i] + weight * decays[slow][i];
                    let drawn = lag.drawn.iter().rev().fold(0.0, |sum, term| sum * normal + term);
                    let square = (drawn - lag.measured) * (drawn - lag.measured);
                    misfit += square * square;
                    if misfit >= best.0 {
                        break;
                    }
                }
                if misfit < best.0 {
                    best = (misfit, Some([(1.0 - weight, quick), (weight, slow)]));
                }
            }
        }
    }
    let processes = best.1.filter(|_| !lags.is_empty())?;
    Some(processes.map(|(weight, index)| Process { weight, memory_h: memories_h[index] }))
}

fn lags(History { rows, spacing_s, .. }: &History, spread: &Spread) -> Vec<Lag> {
    let count = rows.len() as f64;
    let errors: Vec<f64> = rows.iter().map(|row| row.actual - row.forecast).collect();
    let bias = errors.iter().sum::<f64>() / count;
    let variance = errors.iter().map(|error| (error - bias) * (error - bias)).sum::<f64>() / count;
    let (series, squares) = hermite_series(spread, bias);
    let levels: Vec<usize> =
        rows.iter().map(|row| (row.forecast * (LEVELS - 1) as f64).round() as usize).collect();
    let drawn_variance = levels.iter().map(|&level| squares[level]).sum::<f64>() / count;
    if variance.min(drawn_variance) < 1e-12 {
        return Vec::new();
    }
    let stride_s = spacing_s * (3600 / spacing_s).max(1);
    let shortest = (stride_s > *spacing_s).then_some(*spacing_s);
    let lags_s = shortest.into_iter().chain((stride_s..=LONGEST_LAG_S).step_by(stride_s as usize));
    let lag = |lag_s: i64| {
        let (mut pairs, mut measured, mut drawn, mut later) = (0, 0.0, [0.0; TERMS], 0);
        for (row, earlier) in rows.iter().zip(0..) {
            let miss_s = |later: usize| Some(rows.get(later)?.time_s - row.time_s - lag_s);
            while miss_s(later).is_some_and(|miss_s| 2 * miss_s <= -spacing_s) {
                later += 1;
            }
            if miss_s(later).is_some_and(|miss_s| 2 * miss_s < *spacing_s) {
                pairs += 1;
                measured += (errors[earlier] - bias) * (errors[later] - bias);
                for (k, sum) in drawn.iter_mut().enumerate() {
                    *sum += series[levels[earlier]][k] * series[levels[later]][k];
                }
            }
        }
        (pairs >= LEAST_PAIRS).then(|| Lag {
            hours: lag_s as f64 / 3600.0,
            measured: measured / (pairs as f64 * variance),
            drawn: drawn.map(|sum| sum / (pairs as f64 * drawn_variance)),
        })
    };
    lags_s.filter_map(lag).collect()
}

/// For each level, the error less `bias` in orthonormal Hermite polynomials, and its mean square.
/// By Mehler's formula two such errors, on normal numbers of correlation r, have the mean product
/// Σ aₖ·bₖ·rᵏ.
fn hermite_series(spread: &Spread, bias: f64) -> (Vec<[f64; TERMS]>, Vec<f64>) {
    let (points, weights) = normal_points();
    let of_level = |(index, row): (usize, &[f64; _])| {
        let (mut series, mut square) = ([0.0; TERMS], 0.0);
        for ((output, z), weight) in row.iter().zip(points).zip(weights) {
            let error = output.max(0.0) - level(index) - bias;
            square += weight * error * error;
            let (mut before, mut polynomial) = (0.0, 1.0);
            for (term, k) in series.iter_mut().zip(0..) {
                *term += weight * error * polynomial;
                let next =
                    (z * polynomial - f64::from(k).sqrt() * before) / f64::from(k + 1).sqrt();
                (before, polynomial) = (polynomial, next);
            }
        }
        (series, square)
    };
    spread.rows().iter().enumerate().map(of_level).unzip()
}
