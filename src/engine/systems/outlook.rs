//! Gathers what a strategy is told about the step.

use hecs::{QueryOneError, World};

use super::Record;
use super::groups::Group;
use super::stores::{gives_mw, takes_mw};
use crate::engine::model::{Device, Model, Store};
use crate::engine::strategy::{self, Boiler, Network, Outlook};
use crate::engine::world::{HeatPort, Heater, Level, Roster, Seat, Terms, each};
use crate::solve::dispatch::{PowerFloor, Problem};
use crate::units::Hours;

/// An outlook with all that never changes filled in.
pub(super) fn sized_for(model: &Model) -> Outlook {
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

/// What follows from the units that may have changed.
pub(super) fn refit(
    world: &mut World,
    problem: &Problem,
    floors: &mut [PowerFloor],
    outlook: &mut Outlook,
) {
    each!(world, |seat: &Seat, heater: &Heater, port: &HeatPort| {
        outlook.networks[port.network.0].boilers[seat.0].efficiency = heater.efficiency;
    });
    floors.iter_mut().zip(&problem.networks).for_each(|(floor, side)| floor.fit(&side.chps));
}

#[inline]
pub(super) fn gather(
    world: &mut World,
    roster: &Roster,
    Record { step, units, groups, .. }: &Record,
    problem: &Problem,
    floors: &[PowerFloor],
    outlook: &mut Outlook,
) -> Result<(), QueryOneError> {
    outlook.step = *step;
    let step = Hours(outlook.step_h);
    let forecast_mw = |plants: &Group| plants.sum(units, |row| row.harvest.forecast_mw);
    let (wind_mw, solar_mw) = (forecast_mw(&groups.wind), forecast_mw(&groups.solar));
    outlook.wind_forecast_mw = wind_mw;
    let mut boundary_mw = wind_mw + solar_mw;
    for &slot in &roster.generator_slots {
        boundary_mw += problem.power.offers[slot].min_mw;
    }
    for ((network, side), floor) in outlook.networks.iter_mut().zip(&problem.networks).zip(floors) {
        network.demand_mw = side.demand_mw;
        boundary_mw += floor.at(side.demand_mw);
    }
    each!(world, |seat: &Seat, store: &Store, level: &Level, port: Option<&HeatPort>| {
        let seen = match port {
            Some(port) => &mut outlook.networks[port.network.0].tanks[seat.0],
            None => &mut outlook.batteries[seat.0],
        };
        seen.level_mwh = level.0.0;
        (seen.takes_mw, seen.gives_mw) =
            (takes_mw(store, level, step), gives_mw(store, level, step));
    });
    (outlook.load_mw, outlook.boundary_power_mw) = (problem.power.load_mw, boundary_mw);
    outlook.surplus_mw = boundary_mw - outlook.load_mw;
    for &exchange in &roster.exchanges {
        outlook.surplus_mw -= world.query_one_mut::<&Terms>(exchange)?.max_export_mw;
    }
    Ok(())
}
