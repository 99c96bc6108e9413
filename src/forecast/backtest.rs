//! Forecasts past days as they could have been forecast then, and scores the result.

use std::ops::Range;
use std::str::FromStr;

use jiff::civil::{Date, date};
use rayon::prelude::*;

use super::weather::{DAY_S, History};
use super::{Method, Prediction, faults, forecast};
use crate::Error;
use crate::watch::Watch;

const EPOCH: Date = date(1970, 1, 1);

/// `FROM..TO`, both days included.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct DayRange {
    from: Date,
    to: Date,
}

impl FromStr for DayRange {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (from, to) =
            (text.split_once("..")).ok_or("give two days, such as 2021-08-01..2021-09-30")?;
        let day = |text: &str| {
            Date::strptime("%Y-%m-%d", text.trim())
                .map_err(|_| format!("\"{text}\" is not a day such as 2021-08-01"))
        };
        let (from, to) = (day(from)?, day(to)?);
        if to < from {
            return Err(format!("{to} is before {from}"));
        }
        Ok(Self { from, to })
    }
}

impl DayRange {
    pub fn days(self) -> usize {
        (day_number(self.to) - day_number(self.from) + 1) as usize
    }
}

fn day_number(day: Date) -> i64 {
    day.duration_since(EPOCH).as_secs() / DAY_S
}

fn day_name(number: i64) -> Date {
    EPOCH.saturating_add(jiff::SignedDuration::from_secs(number * DAY_S))
}

/// In per cent: of capacity for the errors, of rows for the coverage.
#[derive(Debug, Clone, Copy, serde::Serialize)]
pub(crate) struct Score {
    pub rows: usize,
    pub rmse_percent: f64,
    pub mae_percent: f64,
    /// Positive where the forecast is too high.
    pub bias_percent: f64,
    /// How often the actual lay from p10 to p90.
    pub coverage_percent: f64,
}

pub(crate) struct Backtest<'a> {
    history: &'a History,
    /// Screened with hindsight, so for scoring only.
    actual: Vec<f64>,
    days: Vec<Range<usize>>,
    /// How long before a day its forecast is made; later power is not known to it.
    lead_s: i64,
}

impl<'a> Backtest<'a> {
    pub fn new(history: &'a History, range: DayRange, lead_s: i64) -> Result<Self, Error> {
        let weather = &history.weather;
        let wanted = day_number(range.from)..=day_number(range.to);
        let mut days = weather.days();
        days.retain(|rows| {
            let speeds = &weather.speed[rows.clone()];
            wanted.contains(&weather.day(rows.start))
                && speeds.iter().any(|s| faults::SPEED_M_S.contains(s))
        });
        if days.is_empty() {
            return Err(Error::Input(format!(
                "no usable weather from {} to {}; the history runs from {} to {}",
                range.from,
                range.to,
                day_name(weather.day(0)),
                day_name(weather.day(weather.len() - 1)),
            )));
        }
        Ok(Self { history, actual: faults::screen(history).0.power, days, lead_s })
    }

    /// How many of the days asked for have weather to forecast from.
    pub fn days(&self) -> usize {
        self.days.len()
    }

    /// Trains afresh for each day, on a copy of the history that ends before it.
    pub fn run(&self, method: Method, watch: &dyn Watch) -> Result<Vec<Prediction>, Error> {
        let History { weather, power } = self.history;
        let unknown_rows = (self.lead_s / weather.step_s) as usize;
        let forecast_day = |rows: &Range<usize>| {
            watch.go_on()?;
            let mut known = History {
                weather: weather.cut(0..rows.start),
                power: power[..rows.start].to_vec(),
            };
            known.power[rows.start.saturating_sub(unknown_rows)..].fill(f64::NAN);
            forecast(method, &known, &weather.cut(rows.clone())).map_err(|error| {
                let day = day_name(weather.day(rows.start));
                match error {
                    Error::Input(why) => {
                        Error::Input(format!("before {day}, {why}; start the backtest later"))
                    }
                    Error::Run(why) => Error::Run(format!("{day}: {why}")),
                }
            })
        };
        // The first day has the least history, so it fails first, and before the others are run.
        let mut predictions = forecast_day(&self.days[0])?;
        let later: Vec<_> =
            crate::pool::install(|| self.days[1..].par_iter().map(forecast_day).collect());
        for day in later {
            predictions.extend(day?);
        }
        Ok(predictions)
    }

    /// The share of capacity that was metered, unless the reading is missing or at fault.
    pub fn actual(&self, prediction: &Prediction) -> Option<f64> {
        let actual = self.actual[self.history.weather.row_at(prediction.time_s)?];
        (!actual.is_nan()).then_some(actual)
    }

    /// `None` if no prediction has an actual.
    pub fn score(&self, predictions: &[Prediction]) -> Option<Score> {
        let pairs: Vec<(&Prediction, f64)> = (predictions.iter())
            .filter_map(|prediction| Some((prediction, self.actual(prediction)?)))
            .collect();
        if pairs.is_empty() {
            return None;
        }
        let mean = |of: fn(&Prediction, f64) -> f64| {
            pairs.iter().map(|&(p, actual)| of(p, actual)).sum::<f64>() / pairs.len() as f64
        };
        Some(Score {
            rows: pairs.len(),
            rmse_percent: 100.0 * mean(|p, actual| (p.mean - actual).powi(2)).sqrt(),
            mae_percent: 100.0 * mean(|p, actual| (p.mean - actual).abs()),
            bias_percent: 100.0 * mean(|p, actual| p.mean - actual),
            coverage_percent: 100.0 * mean(|p, actual| (p.p10..=p.p90).contains(&actual).into()),
        })
    }
}
