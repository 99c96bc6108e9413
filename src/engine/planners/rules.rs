//! The strategies that see one step at a time.

use hecs::World;

use crate::Error;
use crate::engine::model::{Model, StrategyChoice};
use crate::engine::strategy::{Orders, SituationRule, Strategy, Threshold};
use crate::engine::systems::Policy;
use crate::engine::world::{Pass, StepContext};

impl Policy for SituationRule {
    fn decide(&mut self, _: &mut World, step: &mut StepContext) -> Result<(), Error> {
        Strategy::decide(self, &step.outlook, &mut step.orders)
    }

    fn follows_congestion(&self) -> bool {
        true
    }
}

impl Policy for Threshold {
    fn decide(&mut self, _: &mut World, step: &mut StepContext) -> Result<(), Error> {
        Strategy::decide(self, &step.outlook, &mut step.orders)
    }
}

/// Boilers run wherever that pays, and stores stand idle.
pub(super) struct IdleStores {
    pub curve_offers: Option<usize>,
}

impl Policy for IdleStores {
    fn decide(&mut self, _: &mut World, step: &mut StepContext) -> Result<(), Error> {
        step.orders.free_boilers();
        Ok(())
    }

    fn curve_offers(&self) -> Option<usize> {
        self.curve_offers
    }
}

/// A user's own strategy.
pub(super) struct Custom {
    own: Box<dyn Strategy>,
    /// The user's may count its steps, so it must not see the search for the pipes' steady state,
    /// a rehearsal, or a step that the pipes have posed anew.
    steady: Box<dyn Policy>,
    /// With pipes: its last orders, and their step.
    last: Option<(usize, Orders)>,
    has_pipes: bool,
}

impl Custom {
    pub fn new(model: &Model, own: Box<dyn Strategy>) -> Self {
        let steady: Box<dyn Policy> = match model.settings.strategy {
            StrategyChoice::Situation => Box::new(SituationRule),
            StrategyChoice::Threshold { share } => Box::new(Threshold { share }),
            _ => Box::new(IdleStores { curve_offers: None }),
        };
        Self { own, steady, last: None, has_pipes: model.has_pipes() }
    }
}

impl Policy for Custom {
    fn decide(&mut self, world: &mut World, step: &mut StepContext) -> Result<(), Error> {
        if let Some((_, orders)) = self.last.as_ref().filter(|(index, _)| *index == step.index) {
            step.orders.clone_from(orders);
            return Ok(());
        } else if step.pass == Pass::Steady || step.is_rehearsal {
            return self.steady.decide(world, step);
        }
        self.own.decide(&step.outlook, &mut step.orders)?;
        self.last = self.has_pipes.then(|| (step.index, step.orders.clone()));
        step.orders.check(&step.outlook)
    }
}
