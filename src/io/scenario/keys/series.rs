//! The forms of a series.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::io::series::FileSeries;

/// A number, an array with one value a step, a table of values, or a column of a file.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
#[schemars(rename = "Series")]
pub(in crate::io::scenario) enum SeriesKeys {
    Constant(f64),
    Array(Vec<f64>),
    Values(ValueSeries),
    File(Box<FileSeries>),
}

/// A series written out in the scenario.
#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct ValueSeries {
    /// One value a step.
    pub values: Vec<f64>,
    /// Start again from the first value after the last.
    #[serde(default)]
    pub repeat: bool,
    /// A factor on every value.
    #[serde(default = "super::one")]
    pub scale: f64,
}
