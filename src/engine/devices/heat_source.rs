//! Waste or solar heat, which may be left unused.

use hecs::World;

use super::kind::{Capability, DeviceKind};
use crate::engine::time::Profile;
use crate::engine::world::{NetworkId, PortId, Spawner, StepContext, Systems, UnitId, each};
use crate::solve::dispatch::Offer;

#[derive(Debug, Clone)]
pub(crate) struct HeatSource {
    pub network: NetworkId,
    pub available_mw: Profile,
    /// For a MWh that is used.
    pub price: Profile,
}

struct Offered {
    port: PortId,
    slot: usize,
}

impl DeviceKind for HeatSource {
    fn spawn(&self, spawner: &mut Spawner) {
        let port = spawner.heat_port(self.network);
        let own = Offered { port, slot: spawner.heat_offer(port) };
        spawner.add((own, self.clone()));
        spawner.schedule(&SYSTEMS);
    }

    fn survey(&self, step: usize, add: &mut dyn FnMut(Option<NetworkId>, Capability)) {
        let firm_mw = self.available_mw.at(step);
        add(Some(self.network), Capability { firm_mw, ..Capability::default() });
    }

    fn network(&self) -> Option<NetworkId> {
        Some(self.network)
    }
}

static SYSTEMS: Systems = Systems { pose: Some(pose), settle: Some(settle), ..Systems::NONE };

fn pose(world: &mut World, step: &mut StepContext) {
    each!(world, |own: &Offered, source: &HeatSource| {
        let max_mw = source.available_mw.at(step.index).min(step.ports[own.port.0].max_mw);
        let offer = Offer::flat(0.0, max_mw, source.price.at(step.index));
        step.offer_heat(own.port, own.slot, offer, 0.0);
    });
}

fn settle(world: &mut World, step: &mut StepContext) {
    each!(world, |id: &UnitId, own: &Offered, source: &HeatSource| {
        let heat_mw = step.inject(own.port, own.slot..own.slot + 1);
        let row = &mut step.record.units[id.0];
        row.trade_cost = source.price.at(step.index) * heat_mw * step.length.0;
        (row.heat_mw, row.cost) = (heat_mw, row.trade_cost);
    });
}
