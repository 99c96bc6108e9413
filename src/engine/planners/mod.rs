//! The strategies as the engine runs them, and the choice among them.

mod lookahead;
mod rules;
mod scout;

use std::sync::Arc;

use super::model::{Model, StrategyChoice};
use super::strategy::{SituationRule, Strategy, Threshold};
use super::systems::{Policy, Simulation};
use crate::Solver;
use lookahead::Lookahead;
use rules::Custom;

impl Simulation {
    pub fn new(model: Arc<Model>, solver: Solver, trace: bool) -> Self {
        let policy: Box<dyn Policy> = match model.settings.strategy {
            StrategyChoice::Situation => Box::new(SituationRule),
            StrategyChoice::Threshold { share } => Box::new(Threshold { share }),
            StrategyChoice::Lookahead(horizon) => Box::new(Lookahead::new(model.clone(), horizon)),
            StrategyChoice::Values(_) => Box::new(rules::IdleStores),
        };
        Self::with_policy(model, solver, trace, policy)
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
