//! The two parties that a step consults: its strategy, and the operator that runs it.

use hecs::World;

use super::draw::ScenarioDraw;
use crate::Error;
use crate::engine::world::{Market, StepContext};

/// A strategy as the engine sees it: it sets stores' offers and units' states before the dispatch.
pub(crate) trait Policy: Send {
    /// Before the units are posed. It may plan, and switch units.
    fn prepare(
        &mut self,
        _: &mut World,
        _: &mut StepContext,
        _: Option<&dyn ScenarioDraw>,
    ) -> Result<(), Error> {
        Ok(())
    }

    /// In place of [`Self::prepare`] in a rehearsal, which may go past the plan: keeps to the plan
    /// that there is, and makes no new one.
    fn keep_to_plan(&mut self, _: &mut World, _: &mut StepContext) -> Result<(), Error> {
        Ok(())
    }

    /// Fills in the orders, which come closed, from the outlook.
    fn decide(&mut self, world: &mut World, step: &mut StepContext) -> Result<(), Error>;

    /// After the dispatch. Returns whether it has switched a unit, so that the step is posed anew.
    fn review(
        &mut self,
        _: &mut World,
        _: &StepContext,
        _: Option<&dyn ScenarioDraw>,
    ) -> Result<bool, Error> {
        Ok(false)
    }

    /// At the step's end, to add to its record.
    fn conclude(&mut self, _: &mut StepContext) -> Result<(), Error> {
        Ok(())
    }

    /// Whether wind behind a full line should open the sinks that can reach it.
    fn follows_congestion(&self) -> bool {
        false
    }

    /// How many offers a store makes, if it offers a value curve.
    fn curve_offers(&self) -> Option<usize> {
        None
    }
}

/// Who runs the step. The defaults are for one who runs the whole system; when the control centres
/// run apart, each exchanges messages with the others at these points.
pub(crate) trait Operator {
    fn decide(
        &mut self,
        policy: &mut dyn Policy,
        world: &mut World,
        step: &mut StepContext,
    ) -> Result<(), Error> {
        policy.decide(world, step)
    }

    fn clear(&mut self, market: &mut Market) -> Result<(), Error> {
        market.clear()
    }

    /// Writes the rows of the feeders, before the audit.
    fn meter(&mut self, _: &World, _: &mut StepContext) -> Result<(), Error> {
        Ok(())
    }

    /// After the audit.
    fn report(&mut self, _: &StepContext) -> Result<(), Error> {
        Ok(())
    }
}

pub(super) struct SoleOperator;

impl Operator for SoleOperator {}
