//! Units that burn fuel.

use schemars::JsonSchema;
use serde::Deserialize;

use super::{BusName, Outage, SeriesKeys, Site};
use crate::units::Mw;

/// What every unit that burns fuel may have.
#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Fuelled {
    /// The share of the unit in service, which scales its limits and its fixed cost. At 0 it is off and costs nothing. Default: 1.
    pub available: Option<SeriesKeys>,
    /// The most by which its power (a fuel boiler's heat) changes in an hour. Default: no limit.
    #[schemars(range(min = 0))]
    pub ramp_mw_per_h: Option<f64>,
    /// Tonnes of CO₂ emitted.
    #[serde(default)]
    pub co2_t_per_mwh: Emissions,
    /// Random breakdowns in a Monte Carlo run. Default: none.
    pub outage: Option<Outage>,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default)]
pub(in crate::io::scenario) struct Emissions {
    /// For each MWh of power.
    pub p: f64,
    /// For each MWh of heat.
    pub h: f64,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Output {
    /// The least output while it is in service.
    #[serde(default)]
    pub min_mw: Mw,
    /// The greatest output.
    pub max_mw: Mw,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Generator {
    #[serde(flatten)]
    pub output: Output,
    /// Cost per hour: `p2·P² + p·P + fixed`.
    pub cost: GeneratorCost,
    #[serde(flatten)]
    pub fuelled: Fuelled,
    /// The bus it is on; required if the scenario has buses.
    pub bus: Option<BusName>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct FuelBoiler {
    #[serde(flatten)]
    pub site: Site,
    #[serde(flatten)]
    pub output: Output,
    /// Cost per hour: `h2·H² + h·H + fixed`.
    pub cost: BoilerCost,
    #[serde(flatten)]
    pub fuelled: Fuelled,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Chp {
    #[serde(flatten)]
    pub site: Site,
    /// The corners of its operating region, in order around it; two for a back-pressure unit.
    pub region: Corners,
    /// Cost per hour: `p2·P² + p·P + ph·P·H + h2·H² + h·H + fixed`.
    pub cost: ChpCost,
    #[serde(flatten)]
    pub fuelled: Fuelled,
    /// The bus it is on; required if the scenario has buses.
    pub bus: Option<BusName>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Corners {
    /// The heat at each corner.
    pub heat_mw: Vec<Mw>,
    /// The power at each corner.
    pub power_mw: Vec<Mw>,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default)]
pub(in crate::io::scenario) struct PowerTerms {
    /// For each MW² of power.
    pub p2: f64,
    /// For each MWh of power. Default: 0.
    pub p: Option<SeriesKeys>,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default)]
pub(in crate::io::scenario) struct HeatTerms {
    /// For each MW² of heat.
    pub h2: f64,
    /// For each MWh of heat. Default: 0.
    pub h: Option<SeriesKeys>,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default)]
pub(in crate::io::scenario) struct GeneratorCost {
    #[serde(flatten)]
    pub power: PowerTerms,
    /// For each hour in service.
    pub fixed: f64,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default)]
pub(in crate::io::scenario) struct BoilerCost {
    #[serde(flatten)]
    pub heat: HeatTerms,
    /// For each hour in service.
    pub fixed: f64,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default)]
pub(in crate::io::scenario) struct ChpCost {
    #[serde(flatten)]
    pub power: PowerTerms,
    /// For each MW of power times MW of heat; at most `2·√(p2·h2)` in size.
    pub ph: f64,
    #[serde(flatten)]
    pub heat: HeatTerms,
    /// For each hour in service.
    pub fixed: f64,
}
