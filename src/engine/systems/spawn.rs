//! A model to a world, and to the empty problem that its entities fill in each step.

use hecs::World;

use super::schedule::Schedule;
use super::{grid, heat_demand, pipes, shortfalls};
use crate::engine::model::{Device, GridLosses, Model};
use crate::engine::strategy::{Network, Orders};
use crate::engine::world::{Limit, Market, NetworkId, Pass, Record, Spawner, StepContext, UnitId};
use crate::physics::grid::LossMatrix;
use crate::solve::dispatch::{Connection, Dispatcher, Losses, Solver};

pub(super) fn spawn(
    model: &Model,
    curve_offers: Option<usize>,
    solver: Solver,
    trace: bool,
) -> (World, StepContext, Schedule) {
    let mut spawner = Spawner::new(model.settings.curtailment_price, curve_offers);
    shortfalls::spawn(&mut spawner, model);
    if let Some(grid) = &model.grid {
        grid::spawn(&mut spawner, grid);
    }
    spawner.outlook.step_h = model.step_length().0;
    for network in &model.networks {
        spawner.outlook.networks.push(Network { name: network.name.clone(), ..Network::default() });
    }
    for (index, unit) in model.units.iter().enumerate() {
        spawner.name.clone_from(&unit.name);
        spawner.bus = model.grid.as_ref().and_then(|grid| grid.unit_buses[index]);
        if let Device::Wind(farm) = &unit.device {
            spawner.outlook.wind_capacity_mw += farm.capacity.0;
        }
        unit.device.spawn(&mut spawner);
        spawner.finish_unit();
    }
    for (index, network) in model.networks.iter().enumerate() {
        match &network.piping {
            Some(piping) => pipes::spawn(&mut spawner, model, NetworkId(index), piping),
            None => {
                heat_demand::spawn(&mut spawner, NetworkId(index), network, model.step_length())
            }
        }
    }
    let Spawner { world, mut problem, outlook, ports, systems, connections, .. } = spawner;
    problem.power.losses = model.losses.as_ref().map(|listed| losses(listed, &connections));
    let dispatcher = Dispatcher::new(&problem, solver, model.settings.tolerance_mw, trace);
    let context = StepContext {
        index: 0,
        length: model.step_length(),
        pass: Pass::Step,
        is_rehearsal: false,
        co2_price: 0.0,
        token_price: model.settings.token_price(),
        orders: Orders::sized_for(&outlook),
        outlook,
        overrides: Default::default(),
        is_controlled: false,
        market: Market { problem, dispatcher, effort: Default::default(), is_revised: false },
        ports,
        record: empty_record(model),
        refusal: None,
    };
    (world, context, Schedule::new(&systems))
}

/// A unit that makes several offers has its row and column of the matrix for each.
fn losses(listed: &GridLosses, all: &[(UnitId, Connection)]) -> Losses {
    let offers = listed.units.iter().enumerate().flat_map(|(row, unit)| {
        all.iter()
            .filter(move |(own, _)| own == unit)
            .map(move |&(_, connection)| (row, connection))
    });
    let (places, connections): (Vec<usize>, Vec<Connection>) = offers.unzip();
    let rows: Vec<&[f64]> = listed.matrix.rows().collect();
    let row = |&i: &usize| places.iter().map(|&j| rows[i][j]).collect();
    Losses { matrix: LossMatrix::new(&places.iter().map(row).collect::<Vec<_>>()), connections }
}

fn empty_record(model: &Model) -> Record {
    fn rows<Row: Clone + Default>(count: Option<usize>) -> Vec<Row> {
        vec![Row::default(); count.unwrap_or(0)]
    }
    let last = model.networks.iter().rev().find_map(|network| network.piping.as_ref());
    let layout = model.grid.as_ref().map(|grid| grid.layout());
    Record {
        step: 0,
        system: Default::default(),
        units: rows(Some(model.units.len())),
        networks: rows(Some(model.networks.len())),
        nodes: rows(last.map(|piping| piping.nodes.end)),
        pipes: rows(last.map(|piping| piping.pipes.end)),
        breaches: Vec::with_capacity(Limit::ALL.len() * model.networks.len()),
        buses: rows(layout.map(|layout| layout.buses.len())),
        store_values: Vec::new(),
        lines: rows(layout.map(|layout| layout.lines.len())),
    }
}
