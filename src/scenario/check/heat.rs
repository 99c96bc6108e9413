//! Heat networks, their loads and their electric boilers.

use super::Checker;
use super::series::Quantity;
use crate::scenario::keys::{self, Document};
use crate::scenario::model::{Device, ElectricBoiler, HeatLoad, Network};

impl Checker<'_> {
    pub(super) fn heat_networks(&mut self, document: &Document) -> Vec<Network> {
        let mut networks: Vec<Network> = self
            .networks
            .iter()
            .map(|&name| Network { name: name.to_owned(), loads: Vec::new() })
            .collect();
        for (name, keys) in &document.heat_load {
            let load = self.heat_load(name, keys);
            if let Some(network) = self.network(["heat_load", name], &keys.site) {
                networks[network.0].loads.push(load);
            }
        }
        networks
    }

    fn heat_load(&mut self, name: &str, keys: &keys::HeatLoad) -> HeatLoad {
        let steps = self.axis.as_ref().map_or(0.0, |axis| keys.delay_h.0 / axis.step_h());
        let quantity = Quantity { look_ahead_steps: steps.ceil() as usize, ..Quantity::POWER };
        HeatLoad {
            demand_mw: self.series(&["heat_load", name, "demand_mw"], &keys.demand_mw, quantity),
            delay: (steps as usize, steps.fract()),
            loss: keys.loss_mw,
        }
    }

    pub(super) fn electric_boiler(
        &mut self,
        name: &str,
        keys: &keys::ElectricBoiler,
    ) -> Option<Device> {
        let entity = ["electric_boiler", name];
        let direct = keys.direct_mw.unwrap_or(keys.max_mw);
        self.not_above(entity, ("direct_mw", direct.0), ("max_mw", keys.max_mw.0));
        let efficiency = self.series(
            &["electric_boiler", name, "efficiency"],
            &keys.efficiency,
            Quantity::between(0.01, 20.0),
        );
        let boiler = ElectricBoiler { max: keys.max_mw, direct, efficiency };
        Some(Device::ElectricBoiler(self.network(entity, &keys.site)?, boiler))
    }
}
