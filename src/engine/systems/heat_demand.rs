//! A network without pipes. Its sources must give each load as it will be when the heat arrives,
//! and its loss.

use std::sync::Arc;

use hecs::World;
use serde::{Deserialize, Serialize};

use crate::engine::model::{HeatLoad, HeatSums, Network};
use crate::engine::time::Period;
use crate::engine::world::{NetworkId, Spawner, StepContext, Systems, each};
use crate::units::{Hours, Mw, Mwh};

#[derive(Debug)]
struct DelayedLoads {
    loads: Vec<HeatLoad>,
    /// Their sums over one period, where those are kept, and in this step.
    sums: Option<(Arc<[HeatSums]>, Period)>,
    now: HeatSums,
}

/// Heat that has been sent, and that the consumers have yet to draw.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct InTransit(Mwh);

pub(super) fn spawn(spawner: &mut Spawner, id: NetworkId, network: &Network, step: Hours) {
    let sent = network.loads.iter().map(|load| Mw(load.sent_before_start_mw()) * step);
    let in_transit = InTransit(sent.fold(Mwh(0.0), |sum, heat| sum + heat));
    let sums = network.sums.as_ref().map(|sums| (sums.clone(), Period::new(sums.len())));
    let loads = DelayedLoads { loads: network.loads.clone(), sums, now: HeatSums::default() };
    spawner.world.spawn((id, loads, in_transit));
    spawner.schedule(&SYSTEMS);
}

pub(super) fn drop_sums(world: &mut World) {
    world.query_mut::<&mut DelayedLoads>().into_iter().for_each(|loads| loads.sums = None);
}

static SYSTEMS: Systems = Systems { pose: Some(pose), advance: Some(advance), ..Systems::NONE };

fn pose(world: &mut World, step: &mut StepContext) {
    each!(world, |id: &NetworkId, delayed: &mut DelayedLoads| {
        delayed.now = match &delayed.sums {
            Some((sums, period)) => sums[period.wrap(step.index)],
            None => HeatSums::at(&delayed.loads, step.index),
        };
        step.market.ask_for_heat(*id, delayed.now.sent_mw + delayed.now.loss_mw);
    });
}

fn advance(world: &mut World, step: &mut StepContext) {
    each!(world, |id: &NetworkId, delayed: &DelayedLoads, in_transit: &mut InTransit| {
        let HeatSums { drawn_mw, sent_mw, loss_mw } = delayed.now;
        in_transit.0 = Mwh((in_transit.0 + Mw(sent_mw - drawn_mw) * step.length).0.max(0.0));
        let row = &mut step.record.networks[id.0];
        (row.demand_mw, row.loss_mw, row.stored_mwh) = (drawn_mw, loss_mw, in_transit.0.0);
        // No cold front travels: a shortfall counts when it is dispatched.
        (row.unserved_heat_mw, row.dumped_heat_mw) = step.market.heat_shortfalls_mw(*id);
        row.source_shortfall_mw = row.unserved_heat_mw;
    });
}
