//! Heat networks and their loads.

use super::Checker;
use crate::engine::model::{HeatLoad, Network};
use crate::io::scenario::keys::{self, Document};
use crate::io::scenario::quantity::Quantity;

impl Checker<'_> {
    pub(super) fn heat_networks(&mut self, document: &Document) -> Vec<Network> {
        let mut networks: Vec<Network> = self
            .networks
            .iter()
            .map(|&name| Network {
                name: name.to_owned(),
                loads: Vec::new(),
                piping: None,
                sums: None,
            })
            .collect();
        for (name, keys) in &document.heat_load {
            let load = self.heat_load(name, keys, self.planning_steps(document, &keys.site));
            if let Some(network) = self.network(["heat_load", name], &keys.site.network) {
                networks[network.0].loads.push(load);
            }
        }
        networks
    }

    fn heat_load(&mut self, name: &str, keys: &keys::HeatLoad, planning_steps: usize) -> HeatLoad {
        let steps = self.axis.as_ref().map_or(0.0, |axis| keys.delay_h.0 / axis.step_h());
        let look_ahead_steps = planning_steps.max(steps.ceil() as usize);
        let quantity = Quantity { look_ahead_steps, ..Quantity::POWER };
        if keys.demand_mw.is_none() && keys.substation.flow_kg_s.is_none() {
            self.lacks(
                ["heat_load", name],
                "demand_mw",
                "only a load with `flow_kg_s` may lack it",
            );
        }
        let path = ["heat_load", name, "demand_mw"];
        let demand_mw = self.series_or(&path, &keys.demand_mw, 0.0, quantity);
        // The heat of a delayed load has left the plant before a controller could set it.
        if steps > 0.0 || keys.demand_mw.is_none() {
            self.reading.settable.remove(&path.join("."));
        }
        HeatLoad { demand_mw, delay: (steps as usize, steps.fract()), loss: keys.loss_mw }
    }
}
