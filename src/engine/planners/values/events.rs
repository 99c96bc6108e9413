//! How the plan gives way, where a step as planned would leave load unserved or energy dumped.

use hecs::World;

use super::policy::Values;
use super::rescue::{Next, Rescue};
use crate::Error;
use crate::engine::devices::thermal::Burner;
use crate::engine::strategy::Store;
use crate::engine::systems::ScenarioDraw;
use crate::engine::world::{DUMPED_SLOT, NetworkId, RESERVE_SLOT, StepContext, UNSERVED_SLOT};

/// A level this share of a store's size from the plan's is the plan's.
const ON_PLAN_SHARE: f64 = 1e-6;

/// How far the review of a step has come.
#[derive(Debug, Default)]
pub(super) enum Review {
    #[default]
    Fresh,
    Replanned,
    Rescuing(Rescue),
    Done,
}

impl Review {
    /// Returns whether a unit was switched, so that the step must be dispatched again.
    pub fn go_on(
        &mut self,
        values: &mut Values,
        world: &mut World,
        step: &StepContext,
        draw: Option<&dyn ScenarioDraw>,
    ) -> Result<bool, Error> {
        let (is_short, is_dumping) = shortfalls(values, step);
        let is_any_free = values.switches.all.iter().any(|switch| switch.held.is_none());
        if matches!(self, Self::Fresh) {
            *self = Self::Replanned;
            if (is_short || is_dumping) && is_any_free && !is_as_planned(values, step)? {
                values.replan(world, step, draw, true)?;
                if values.switches.follow(values.plans.followed()?.on(step.index)) {
                    return Ok(true);
                }
            }
        }
        let mut cost = 0.0;
        if is_short || matches!(self, Self::Rescuing(_)) {
            cost = step.market.solution().objective(&step.market.problem) * step.length.0;
        }
        if matches!(self, Self::Replanned) && is_short {
            *self = Self::Rescuing(Rescue::new(cost));
        }
        let Self::Rescuing(rescue) = self else { return Ok(false) };
        let was_trial = rescue.tried.is_some();
        if let Some(unit) = rescue.tried {
            cost += cost_of_running(values, world, step, unit)?;
        }
        match rescue.go_on(cost, &mut values.switches.all) {
            Next::Trial => {}
            Next::Started => *self = Self::Replanned,
            Next::NoGain => *self = Self::Done,
        }
        Ok(was_trial || !matches!(self, Self::Done))
    }
}

/// Whether anything goes unserved, and whether anything is dumped.
fn shortfalls(values: &Values, step: &StepContext) -> (bool, bool) {
    let (settings, solution) = (&values.model.settings, step.market.solution());
    let power = (solution.offers_mw[UNSERVED_SLOT], -solution.offers_mw[DUMPED_SLOT]);
    let heat = (0..solution.networks.len()).map(|id| step.market.heat_shortfalls_mw(NetworkId(id)));
    let (mut unserved_mw, dumped_mw) = heat.fold(power, |sum, own| (sum.0 + own.0, sum.1 + own.1));
    if settings.reserve.is_some() {
        unserved_mw -= solution.blocks_mw[RESERVE_SLOT];
    }
    (unserved_mw > settings.tolerance_mw, dumped_mw > settings.tolerance_mw)
}

/// Whether the plan saw this very step, and so has chosen its shortfalls.
fn is_as_planned(values: &Values, step: &StepContext) -> Result<bool, Error> {
    let plan = values.plans.followed()?;
    let is_on_plan = |(store, seen): (usize, &Store)| {
        let own = &values.units.plant.stores[store];
        let off_mwh = seen.level_mwh - plan.level_mwh(step.index - 1, store) * own.retention;
        off_mwh.abs() <= ON_PLAN_SHARE * own.ceiling_mwh
    };
    let is_forecast_true =
        step.record.units.iter().all(|row| row.harvest.available_mw == row.harvest.forecast_mw);
    Ok(is_forecast_true
        && !step.is_controlled
        && (step.index == plan.steps().start || step.outlook.stores().enumerate().all(is_on_plan)))
}

/// What running a unit in this step brings beside its dispatch: its no-load cost, and unless the plan
/// has it on next anyway, its start and the rest of its minimum time.
fn cost_of_running(
    values: &Values,
    world: &World,
    step: &StepContext,
    unit: usize,
) -> Result<f64, Error> {
    let (plan, switch) = (values.plans.followed()?, values.switches.all[unit]);
    let burner = world.get::<&Burner>(values.units.switching[unit].1).ok();
    let no_load_cost =
        burner.map_or(0.0, |own| own.no_load_cost(step.index, step.co2_price)) * step.length.0;
    let is_due = plan.steps().contains(&(step.index + 1)) && plan.on(step.index + 1)[unit];
    Ok(if switch.was_on || is_due {
        no_load_cost
    } else {
        switch.start_cost + no_load_cost * values.units.plant.units[unit].min_up.max(1) as f64
    })
}
