//! The situation rule: as the forecast surplus grows, open boilers, then tanks, then batteries.

use super::orders::{BoilerOrder, Orders, StoreOrder, Strategy};
use super::outlook::{Boiler, Network, Outlook, Store};
use super::ruling::{Room, Situation};
use crate::Error;

pub(crate) struct SituationRule;

impl Strategy for SituationRule {
    fn decide(&mut self, outlook: &Outlook, orders: &mut Orders) -> Result<(), Error> {
        place_surplus(outlook, outlook.surplus_mw, orders);
        Ok(())
    }
}

/// Opens the sinks that `surplus_mw` calls for, or with no surplus, lets the stores discharge.
pub(crate) fn place_surplus(outlook: &Outlook, surplus_mw: f64, orders: &mut Orders) {
    if surplus_mw <= 0.0 {
        return follow(Situation::Release, outlook, orders);
    }
    let Room { direct_mw, feed_mw } = open_all_boilers(outlook, orders);
    let situation = if surplus_mw <= direct_mw {
        Situation::DirectHeat(surplus_mw / direct_mw)
    } else if surplus_mw <= direct_mw + feed_mw {
        Situation::TankStorage
    } else {
        Situation::BatteryStorage
    };
    follow(situation, outlook, orders);
}

/// Returns their room, with that of the heat centres.
#[inline]
pub(crate) fn open_all_boilers(outlook: &Outlook, orders: &mut Orders) -> Room {
    let mut room = outlook.room_elsewhere;
    for (network, orders) in outlook.networks.iter().zip(&mut orders.networks) {
        open_boilers(network, &mut orders.boilers);
        for order in &orders.boilers {
            room.direct_mw += order.direct_mw;
            room.feed_mw += order.feed_mw;
        }
    }
    room
}

/// From open boilers to the orders of a situation.
#[inline]
pub(crate) fn follow(situation: Situation, outlook: &Outlook, orders: &mut Orders) {
    let mut throttle = |share: f64| {
        for order in orders.networks.iter_mut().flat_map(|network| &mut network.boilers) {
            *order = BoilerOrder { direct_mw: order.direct_mw * share, feed_mw: 0.0 };
        }
    };
    match situation {
        Situation::Release => {
            throttle(0.0);
            release(&outlook.batteries, &mut orders.batteries);
            for (network, orders) in outlook.networks.iter().zip(&mut orders.networks) {
                release(&network.tanks, &mut orders.tanks);
            }
        }
        Situation::DirectHeat(share) => throttle(share),
        Situation::TankStorage => {}
        Situation::BatteryStorage => {
            for (battery, order) in outlook.batteries.iter().zip(&mut orders.batteries) {
                order.charge_mw = battery.takes_mw;
            }
        }
    }
    (orders.situation, orders.ruling) = (situation.code(), situation);
}

#[inline]
fn release(stores: &[Store], orders: &mut [StoreOrder]) {
    stores.iter().zip(orders).for_each(|(store, order)| order.discharge_mw = store.gives_mw);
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
