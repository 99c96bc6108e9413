//! What a network without pipes needs from its sources now: each load as it will be when the heat
//! arrives, and its loss.

use hecs::World;

use super::Pass;
use crate::scenario::model::{HeatSums, Model};
use crate::units::{Mw, Mwh};
use crate::world::{DelayedLoads, HeatAccount, HeatDemand, InTransit, each};

pub(super) fn look_ahead(world: &mut World, model: &Model, step: usize, pass: Pass) {
    each!(world, |delayed: &DelayedLoads,
                  demand: &mut HeatDemand,
                  in_transit: &mut InTransit,
                  account: &mut HeatAccount| {
        let HeatSums { drawn_mw, sent_mw, loss_mw } = match &delayed.sums {
            Some((sums, period)) => sums[period.wrap(step)],
            None => HeatSums::at(&delayed.loads, step),
        };
        demand.mw = sent_mw + loss_mw;
        if pass == Pass::Step {
            let stored = in_transit.0 + Mw(sent_mw - drawn_mw) * model.step_length();
            in_transit.0 = Mwh(stored.0.max(0.0));
            (account.demand_mw, account.loss_mw) = (drawn_mw, loss_mw);
            account.stored_mwh = in_transit.0.0;
        }
    });
}
