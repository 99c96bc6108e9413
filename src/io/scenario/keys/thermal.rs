//! What all units that burn fuel may have.

use schemars::JsonSchema;
use serde::Deserialize;

use super::fuel::{FuelUseKeys, Products, check_terms};
use super::series::SeriesKeys;
use super::service::Service;
use super::unit::Entity;
use crate::engine::devices::thermal::ThermalUnit;
use crate::io::scenario::quantity::Quantity;
use crate::solve::dispatch;
use crate::units::Mw;

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Thermal {
    #[serde(flatten)]
    pub fuel_use: FuelUseKeys,
    #[serde(flatten)]
    pub service: Service,
    /// The most by which its power (a fuel boiler's heat) changes in an hour. Default: no limit.
    #[schemars(range(min = 0))]
    pub ramp_mw_per_h: Option<f64>,
    /// Tonnes of CO₂ emitted, beside those of its `fuel`.
    #[serde(default)]
    pub co2_t_per_mwh: Emissions,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default)]
pub(in crate::io::scenario) struct Emissions {
    /// For each MWh of power.
    pub p: f64,
    /// For each MWh of heat.
    pub h: f64,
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

/// The `cost` of any kind of plant; none for what it does not make.
#[derive(Default)]
pub(super) struct CostKeys<'a> {
    pub power: Option<&'a PowerTerms>,
    pub heat: Option<&'a HeatTerms>,
    pub ph: f64,
    pub fixed: f64,
}

impl Thermal {
    pub(super) fn check(
        &self,
        entity: &mut dyn Entity,
        cost: Option<CostKeys>,
        makes: Products,
    ) -> ThermalUnit {
        if cost.is_none() && self.fuel_use.fuel.is_none() {
            entity.error("", "the key `cost` is missing; give `cost`, `fuel` or both");
        }
        let CostKeys { power, heat, ph, fixed } = cost.unwrap_or_default();
        let (p2, p) = power.map_or((0.0, &None), |power| (power.p2, &power.p));
        let (h2, h) = heat.map_or((0.0, &None), |heat| (heat.h2, &heat.h));
        check_terms(entity, "cost", &dispatch::ChpCost { p2, ph, h2, p: 0.0, h: 0.0 }, makes);
        let co2 = &self.co2_t_per_mwh;
        let emitted = dispatch::ChpCost { p: co2.p, h: co2.h, ..Default::default() };
        check_terms(entity, "co2_t_per_mwh", &emitted, makes);
        ThermalUnit {
            p2,
            p: entity.series_or("cost.p", p, 0.0, Quantity::PRICE),
            ph,
            h2,
            h: entity.series_or("cost.h", h, 0.0, Quantity::PRICE),
            fixed,
            fuel: self.fuel_use.check(entity, makes),
            service: self.service.check(entity),
            ramp: self.ramp_mw_per_h.map(|rate| Mw(rate * entity.step_h())),
            co2_t_per_mwh_power: co2.p,
            co2_t_per_mwh_heat: co2.h,
        }
    }
}
