//! Weather to wind power: learns from a farm's history and forecasts from a weather forecast.
//!
//! Power is a share of capacity everywhere but in `files`. A value that is missing or not to be
//! trusted is NaN, and never reaches a [`Prediction`].

mod backtest;
mod band;
mod baselines;
mod blend;
mod faults;
mod files;
#[cfg(test)]
mod generated;
mod matrix;
mod similar_days;
mod training;
mod weather;

pub(crate) use backtest::{Backtest, DayRange, Score};
pub(crate) use faults::Faults;
pub(crate) use files::{ColumnFlags, Inputs, Output, Source};
pub(crate) use weather::{History, Weather};

use crate::Error;
use training::Training;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Method {
    /// Boosted trees and kernel regression, averaged: the default, and the most accurate
    #[value(alias = "default")]
    Blend,
    /// The paper's chain: Fréchet matching, kernel entropy components, support vector regression
    SimilarDays,
    /// Mean power at each wind speed
    PowerCurve,
    /// The last known day, repeated
    Persistence,
}

impl Method {
    pub const ALL: [Self; 4] =
        [Self::Blend, Self::SimilarDays, Self::PowerCurve, Self::Persistence];

    pub fn name(self) -> &'static str {
        match self {
            Self::Blend => "blend",
            Self::SimilarDays => "similar-days",
            Self::PowerCurve => "power-curve",
            Self::Persistence => "persistence",
        }
    }
}

/// Shares of capacity, with `0 <= p10 <= mean <= p90 <= 1`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Prediction {
    /// Unix time.
    pub time_s: i64,
    pub mean: f64,
    pub p10: f64,
    pub p90: f64,
}

/// A prediction for each row of `weather` that has a usable speed, in the order of time.
/// `weather` must hold the same elements as the history.
pub(crate) fn forecast(
    method: Method,
    history: &History,
    weather: &Weather,
) -> Result<Vec<Prediction>, Error> {
    let mut training = Training::new(history)?;
    let mut ahead = weather.with_day_before(&history.weather);
    faults::screen_weather(&mut ahead, &mut Faults::default());
    let rows: Vec<usize> = (ahead.len() - weather.len()..ahead.len())
        .filter(|&row| !ahead.speed[row].is_nan())
        .collect();
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    // A model that leans on an element does worse without it than one that never saw it.
    ahead.others.retain(|_, values| {
        let known = rows.iter().filter(|&&row| !values[row].is_nan());
        2 * known.count() >= rows.len()
    });
    (training.weather.others).retain(|element, _| ahead.others.contains_key(element));
    let predictions = match method {
        Method::Blend => blend::forecast(&training, &ahead, &rows)?,
        Method::SimilarDays => similar_days::forecast(&training, &ahead, &rows)?,
        Method::PowerCurve => baselines::power_curve(&training, &ahead, &rows),
        Method::Persistence => baselines::persistence(&training, &ahead, &rows)?,
    };
    if predictions.iter().any(|p| p.mean.is_nan()) {
        let method = method.name();
        return Err(Error::Run(format!("{method} found no finite forecast; try another --method")));
    }
    Ok(predictions)
}

#[cfg(test)]
mod tests;
