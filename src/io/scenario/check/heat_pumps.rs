//! Gives the heat pumps whose COP follows their network that network's temperatures.

use std::collections::BTreeMap;

use super::Checker;
use crate::engine::devices::efficiency::Efficiency;
use crate::engine::model::piping::SetPoint;
use crate::engine::model::{Device, Network, Profile, Series, Unit};
use crate::io::scenario::keys::Document;
use crate::io::scenario::quantity::Quantity;

impl Checker<'_> {
    pub(super) fn link_heat_pumps(
        &mut self,
        document: &Document,
        units: &mut [Unit],
        networks: &[Network],
    ) {
        // By network and key, those of networks without pipes.
        let mut read: BTreeMap<(usize, &str), Option<Profile>> = BTreeMap::new();
        for Unit { name, device } in units {
            let Device::ElectricBoiler(boiler) = device else { continue };
            let (Efficiency::ShareOfIdeal(pump), id) = (&mut boiler.efficiency, boiler.network.0)
            else {
                continue;
            };
            let network = &networks[id];
            let Some(keys) = document.heat_network.get(&network.name) else { continue };
            let mut series = |key: &'static str, given: &Option<_>| {
                if given.is_none() {
                    self.lacks(
                        ["heat_network", &network.name],
                        key,
                        &format!("the COP of {name} needs it"),
                    );
                }
                let path = ["heat_network", &network.name, key];
                let new = || given.as_ref().map(|keys| self.series(&path, keys, Quantity::WATER));
                read.entry((id, key)).or_insert_with(new).clone()
            };
            let piping = network.piping.as_ref();
            let supply_c = match piping.map(|piping| &piping.set_point) {
                Some(SetPoint::Given(supply_c)) => Some(supply_c.clone()),
                Some(SetPoint::TemperatureFirst { min_c, max_c, .. }) => {
                    pump.follows_load = true;
                    Some(Series::constant(0.5 * (min_c + max_c)).into())
                }
                // Its pipes have been refused.
                None if document.pipe.values().any(|pipe| pipe.network == network.name) => continue,
                None => series("supply_c", &keys.supply_c),
            };
            supply_c.into_iter().for_each(|supply_c| pump.supply_c = supply_c);
            if let Some(glides) = &mut pump.lorenz {
                let return_c = piping
                    .and_then(|piping| piping.return_c.clone())
                    .or_else(|| series("return_c", &keys.return_c));
                return_c.into_iter().for_each(|return_c| glides.return_c = return_c);
            }
        }
    }
}
