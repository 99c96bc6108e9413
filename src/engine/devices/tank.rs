//! A store of heat.

use std::ops::Range;

use hecs::World;

use super::kind::DeviceKind;
use super::store::{self, Level, Store, ValueCurve};
use super::tank_feed;
use crate::engine::strategy::{self, StoreOrder};
use crate::engine::world::{
    HeatPort, NetworkId, PortId, Spawner, StepContext, Systems, UnitId, each, feed_slot,
};
use crate::solve::dispatch::HeatOffer;

#[derive(Debug)]
pub(crate) struct Tank {
    pub network: NetworkId,
    pub store: Store,
}

struct Offered {
    port: PortId,
    slots: Range<usize>,
    /// Its place among its network's tanks in the outlook and the orders.
    order: usize,
    /// The ports of its network. Units are spawned with tanks last, so these hold every boiler.
    feeders: Vec<PortId>,
}

impl DeviceKind for Tank {
    fn spawn(&self, spawner: &mut Spawner) {
        let ports = spawner.ports.iter().enumerate();
        let feeders = ports.filter(|(_, port)| port.network == self.network);
        let feeders = feeders.map(|(port, _)| PortId(port)).collect();
        let port = spawner.heat_port(self.network);
        let slots = self.store.spawn(spawner, |spawner| spawner.heat_offer(port));
        let tanks = &mut spawner.outlook.networks[self.network.0].tanks;
        let own = Offered { port, slots, order: tanks.len(), feeders };
        tanks.push(strategy::Store { name: spawner.name.clone(), ..Default::default() });
        spawner.add((own,));
        spawner.schedule(&SYSTEMS);
    }

    fn network(&self) -> Option<NetworkId> {
        Some(self.network)
    }

    fn store(&self) -> Option<&Store> {
        Some(&self.store)
    }
}

static SYSTEMS: Systems =
    Systems { pose: Some(pose), obey: Some(obey), settle: Some(settle), advance: None };

fn pose(world: &mut World, step: &mut StepContext) {
    each!(world, |own: &Offered, store: &Store, level: &Level| {
        let network = &mut step.outlook.networks[step.ports[own.port.0].network.0];
        store.show(level, step.length, &mut network.tanks[own.order]);
    });
}

fn obey(world: &mut World, step: &mut StepContext) {
    each!(world, |own: &Offered, curve: Option<&ValueCurve>| {
        let HeatPort { network, delivery, max_mw, .. } = step.ports[own.port.0];
        let problem = &mut step.market.problem;
        let is_fed = problem.power.offers[feed_slot(network)].min_mw < 0.0;
        let order = &step.orders.networks[network.0].tanks[own.order];
        let order = if is_fed { &StoreOrder::default() } else { order };
        let seen = &step.outlook.networks[network.0].tanks[own.order];
        let offers = &mut problem.networks[network.0].offers[own.slots.clone()];
        store::offer((seen, order), curve, max_mw, |piece, offer| {
            offers[piece] = HeatOffer { offer, delivery, power_per_heat: 0.0 };
        });
    });
}

fn settle(world: &mut World, step: &mut StepContext) {
    each!(world, |id: &UnitId, own: &Offered| {
        let (injected_mw, mut feed_mw) = (step.inject(own.port, own.slots.clone()), 0.0);
        let network = step.ports[own.port.0].network;
        if step.market.solution().offers_mw[feed_slot(network)] < 0.0 {
            let fed_mw: f64 = own.feeders.iter().map(|id| step.ports[id.0].feed_mw.max(0.0)).sum();
            let seen = &step.outlook.networks[network.0];
            feed_mw = -fed_mw * (seen.tanks[own.order].takes_mw / tank_feed::room_mw(seen));
        }
        step.ports[own.port.0].feed_mw = feed_mw;
        step.record.units[id.0].heat_mw = injected_mw + feed_mw;
    });
}
