//! What is left to chance in a Monte Carlo run. Store values allow for it in any run that states it.

use crate::engine::world::UnitId;

/// The defaults are those of day-ahead forecasts for the ten farms of GEFCom2014.
pub(crate) const ERROR_STD: f64 = 0.17;
pub(crate) const MEMORY_H: f64 = 4.0;
pub(crate) const CORRELATION: f64 = 0.6;

#[derive(Debug)]
pub(crate) struct Uncertainty {
    /// Whether the scenario has `[uncertainty]` or a history of errors.
    pub is_stated: bool,
    /// These three are none where the scenario leaves them to their defaults.
    pub error_std: Option<f64>,
    pub memory_h: Option<f64>,
    pub correlation: Option<Correlation>,
    /// The wind farms, and the solar plants that have a history, in the model's order.
    pub plants: Vec<(UnitId, Option<History>)>,
    pub resampling: Option<Resampling>,
    /// In the model's order.
    pub outages: Vec<(UnitId, Outage)>,
}

#[derive(Debug)]
pub(crate) enum Correlation {
    /// Between any two plants of a kind.
    Uniform(f64),
    /// Plants in the model's order, each with its row of the matrix's lower Cholesky factor.
    Factor(Vec<(UnitId, Vec<f64>)>),
}

/// A plant's past forecasts beside what came.
#[derive(Debug)]
pub(crate) struct History {
    /// In order of time.
    pub rows: Vec<Outturn>,
    /// The usual time from one row to the next.
    pub spacing_s: i64,
    /// The plant's capacity in the file's unit.
    pub capacity: f64,
}

/// As shares of capacity.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Outturn {
    pub time_s: i64,
    pub forecast: f64,
    pub actual: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Resampling {
    pub block_days: usize,
    pub season_days: usize,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Outage {
    /// The share of the time.
    pub rate: f64,
    pub mean_hours: f64,
}
