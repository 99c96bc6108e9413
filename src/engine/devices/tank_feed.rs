//! The way by which the rules charge tanks: electric boilers heat them straight, past the network.
//!
//! So a network's feed is one bid for power, whatever heat is worth. That power is split among the
//! boilers by their ceilings, and its heat among the tanks by their room.

use hecs::World;

use crate::engine::strategy::{Boiler, BoilerOrder, Network, NetworkOrders};
use crate::engine::world::{NetworkId, StepContext, Systems, feed_slot};
use crate::solve::dispatch::Offer;
use crate::units::{greater, lesser};

/// Must come before those of boilers and tanks.
pub(super) static SYSTEMS: Systems = Systems { obey: Some(bid), ..Systems::NONE };

/// It bids next to nothing for a MWh of power, but more than a battery, so that tanks fill first.
pub(super) fn offer(bid_mw: f64, token_price: f64) -> Offer {
    Offer::flat(-bid_mw, 0.0, 2.0 * token_price)
}

/// The power that a boiler may draw to heat its network, and to feed tanks.
#[inline]
pub(super) fn ceilings_mw(boiler: &Boiler, order: &BoilerOrder) -> (f64, f64) {
    let direct_mw = greater(lesser(order.direct_mw, boiler.max_mw), boiler.min_mw);
    (direct_mw, lesser(order.feed_mw, boiler.max_mw - direct_mw))
}

/// The power with which all of a network's boilers may feed, and its heat.
#[inline]
pub(super) fn total_mw(network: &Network, orders: &NetworkOrders) -> (f64, f64) {
    let feeding = network.boilers.iter().zip(&orders.boilers).filter(|(_, own)| own.feed_mw > 0.0);
    feeding.fold((0.0, 0.0), |(power_mw, heat_mw), (boiler, order)| {
        let (_, own_mw) = ceilings_mw(boiler, order);
        (power_mw + own_mw, heat_mw + own_mw * boiler.efficiency)
    })
}

#[inline]
pub(super) fn room_mw(network: &Network) -> f64 {
    network.tanks.iter().map(|tank| tank.takes_mw).sum()
}

fn bid(_: &mut World, step: &mut StepContext) {
    let networks = step.outlook.networks.iter().zip(&step.orders.networks);
    for (index, (network, orders)) in networks.enumerate() {
        let (mut power_mw, heat_mw) = total_mw(network, orders);
        if heat_mw > 0.0 && heat_mw > room_mw(network) {
            power_mw *= room_mw(network) / heat_mw;
        }
        step.market.problem.power.offers[feed_slot(NetworkId(index))] =
            offer(power_mw, step.token_price);
    }
}
