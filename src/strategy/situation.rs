//! The situation rule: as the forecast surplus grows, open boilers, then tanks, then batteries.

use super::{Boiler, BoilerOrder, Network, Orders, Outlook, Strategy};
use crate::Error;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Situation {
    Release = -1,
    DirectHeat = 0,
    TankStorage = 1,
    BatteryStorage = 2,
}

pub(super) struct SituationRule;

impl Strategy for SituationRule {
    fn decide(&mut self, outlook: &Outlook, orders: &mut Orders) -> Result<(), Error> {
        place_surplus(outlook, outlook.surplus_mw, orders);
        Ok(())
    }
}

/// Opens the sinks that `surplus_mw` calls for, or with no surplus, lets the stores discharge.
pub(crate) fn place_surplus(outlook: &Outlook, surplus_mw: f64, orders: &mut Orders) {
    if surplus_mw <= 0.0 {
        orders.stores(outlook).for_each(|(store, order)| order.discharge_mw = store.gives_mw);
        orders.situation = Situation::Release as i8;
        return;
    }
    let (mut direct_mw, mut feed_mw) = (0.0, 0.0);
    for (network, orders) in outlook.networks.iter().zip(&mut orders.networks) {
        open_boilers(network, &mut orders.boilers);
        for order in &orders.boilers {
            direct_mw += order.direct_mw;
            feed_mw += order.feed_mw;
        }
    }
    let situation = if surplus_mw <= direct_mw {
        for order in orders.networks.iter_mut().flat_map(|network| &mut network.boilers) {
            *order =
                BoilerOrder { direct_mw: order.direct_mw * (surplus_mw / direct_mw), feed_mw: 0.0 };
        }
        Situation::DirectHeat
    } else if surplus_mw <= direct_mw + feed_mw {
        Situation::TankStorage
    } else {
        for (battery, order) in outlook.batteries.iter().zip(&mut orders.batteries) {
            order.charge_mw = battery.takes_mw;
        }
        Situation::BatteryStorage
    };
    orders.situation = situation as i8;
}

/// Each boiler's direct power, cut to the heat demand, and the rest of its rating, cut to the tanks.
fn open_boilers(network: &Network, orders: &mut [BoilerOrder]) {
    let share_within = |most_heat_mw: f64, power_mw: &dyn Fn(&Boiler) -> f64| {
        let heat_mw: f64 =
            network.boilers.iter().map(|boiler| power_mw(boiler) * boiler.efficiency).sum();
        if heat_mw > most_heat_mw { most_heat_mw / heat_mw } else { 1.0 }
    };
    let direct_share = share_within(network.demand_mw.max(0.0), &|boiler| boiler.direct_mw);
    let rest_mw = |boiler: &Boiler| boiler.max_mw - boiler.direct_mw * direct_share;
    let feed_share = share_within(network.tanks.iter().map(|tank| tank.takes_mw).sum(), &rest_mw);
    for (boiler, order) in network.boilers.iter().zip(orders) {
        *order = BoilerOrder {
            direct_mw: boiler.direct_mw * direct_share,
            feed_mw: rest_mw(boiler) * feed_share,
        };
    }
}
