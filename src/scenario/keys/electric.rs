//! Loads, wind, sun, exchanges and the grid.

use schemars::JsonSchema;
use serde::Deserialize;

use super::{ErrorHistory, SeriesKeys};
use crate::units::Mw;

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::scenario) struct Load {
    /// Power drawn.
    pub demand_mw: SeriesKeys,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::scenario) struct Renewable {
    /// Rated power, which neither series may exceed.
    pub capacity_mw: Mw,
    /// The power expected, on which the situation is decided.
    pub forecast_mw: SeriesKeys,
    /// The power that comes, on which the step is dispatched. Default: the forecast.
    pub actual_mw: Option<SeriesKeys>,
    /// A file of past `time`, `forecast` and `actual`, to which Monte Carlo errors are fitted: its path, or a table.
    pub error_history: Option<ErrorHistory>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::scenario) struct Exchange {
    /// Paid for each MWh imported and earned for each MWh exported; may be negative.
    pub price: SeriesKeys,
    /// The most that can be imported. Default: 0, but one of the two limits must be given.
    pub max_import_mw: Option<SeriesKeys>,
    /// The most that can be exported. Default: 0.
    pub max_export_mw: Option<SeriesKeys>,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
pub(in crate::scenario) struct Grid {
    /// Losses of PᵀBP, where P is the power of the listed units. Default: none.
    pub losses: Option<GridLosses>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::scenario) struct GridLosses {
    /// Generators, CHP units, wind farms, solar plants, batteries or exchanges, in B's order.
    pub units: Vec<String>,
    /// B, row by row. It is symmetrised, and must then be positive semidefinite.
    pub b_per_mw: Vec<Vec<f64>>,
    /// A factor on every entry of B.
    #[serde(default = "super::one")]
    #[schemars(range(min = 0))]
    pub scale: f64,
}
