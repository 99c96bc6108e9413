//! Asks the strategy for its orders, and turns them into offers, each cut to what its unit can do.

use std::collections::BTreeMap;

use hecs::{Or, PreparedView, World};

use super::Record;
use crate::Error;
use crate::dispatch::{HeatOffer, Offer, Problem};
use crate::strategy::{Network, NetworkOrders, Orders, Outlook, Store, StoreOrder, Strategy};
use crate::world::{
    FeedShare, HeatPort, HeatSlot, Heater, LACKING, Level, Members, PowerSlot, Roster, view,
};

/// For a MWh of power: next to nothing, but more than a battery bids, so that tanks fill first.
pub(super) const TANK_FEED_BID: f64 = 0.002;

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
    let Problem { power, networks } = problem;
    view!(world, |batteries: (&PowerSlot, &Level)| {
        let seen = outlook.batteries.iter().zip(&orders.batteries);
        for (&entity, (battery, order)) in roster.batteries.iter().zip(seen) {
            power.offers[batteries.get_mut(entity).ok_or(LACKING)?.0.0] =
                store_offer(battery, order)?;
        }
        Ok::<(), Error>(())
    })?;
    view!(world, |units: HeatUnit| {
        let seen = outlook.networks.iter().zip(&orders.networks);
        for ((members, side), (network, orders)) in roster.networks.iter().zip(networks).zip(seen) {
            let bid_mw = offer_heat(units, members, network, orders, &mut side.offers)?;
            // Feed passes by the network, so it is one bid for power, whatever heat is worth.
            power.offers[members.feed_slot] = Offer::flat(-bid_mw, 0.0, TANK_FEED_BID);
        }
        Ok::<(), Error>(())
    })?;
    Ok(super::grid::place_shortfalls(world, roster, problem)?)
}

type HeatUnit<'a> = (&'a HeatSlot, &'a HeatPort, Or<&'a mut Heater, &'a mut FeedShare>);

/// One network's boilers and tanks. Returns the most power with which the boilers may feed the tanks.
#[inline]
fn offer_heat(
    units: &mut PreparedView<HeatUnit>,
    members: &Members,
    network: &Network,
    orders: &NetworkOrders,
    offers: &mut [HeatOffer],
) -> Result<f64, Error> {
    let (mut feed_mw, mut feed_heat_mw) = (0.0, 0.0);
    for ((&entity, boiler), order) in
        members.electric_boilers.iter().zip(&network.boilers).zip(&orders.boilers)
    {
        let Some((slot, port, Or::Left(heater))) = units.get_mut(entity) else {
            return Err(LACKING.into());
        };
        let direct_mw = ceiling_mw(&boiler.name, order.direct_mw, boiler.max_mw)?;
        heater.feed_ceiling_mw =
            ceiling_mw(&boiler.name, order.feed_mw, boiler.max_mw - direct_mw)?;
        offers[slot.0] = HeatOffer {
            offer: Offer::flat(0.0, (direct_mw * heater.efficiency).min(port.max_mw), 0.0),
            delivery: port.delivery,
            power_per_heat: 1.0 / heater.efficiency,
        };
        feed_mw += heater.feed_ceiling_mw;
        feed_heat_mw += heater.feed_ceiling_mw * heater.efficiency;
    }
    let room_mw: f64 = network.tanks.iter().map(|tank| tank.takes_mw).sum();
    let bid_mw = if feed_heat_mw > room_mw { feed_mw * (room_mw / feed_heat_mw) } else { feed_mw };
    for ((&entity, tank), order) in members.tanks.iter().zip(&network.tanks).zip(&orders.tanks) {
        let Some((slot, port, Or::Right(share))) = units.get_mut(entity) else {
            return Err(LACKING.into());
        };
        let mut offer = Offer::default();
        if bid_mw > 0.0 {
            share.0 = tank.takes_mw / room_mw;
        } else {
            offer = store_offer(tank, order)?;
            offer.max_mw = offer.max_mw.min(port.max_mw);
        }
        offers[slot.0] = HeatOffer { offer, delivery: port.delivery, power_per_heat: 0.0 };
    }
    Ok(bid_mw)
}

#[inline]
fn ceiling_mw(unit: &str, ordered_mw: f64, most_mw: f64) -> Result<f64, Error> {
    if ordered_mw >= 0.0 {
        Ok(ordered_mw.min(most_mw))
    } else {
        Err(refusal(unit, "a ceiling", ordered_mw))
    }
}

#[inline]
fn store_offer(store: &Store, order: &StoreOrder) -> Result<Offer, Error> {
    if !order.price.is_finite() {
        return Err(refusal(&store.name, "a price", order.price));
    } else if !(0.0..f64::INFINITY).contains(&order.price_per_mw) {
        return Err(refusal(&store.name, "a price_per_mw", order.price_per_mw));
    }
    Ok(Offer {
        min_mw: -ceiling_mw(&store.name, order.charge_mw, store.takes_mw)?,
        max_mw: ceiling_mw(&store.name, order.discharge_mw, store.gives_mw)?,
        quadratic: order.price_per_mw / 2.0,
        linear: order.price,
    })
}

#[cold]
fn refusal(unit: &str, what: &str, value: f64) -> Error {
    Error::Run(format!("the strategy gave {unit} {what} of {value}"))
}
