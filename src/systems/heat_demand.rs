//! What a network without pipes needs from its sources now: each load as it will be when the heat
//! arrives, and its loss.

use hecs::World;

use super::Pass;
use crate::scenario::model::Model;
use crate::units::{Mw, Mwh};
use crate::world::{DelayedLoads, HeatAccount, HeatDemand, InTransit};

pub(super) fn look_ahead(world: &mut World, model: &Model, step: usize, pass: Pass) {
    type Networks<'a> =
        (&'a DelayedLoads, &'a mut HeatDemand, &'a mut InTransit, &'a mut HeatAccount);
    for (loads, demand, in_transit, account) in world.query_mut::<Networks>() {
        let (mut drawn_mw, mut sent_mw, mut loss_mw) = (0.0, 0.0, 0.0);
        for load in &loads.0 {
            drawn_mw += load.demand_mw.at(step);
            sent_mw += load.sent_mw(step);
            loss_mw += load.loss.0;
        }
        demand.mw = sent_mw + loss_mw;
        if pass == Pass::Steady {
            continue;
        }
        let stored = in_transit.0 + Mw(sent_mw - drawn_mw) * model.step_length();
        in_transit.0 = Mwh(stored.0.max(0.0));
        (account.demand_mw, account.loss_mw) = (drawn_mw, loss_mw);
        account.stored_mwh = in_transit.0.0;
    }
}
