//! Batteries and tanks.

use super::Checker;
use crate::engine::model::TimeAxis;
use crate::engine::model::{Device, Store};
use crate::io::scenario::keys;
use crate::units::{Mw, Mwh};

impl Checker<'_> {
    pub(super) fn store(&mut self, entity: [&str; 2], keys: &keys::Store) -> Store {
        let floor = keys.capacity_mwh * keys.min_level;
        let initial = keys.initial_mwh.unwrap_or(floor);
        self.not_above(entity, ("min_level", keys.min_level), ("max_level", keys.max_level));
        let initial = Mwh(self.part_of(
            entity,
            ("initial_mwh", initial.0),
            ("capacity_mwh", keys.capacity_mwh.0),
        ));
        Store {
            initial,
            floor,
            ceiling: keys.capacity_mwh * keys.max_level,
            max_charge: keys.max_charge_mw.unwrap_or(Mw(f64::INFINITY)),
            max_discharge: keys.max_discharge_mw.unwrap_or(Mw(f64::INFINITY)),
            charge_efficiency: keys.charge_efficiency,
            discharge_efficiency: keys.discharge_efficiency,
            retention: (1.0 - keys.loss_per_hour)
                .powf(self.axis.as_ref().map_or(1.0, TimeAxis::step_h)),
        }
    }

    pub(super) fn tank(&mut self, name: &str, keys: &keys::Tank) -> Option<Device> {
        let store = self.store(["tank", name], &keys.store);
        Some(Device::Tank(self.network(["tank", name], &keys.site.network)?, store))
    }
}
