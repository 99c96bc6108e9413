//! The plans that a run holds: one for the whole run, and a short one from its present state.

use std::ops::Range;
use std::sync::Arc;

use hecs::World;

use super::errors::ForecastErrors;
use super::forecast::{Expected, PipeForecast, Present, Scout};
use crate::Error;
use crate::engine::model::{Horizon, Model, StrategyChoice};
use crate::engine::systems::ScenarioDraw;
use crate::solve::schedule::{Plan, State};

/// After an event, a run that has a plan for its whole length plans so far from its present state,
/// and follows the first half of that.
const RECOVERY_H: f64 = 48.0;
const LEAST_RECOVERY_STEPS: usize = 4;

/// What depends on the forecasts alone, so that samples can share it.
#[derive(Clone)]
pub(crate) struct SharedPlan {
    errors: Arc<ForecastErrors>,
    /// None with a horizon, and where each sample has forecasts of its own.
    whole: Option<Result<Arc<WholeRun>, Error>>,
}

struct WholeRun {
    plan: Plan,
    pipes: PipeForecast,
}

impl SharedPlan {
    /// For a run that is not a sample. It plans in its first step.
    pub fn for_one_run(model: &Model) -> Self {
        let is_uncertain = model.uncertainty.is_stated;
        let errors =
            if is_uncertain { ForecastErrors::new(model) } else { ForecastErrors::default() };
        Self { errors: Arc::new(errors), whole: None }
    }

    /// None unless the strategy is store values.
    pub fn for_samples(model: &Arc<Model>) -> Option<Self> {
        let StrategyChoice::Values(horizon) = model.settings.strategy else { return None };
        let errors = Arc::new(ForecastErrors::new(model));
        let is_shared = horizon.is_none() && model.uncertainty.resampling.is_none();
        let whole = is_shared.then(|| WholeRun::new(model, &errors, None));
        Some(Self { errors, whole })
    }
}

impl WholeRun {
    /// From the run's start, wherever the run is, so that a checkpoint needs no plan.
    fn new(
        model: &Arc<Model>,
        errors: &Arc<ForecastErrors>,
        draw: Option<&dyn ScenarioDraw>,
    ) -> Result<Arc<Self>, Error> {
        let (mut scout, steps) = (Scout::new(model.clone(), errors.clone())?, 0..model.axis.steps);
        let (pipes, start) =
            (scout.foresee_pipes(None, steps.clone(), draw)?, scout.initial.clone());
        let present = &Present::default();
        let expected = Expected { scout: &mut scout, pipes: &pipes, draw, present, failure: None };
        Ok(Arc::new(Self { plan: plan(expected, steps, &start, None)?, pipes }))
    }
}

fn plan(
    mut expected: Expected,
    steps: Range<usize>,
    start: &State,
    longer: Option<&Plan>,
) -> Result<Plan, Error> {
    let plant = expected.scout.units.plant.clone();
    let plan = Plan::new(&plant, &mut expected, steps, start, longer);
    match expected.failure {
        Some(error) => Err(Error::Run(format!("looking ahead to {error}"))),
        None => plan.map_err(|cause| Error::Run(format!("no plan was found: {cause}"))),
    }
}

pub(super) struct Plans {
    model: Arc<Model>,
    shared: SharedPlan,
    horizon: Option<Horizon>,
    /// Made when it is first needed.
    scout: Option<Scout>,
    /// With the step at which it ceases to be followed.
    short: Option<(Plan, usize)>,
}

impl Plans {
    pub fn new(model: Arc<Model>, horizon: Option<Horizon>, shared: SharedPlan) -> Self {
        Self { model, shared, horizon, scout: None, short: None }
    }

    pub fn quantile_weights(&self) -> Vec<f64> {
        self.shared.errors.weights()
    }

    /// Makes the whole run's plan if there is to be one, and drops a short plan that is over.
    #[inline]
    pub fn update(
        &mut self,
        step: usize,
        is_cold: bool,
        draw: Option<&dyn ScenarioDraw>,
    ) -> Result<(), Error> {
        self.short.take_if(|(_, end)| is_cold || step >= *end);
        if self.horizon.is_none() {
            let SharedPlan { errors, whole } = &mut self.shared;
            whole
                .get_or_insert_with(|| WholeRun::new(&self.model, errors, draw))
                .as_ref()
                .map_err(Error::clone)?;
        }
        Ok(())
    }

    #[inline]
    pub fn whole(&self) -> Option<&Plan> {
        Some(&self.shared.whole.as_ref()?.as_ref().ok()?.plan)
    }

    #[inline]
    pub fn short(&self) -> Option<&Plan> {
        self.short.as_ref().map(|(plan, _)| plan)
    }

    #[inline]
    pub fn followed(&self) -> Result<&Plan, Error> {
        self.short()
            .or(self.whole())
            .ok_or_else(|| Error::Run("internal fault: there is no plan".into()))
    }

    /// Plans from the state of `world`.
    pub fn replan(
        &mut self,
        (world, start): (&World, &State),
        present: &Present,
        draw: Option<&dyn ScenarioDraw>,
    ) -> Result<(), Error> {
        let (model, step) = (&self.model, present.step);
        let (length, end) = match self.horizon {
            Some(own) => (own.steps, (step + 1).next_multiple_of(own.replan_steps)),
            None => {
                let steps =
                    ((RECOVERY_H / model.step_length().0) as usize).max(LEAST_RECOVERY_STEPS);
                (steps, step + steps / 2)
            }
        };
        let steps = step..model.axis.steps.min(step.saturating_add(length));
        let scout = match &mut self.scout {
            Some(scout) => scout,
            none => none.insert(Scout::new(model.clone(), self.shared.errors.clone())?),
        };
        let whole = self.shared.whole.as_ref().and_then(|whole| whole.as_deref().ok());
        let own_pipes;
        let pipes = match whole {
            Some(whole) => &whole.pipes,
            None => {
                own_pipes = scout.foresee_pipes(Some(world), steps.clone(), draw)?;
                &own_pipes
            }
        };
        let expected = Expected { scout, pipes, draw, present, failure: None };
        self.short = Some((plan(expected, steps, start, whole.map(|whole| &whole.plan))?, end));
        Ok(())
    }
}
