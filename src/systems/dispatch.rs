//! Offers boilers and stores within their ceilings, clears the step, and sets every port.

use hecs::{QueryOneError, World};

use super::Record;
use crate::Error;
use crate::dispatch::{Dispatcher, HeatOffer, Offer, Problem, Solution};
use crate::scenario::model::NetworkId;
use crate::world::{
    Ceiling, ChpSlot, DUMPED_SLOT, HeatBalance, HeatPort, HeatSlot, Heater, LastOutput, Members,
    PowerPort, PowerSlot, Roster, UNSERVED_SLOT,
};

/// Stores bid next to nothing for a MWh, so they take only what would be curtailed, tanks first,
/// and give before any fuel is burnt. These bids are in no reported cost.
const TANK_FEED_BID: f64 = 0.002;
const STORE_PRICE: f64 = 0.001;

pub(super) fn clear(
    world: &mut World,
    roster: &Roster,
    problem: &mut Problem,
    dispatcher: &mut Dispatcher,
    record: &mut Record,
) -> Result<(), Error> {
    offer_within_ceilings(world, roster, problem)?;
    record.system.effort = dispatcher.solve(problem).map_err(Error::Run)?;
    let solution = dispatcher.solution();
    set_ports(world, solution);
    for (members, answer) in roster.networks.iter().zip(&solution.networks) {
        let (slot, balance) =
            world.query_one_mut::<(&PowerSlot, &mut HeatBalance)>(members.network)?;
        *balance = HeatBalance {
            price: answer.heat_price,
            unserved_mw: answer.offers_mw[UNSERVED_SLOT],
            dumped_mw: -answer.offers_mw[DUMPED_SLOT],
        };
        let (fed_mw, ceiling_mw) =
            (-solution.offers_mw[slot.0], -problem.power.offers[slot.0].min_mw);
        if fed_mw > 0.0 {
            feed_tanks(world, members, fed_mw / ceiling_mw)?;
        }
    }
    record.system.power_price = solution.power_price;
    record.system.unserved_power_mw = solution.offers_mw[UNSERVED_SLOT];
    record.system.dumped_power_mw = -solution.offers_mw[DUMPED_SLOT];
    Ok(())
}

fn offer_within_ceilings(
    world: &mut World,
    roster: &Roster,
    problem: &mut Problem,
) -> Result<(), QueryOneError> {
    let Problem { power, networks } = problem;
    for &battery in &roster.batteries {
        let (slot, ceiling) = world.query_one_mut::<(&PowerSlot, &Ceiling)>(battery)?;
        power.offers[slot.0] = Offer::flat(-ceiling.charge_mw, ceiling.discharge_mw, STORE_PRICE);
    }
    for (members, side) in roster.networks.iter().zip(networks) {
        for &tank in &members.tanks {
            let (slot, port, ceiling) =
                world.query_one_mut::<(&HeatSlot, &HeatPort, &Ceiling)>(tank)?;
            let offer = Offer::flat(0.0, ceiling.discharge_mw.min(port.max_mw), STORE_PRICE);
            side.offers[slot.0] = HeatOffer { offer, delivery: port.delivery, power_per_heat: 0.0 };
        }
        // Feed passes by the network, so it is one bid for power, whatever heat is worth.
        let mut feed_mw = 0.0;
        for &boiler in &members.electric_boilers {
            let (slot, port, heater) =
                world.query_one_mut::<(&HeatSlot, &HeatPort, &Heater)>(boiler)?;
            let heat_mw = (heater.direct_ceiling_mw * heater.efficiency).min(port.max_mw);
            side.offers[slot.0] = HeatOffer {
                offer: Offer::flat(0.0, heat_mw, 0.0),
                delivery: port.delivery,
                power_per_heat: 1.0 / heater.efficiency,
            };
            feed_mw += heater.feed_ceiling_mw;
        }
        let slot = world.query_one_mut::<&PowerSlot>(members.network)?;
        power.offers[slot.0] = Offer::flat(-feed_mw, 0.0, TANK_FEED_BID);
    }
    Ok(())
}

fn set_ports(world: &mut World, solution: &Solution) {
    type Last<'a> = Option<&'a mut LastOutput>;
    let remember = |last: Last, mw: f64| last.into_iter().for_each(|last| last.0 = Some(mw));
    for (slot, port, last) in world.query_mut::<(&PowerSlot, &mut PowerPort, Last)>() {
        port.mw = solution.offers_mw[slot.0];
        remember(last, port.mw);
    }
    type Heaters<'a> = Option<(&'a Heater, &'a mut PowerPort)>;
    for (slot, port, last, heater) in world.query_mut::<(&HeatSlot, &mut HeatPort, Last, Heaters)>()
    {
        let NetworkId(network) = port.network;
        (port.mw, port.feed_mw) = (solution.networks[network].offers_mw[slot.0], 0.0);
        remember(last, port.mw);
        if let Some((heater, power)) = heater {
            power.mw = -port.mw / heater.efficiency;
        }
    }
    for (slot, heat, power, last) in
        world.query_mut::<(&ChpSlot, &mut HeatPort, &mut PowerPort, Last)>()
    {
        let point = solution.networks[heat.network.0].chps[slot.0];
        (heat.mw, power.mw) = (point.heat, point.power);
        remember(last, point.power);
    }
}

/// Runs each boiler's feed at `share` of its ceiling, and splits the heat among the tanks by theirs.
fn feed_tanks(world: &mut World, members: &Members, share: f64) -> Result<(), QueryOneError> {
    let (mut heat_mw, mut room_mw) = (0.0, 0.0);
    for &boiler in &members.electric_boilers {
        let (heater, power, heat) =
            world.query_one_mut::<(&Heater, &mut PowerPort, &mut HeatPort)>(boiler)?;
        let drawn_mw = heater.feed_ceiling_mw * share;
        heat.feed_mw = drawn_mw * heater.efficiency;
        heat.mw += heat.feed_mw;
        power.mw -= drawn_mw;
        heat_mw += heat.feed_mw;
    }
    for &tank in &members.tanks {
        room_mw += world.query_one_mut::<&Ceiling>(tank)?.charge_mw;
    }
    for &tank in &members.tanks {
        let (ceiling, heat) = world.query_one_mut::<(&Ceiling, &mut HeatPort)>(tank)?;
        heat.feed_mw = -heat_mw * (ceiling.charge_mw / room_mw);
        heat.mw += heat.feed_mw;
    }
    Ok(())
}
