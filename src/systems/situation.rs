//! The situation rule: from the forecast, a ceiling for each electric boiler and store.

use hecs::{Entity, QueryOneError, World};

use super::Record;
use super::stores::{gives_mw, takes_mw};
use crate::dispatch::{PowerFloor, Problem};
use crate::scenario::model::{ElectricBoiler, Model, Store};
use crate::units::Hours;
use crate::world::{Ceiling, Heater, Level, Members, PowerSlot, Roster, Terms, Weather};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Situation {
    Release = -1,
    DirectHeat = 0,
    TankStorage = 1,
    BatteryStorage = 2,
}

pub(super) fn divide(
    world: &mut World,
    roster: &Roster,
    model: &Model,
    problem: &Problem,
    floors: &mut [PowerFloor],
    record: &mut Record,
) -> Result<(), QueryOneError> {
    let step = model.step_length();
    let boundary_mw = boundary_power_mw(world, roster, problem, floors)?;
    let mut surplus_mw = boundary_mw - problem.power.load_mw;
    for &exchange in &roster.exchanges {
        surplus_mw -= world.query_one_mut::<&Terms>(exchange)?.max_export_mw;
    }
    let (mut direct_mw, mut feed_mw) = (0.0, 0.0);
    if surplus_mw > 0.0 {
        for (members, side) in roster.networks.iter().zip(&problem.networks) {
            direct_mw += open_direct_heat(world, &members.electric_boilers, side.demand_mw)?;
            feed_mw += open_feed(world, members, step)?;
        }
    }
    let situation = if surplus_mw <= 0.0 {
        Situation::Release
    } else if surplus_mw <= direct_mw {
        Situation::DirectHeat
    } else if surplus_mw <= direct_mw + feed_mw {
        Situation::TankStorage
    } else {
        Situation::BatteryStorage
    };

    let (direct_share, feed_share) = match situation {
        Situation::Release => (0.0, 0.0),
        Situation::DirectHeat => (surplus_mw / direct_mw, 0.0),
        Situation::TankStorage | Situation::BatteryStorage => (1.0, 1.0),
    };
    for heater in world.query_mut::<&mut Heater>() {
        heater.direct_ceiling_mw *= direct_share;
        heater.feed_ceiling_mw *= feed_share;
    }
    type Stores<'a> = (&'a Store, &'a Level, &'a mut Ceiling, Option<&'a PowerSlot>);
    for (store, level, ceiling, on_grid) in world.query_mut::<Stores>() {
        let charges_from = on_grid.map_or(Situation::TankStorage, |_| Situation::BatteryStorage);
        *ceiling = Ceiling::default();
        if situation == Situation::Release {
            ceiling.discharge_mw = gives_mw(store, level, step);
        } else if situation >= charges_from {
            ceiling.charge_mw = takes_mw(store, level, step);
        }
    }
    (record.system.situation, record.system.boundary_power_mw) = (situation as i8, boundary_mw);
    Ok(())
}

/// The power that comes whether it is wanted or not.
fn boundary_power_mw(
    world: &mut World,
    roster: &Roster,
    problem: &Problem,
    floors: &mut [PowerFloor],
) -> Result<f64, QueryOneError> {
    let mut boundary_mw = 0.0;
    for (floor, side) in floors.iter_mut().zip(&problem.networks) {
        boundary_mw += floor.at(&side.chps, side.demand_mw);
    }
    for &generator in &roster.generators {
        boundary_mw += problem.power.offers[world.query_one_mut::<&PowerSlot>(generator)?.0].min_mw;
    }
    for &plant in &roster.renewables {
        boundary_mw += world.query_one_mut::<&Weather>(plant)?.forecast_mw;
    }
    Ok(boundary_mw)
}

/// Sets each boiler's direct ceiling to its direct power, and returns their sum.
fn open_direct_heat(
    world: &mut World,
    boilers: &[Entity],
    demand_mw: f64,
) -> Result<f64, QueryOneError> {
    share_out(world, boilers, demand_mw, |boiler, heater| {
        (boiler.direct.0, &mut heater.direct_ceiling_mw)
    })
}

/// Sets each boiler's feed ceiling to its part of the network's feed power, and returns that power.
fn open_feed(world: &mut World, members: &Members, step: Hours) -> Result<f64, QueryOneError> {
    let mut room_mw = 0.0;
    for &tank in &members.tanks {
        let (store, level) = world.query_one_mut::<(&Store, &Level)>(tank)?;
        room_mw += takes_mw(store, level, step);
    }
    share_out(world, &members.electric_boilers, room_mw, |boiler, heater| {
        (boiler.max.0 - heater.direct_ceiling_mw, &mut heater.feed_ceiling_mw)
    })
}

/// Gives each boiler the power that `rating` names, in the ceiling that it names, scaled down pro
/// rata where they would make more than `most_heat_mw`. Returns the sum of those ceilings.
fn share_out(
    world: &mut World,
    boilers: &[Entity],
    most_heat_mw: f64,
    rating: impl for<'a> Fn(&ElectricBoiler, &'a mut Heater) -> (f64, &'a mut f64),
) -> Result<f64, QueryOneError> {
    let (mut power_mw, mut heat_mw) = (0.0, 0.0);
    for &entity in boilers {
        let (boiler, heater) = world.query_one_mut::<(&ElectricBoiler, &mut Heater)>(entity)?;
        let efficiency = heater.efficiency;
        let (mw, ceiling_mw) = rating(boiler, heater);
        *ceiling_mw = mw;
        power_mw += mw;
        heat_mw += mw * efficiency;
    }
    if heat_mw <= most_heat_mw.max(0.0) {
        return Ok(power_mw);
    }
    let share = most_heat_mw.max(0.0) / heat_mw;
    for &entity in boilers {
        let (boiler, heater) = world.query_one_mut::<(&ElectricBoiler, &mut Heater)>(entity)?;
        *rating(boiler, heater).1 *= share;
    }
    Ok(power_mw * share)
}
