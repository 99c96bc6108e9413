//! Gathers what a strategy is told about the step.

use hecs::{Entity, QueryOneError, World};

use super::stores::{gives_mw, takes_mw};
use crate::dispatch::{PowerFloor, Problem};
use crate::scenario::model::{Device, Model, Store};
use crate::strategy::{self, Boiler, Network, Outlook};
use crate::units::Hours;
use crate::world::{Heater, Level, PowerSlot, Roster, Terms, Weather};

/// An outlook with all that never changes filled in.
pub(super) fn room_for(model: &Model) -> Outlook {
    let networks = model
        .networks
        .iter()
        .map(|network| Network { name: network.name.clone(), ..Network::default() });
    let mut outlook = Outlook {
        step_h: model.step_length().0,
        networks: networks.collect(),
        ..Outlook::default()
    };
    for unit in &model.units {
        let name = unit.name.clone();
        match &unit.device {
            Device::Wind(farm) => outlook.wind_capacity_mw += farm.capacity.0,
            Device::Battery(_) => {
                outlook.batteries.push(strategy::Store { name, ..Default::default() })
            }
            Device::Tank(id, _) => {
                outlook.networks[id.0].tanks.push(strategy::Store { name, ..Default::default() })
            }
            Device::ElectricBoiler(id, boiler) => {
                let (max_mw, direct_mw) = (boiler.max.0, boiler.direct.0);
                outlook.networks[id.0].boilers.push(Boiler {
                    name,
                    max_mw,
                    direct_mw,
                    efficiency: 0.0,
                });
            }
            _ => {}
        }
    }
    outlook
}

pub(super) fn gather(
    world: &mut World,
    roster: &Roster,
    step: usize,
    problem: &Problem,
    floors: &mut [PowerFloor],
    outlook: &mut Outlook,
) -> Result<(), QueryOneError> {
    outlook.step = step;
    let step = Hours(outlook.step_h);
    outlook.wind_forecast_mw = forecast_mw(world, &roster.wind)?;
    let mut boundary_mw = outlook.wind_forecast_mw + forecast_mw(world, &roster.solar)?;
    for &generator in &roster.generators {
        boundary_mw += problem.power.offers[world.query_one_mut::<&PowerSlot>(generator)?.0].min_mw;
    }
    read_stores(world, &roster.batteries, step, &mut outlook.batteries)?;
    for (i, network) in outlook.networks.iter_mut().enumerate() {
        let (members, side) = (&roster.networks[i], &problem.networks[i]);
        network.demand_mw = side.demand_mw;
        boundary_mw += floors[i].at(&side.chps, side.demand_mw);
        read_stores(world, &members.tanks, step, &mut network.tanks)?;
        for (boiler, &entity) in network.boilers.iter_mut().zip(&members.electric_boilers) {
            boiler.efficiency = world.query_one_mut::<&Heater>(entity)?.efficiency;
        }
    }
    (outlook.load_mw, outlook.boundary_power_mw) = (problem.power.load_mw, boundary_mw);
    outlook.surplus_mw = boundary_mw - outlook.load_mw;
    for &exchange in &roster.exchanges {
        outlook.surplus_mw -= world.query_one_mut::<&Terms>(exchange)?.max_export_mw;
    }
    Ok(())
}

fn forecast_mw(world: &mut World, plants: &[Entity]) -> Result<f64, QueryOneError> {
    plants
        .iter()
        .try_fold(0.0, |sum, &plant| Ok(sum + world.query_one_mut::<&Weather>(plant)?.forecast_mw))
}

fn read_stores(
    world: &mut World,
    entities: &[Entity],
    step: Hours,
    stores: &mut [strategy::Store],
) -> Result<(), QueryOneError> {
    for (seen, &entity) in stores.iter_mut().zip(entities) {
        let (store, level) = world.query_one_mut::<(&Store, &Level)>(entity)?;
        seen.level_mwh = level.0.0;
        (seen.takes_mw, seen.gives_mw) =
            (takes_mw(store, level, step), gives_mw(store, level, step));
    }
    Ok(())
}
