//! Buses and lines as entities, and the places of everything else on them.

use hecs::{Entity, World};

use super::{ChpSlot, DUMPED_SLOT, HeatPort, HeatSlot, Heater, PowerSlot, Roster, UNSERVED_SLOT};
use crate::engine::model::UnitId;
use crate::engine::model::grid::PowerGrid;
use crate::solve::dispatch::{GridSide, Part, Problem};

/// A place among the grid's buses: that of a bus itself, or of the one that a unit is on.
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

/// The places of a bus's shortfalls among the grid's parts.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ShortfallParts {
    pub unserved: usize,
    pub dumped: usize,
}

/// A line's DC flow, from its `from` bus.
#[derive(Debug, Default)]
pub(crate) struct LineFlow {
    pub mw: f64,
}

/// The parts are each bus's unserved power, each bus's dumped power, and then the units'.
pub(super) fn spawn(world: &mut World, roster: &Roster, grid: &PowerGrid, problem: &mut Problem) {
    let buses = grid.layout().buses.len();
    let shortfall = |offer| (0..buses).map(move |bus| Part { offer, bus, share: 0.0 });
    let mut parts: Vec<Part> = shortfall(UNSERVED_SLOT).chain(shortfall(DUMPED_SLOT)).collect();
    let mut feeders = vec![Vec::new(); problem.networks.len()];
    for side in &mut problem.networks {
        side.chp_connections = vec![0; side.chps.len()];
        side.offer_connections = vec![None; side.offers.len()];
    }
    let units = world.query_mut::<(Entity, &UnitId)>().into_iter();
    let mut units: Vec<_> =
        units.filter_map(|(entity, id)| Some((id.0, entity, grid.unit_buses[id.0]?))).collect();
    units.sort_unstable();
    for (_, entity, bus) in units {
        if let Ok(slot) = world.get::<&PowerSlot>(entity) {
            parts.push(Part { offer: slot.0, bus, share: 1.0 });
        }
        if let Ok(port) = world.get::<&HeatPort>(entity) {
            let network = port.network.0;
            let (side, buses) = (&mut problem.networks[network], &mut feeders[network]);
            let connection = buses.iter().position(|&known| known == bus).unwrap_or_else(|| {
                buses.push(bus);
                buses.len() - 1
            });
            if let Ok(slot) = world.get::<&ChpSlot>(entity) {
                side.chp_connections[slot.0] = connection;
            }
            if let (Ok(slot), Ok(mut heater)) =
                (world.get::<&HeatSlot>(entity), world.get::<&mut Heater>(entity))
            {
                side.offer_connections[slot.0] = Some(connection);
                heater.feed_part = Some(parts.len());
                parts.push(Part { offer: roster.networks[network].feed_slot, bus, share: 0.0 });
            }
        }
        // The entity was found in this world a moment ago.
        world.insert_one(entity, BusId(bus)).ok();
    }
    for bus in 0..buses {
        let places = ShortfallParts { unserved: bus, dumped: buses + bus };
        world.spawn((BusId(bus), BusState::default(), places));
    }
    for line in 0..grid.layout().lines.len() {
        world.spawn((LineId(line), LineFlow::default()));
    }
    let (flow, loads_mw) = (grid.flow.clone(), vec![0.0; buses]);
    problem.power.grid = Some(GridSide { flow, loads_mw, parts, feeders });
}
