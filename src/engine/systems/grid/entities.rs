//! Buses and lines as entities.

use hecs::World;

use crate::engine::model::Model;
use crate::engine::model::grid::PowerGrid;
use crate::engine::world::{DUMPED_SLOT, Spawner, UNSERVED_SLOT};
use crate::solve::dispatch::{GridSide, Part, Solution};

#[derive(Debug, Clone, Copy)]
pub(crate) struct BusId(pub usize);

#[derive(Debug, Clone, Copy)]
pub(crate) struct LineId(pub usize);

/// How the dispatch left a bus.
#[derive(Debug, Default)]
pub(crate) struct BusState {
    pub angle_rad: f64,
    pub unserved_mw: f64,
    pub dumped_mw: f64,
}

/// A line's DC flow, from its `from` bus.
#[derive(Debug, Default)]
pub(crate) struct LineFlow {
    pub mw: f64,
}

/// The parts are each bus's unserved power and each bus's dumped power. The units' will follow.
pub(crate) fn spawn(spawner: &mut Spawner, grid: &PowerGrid) {
    let buses = grid.layout().buses.len();
    let shortfall = |offer| (0..buses).map(move |bus| Part { offer, bus, share: 0.0 });
    spawner.problem.power.grid = Some(GridSide {
        flow: grid.flow.clone(),
        loads_mw: vec![0.0; buses],
        parts: shortfall(UNSERVED_SLOT).chain(shortfall(DUMPED_SLOT)).collect(),
        feeders: vec![Vec::new(); spawner.problem.networks.len()],
    });
    for side in &mut spawner.problem.networks {
        side.offer_connections = vec![None; side.offers.len()];
    }
    for bus in 0..buses {
        spawner.world.spawn((BusId(bus), BusState::default()));
    }
    for line in 0..grid.layout().lines.len() {
        spawner.world.spawn((LineId(line), LineFlow::default()));
    }
}

/// Sets each bus's angle and shortfalls, and each line's flow.
pub(crate) fn carry(world: &mut World, model: &Model, solution: &Solution) {
    let Some(grid) = &model.grid else { return };
    let answer = &solution.grid;
    for (id, state) in world.query_mut::<(&BusId, &mut BusState)>() {
        *state = BusState {
            angle_rad: answer.angles_rad[id.0],
            unserved_mw: answer.parts_mw[id.0],
            dumped_mw: -answer.parts_mw[answer.angles_rad.len() + id.0],
        };
    }
    for (id, flow) in world.query_mut::<(&LineId, &mut LineFlow)>() {
        flow.mw = grid.flow.flow_mw(id.0, &answer.angles_rad);
    }
}
