//! Buses and lines.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::units::Mw;

/// The name of a bus, or its number.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub(in crate::io::scenario) enum BusName {
    Text(String),
    Number(u64),
}

impl BusName {
    pub fn text(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Number(number) => number.to_string(),
        }
    }
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Bus {
    /// AC check: the voltage held here. Default: 1 at a bus with a generator, CHP unit or exchange; otherwise none is held.
    #[schemars(range(min = 0.1, max = 10))]
    pub voltage_pu: Option<f64>,
    /// AC check: the lowest voltage allowed. Default: 0.9.
    #[schemars(range(min = 0))]
    pub min_voltage_pu: Option<f64>,
    /// AC check: the highest voltage allowed. Default: 1.1.
    #[schemars(range(min = 0))]
    pub max_voltage_pu: Option<f64>,
    /// AC check: the least reactive power its plants can give. Default: no limit.
    pub min_mvar: Option<f64>,
    /// AC check: the most reactive power its plants can give. Default: no limit.
    pub max_mvar: Option<f64>,
    /// AC check: what a capacitor here gives at 1 per unit; negative for a reactor. Default: 0.
    pub shunt_mvar: Option<f64>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Line {
    /// The bus from which its flow counts as positive. Required, unless the case file has this line.
    pub from: Option<BusName>,
    /// The bus at its other end. Required likewise.
    pub to: Option<BusName>,
    /// On `grid.base_mva`; not 0. Required likewise.
    #[schemars(range(min = -1e8, max = 1e8))]
    pub reactance_pu: Option<f64>,
    /// AC check: on `grid.base_mva`. Default: 0.
    #[schemars(range(min = 0, max = 1e8))]
    pub resistance_pu: Option<f64>,
    /// AC check: its total charging susceptance. Default: 0.
    pub charging_pu: Option<f64>,
    /// The ratio of a transformer at its `from` end. Default: 1.
    #[schemars(range(min = 0.001, max = 1000))]
    pub tap: Option<f64>,
    /// That transformer's phase shift; positive delays. Default: 0.
    #[schemars(range(min = -360, max = 360))]
    pub shift_deg: Option<f64>,
    /// The most it carries. Default: 0, which means no limit.
    pub max_mw: Option<Mw>,
    /// The least flow, if the other way has another limit; 0 for a one-way feeder. Default: −`max_mw`.
    #[schemars(range(min = -1e8, max = 0))]
    pub min_mw: Option<f64>,
}
