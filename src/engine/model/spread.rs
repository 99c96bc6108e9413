//! What a plant gives on a forecast: a table from the forecast and a standard normal number to the
//! output. Forecasts and outputs are shares of capacity.

use std::f64::consts::LN_2;

use super::uncertainty::Outturn;
use crate::units::lesser;
use crate::wide::whole;

/// Forecasts from 0 to 1, and normal numbers from −`REACH` to `REACH`, in equal steps.
pub(crate) const LEVELS: usize = 101;
const POINTS: usize = 129;
const REACH: f64 = 4.0;

/// By how much the logistic curve overshoots 0 and 1, so that calm and full output both occur.
const BELOW: f64 = 0.04;
const ABOVE: f64 = 0.01;
/// How much steeper it is at a forecast of 1 than of 0: real farms fall further from full output
/// than they rise from a calm.
const TILT: f64 = 0.6;

type Row = [f64; POINTS];

/// An entry below 0 stands for 0, and places the edge of the calm between rows.
pub(crate) struct Spread(Vec<Row>);

/// The table's normal numbers, and the probability that each stands for.
pub(crate) fn normal_points() -> (Row, Row) {
    let points: Row = std::array::from_fn(|i| REACH * (2.0 * i as f64 / (POINTS - 1) as f64 - 1.0));
    let density = points.map(|z| exp(-z * z / 2.0));
    let sum: f64 = density.iter().sum();
    (points, density.map(|value| value / sum))
}

pub(crate) fn level(index: usize) -> f64 {
    index as f64 / (LEVELS - 1) as f64
}

impl Spread {
    /// Output is a logistic function of the normal number, cut off at 0 and 1. It is placed so that
    /// its mean is the forecast, and is as steep as `error_std` asks.
    pub fn logistic(error_std: f64) -> Self {
        let (points, weights) = normal_points();
        let mean = |row: &Row| row.iter().zip(&weights).map(|(x, w)| x * w).sum::<f64>();
        let row = |steepness: f64, forecast: f64| {
            let odds = points.map(|z| exp(-steepness * (1.0 + TILT * forecast) * z));
            let placed = |shift: f64| {
                let scale = exp(-shift);
                odds.map(|odds| {
                    ((1.0 + BELOW + ABOVE) / (1.0 + scale * odds) - BELOW).clamp(0.0, 1.0)
                })
            };
            placed(root(-80.0, 80.0, 32, |shift| mean(&placed(shift)) - forecast))
        };
        let steepness = root(0.0, 12.0, 24, |steepness| {
            let forecasts = (0..10).map(|i| 0.05 + 0.1 * f64::from(i));
            let variances = forecasts.map(|f| mean(&row(steepness, f).map(|x| (x - f) * (x - f))));
            variances.sum::<f64>() / 10.0 - error_std * error_std
        });
        let mut rows: Vec<Row> = (0..LEVELS).map(|index| row(steepness, level(index))).collect();
        (rows[0], rows[LEVELS - 1]) = ([0.0; POINTS], [1.0; POINTS]);
        Self(rows)
    }

    /// The quantiles of what came, among rows of like forecast.
    pub fn fit(history: &[Outturn]) -> Self {
        let mut sorted = history.to_vec();
        sorted.sort_by(|a, b| a.forecast.total_cmp(&b.forecast));
        let knots: Vec<(f64, Row)> = groups(&sorted).into_iter().map(quantiles).collect();
        let row = |forecast: f64| {
            let above = knots.partition_point(|(knot, _)| *knot < forecast);
            let ((low, lower), (high, upper)) =
                (&knots[above.saturating_sub(1)], &knots[above.min(knots.len() - 1)]);
            if low == high {
                return lower.map(|output| moved(output, *low, forecast));
            }
            let share = (forecast - low) / (high - low);
            std::array::from_fn(|i| lower[i] + share * (upper[i] - lower[i]))
        };
        Self((0..LEVELS).map(|index| row(level(index))).collect())
    }

    pub fn rows(&self) -> &[Row] {
        &self.0
    }

    /// For several forecasts and normal numbers. All are placed in the table before any is looked
    /// up, since placing can be done in vectors.
    #[inline(always)]
    pub fn outputs<const N: usize>(&self, forecasts: &[f64; N], normals: &[f64; N]) -> [f64; N] {
        let (mut places, mut ups, mut rights) = ([0; N], [0.0; N], [0.0; N]);
        for i in 0..N {
            let (row, point);
            (row, ups[i]) = split(forecasts[i], LEVELS);
            (point, rights[i]) = split(0.5 + normals[i] * (0.5 / REACH), POINTS);
            places[i] = whole(row * POINTS as f64 + point) as usize;
        }
        let (table, mut outputs) = (self.0.as_flattened(), [0.0; N]);
        for i in 0..N {
            let near = &table[places[i]..][..POINTS + 2];
            let along = |at: usize| near[at] + rights[i] * (near[at + 1] - near[at]);
            let (lower, upper) = (along(0), along(POINTS));
            outputs[i] = (lower + ups[i] * (upper - lower)).clamp(0.0, 1.0);
        }
        outputs
    }
}

/// Among so many even points from 0 to 1: the one before this share, and the way to the next.
#[inline(always)]
fn split(share: f64, count: usize) -> (f64, f64) {
    let place = share.clamp(0.0, 1.0) * (count - 1) as f64;
    let index = lesser(place.trunc(), (count - 2) as f64);
    (index, place - index)
}

/// Where a rising function crosses 0, by so many bisections.
fn root(mut low: f64, mut high: f64, rounds: usize, function: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..rounds {
        let middle = (low + high) / 2.0;
        *(if function(middle) < 0.0 { &mut low } else { &mut high }) = middle;
    }
    (low + high) / 2.0
}

/// Runs of sorted rows: large enough to have quantiles, and narrow where the rows allow it.
/// Equal forecasts stay together, and those of exactly 0, such as a solar plant's nights, apart.
fn groups(mut rest: &[Outturn]) -> Vec<&[Outturn]> {
    const LEAST: usize = 40;
    const WIDEST: f64 = 0.05;
    let usual = (rest.len() / 40).max(4 * LEAST);
    let mut groups = Vec::new();
    while let Some(first) = rest.first() {
        let up_to = |forecast: f64| rest.partition_point(|row| row.forecast <= forecast);
        let wanted = if up_to(0.0) >= LEAST {
            1
        } else {
            up_to(first.forecast + WIDEST).clamp(LEAST, usual)
        };
        let size = rest.get(wanted - 1).map_or(rest.len(), |last| up_to(last.forecast));
        let (group, others) =
            rest.split_at(if rest.len() - size < LEAST { rest.len() } else { size });
        groups.push(group);
        rest = others;
    }
    groups
}

/// The group's mean forecast, and the output on it at each normal number.
fn quantiles(group: &[Outturn]) -> (f64, Row) {
    let centre = group.iter().map(|row| row.forecast).sum::<f64>() / group.len() as f64;
    let mut outputs: Vec<f64> =
        group.iter().map(|row| moved(row.actual, row.forecast, centre)).collect();
    outputs.sort_by(f64::total_cmp);
    let mut below = 0.0;
    let mut row = normal_points().1.map(|weight| {
        let rank = (below + weight / 2.0) * outputs.len() as f64;
        below += weight;
        outputs[(rank as usize).min(outputs.len() - 1)]
    });
    // The quantiles' slope goes on below 0. Flat zeros would lose calms between two rows.
    let calms = row.partition_point(|&output| output == 0.0);
    let slope = row[(calms + 7).min(POINTS - 1)] / 8.0;
    for (i, output) in row[..calms].iter_mut().enumerate() {
        *output -= slope * ((calms - i) as f64 - 0.5);
    }
    (centre, row)
}

/// An output on another forecast: its error is kept, except that a plant at rest stays so.
fn moved(output: f64, from: f64, to: f64) -> f64 {
    if output <= 0.0 && (from > 0.0 || to == 0.0) {
        output
    } else {
        (output.max(0.0) + to - from).clamp(0.0, 1.0)
    }
}

/// Of a number up to 700, to 1e-13 of the result.
pub(crate) fn exp(x: f64) -> f64 {
    if x < -700.0 {
        return 0.0;
    }
    let power = (x / LN_2).round();
    let rest = x - power * LN_2;
    let series = (1..=14).rev().fold(1.0, |sum, n| 1.0 + sum * rest / f64::from(n));
    series * f64::from_bits(((1023 + power as i64) as u64) << 52)
}
