//! Holds back a source whose heat would cost more than the dispatch can see.
//!
//! Within a step, a cap eases a main or the pumps that its share overloads. Over many steps, a
//! permit says whether it may run at all: its pipes may be cold, or lose more than it saves.

use super::circuit::{Circuit, W_PER_MW};
use super::water::{Leave, Permit, Recall};
use crate::Error;
use crate::engine::world::{NetworkId, StepContext, UNSERVED_SLOT};
use crate::physics::heat::Water;
use crate::solve::dispatch::Place;

const MAX_CAPS: usize = 8;
/// What a slow start gives, as a share of what the consumers take.
const SLOW_START: f64 = 0.2;
/// Less heat or power than this is the solver's rounding.
const NOTHING_MW: f64 = 1e-4;

/// A source that needs a permit, or has been refused one and is now missed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Request {
    pub network: NetworkId,
    pub source: usize,
    pub was_idle: bool,
    pub has_cold_spur: bool,
    /// Whether the step lacks heat or power without it.
    pub is_missed: bool,
}

impl Circuit {
    pub(super) fn lift_caps(&mut self) {
        self.caps_mw.fill(f64::INFINITY);
        self.caps_left = if self.piping.layout.has_shared_limits() { MAX_CAPS } else { 0 };
    }

    /// The most that a source may give, beside the limits of its own pipes.
    pub(super) fn allowed_mw(
        &self,
        source: usize,
        recall: &Recall,
        water: &[Water],
        step: usize,
    ) -> f64 {
        match recall.permit(source, step) {
            Some(Permit { leave: Leave::Refused, .. }) => 0.0,
            Some(Permit { leave: Leave::SlowStart, .. })
                if self.network.has_cold_spur(source, water) =>
            {
                self.caps_mw[source].min(SLOW_START * self.network.consumed_w() / W_PER_MW)
            }
            _ => self.caps_mw[source],
        }
    }

    /// After a dispatch. Returns whether a cap has changed, so that the step must be posed anew.
    pub(super) fn cap_sources(
        &mut self,
        water: &[Water],
        step: &StepContext,
    ) -> Result<bool, Error> {
        let Some(left) = self.caps_left.checked_sub(1) else { return Ok(false) };
        let lacking_mw = step.record.networks[self.id.0].source_shortfall_mw;
        if lacking_mw > NOTHING_MW {
            // The others cannot make up for it, and colder water would only raise the flow.
            self.caps_left = 0;
            self.caps_mw.iter_mut().for_each(|cap_mw| *cap_mw += lacking_mw);
            return Ok(self.caps_mw.iter().any(|cap_mw| cap_mw.is_finite()));
        }
        let relief = self.network.find_relief(water).map_err(|cause| self.fault(cause))?;
        let Some((source, factor)) = relief else { return Ok(false) };
        self.caps_mw[source] =
            (factor * self.given_w[source] / W_PER_MW).min(0.998 * self.caps_mw[source]);
        self.caps_left = left;
        Ok(true)
    }

    /// After a dispatch: the source to decide on, if any. The one that has been idle comes first.
    pub(super) fn request(
        &self,
        shares: &[f64],
        recall: &Recall,
        water: &[Water],
        step: &StepContext,
    ) -> Option<Request> {
        if self.sources.len() < 2 {
            return None;
        }
        let lacking_mw = step.record.networks[self.id.0]
            .source_shortfall_mw
            .max(step.market.solution().offers_mw[UNSERVED_SLOT]);
        let requests = (0..self.sources.len()).filter_map(|source| {
            let was_idle = shares[source] == 0.0;
            let is_missed = match recall.permit(source, step.index) {
                Some(Permit {
                    leave: Leave::Refused | Leave::SlowStart, is_final: false, ..
                }) if lacking_mw > NOTHING_MW => true,
                None if self.given_w[source] > 0.0
                    && self.network.has_costly_way(source, was_idle, water)
                    && self.can_give_less(source, step) =>
                {
                    false
                }
                _ => return None,
            };
            let has_cold_spur = self.network.has_cold_spur(source, water);
            Some(Request { network: self.id, source, was_idle, has_cold_spur, is_missed })
        });
        requests.min_by_key(|request| !request.was_idle)
    }

    fn can_give_less(&self, source: usize, step: &StepContext) -> bool {
        self.sources[source].iter().map(|port| &step.ports[port.0]).any(|port| {
            let least_mw = |place: &Place| match *place {
                Place::Heat { network, offer } => {
                    step.market.problem.networks[network].offers[offer].offer.min_mw
                }
                _ => 0.0,
            };
            port.injected_mw > port.places.iter().map(least_mw).sum::<f64>().max(0.0) + NOTHING_MW
        })
    }
}
