//! A step of the simulation. `step.rs` holds its order; the other files are what belongs to no one device.

mod audit;
mod compromise;
mod draw;
mod grid;
mod heat_demand;
mod outlook;
pub(crate) mod pipes;
mod policy;
mod rehearsal;
mod schedule;
mod shortfalls;
mod spawn;
mod state;
mod step;

pub(crate) use super::world::{
    BusRow, LineRow, NetworkRow, NodeRow, PipeRow, Record, SystemRow, UnitRow,
};
pub(crate) use draw::{AsForecast, ScenarioDraw};
#[cfg(test)]
pub(crate) use grid::{BusId, BusState, LineFlow, LineId, audit as audit_grid};
pub(crate) use policy::{Operator, Policy};
pub(crate) use shortfalls::limit as limit_shortfalls;
pub(crate) use state::State;
pub(crate) use step::{COLD_START_STEPS, Simulation};
