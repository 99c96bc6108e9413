//! The units that start and stop, as they stand in a step.

use hecs::World;

use super::plant::PlannedUnits;
use crate::engine::devices::service::{Commitment, InService, Status};
use crate::engine::model::Model;
use crate::engine::world::{StepContext, UnitId, each};
use crate::solve::schedule::Plan;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Switch {
    pub was_on: bool,
    pub is_on: bool,
    /// What it must be, by its availability, its minimum time or a controller.
    pub held: Option<bool>,
    /// Of a start now.
    pub start_cost: f64,
}

/// In the order of the plan's switching units.
#[derive(Debug, Default)]
pub(super) struct Switches {
    pub all: Vec<Switch>,
    pub forced: Vec<Option<bool>>,
    /// By unit of the model, its place in these lists.
    places: Vec<usize>,
    /// Under which a controller sets each.
    keys: Vec<String>,
}

impl Switches {
    pub fn new(model: &Model, units: &PlannedUnits) -> Self {
        let (count, mut places) = (units.switching.len(), vec![0; model.units.len()]);
        units.switching.iter().enumerate().for_each(|(place, (id, _))| places[id.0] = place);
        let keys = units.switching.iter().map(|(id, _)| model.units[id.0].switch_key()).collect();
        Self { all: vec![Switch::default(); count], forced: vec![None; count], places, keys }
    }

    pub fn read(&mut self, world: &mut World, step: &StepContext) {
        each!(world, |id: &UnitId, rules: &Commitment, status: &Status, service: &InService| {
            let place = self.places[id.0];
            self.forced[place] = step.overrides.get(&self.keys[place]).map(|&on| on != 0.0);
            let held = if service.available(step.index) == 0.0 {
                Some(false)
            } else if rules.may_switch(*status) {
                self.forced[place]
            } else {
                Some(status.is_on)
            };
            let (was_on, start_cost) = (status.is_on, rules.cost_of_start(*status));
            self.all[place] = Switch { was_on, is_on: was_on, held, start_cost };
        });
    }

    /// Whether they were as planned in the last step, and may be so in this one.
    pub fn were_planned(&self, plan: &Plan, step: usize) -> bool {
        let with = |step: usize| self.all.iter().zip(plan.on(step));
        with(step).all(|(switch, &on)| switch.held.is_none_or(|held| held == on))
            && (step == plan.steps().start
                || with(step - 1).all(|(switch, &on)| switch.was_on == on))
    }

    /// As far as each is free. Returns whether that is a change.
    pub fn follow(&mut self, on: &[bool]) -> bool {
        let mut is_changed = false;
        for (switch, &on) in self.all.iter_mut().zip(on) {
            let on = switch.held.unwrap_or(on);
            is_changed |= std::mem::replace(&mut switch.is_on, on) != on;
        }
        is_changed
    }

    pub fn write(&self, world: &mut World) {
        each!(world, |id: &UnitId, _: &Commitment, service: &mut InService| {
            service.is_on = self.all[self.places[id.0]].is_on;
        });
    }
}
