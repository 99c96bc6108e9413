//! What a Monte Carlo run draws at random.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::io::series::ReadOptions;

#[derive(Debug, Default, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Uncertainty {
    /// The root mean square of a wind farm's forecast error, as a share of capacity, over forecasts spread evenly from 0 to capacity. At 0, `actual_mw` stands. Default: 0.17.
    #[schemars(range(min = 0, max = 0.35))]
    pub error_std: Option<f64>,
    /// The hours over which the correlation of a farm's errors falls to 1/e. Default: 4.
    #[schemars(range(min = 0))]
    pub memory_h: Option<f64>,
    /// Between the errors of two farms: one number for all pairs, or a matrix, row by row. Default: 0.6.
    pub correlation: Option<Correlation>,
    /// The plants of the matrix, in its order. Default: the wind farms, sorted by name.
    pub farms: Option<Vec<String>>,
    /// Make each sample's wind from blocks of this many days of the given wind. Default: no resampling.
    #[schemars(range(min = 1, max = 366))]
    pub resample_days: Option<usize>,
    /// The most days by which a block is moved from its own date. Default: 15.
    #[schemars(range(min = 1, max = 183))]
    pub season_days: Option<usize>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(in crate::io::scenario) enum Correlation {
    Uniform(#[schemars(range(min = 0, max = 1))] f64),
    Matrix(Vec<Vec<f64>>),
}

#[derive(Debug, Clone, Copy, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Outage {
    /// The share of the time for which it is broken down.
    #[schemars(range(min = 0, max = 1))]
    pub rate: f64,
    /// The mean length of a breakdown.
    #[schemars(range(min = 0.01))]
    pub mean_hours: f64,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(in crate::io::scenario) enum ErrorHistory {
    Table(Box<HistoryFile>),
    Path(String),
}

#[derive(Debug, Clone, Default, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct HistoryFile {
    /// The file's path, relative to the scenario file that names it.
    pub file: String,
    /// The plant's capacity in the file's unit. Default: 1 if no value is over 1.05, else `capacity_mw`.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub capacity: Option<f64>,
    /// The column of forecasts. Default: "forecast".
    pub forecast_column: Option<String>,
    /// The column of what came. Default: "actual".
    pub actual_column: Option<String>,
    #[serde(flatten)]
    pub options: ReadOptions,
}
