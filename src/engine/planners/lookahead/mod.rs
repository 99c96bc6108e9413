//! `strategy = "lookahead"`: a QP over the coming steps, made anew from time to time.

mod follow;
mod foresee;
mod plan;
mod preheat;
mod ramps;
mod stores;

use std::sync::Arc;

use hecs::{Entity, World};

use super::scout;
use crate::Error;
use crate::engine::model::{Horizon, Model};
use crate::engine::strategy::place_surplus;
use crate::engine::systems::pipes::Circuit;
use crate::engine::systems::{COLD_START_STEPS, Policy, ScenarioDraw, Simulation};
use crate::engine::world::StepContext;
use plan::Plan;

pub(super) struct Lookahead {
    horizon: Horizon,
    scout: Simulation,
    /// The networks whose supply temperature is planned.
    preheated: Vec<Entity>,
    plan: Plan,
    /// The step at which the plan starts.
    start: usize,
}

impl Lookahead {
    pub fn new(model: Arc<Model>, horizon: Horizon) -> Self {
        let mut scout = scout::new(model, None);
        // It runs too often to try out each start of a plant.
        scout.context.is_rehearsal = true;
        let mut preheated: Vec<_> = (scout.world.query::<(Entity, &Circuit)>().iter())
            .filter(|(_, circuit)| circuit.has_supply_range())
            .map(|(entity, circuit)| (circuit.id, entity))
            .collect();
        preheated.sort_unstable();
        let preheated = preheated.into_iter().map(|(_, entity)| entity).collect();
        Self { horizon, scout, preheated, plan: Plan::default(), start: 0 }
    }
}

impl Policy for Lookahead {
    /// Plans anew if it is time. At a cold start it always is, so a checkpoint needs no plan.
    fn prepare(
        &mut self,
        world: &mut World,
        step: &mut StepContext,
        draw: Option<&dyn ScenarioDraw>,
    ) -> Result<(), Error> {
        let index = step.index;
        if index.is_multiple_of(COLD_START_STEPS) || index.is_multiple_of(self.horizon.replan_steps)
        {
            scout::join(&mut self.scout, world, index)?;
            let steps = self.horizon.steps;
            let window = foresee::window(&mut self.scout, world, steps, &self.preheated, draw)?;
            (self.plan, self.start) = (plan::plan(&window).map_err(Error::Run)?, index);
        }
        self.keep_to_plan(world, step)
    }

    fn keep_to_plan(&mut self, world: &mut World, step: &mut StepContext) -> Result<(), Error> {
        for (&network, raises_k) in self.preheated.iter().zip(&self.plan.preheat_k) {
            world.get::<&mut Circuit>(network)?.raise_k =
                raises_k.get(step.index - self.start).copied().unwrap_or(0.0);
        }
        Ok(())
    }

    fn decide(&mut self, _: &mut World, step: &mut StepContext) -> Result<(), Error> {
        let StepContext { outlook, orders, market, .. } = step;
        let elapsed = step.index - self.start;
        // Only the rule's label for the step is kept.
        place_surplus(outlook, outlook.surplus_mw, orders);
        orders.free_boilers();
        for ((store, order), moves) in orders.stores(outlook).zip(&self.plan.stores) {
            moves
                .get(elapsed)
                .into_iter()
                .for_each(|planned| *order = follow::follow(store, planned, step.token_price));
        }
        let ramp_prices = self.plan.ramp_prices.iter().filter_map(|prices| prices.get(elapsed));
        ramp_prices.for_each(|price| price.add_to(&mut market.problem));
        Ok(())
    }
}
