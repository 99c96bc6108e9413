//! Loads, wind, sun, exchanges and the grid.

use schemars::JsonSchema;
use serde::Deserialize;

use super::grid::BusName;
use super::series::SeriesKeys;
use super::uncertainty::ErrorHistory;
use super::unit::{Entity, UnitKeys, one};
use crate::engine::devices::{Device, exchange, renewable};
use crate::io::scenario::quantity::Quantity;
use crate::units::Mw;

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Load {
    /// Power drawn.
    pub demand_mw: SeriesKeys,
    /// AC check: its power factor, lagging.
    #[serde(default = "one")]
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
    /// Grid fees and taxes that are added to the price of a MWh imported. Default: 0.
    pub import_tariff: Option<SeriesKeys>,
    /// What is taken from the price of a MWh exported. The two tariffs must add up to at least 0. Default: 0.
    pub export_tariff: Option<SeriesKeys>,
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
    #[serde(default = "one")]
    #[schemars(range(min = 0))]
    pub scale: f64,
}

impl UnitKeys for Renewable {
    fn device(&self, entity: &mut dyn Entity) -> Option<Device> {
        let quantity =
            Quantity { max: self.capacity_mw.0, max_key: Some("capacity_mw"), ..Quantity::POWER };
        let forecast_mw = entity.series("forecast_mw", &self.forecast_mw, quantity);
        let actual_mw = match &self.actual_mw {
            Some(actual) => entity.series("actual_mw", actual, quantity),
            None => entity.keep("actual_mw", forecast_mw.twin(), quantity),
        };
        let plant = renewable::Renewable { capacity: self.capacity_mw, forecast_mw, actual_mw };
        Some(if entity.kind() == "wind" { Device::Wind(plant) } else { Device::Solar(plant) })
    }

    fn bus(&self) -> Option<&Option<BusName>> {
        Some(&self.bus)
    }
}

impl UnitKeys for Exchange {
    fn device(&self, entity: &mut dyn Entity) -> Option<Device> {
        if self.max_import_mw.is_none() && self.max_export_mw.is_none() {
            entity.error("", "give `max_import_mw`, `max_export_mw` or both");
        }
        let has_tariffs = self.import_tariff.is_some() || self.export_tariff.is_some();
        let own = exchange::Exchange {
            max_import_mw: entity.series_or(
                "max_import_mw",
                &self.max_import_mw,
                0.0,
                Quantity::POWER,
            ),
            max_export_mw: entity.series_or(
                "max_export_mw",
                &self.max_export_mw,
                0.0,
                Quantity::POWER,
            ),
            price: entity.series("price", &self.price, Quantity::PRICE),
            tariffs: has_tariffs.then(|| exchange::Tariffs {
                import: entity.series_or(
                    "import_tariff",
                    &self.import_tariff,
                    0.0,
                    Quantity::PRICE,
                ),
                export: entity.series_or(
                    "export_tariff",
                    &self.export_tariff,
                    0.0,
                    Quantity::PRICE,
                ),
            }),
        };
        let axis = entity.axis()?;
        if let Some(step) =
            (0..axis.steps).take_while(|_| has_tariffs).find(|&step| own.pays_both_ways(step))
        {
            let cause = format!(
                "`import_tariff` and `export_tariff` add up to less than 0 at {}, so it would pay to buy and sell at once; put a premium for exports into the `cost` of the units that earn it",
                axis.local_time_of(step)
            );
            entity.error("", &cause);
        }
        Some(Device::Exchange(own))
    }

    fn bus(&self) -> Option<&Option<BusName>> {
        Some(&self.bus)
    }
}
