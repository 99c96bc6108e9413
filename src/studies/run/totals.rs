//! Sums over the steps of a run.

use serde::{Deserialize, Serialize};

use crate::engine::systems::Record;
use crate::units::Hours;

/// Costs and energies over a whole run.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Totals {
    /// Fuel, curtailment, shortfalls, trade and CO₂.
    pub total_cost: f64,
    /// The cost curves of the fuelled units alone.
    pub fuel_cost: f64,
    /// What the wind farms could have given.
    pub wind_available_mwh: f64,
    /// The part of that which was not used.
    pub wind_curtailed_mwh: f64,
    /// What the solar plants could have given.
    pub solar_available_mwh: f64,
    /// The part of that which was not used.
    pub solar_curtailed_mwh: f64,
    /// Electric load that was not met.
    pub unserved_power_mwh: f64,
    /// Heat demand that was not met.
    pub unserved_heat_mwh: f64,
    /// Power that had to be made and that nothing could take.
    pub dumped_power_mwh: f64,
    /// Heat that was made and that nothing could take.
    pub dumped_heat_mwh: f64,
    /// Tonnes of CO₂ emitted.
    pub co2_t: f64,
}

type Field = fn(&mut Totals) -> &mut f64;

impl Totals {
    /// Each total by its name.
    pub(crate) const FIELDS: &[(&str, Field)] = &[
        ("total_cost", |totals| &mut totals.total_cost),
        ("fuel_cost", |totals| &mut totals.fuel_cost),
        ("wind_available_mwh", |totals| &mut totals.wind_available_mwh),
        ("wind_curtailed_mwh", |totals| &mut totals.wind_curtailed_mwh),
        ("solar_available_mwh", |totals| &mut totals.solar_available_mwh),
        ("solar_curtailed_mwh", |totals| &mut totals.solar_curtailed_mwh),
        ("unserved_power_mwh", |totals| &mut totals.unserved_power_mwh),
        ("unserved_heat_mwh", |totals| &mut totals.unserved_heat_mwh),
        ("dumped_power_mwh", |totals| &mut totals.dumped_power_mwh),
        ("dumped_heat_mwh", |totals| &mut totals.dumped_heat_mwh),
        ("co2_t", |totals| &mut totals.co2_t),
    ];

    pub(crate) fn add(&mut self, record: &Record, Hours(step_h): Hours) {
        let system = &record.system;
        self.total_cost += system.total_cost;
        self.fuel_cost += system.fuel_cost;
        self.co2_t += system.co2_t;
        self.wind_available_mwh += system.wind.available_mw * step_h;
        self.wind_curtailed_mwh += system.wind.curtailed_mw * step_h;
        self.solar_available_mwh += system.solar.available_mw * step_h;
        self.solar_curtailed_mwh += system.solar.curtailed_mw * step_h;
        self.unserved_power_mwh += system.unserved_power_mw * step_h;
        self.dumped_power_mwh += system.dumped_power_mw * step_h;
        for network in &record.networks {
            self.unserved_heat_mwh += network.unserved_heat_mw * step_h;
            self.dumped_heat_mwh += network.dumped_heat_mw * step_h;
        }
    }
}
