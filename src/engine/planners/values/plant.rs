//! What ties one step to the next, as the planner takes it, and how a world stands.

use hecs::{Entity, World};

use crate::Error;
use crate::engine::devices::battery::RESERVE_TIME;
use crate::engine::devices::service::Status;
use crate::engine::devices::store::Level;
use crate::engine::devices::thermal::LastOutput;
use crate::engine::model::Model;
use crate::engine::planners::scout;
use crate::engine::world::{Blocks, UnitId};
use crate::solve::schedule::{self, Clock, Plant, Ramp, Reserve, State, SwitchingUnit};

/// The plant, and the unit behind each item of its lists.
#[derive(Debug, Default)]
pub(super) struct PlannedUnits {
    pub plant: Plant,
    pub stores: Vec<(UnitId, Entity)>,
    pub switching: Vec<(UnitId, Entity)>,
    pub ramped: Vec<(UnitId, Entity)>,
}

impl PlannedUnits {
    pub fn new(model: &Model, world: &World, quantile_weights: Vec<f64>) -> Result<Self, Error> {
        let entities = scout::unit_entities(world);
        let blocks = |id: UnitId| Ok::<_, Error>(world.get::<&Blocks>(entities[id.0])?.0.clone());
        let plant = Plant {
            step_h: model.step_length().0,
            steps: model.axis.steps,
            quantile_weights,
            shortfall_price: f64::INFINITY,
            token_price: model.settings.token_price(),
            ..Plant::default()
        };
        let mut own = Self { plant, ..Self::default() };
        for id in scout::stores(model) {
            let Some(store) = model.units[id.0].device.store() else { continue };
            let mut places = blocks(id)?;
            let reserve = scout::reserve_of(&places);
            places.retain(|&place| Some(place) != reserve);
            own.stores.push((id, entities[id.0]));
            own.plant.shortfall_price =
                own.plant.shortfall_price.min(model.final_shortfall_price(id));
            own.plant.stores.push(schedule::Store {
                places,
                floor_mwh: store.floor.0,
                ceiling_mwh: store.ceiling.0,
                max_charge_mw: store.max_charge.0,
                max_discharge_mw: store.max_discharge.0,
                charge_efficiency: store.charge_efficiency,
                discharge_efficiency: store.discharge_efficiency,
                retention: store.retention,
                final_mwh: store.last.0,
                reserve: reserve.map(|place| Reserve { place, hours: RESERVE_TIME.0 }),
                ..Default::default()
            });
        }
        for (id, unit) in (0..).map(UnitId).zip(&model.units) {
            if let Some(rules) = unit.device.commitment() {
                own.switching.push((id, entities[id.0]));
                own.plant.units.push(SwitchingUnit {
                    places: blocks(id)?,
                    start_cost: rules.start_cost,
                    cold_start_cost: rules.cold_start_cost,
                    cold_after: (rules.cold_start_cost != rules.start_cost)
                        .then_some(rules.cold_after_steps),
                    min_up: rules.min_up_steps,
                    min_down: rules.min_down_steps,
                });
            }
            if let Some(ramp) = unit.device.thermal().and_then(|own| own.ramp) {
                own.ramped.push((id, entities[id.0]));
                own.plant.ramps.push(Ramp { place: blocks(id)?[0], mw_per_step: ramp.0 });
            }
        }
        Ok(own)
    }

    pub fn state(&self, world: &World) -> Result<State, Error> {
        let mut state = State::default();
        for &(_, store) in &self.stores {
            state.levels_mwh.push(world.get::<&Level>(store)?.0.0);
        }
        for &(_, unit) in &self.switching {
            let Status { is_on, steps } = *world.get::<&Status>(unit)?;
            state.clocks.push(Clock { is_on, steps });
        }
        for &(_, unit) in &self.ramped {
            state.outputs_mw.push(world.get::<&LastOutput>(unit)?.0);
        }
        Ok(state)
    }
}
