//! Whether a unit runs: its availability, its breakdowns, and its starts and stops.

use hecs::World;
use serde::{Deserialize, Serialize};

use crate::engine::time::Profile;
use crate::engine::world::{Spawner, StepContext, Systems, UnitId, each};

#[derive(Debug, Clone)]
pub(crate) struct Service {
    /// The share of the unit in service, which scales its range and its fixed terms.
    pub available: Profile,
    /// None for a unit that is on whenever it is available.
    pub commitment: Option<Commitment>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Commitment {
    pub start_cost: f64,
    /// For a start after more than `cold_after_steps` off.
    pub cold_start_cost: f64,
    pub cold_after_steps: usize,
    pub min_up_steps: usize,
    pub min_down_steps: usize,
    pub initial: Status,
}

/// Whether a unit that starts and stops was on in the last step, and for how many it has been so.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Status {
    pub is_on: bool,
    pub steps: usize,
}

/// A unit's service in this step.
#[derive(Debug)]
pub(crate) struct InService {
    available: Profile,
    pub is_broken: bool,
    /// What the strategy has decided; always true without a commitment.
    pub is_on: bool,
}

impl Service {
    pub(super) fn spawn(&self, spawner: &mut Spawner) {
        let available = self.available.clone();
        spawner.add((InService { available, is_broken: false, is_on: true },));
        if let Some(commitment) = self.commitment {
            spawner.add((commitment, commitment.initial));
            spawner.schedule(&SYSTEMS);
        }
    }

    /// The share of its least output that it cannot avoid.
    pub(super) fn must_run(&self, step: usize) -> f64 {
        if self.commitment.is_some() { 0.0 } else { self.available.at(step) }
    }
}

impl InService {
    /// The share of the unit that could run.
    #[inline]
    pub fn available(&self, step: usize) -> f64 {
        if self.is_broken { 0.0 } else { self.available.at(step) }
    }

    /// The share of the unit that runs.
    #[inline]
    pub fn share(&self, step: usize) -> f64 {
        if self.is_on { self.available(step) } else { 0.0 }
    }
}

impl Commitment {
    /// Whether its minimum time is over.
    pub fn may_switch(&self, status: Status) -> bool {
        self.steps_held(status) == 0
    }

    fn steps_held(&self, status: Status) -> usize {
        if status.is_on { self.min_up_steps } else { self.min_down_steps }
            .saturating_sub(status.steps)
    }

    /// Of a start from `status`.
    pub fn cost_of_start(&self, status: Status) -> f64 {
        if status.steps > self.cold_after_steps { self.cold_start_cost } else { self.start_cost }
    }
}

/// If a minimum time binds the unit: whether it is on, and for how many more steps it must stay so.
pub(crate) fn held(world: &World, unit: UnitId) -> Option<(bool, usize)> {
    let mut units = world.query::<(&UnitId, &Commitment, &Status)>();
    let (_, rules, status) = units.iter().find(|(id, ..)| **id == unit)?;
    (!rules.may_switch(*status)).then(|| (status.is_on, rules.steps_held(*status)))
}

static SYSTEMS: Systems = Systems { advance: Some(count_starts), ..Systems::NONE };

/// Also audits the minimum times. A unit that is not available stops whatever they are.
fn count_starts(world: &mut World, step: &mut StepContext) {
    each!(world, |id: &UnitId, rules: &Commitment, service: &InService, status: &mut Status| {
        let (row, is_on) = (&mut step.record.units[id.0], service.share(step.index) > 0.0);
        if is_on != status.is_on
            && !rules.may_switch(*status)
            && service.available(step.index) > 0.0
        {
            step.refusal = Some((*id, "the audit found that it broke a minimum time".into()));
        }
        (row.commitment, row.started) = (Some(is_on), is_on && !status.is_on);
        row.start_cost = if row.started { rules.cost_of_start(*status) } else { 0.0 };
        row.cost += row.start_cost;
        let steps = if is_on == status.is_on { status.steps.saturating_add(1) } else { 1 };
        *status = Status { is_on, steps };
    });
}
