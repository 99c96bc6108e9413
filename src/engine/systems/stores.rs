//! The levels of tanks and batteries.

use hecs::World;

use crate::engine::model::{Model, Store};
use crate::engine::world::{HeatPort, Level, PowerPort, each};
use crate::units::{Hours, Mw, Mwh, greater, lesser};

/// Standing losses.
pub(super) fn leak(world: &mut World) {
    each!(world, |store: &Store, level: &mut Level| {
        level.0 = level.0 * store.retention;
    });
}

/// The most that a store can take in over a step.
pub(super) fn takes_mw(store: &Store, level: &Level, step: Hours) -> f64 {
    let room = (store.ceiling - level.0) / step / store.charge_efficiency;
    lesser(greater(room.0, 0.0), store.max_charge.0)
}

/// The most that a store can give out over a step.
pub(super) fn gives_mw(store: &Store, level: &Level, step: Hours) -> f64 {
    let stock = (level.0 - store.floor) / step * store.discharge_efficiency;
    lesser(greater(stock.0, 0.0), store.max_discharge.0)
}

/// Moves each level by what was dispatched.
pub(super) fn charge(world: &mut World, model: &Model) {
    let step = model.step_length();
    each!(world, |store: &Store,
                  level: &mut Level,
                  power: Option<&PowerPort>,
                  heat: Option<&HeatPort>| {
        let given = Mw(power.map_or(0.0, |port| port.mw) + heat.map_or(0.0, |port| port.mw)) * step;
        let drawn = if given.0 > 0.0 {
            given / store.discharge_efficiency
        } else {
            given * store.charge_efficiency
        };
        // Emptying a store can overshoot by a rounding error.
        level.0 = Mwh((level.0 - drawn).0.max(0.0));
    });
}
