//! The systems of a grid with buses and lines. Without one, each returns at once.

mod ac_check;
mod audit;
mod place;
mod rows;
mod stranded;
#[cfg(test)]
mod tests;

use hecs::World;

use crate::engine::model::Model;
use crate::engine::world::{BusId, BusState, LineFlow, LineId, ShortfallParts};
use crate::solve::dispatch::Solution;

pub(super) use ac_check::AcCheck;
pub(super) use audit::audit;
pub(super) use place::{place_loads, place_shortfalls};
pub(crate) use rows::{AcRow, BusRow, LineRow};
pub(super) use stranded::Stranded;

/// Sets each bus's angle and shortfalls, and each line's flow.
pub(super) fn carry(world: &mut World, model: &Model, solution: &Solution) {
    let Some(grid) = &model.grid else { return };
    let answer = &solution.grid;
    for (id, parts, state) in world.query_mut::<(&BusId, &ShortfallParts, &mut BusState)>() {
        *state = BusState {
            angle_rad: answer.angles_rad[id.0],
            unserved_mw: answer.parts_mw[parts.unserved],
            dumped_mw: -answer.parts_mw[parts.dumped],
        };
    }
    for (id, flow) in world.query_mut::<(&LineId, &mut LineFlow)>() {
        flow.mw = grid.flow.flow_mw(id.0, &answer.angles_rad);
    }
}
