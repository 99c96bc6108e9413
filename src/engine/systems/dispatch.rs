//! Clears the step, and sets every port.

use hecs::{Entity, Or, World};

use super::{FeedLimits, Record};
use crate::Error;
use crate::engine::compromise::Compromise;
use crate::engine::model::{Model, NetworkId};
use crate::engine::world::{
    ChpSlot, DUMPED_SLOT, FeedRoom, HeatBalance, HeatPort, HeatSlot, Heater, LACKING, LastOutput,
    PowerPort, PowerSlot, Roster, UNSERVED_SLOT, Varies, Weather, each, view,
};
use crate::solve::dispatch::{Dispatcher, Place, Problem, Solution};

/// None unless the objective is fuzzy.
pub(super) fn compromise(world: &mut World, model: &Model) -> Option<Compromise> {
    let settings = model.settings.fuzzy?;
    let mut wind: Vec<usize> =
        world.query_mut::<(&PowerSlot, &Weather)>().into_iter().map(|(slot, _)| slot.0).collect();
    wind.sort_unstable();
    let shortfalls = [UNSERVED_SLOT, DUMPED_SLOT];
    let heat = (0..model.networks.len())
        .flat_map(|network| shortfalls.map(|offer| Place::Heat { network, offer }));
    Some(Compromise::new(settings, wind, heat.chain(shortfalls.map(Place::Power))))
}

/// Carries out what the dispatcher holds, or the compromise that starts from it.
pub(super) fn clear(
    world: &mut World,
    roster: &Roster,
    problem: &mut Problem,
    dispatcher: &mut Dispatcher,
    feed_limits: &mut FeedLimits,
    compromise: Option<&mut Compromise>,
    record: &mut Record,
) -> Result<(), Error> {
    let system = &mut record.system;
    feed_limits.split(world, problem, dispatcher, &mut system.effort)?;
    // Prices are those of the least cost. A compromise's own would show its weights, not costs.
    system.power_price = dispatcher.solution().power_price;
    for (row, answer) in record.networks.iter_mut().zip(&dispatcher.solution().networks) {
        row.heat_price = answer.heat_price;
    }
    for (row, &price) in record.buses.iter_mut().zip(&dispatcher.solution().grid.prices) {
        row.power_price = price;
    }
    if let Some(compromise) = compromise {
        if let Some(grid) = &mut problem.power.grid {
            grid.pin(UNSERVED_SLOT, &dispatcher.solution().grid);
            grid.pin(DUMPED_SLOT, &dispatcher.solution().grid);
        }
        system.memberships =
            compromise.strike(problem, dispatcher, &mut system.effort).map_err(Error::Run)?;
        super::grid::place_shortfalls(world, roster, problem)?;
    }
    let solution = dispatcher.solution();
    set_ports(world, solution);
    if roster.has_varying {
        remember_outputs(world);
    }
    each!(world, |id: &NetworkId, balance: &mut HeatBalance| {
        let offers_mw = &solution.networks[id.0].offers_mw;
        (balance.unserved_mw, balance.dumped_mw) =
            (offers_mw[UNSERVED_SLOT], -offers_mw[DUMPED_SLOT]);
    });
    if record.step == 0 {
        // This prepares its queries, so that no later step allocates.
        feed_tanks(world, &[], &[], 0.0, &[]);
    }
    for members in &roster.networks {
        let fed_mw = -solution.offers_mw[members.feed_slot];
        if fed_mw > 0.0 {
            feed_tanks(
                world,
                &members.electric_boilers,
                &members.tanks,
                fed_mw,
                &solution.grid.parts_mw,
            )
            .ok_or(LACKING)?;
        }
    }
    system.unserved_power_mw = solution.offers_mw[UNSERVED_SLOT];
    system.dumped_power_mw = -solution.offers_mw[DUMPED_SLOT];
    Ok(())
}

#[inline]
fn set_ports(world: &mut World, solution: &Solution) {
    let (offers_mw, networks) = (&solution.offers_mw[..], &solution.networks[..]);
    each!(world, |slot: &PowerSlot, port: &mut PowerPort| port.mw = offers_mw[slot.0]);
    each!(world, |slot: &HeatSlot, port: &mut HeatPort| {
        (port.mw, port.feed_mw) = (networks[port.network.0].offers_mw[slot.0], 0.0);
    });
    each!(world, |heater: &Heater, heat: &HeatPort, power: &mut PowerPort| {
        power.mw = -heat.mw / heater.efficiency;
    });
    each!(world, |slot: &ChpSlot, heat: &mut HeatPort, power: &mut PowerPort| {
        let point = networks[heat.network.0].chps[slot.0];
        (heat.mw, power.mw) = (point.heat, point.power);
    });
}

/// A ramp starts from a unit's power, or from its heat if it makes no power.
fn remember_outputs(world: &mut World) {
    each!(world, |last: &mut LastOutput, port: Or<&PowerPort, &HeatPort>, _: &Varies| {
        last.0 = Some(match port {
            Or::Left(power) | Or::Both(power, _) => power.mw,
            Or::Right(heat) => heat.mw,
        });
    });
}

/// Splits the power among the boilers by their ceilings, and its heat among the tanks by their room.
fn feed_tanks(
    world: &mut World,
    feeding: &[Entity],
    fed: &[Entity],
    fed_mw: f64,
    parts_mw: &[f64],
) -> Option<()> {
    let heat_mw = view!(world, |boilers: (&Heater, &mut PowerPort, &mut HeatPort)| {
        let (mut ceilings_mw, mut heat_mw) = (0.0, 0.0);
        for &boiler in feeding {
            ceilings_mw += boilers.get_mut(boiler)?.0.feed_ceiling_mw;
        }
        for &boiler in feeding {
            let (heater, power, heat) = boilers.get_mut(boiler)?;
            // On a grid with lines, the dispatch has said which boiler draws it.
            let drawn_mw = heater
                .feed_part
                .map_or(fed_mw * (heater.feed_ceiling_mw / ceilings_mw), |part| -parts_mw[part]);
            heat.feed_mw = drawn_mw * heater.efficiency;
            heat.mw += heat.feed_mw;
            power.mw -= drawn_mw;
            heat_mw += heat.feed_mw;
        }
        Some(heat_mw)
    })?;
    view!(world, |tanks: (&FeedRoom, &mut HeatPort)| {
        let mut room_mw = 0.0;
        for &tank in fed {
            room_mw += tanks.get_mut(tank)?.0.mw;
        }
        for &tank in fed {
            let (room, heat) = tanks.get_mut(tank)?;
            heat.feed_mw = -heat_mw * (room.mw / room_mw);
            heat.mw = heat.feed_mw;
        }
        Some(())
    })
}
