//! The time axis and the dispatch's settings.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::SeriesKeys;

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Time {
    /// When the first step begins, such as `2021-01-15T00:00:00+08:00`.
    #[schemars(extend("format" = "date-time"))]
    pub start: String,
    /// The length of a step, from "1s" to "1d", such as "15min" or "1h".
    pub step: String,
    /// The length of the run, a whole number of steps, such as "36h" or "365d".
    pub duration: Option<String>,
    /// When the last step ends, in place of `duration`, such as `2022-01-01T00:00:00`.
    #[schemars(extend("format" = "date-time"))]
    pub end: Option<String>,
    /// The zone of the calendar and of stamps without an offset, such as "Europe/Berlin". Default: UTC, with a warning.
    pub timezone: Option<String>,
    /// Sets `year` on every series from a file with dates, so that they stay together.
    #[schemars(range(min = 1, max = 9998))]
    pub data_year: Option<i16>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(default)]
pub(in crate::io::scenario) struct Dispatch {
    /// How boilers and stores are run. Default: "values" if a unit has `commitment` or `final_mwh`, else "situation".
    pub strategy: Option<Strategy>,
    /// For "threshold": the share of the wind farms' capacity above which their forecast starts storage.
    #[schemars(range(min = 0, max = 1))]
    pub threshold: f64,
    /// For "values" and "lookahead": how far each plan reaches, such as "48h"; rounded up to whole steps. Default: the whole run for "values", and "24h" for "lookahead".
    pub horizon: Option<String>,
    /// With a horizon: the time from one plan to the next. Default: a quarter of the horizon.
    pub replan: Option<String>,
    /// What a step seeks: the least cost, or a compromise between that and the most wind.
    pub objective: Objective,
    /// For "fuzzy": the weight of wind, against the rest for cost.
    #[schemars(range(min = 0, max = 1))]
    pub wind_weight: f64,
    /// For "fuzzy": how far below the most wind its membership is 0. Default: down to the cheapest dispatch.
    #[schemars(range(min = 1e-3))]
    pub wind_tolerance_mw: Option<f64>,
    /// For "fuzzy": how far above the least cost per hour its membership is 0. Default: up to the dispatch with the most wind.
    #[schemars(range(min = 1e-3))]
    pub cost_tolerance: Option<f64>,
    /// The cost of each MWh of wind or solar power that is not used.
    #[schemars(range(min = 0))]
    pub curtailment_price: f64,
    /// The cost of each MWh of load that is not met.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub unserved_power_price: f64,
    /// The cost of each MWh of heat demand that is not met.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub unserved_heat_price: f64,
    /// The cost of each MWh of power that must be made and that nothing can take.
    #[schemars(range(min = 0))]
    pub dumped_power_price: f64,
    /// The cost of each MWh of heat that is made and that nothing can take.
    #[schemars(range(min = 0))]
    pub dumped_heat_price: f64,
    /// The headroom that running units must keep. Default: none.
    pub reserve_mw: Option<SeriesKeys>,
    /// The cost of each MW of that reserve that is lacking for an hour.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub unserved_reserve_price: f64,
    /// The cost of each tonne of CO₂. Default: 0.
    pub co2_price: Option<SeriesKeys>,
    /// How far a balance may be off before the run stops with an error.
    #[schemars(range(min = 1e-9, max = 1))]
    pub tolerance_mw: f64,
}

impl Default for Dispatch {
    fn default() -> Self {
        Self {
            strategy: None,
            threshold: 0.5,
            horizon: None,
            replan: None,
            objective: Objective::Cost,
            wind_weight: 0.5,
            wind_tolerance_mw: None,
            cost_tolerance: None,
            curtailment_price: 0.0,
            unserved_power_price: 10_000.0,
            unserved_heat_price: 3000.0,
            dumped_power_price: 1000.0,
            dumped_heat_price: 1000.0,
            reserve_mw: None,
            unserved_reserve_price: 1000.0,
            co2_price: None,
            tolerance_mw: 1e-6,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(in crate::io::scenario) enum Strategy {
    Situation,
    Threshold,
    Lookahead,
    Values,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(in crate::io::scenario) enum Objective {
    Cost,
    Fuzzy,
}
