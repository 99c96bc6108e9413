//! Decides whether a source behind cold or lossy pipes may run, by trying both on the forecasts.
//!
//! Warming the pipes is paid at once and pays back slowly, and their cold water reaches consumers
//! hours later. No one step's dispatch can weigh that.

use super::draw::{FromNow, ScenarioDraw};
use super::pipes::{self, Leave, Permit, Request};
use super::policy::SoleOperator;
use super::state::Snapshot;
use super::step::Simulation;
use crate::Error;

/// Each is tried in turn, until one is long enough for the source to pay.
const SPANS_H: [f64; 3] = [12.0, 48.0, 192.0];
/// A source is held back only to save more than this share of the cost.
const LEAST_GAIN: f64 = 1e-3;
/// A refusal lasts this share of the longest span that was tried.
const REFUSAL_SHARE: usize = 4;

impl Simulation {
    pub(super) fn answer(
        &mut self,
        request: Request,
        draw: Option<&dyn ScenarioDraw>,
    ) -> Result<(), Error> {
        let permit = if self.context.is_rehearsal {
            Permit {
                until: usize::MAX,
                leave: if request.is_missed || !request.was_idle {
                    Leave::Free
                } else {
                    Leave::Refused
                },
                is_final: false,
            }
        } else {
            (self.context.is_rehearsal, self.is_filled) = (true, true);
            let (now, start) = (self.context.index, Snapshot::of(&self.world));
            let permit = self.weigh(request, &start, draw);
            start.restore(&mut self.world);
            (self.context.index, self.context.is_rehearsal, self.is_filled) = (now, false, false);
            self.reopen_step(draw)?;
            permit.map_err(|error| Error::Run(format!("looking ahead to {error}")))?
        };
        pipes::grant(&mut self.world, request, permit);
        Ok(())
    }

    fn weigh(
        &mut self,
        request: Request,
        start: &Snapshot,
        draw: Option<&dyn ScenarioDraw>,
    ) -> Result<Permit, Error> {
        let now = self.context.index;
        let (left, mut steps) = (self.model.axis.steps - now, 0);
        for span_h in SPANS_H {
            steps = ((span_h / self.context.length.0).ceil() as usize).max(2 * steps).min(left);
            let mut best = (f64::INFINITY, Permit::default());
            let slow = request.has_cold_spur.then_some(Leave::SlowStart);
            for leave in [Leave::Free].into_iter().chain(slow).chain([Leave::Refused]) {
                let permit = Permit { until: now + steps, leave, is_final: true };
                let cost = self.rehearse(request, permit, (start, now), draw)?;
                if best.0 == f64::INFINITY || cost < best.0 - LEAST_GAIN * best.0.abs() {
                    best = (cost, permit);
                }
            }
            if best.1.leave != Leave::Refused {
                return Ok(Permit { is_final: request.is_missed, ..best.1 });
            } else if steps == left {
                break;
            }
        }
        let until = now + steps.div_ceil(REFUSAL_SHARE);
        Ok(Permit { until, leave: Leave::Refused, is_final: request.is_missed })
    }

    /// The cost while a permit lasts, and for half as long again with the source held back: what
    /// it has left in the pipes shows only then.
    fn rehearse(
        &mut self,
        request: Request,
        permit: Permit,
        (start, now): (&Snapshot, usize),
        draw: Option<&dyn ScenarioDraw>,
    ) -> Result<f64, Error> {
        start.restore(&mut self.world);
        self.context.index = now;
        pipes::lift_caps(&mut self.world);
        pipes::grant(&mut self.world, request, permit);
        let mut cost = 0.0;
        for step in now..self.model.axis.steps.min(permit.until + (permit.until - now).div_ceil(2))
        {
            if step == permit.until {
                pipes::grant(
                    &mut self.world,
                    request,
                    Permit { until: usize::MAX, leave: Leave::Refused, is_final: false },
                );
            }
            self.step_as(&mut SoleOperator, Some(&mut FromNow { draw, now }))?;
            cost += self.record().system.total_cost;
        }
        Ok(cost)
    }
}
