//! The strategies as the engine runs them, and the choice among them.

mod lookahead;
mod rules;
mod scout;
mod values;

use std::sync::Arc;

use super::model::{Model, StrategyChoice};
use super::strategy::{SituationRule, Strategy, Threshold};
use super::systems::{Policy, Simulation};
use crate::Solver;
use lookahead::Lookahead;
use rules::Custom;
use values::StoreValues;

pub(crate) use values::{SharedPlan, write_mps};

impl Simulation {
    pub fn new(model: Arc<Model>, solver: Solver, trace: bool) -> Self {
        let policy: Box<dyn Policy> = match model.settings.strategy {
            StrategyChoice::Situation => Box::new(SituationRule),
            StrategyChoice::Threshold { share } => Box::new(Threshold { share }),
            StrategyChoice::Lookahead(horizon) => Box::new(Lookahead::new(model.clone(), horizon)),
            StrategyChoice::Values(horizon) => {
                Box::new(StoreValues::new(model.clone(), horizon, SharedPlan::for_one_run(&model)))
            }
        };
        Self::with_policy(model, solver, trace, policy)
    }

    /// One of the samples that share `plan`, if their strategy has one.
    pub fn for_sample(model: Arc<Model>, plan: Option<&SharedPlan>) -> Self {
        let (StrategyChoice::Values(horizon), Some(plan)) = (model.settings.strategy, plan) else {
            return Self::new(model, Solver::Lambda, false);
        };
        let policy = StoreValues::new(model.clone(), horizon, plan.clone());
        Self::with_policy(model, Solver::Lambda, false, Box::new(policy))
    }

    /// With a strategy in place of the one that the scenario names.
    pub fn with_strategy(
        model: Arc<Model>,
        solver: Solver,
        trace: bool,
        strategy: Box<dyn Strategy>,
    ) -> Self {
        let policy = Custom::new(&model, strategy);
        Self::with_policy(model, solver, trace, Box::new(policy))
    }
}
