//! Loads, wind, sun, exchanges and the grid.

use schemars::JsonSchema;
use serde::Deserialize;

use super::{BusName, ErrorHistory, SeriesKeys};
use crate::units::Mw;

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Load {
    /// Power drawn.
    pub demand_mw: SeriesKeys,
    /// AC check: its power factor, lagging.
    #[serde(default = "super::one")]
    #[schemars(range(min = 0.1, max = 1))]
    pub power_factor: f64,
    /// The bus it is on; required if the scenario has buses.
    pub bus: Option<BusName>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Renewable {
    /// Rated power, which neither series may exceed.
    pub capacity_mw: Mw,
    /// The power expected, on which the situation is decided.
    pub forecast_mw: SeriesKeys,
    /// The power that comes, on which the step is dispatched. Default: the forecast.
    pub actual_mw: Option<SeriesKeys>,
    /// A file of past `time`, `forecast` and `actual`, to which Monte Carlo errors are fitted: its path, or a table.
    pub error_history: Option<ErrorHistory>,
    /// The bus it is on; required if the scenario has buses.
    pub bus: Option<BusName>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Exchange {
    /// Paid for each MWh imported and earned for each MWh exported; may be negative.
    pub price: SeriesKeys,
    /// The most that can be imported. Default: 0, but one of the two limits must be given.
    pub max_import_mw: Option<SeriesKeys>,
    /// The most that can be exported. Default: 0.
    pub max_export_mw: Option<SeriesKeys>,
    /// The bus it is on; required if the scenario has buses.
    pub bus: Option<BusName>,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Grid {
    /// Losses of PᵀBP, where P is the power of the listed units. Default: none.
    pub losses: Option<GridLosses>,
    /// A MATPOWER case file, which gives buses, lines, loads and generators.
    pub matpower: Option<String>,
    /// A factor on the active and reactive loads of the case file. Default: 1.
    pub load_scale: Option<SeriesKeys>,
    /// Whether an AC power flow checks each dispatched step.
    #[serde(default)]
    pub ac_check: bool,
    /// The base of the lines' per-unit values, where there is no case file. Default: 100.
    #[schemars(range(min = 1e-6, max = 1e8))]
    pub base_mva: Option<f64>,
    /// The bus that makes up the losses in the AC check. Default: the case file's, or that of an exchange or the largest plant.
    pub reference_bus: Option<BusName>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct GridLosses {
    /// Generators, CHP units, wind farms, solar plants, batteries or exchanges, in B's order.
    pub units: Vec<String>,
    /// B, row by row. It is symmetrised, and must then be positive semidefinite.
    pub b_per_mw: Vec<Vec<f64>>,
    /// A factor on every entry of B.
    #[serde(default = "super::one")]
    #[schemars(range(min = 0))]
    pub scale: f64,
}
