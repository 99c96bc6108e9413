//! `strategy = "values"`: stores offer what their energy will be worth, and units start and stop, by
//! a plan from `solve::schedule`.

mod errors;
mod events;
mod forecast;
mod mps;
mod plans;
mod plant;
mod policy;
mod rescue;
mod switches;

use std::sync::Arc;

use hecs::World;

use crate::Error;
use crate::engine::model::{Horizon, Model};
use crate::engine::systems::{Policy, ScenarioDraw};
use crate::engine::world::StepContext;
use crate::solve::schedule::STORE_OFFERS;
use events::Review;
use policy::Values;

pub(crate) use mps::write_mps;
pub(crate) use plans::SharedPlan;

pub(super) struct StoreValues {
    model: Arc<Model>,
    horizon: Option<Horizon>,
    shared: SharedPlan,
    /// Set up in the first step, when there is a world.
    values: Option<Values>,
    review: Review,
}

impl StoreValues {
    pub fn new(model: Arc<Model>, horizon: Option<Horizon>, shared: SharedPlan) -> Self {
        Self { model, horizon, shared, values: None, review: Review::Fresh }
    }
}

impl Policy for StoreValues {
    fn prepare(
        &mut self,
        world: &mut World,
        step: &mut StepContext,
        draw: Option<&dyn ScenarioDraw>,
    ) -> Result<(), Error> {
        self.review = Review::Fresh;
        let values = match &mut self.values {
            Some(values) => values,
            none => none.insert(Values::new(
                self.model.clone(),
                self.horizon,
                self.shared.clone(),
                world,
            )?),
        };
        values.prepare(world, step, draw)
    }

    fn keep_to_plan(&mut self, world: &mut World, step: &mut StepContext) -> Result<(), Error> {
        self.values.iter_mut().try_for_each(|values| values.keep_to_plan(world, step))
    }

    fn decide(&mut self, world: &mut World, step: &mut StepContext) -> Result<(), Error> {
        self.values.iter().try_for_each(|values| values.decide(world, step))
    }

    fn review(
        &mut self,
        world: &mut World,
        step: &StepContext,
        draw: Option<&dyn ScenarioDraw>,
    ) -> Result<bool, Error> {
        let Some(values) = self.values.as_mut().filter(|own| !own.switches.all.is_empty()) else {
            return Ok(false);
        };
        let is_switched = self.review.go_on(values, world, step, draw)?;
        if is_switched {
            values.switches.write(world);
        }
        Ok(is_switched)
    }

    fn conclude(&mut self, step: &mut StepContext) -> Result<(), Error> {
        self.values.iter().try_for_each(|values| values.conclude(step))
    }

    fn curve_offers(&self) -> Option<usize> {
        Some(STORE_OFFERS)
    }
}
