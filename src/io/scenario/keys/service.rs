//! When a unit runs: its availability, its breakdowns, and its starts and stops.

use schemars::JsonSchema;
use serde::Deserialize;

use super::series::SeriesKeys;
use super::uncertainty::Outage;
use super::unit::Entity;
use crate::engine::devices::service::{self, Status};
use crate::io::scenario::quantity::Quantity;
use crate::units::Hours;

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Service {
    /// The share of the unit in service, which scales its limits and its fixed terms. At 0 it is off and costs nothing. Default: 1.
    pub available: Option<SeriesKeys>,
    /// Lets the unit start and stop. Default: it is on whenever it is available.
    pub commitment: Option<Commitment>,
    /// Random breakdowns in a Monte Carlo run. Default: none.
    pub outage: Option<Outage>,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default)]
pub(in crate::io::scenario) struct Commitment {
    /// The cost of each start.
    #[schemars(range(min = 0))]
    pub start_cost: f64,
    /// The least time for which it runs once started. Times are rounded up to whole steps.
    pub min_up_h: Hours,
    /// The least time for which it stands once stopped.
    pub min_down_h: Hours,
    /// The cost of a start after more than `cold_after_h` off. Default: `start_cost`.
    #[schemars(range(min = 0))]
    pub cold_start_cost: Option<f64>,
    /// Required with `cold_start_cost`.
    pub cold_after_h: Option<Hours>,
    /// Whether it runs before the first step.
    pub initially_on: bool,
    /// For how long it has then been on, or off. Default: so long that no time binds.
    pub initial_h: Option<Hours>,
}

impl Service {
    pub(super) fn check(&self, entity: &mut dyn Entity) -> service::Service {
        let shares = Quantity::between(0.0, 1.0);
        service::Service {
            available: entity.series_or("available", &self.available, 1.0, shares),
            commitment: self.commitment.as_ref().map(|keys| keys.check(entity)),
        }
    }
}

impl Commitment {
    fn check(&self, entity: &mut dyn Entity) -> service::Commitment {
        match (self.cold_start_cost, self.cold_after_h) {
            (Some(_), None) => entity.error("commitment.cold_start_cost", "needs `cold_after_h`"),
            (None, Some(_)) => entity.error("commitment.cold_after_h", "needs `cold_start_cost`"),
            (Some(cold), _) if cold < self.start_cost => {
                let cause = format!("{cold} is below start_cost, which is {}", self.start_cost);
                entity.error("commitment.cold_start_cost", &cause);
            }
            _ => {}
        }
        // Less a rounding error, so that 0.1 h is one step of 6 minutes.
        let steps = |time: Hours| (time.0 / entity.step_h() - 1e-9).ceil().max(0.0) as usize;
        service::Commitment {
            start_cost: self.start_cost,
            cold_start_cost: self.cold_start_cost.unwrap_or(self.start_cost),
            cold_after_steps: self.cold_after_h.map_or(0, steps),
            min_up_steps: steps(self.min_up_h),
            min_down_steps: steps(self.min_down_h),
            initial: Status {
                is_on: self.initially_on,
                steps: self.initial_h.map_or(u32::MAX as usize, steps),
            },
        }
    }
}
