//! Batteries and tanks.

use schemars::JsonSchema;
use serde::Deserialize;

use super::grid::BusName;
use super::unit::{Entity, Site, UnitKeys, one};
use crate::engine::devices::{Device, battery, store, tank};
use crate::units::{Mw, Mwh};

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Store {
    /// The energy it holds when full.
    pub capacity_mwh: Mwh,
    /// The energy it holds at the start. Default: the minimum level.
    pub initial_mwh: Option<Mwh>,
    /// The least energy that it holds at the run's end. It needs a strategy that plans. Default: 0.
    pub final_mwh: Option<Mwh>,
    /// The share of the capacity below which it gives nothing.
    #[serde(default)]
    #[schemars(range(min = 0, max = 1))]
    pub min_level: f64,
    /// The share of the capacity above which it takes nothing.
    #[serde(default = "one")]
    #[schemars(range(min = 0, max = 1))]
    pub max_level: f64,
    /// The most it takes in, before its efficiency. Default: no limit.
    pub max_charge_mw: Option<Mw>,
    /// The most it gives out, after its efficiency. Default: no limit.
    pub max_discharge_mw: Option<Mw>,
    /// The share of what it takes that is stored.
    #[serde(default = "one")]
    #[schemars(range(min = 0.01, max = 1))]
    pub charge_efficiency: f64,
    /// The share of what leaves the store that it gives.
    #[serde(default = "one")]
    #[schemars(range(min = 0.01, max = 1))]
    pub discharge_efficiency: f64,
    /// The share of its content that is lost in an hour.
    #[serde(default)]
    #[schemars(range(min = 0, max = 1))]
    pub loss_per_hour: f64,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Battery {
    #[serde(flatten)]
    pub store: Store,
    /// Whether what it could add for an hour counts toward `dispatch.reserve_mw`.
    #[serde(default)]
    pub reserve: bool,
    /// The bus it is on; required if the scenario has buses.
    pub bus: Option<BusName>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Tank {
    #[serde(flatten)]
    pub site: Site,
    #[serde(flatten)]
    pub store: Store,
}

impl Store {
    fn check(&self, entity: &mut dyn Entity) -> store::Store {
        let (floor, ceiling) =
            (self.capacity_mwh * self.min_level, self.capacity_mwh * self.max_level);
        entity.not_above(("min_level", self.min_level), ("max_level", self.max_level));
        let mut level = |key, level: Mwh| {
            Mwh(entity.part_of((key, level.0), ("capacity_mwh", self.capacity_mwh.0)))
        };
        let initial = level("initial_mwh", self.initial_mwh.unwrap_or(floor));
        let last = level("final_mwh", self.final_mwh.unwrap_or_default());
        if last.0 > ceiling.0.max(initial.0) * (1.0 + 1e-12) {
            let cause =
                format!("{} is above the {} MWh that `max_level` allows", last.0, ceiling.0);
            entity.error("final_mwh", &cause);
        }
        store::Store {
            initial,
            last,
            floor,
            ceiling,
            max_charge: self.max_charge_mw.unwrap_or(Mw(f64::INFINITY)),
            max_discharge: self.max_discharge_mw.unwrap_or(Mw(f64::INFINITY)),
            charge_efficiency: self.charge_efficiency,
            discharge_efficiency: self.discharge_efficiency,
            retention: libm::pow(1.0 - self.loss_per_hour, entity.step_h()),
        }
    }
}

impl UnitKeys for Battery {
    fn device(&self, entity: &mut dyn Entity) -> Option<Device> {
        let store = self.store.check(entity);
        Some(Device::Battery(battery::Battery { store, keeps_reserve: self.reserve }))
    }

    fn bus(&self) -> Option<&Option<BusName>> {
        Some(&self.bus)
    }
}

impl UnitKeys for Tank {
    fn device(&self, entity: &mut dyn Entity) -> Option<Device> {
        let store = self.store.check(entity);
        Some(Device::Tank(tank::Tank { network: self.site.network(entity)?, store }))
    }

    fn sites(&self) -> Vec<Site> {
        vec![self.site.clone()]
    }
}
