//! Asks the strategy for its orders, and turns them into offers, each cut to what its unit can do.

use std::collections::BTreeMap;

use hecs::World;

use super::Record;
use crate::Error;
use crate::engine::model::NetworkId;
use crate::engine::strategy::{
    Boiler, BoilerOrder, Network, NetworkOrders, Orders, Outlook, Store, StoreOrder, Strategy,
};
use crate::engine::world::{
    FeedRoom, HeatPort, HeatSlot, Heater, Level, PowerSlot, Roster, Seat, each,
};
use crate::solve::dispatch::{HeatOffer, Offer, Problem};
use crate::units::lesser;

/// For a MWh of power: next to nothing, but more than a battery bids, so that tanks fill first.
pub(super) const TANK_FEED_BID: f64 = 0.002;

#[inline(always)]
pub(super) fn ask(
    strategy: &mut dyn Strategy,
    outlook: &Outlook,
    orders: &mut Orders,
    record: &mut Record,
) -> Result<(), Error> {
    orders.close();
    strategy.decide(outlook, orders)?;
    if !orders.fits(outlook) {
        return Err(Error::Run("the strategy added or removed an order".into()));
    }
    note(outlook, orders, record);
    Ok(())
}

pub(super) fn note(outlook: &Outlook, orders: &Orders, record: &mut Record) {
    record.system.situation = orders.situation;
    record.system.boundary_power_mw = outlook.boundary_power_mw;
}

/// Puts a controller's numbers in the place of the strategy's.
#[inline(always)]
pub(super) fn overrule(levers: &BTreeMap<String, f64>, outlook: &Outlook, orders: &mut Orders) {
    if !levers.is_empty() {
        orders.each_lever(outlook, |key, value| {
            *value = *levers.get(&key.join(".")).unwrap_or(value)
        });
    }
}

pub(super) fn offer(
    world: &mut World,
    roster: &Roster,
    outlook: &Outlook,
    orders: &Orders,
    problem: &mut Problem,
) -> Result<(), Error> {
    let Problem { power, networks, .. } = problem;
    let (offers, sides) = (&mut power.offers[..], &mut networks[..]);
    let (seen, ordered) = (&outlook.networks[..], &orders.networks[..]);
    for (members, (network, orders)) in roster.networks.iter().zip(seen.iter().zip(ordered)) {
        // Feed passes by the network, so it is one bid for power, whatever heat is worth.
        let bid_mw = feed_bid_mw(network, orders)?;
        offers[members.feed_slot] = Offer::flat(-bid_mw, 0.0, TANK_FEED_BID);
    }
    each!(world, |seat: &Seat, slot: &HeatSlot, port: &HeatPort, heater: &mut Heater| {
        let NetworkId(network) = port.network;
        let (direct_mw, feed_mw) =
            ceilings_mw(&seen[network].boilers[seat.0], &ordered[network].boilers[seat.0]);
        heater.feed_ceiling_mw = feed_mw;
        sides[network].offers[slot.0] = HeatOffer {
            offer: Offer::flat(0.0, lesser(direct_mw * heater.efficiency, port.max_mw), 0.0),
            delivery: port.delivery,
            power_per_heat: 1.0 / heater.efficiency,
        };
    });
    let mut offered = Ok(());
    let mut offer = |store: &Store, order: &StoreOrder| {
        if let Some((what, value)) = store_fault(order) {
            offered = Err(refusal(&store.name, what, value));
        }
        store_offer(store, order)
    };
    each!(world, |seat: &Seat, slot: &PowerSlot, _: &Level| {
        offers[slot.0] = offer(&outlook.batteries[seat.0], &orders.batteries[seat.0]);
    });
    each!(world, |seat: &Seat, slot: &HeatSlot, port: &HeatPort, room: &mut FeedRoom| {
        let NetworkId(network) = port.network;
        let tank = &seen[network].tanks[seat.0];
        // A closed offer keeps the usual price, since the dispatch is faster while no price changes.
        let mut own = Offer::flat(0.0, 0.0, StoreOrder::default().price);
        if offers[roster.networks[network].feed_slot].min_mw < 0.0 {
            room.mw = tank.takes_mw;
        } else {
            own = offer(tank, &ordered[network].tanks[seat.0]);
            own.max_mw = lesser(own.max_mw, port.max_mw);
        }
        sides[network].offers[slot.0] =
            HeatOffer { offer: own, delivery: port.delivery, power_per_heat: 0.0 };
    });
    offered?;
    if problem.power.grid.is_some() {
        super::grid::place_shortfalls(world, roster, problem)?;
    }
    Ok(())
}

/// The most power with which a network's boilers may feed its tanks.
#[inline(always)]
fn feed_bid_mw(network: &Network, orders: &NetworkOrders) -> Result<f64, Error> {
    let (mut feed_mw, mut heat_mw) = (0.0, 0.0);
    for (boiler, order) in network.boilers.iter().zip(&orders.boilers) {
        if let Some(wrong) = non_ceiling([order.direct_mw, order.feed_mw]) {
            return Err(refusal(&boiler.name, "a ceiling", wrong));
        } else if order.feed_mw > 0.0 {
            let (_, own_mw) = ceilings_mw(boiler, order);
            (feed_mw, heat_mw) = (feed_mw + own_mw, heat_mw + own_mw * boiler.efficiency);
        }
    }
    if heat_mw == 0.0 {
        return Ok(0.0);
    }
    let room_mw: f64 = network.tanks.iter().map(|tank| tank.takes_mw).sum();
    Ok(if heat_mw > room_mw { feed_mw * (room_mw / heat_mw) } else { feed_mw })
}

/// For direct heat, and for feed.
#[inline(always)]
fn ceilings_mw(boiler: &Boiler, order: &BoilerOrder) -> (f64, f64) {
    let direct_mw = lesser(order.direct_mw, boiler.max_mw);
    (direct_mw, lesser(order.feed_mw, boiler.max_mw - direct_mw))
}

#[inline(always)]
fn non_ceiling(ordered_mw: [f64; 2]) -> Option<f64> {
    ordered_mw.into_iter().find(|mw| mw.is_nan() || *mw < 0.0)
}

#[inline(always)]
fn store_offer(store: &Store, order: &StoreOrder) -> Offer {
    Offer {
        min_mw: -lesser(order.charge_mw, store.takes_mw),
        max_mw: lesser(order.discharge_mw, store.gives_mw),
        quadratic: order.price_per_mw / 2.0,
        linear: order.price,
    }
}

#[inline(always)]
fn store_fault(order: &StoreOrder) -> Option<(&'static str, f64)> {
    if !order.price.is_finite() {
        Some(("a price", order.price))
    } else if !(0.0..f64::INFINITY).contains(&order.price_per_mw) {
        Some(("a price_per_mw", order.price_per_mw))
    } else {
        non_ceiling([order.charge_mw, order.discharge_mw]).map(|wrong| ("a ceiling", wrong))
    }
}

#[cold]
fn refusal(unit: &str, what: &str, value: f64) -> Error {
    Error::Run(format!("the strategy gave {unit} {what} of {value}"))
}
