//! What a network without pipes needs from its sources now: each load as it will be when the heat
//! arrives, and its loss.

use hecs::World;

use super::Pass;
use crate::engine::model::{HeatSums, Model};
use crate::engine::world::{DelayedLoads, HeatDemand, InTransit, each};
use crate::units::{Mw, Mwh};

pub(super) fn look_ahead(world: &mut World, model: &Model, step: usize, pass: Pass) {
    each!(world, |delayed: &DelayedLoads, demand: &mut HeatDemand, in_transit: &mut InTransit| {
        let HeatSums { drawn_mw, sent_mw, loss_mw } = match &delayed.sums {
            Some((sums, period)) => sums[period.wrap(step)],
            None => HeatSums::at(&delayed.loads, step),
        };
        demand.mw = sent_mw + loss_mw;
        if pass == Pass::Step {
            let stored = in_transit.heat + Mw(sent_mw - drawn_mw) * model.step_length();
            *in_transit = InTransit { heat: Mwh(stored.0.max(0.0)), drawn_mw, loss_mw };
        }
    });
}
