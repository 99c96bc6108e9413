//! The paper's Appendix A: for each day, a model learnt from the days with the most similar
//! weather. docs/forecasting.md lists where it departs from the printed method, and why.

mod frechet;
mod keca;
mod matching;
mod svr;

use rayon::prelude::*;

use super::Prediction;
use super::band::Band;
use super::matrix::{Matrix, Scaler, mean_and_deviation};
use super::training::{Sample, Training};
use super::weather::{Element, Weather};
use crate::Error;
use keca::Keca;
use matching::Matcher;

const SIMILAR_DAYS: usize = 20;
/// The band comes from the model's errors on this many days, most of which it was not fitted on.
const BAND_DAYS: usize = 60;
const LEAST_WHOLE_DAYS: usize = 7;
/// Of every input but speed.
const MINOR_WEIGHT: f64 = 0.25;
/// KECA's kernel width, in deviations of speed.
const SIGMA: f64 = 2.0;
const COMPONENTS: usize = 20;
/// The regression's γ times the summed variance of the components.
const GAMMA: f64 = 0.1;

pub(super) fn forecast(
    training: &Training,
    ahead: &Weather,
    rows: &[usize],
) -> Result<Vec<Prediction>, Error> {
    let matcher = Matcher::new(training);
    if matcher.days.len() < LEAST_WHOLE_DAYS {
        return Err(Error::Input(format!(
            "too little history: similar-days needs {LEAST_WHOLE_DAYS} days that are at least \
             three quarters usable, and there are {}",
            matcher.days.len()
        )));
    }
    let all = inputs(&training.weather, training.samples.iter().map(|s| s.row));
    let mut weights = vec![MINOR_WEIGHT; all.width];
    weights[0] = 1.0;
    let scaler = Scaler::fit(&all, &weights);
    let days: Vec<Vec<Prediction>> = crate::pool::install(|| {
        rows.par_chunk_by(|&a, &b| ahead.day(a) == ahead.day(b))
            .map(|rows| forecast_day(training, &matcher.rank(ahead, rows), &scaler, ahead, rows))
            .collect::<Result<_, _>>()
    })?;
    Ok(days.concat())
}

fn forecast_day(
    training: &Training,
    ranked: &[&[Sample]],
    scaler: &Scaler,
    ahead: &Weather,
    rows: &[usize],
) -> Result<Vec<Prediction>, Error> {
    let first = |days: usize| ranked[..days.min(ranked.len())].concat();
    let (similar, checked) = (first(SIMILAR_DAYS), first(BAND_DAYS));
    let mut points = inputs(&training.weather, checked.iter().map(|s| s.row));
    (points.values).extend(inputs(ahead, rows.iter().copied()).values);
    let points = scaler.apply(points);

    let keca = Keca::fit(points.select(0..similar.len()), SIGMA, COMPONENTS)?;
    let components = keca.project(&points);
    let fitted = components.select(0..similar.len());
    let variance: f64 =
        (0..fitted.width).map(|column| mean_and_deviation(fitted.column(column)).1.powi(2)).sum();

    let targets = similar.iter().map(|s| s.power).collect();
    let gamma = GAMMA / variance.max(f64::EPSILON);
    let mut power = svr::fit_and_predict(&fitted, targets, gamma, &components)?.into_iter();

    let cases = (checked.iter().zip(&mut power)).map(|(s, power)| (power, training.power[s.row]));
    let band = Band::fit(cases.collect());
    Ok((rows.iter().zip(power))
        .map(|(&row, power)| band.around(ahead.time_s(row), power, 1.0))
        .collect())
}

/// Speed, then the other elements, with direction as a point on a circle.
fn inputs(weather: &Weather, rows: impl Iterator<Item = usize>) -> Matrix {
    let has_direction = weather.others.contains_key(&Element::Direction);
    let mut values = Vec::new();
    for row in rows {
        values.push(weather.speed[row]);
        for (element, series) in &weather.others {
            if *element == Element::Direction {
                values.extend(<[f64; 2]>::from(series[row].to_radians().sin_cos()));
            } else {
                values.push(series[row]);
            }
        }
    }
    let width = 1 + weather.others.len() + usize::from(has_direction);
    Matrix { width, values }
}
