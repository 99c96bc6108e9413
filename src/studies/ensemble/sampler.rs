//! One sample of a scenario, from its first step to its last.

use std::sync::Arc;

use super::draw::{Distributions, Draw};
use crate::engine::model::Model;
use crate::engine::planners::SharedPlan;
use crate::engine::systems::{Record, Simulation};
use crate::watch::Watch;
use crate::{Error, Totals};

/// The samples of one scenario under one seed. Each depends on its number alone.
pub(crate) struct Sampler {
    pub(super) model: Arc<Model>,
    pub(super) distributions: Distributions,
    plan: Option<SharedPlan>,
    seed: u64,
}

impl Sampler {
    pub fn new(model: &Arc<Model>, seed: u64) -> Self {
        Self {
            model: model.clone(),
            distributions: Distributions::new(model),
            plan: SharedPlan::for_samples(model),
            seed,
        }
    }

    pub fn totals(&self, sample: u64, watch: &dyn Watch) -> Result<Totals, Error> {
        self.run(sample, |_| watch.go_on())?
    }

    /// Shows each step to `observe`, whose error is the outer one. The inner is the sample's own.
    pub(super) fn run(
        &self,
        sample: u64,
        mut observe: impl FnMut(&Record) -> Result<(), Error>,
    ) -> Result<Result<Totals, Error>, Error> {
        let model = &self.model;
        let mut simulation = Simulation::for_sample(model.clone(), self.plan.as_ref());
        let mut draw = Draw::new(model, &self.distributions, self.seed, sample);
        let (mut totals, step_length) = (Totals::default(), model.step_length());
        for _ in 0..model.axis.steps {
            if let Err(error) = simulation.step_with(Some(&mut draw)) {
                return Ok(Err(error));
            }
            totals.add(simulation.record(), step_length);
            observe(simulation.record())?;
        }
        Ok(Ok(totals))
    }
}
