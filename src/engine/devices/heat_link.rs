//! A transmission main or a heat exchanger between two heat networks.

use hecs::World;

use super::kind::{Capability, DeviceKind};
use crate::engine::world::{NetworkId, PortId, Spawner, StepContext, Systems, UnitId, each};
use crate::solve::dispatch::{Balance, Offer, Place};
use crate::units::Mw;

/// A MWh sent costs this share of a token price, so that no heat is moved where that gains nothing.
/// It is in no reported cost.
const TIE_BREAK_TOKENS: f64 = 0.01;

#[derive(Debug, Clone, Copy)]
pub(crate) struct HeatLink {
    pub from: NetworkId,
    pub to: NetworkId,
    /// Sent, in either direction.
    pub max: Mw,
    pub efficiency: f64,
    pub is_two_way: bool,
}

/// From `from` to `to`, and then the way back if there is one.
struct Directions(Vec<Direction>);

struct Direction {
    /// The heat that is sent.
    block: usize,
    /// These two are for the sending end and the receiving end.
    ports: [PortId; 2],
    entries: [usize; 2],
}

impl DeviceKind for HeatLink {
    fn spawn(&self, spawner: &mut Spawner) {
        let [from, to] = [self.from, self.to].map(|network| spawner.heat_port(network));
        let ways = [[from, to], [to, from]].into_iter().take(1 + usize::from(self.is_two_way));
        let directions = ways.map(|ports| {
            let block = spawner.block(Offer::default());
            let entries = ports.map(|port| {
                let network = spawner.ports[port.0].network;
                spawner.entry(Place::Block(block), Balance::Heat(network.0), 0.0)
            });
            Direction { block, ports, entries }
        });
        let directions = Directions(directions.collect());
        if let [out, back] = &directions.0[..] {
            // Where heat is dumped, sending it both ways would burn it in the link's losses.
            spawner.problem.coupling.alternatives.push([out.block, back.block]);
        }
        spawner.add((directions, *self));
        spawner.schedule(&SYSTEMS);
    }

    fn survey(&self, _: usize, add: &mut dyn FnMut(Option<NetworkId>, Capability)) {
        let ways = [[self.from, self.to], [self.to, self.from]];
        for [from, to] in ways.into_iter().take(1 + usize::from(self.is_two_way)) {
            let (outlet_mw, firm_mw) = (self.max.0, self.max.0 * self.efficiency);
            add(Some(from), Capability { outlet_mw, ..Capability::default() });
            add(Some(to), Capability { firm_mw, ..Capability::default() });
        }
    }

    fn network(&self) -> Option<NetworkId> {
        Some(self.to)
    }

    fn source_network(&self) -> Option<NetworkId> {
        Some(self.from)
    }

    fn rated_mw(&self) -> Option<f64> {
        Some(self.max.0)
    }
}

static SYSTEMS: Systems = Systems { pose: Some(pose), settle: Some(settle), ..Systems::NONE };

fn pose(world: &mut World, step: &mut StepContext) {
    each!(world, |directions: &Directions, link: &HeatLink| {
        let coupling = &mut step.market.problem.coupling;
        for Direction { block, ports, entries } in &directions.0 {
            let [sender, receiver] = ports.map(|port| &step.ports[port.0]);
            let max_mw = link.max.0.min(receiver.max_mw / link.efficiency);
            coupling.blocks[*block] = Offer::flat(0.0, max_mw, TIE_BREAK_TOKENS * step.token_price);
            coupling.entries[entries[0]].coefficient = -sender.delivery;
            coupling.entries[entries[1]].coefficient = link.efficiency * receiver.delivery;
        }
    });
}

fn settle(world: &mut World, step: &mut StepContext) {
    each!(world, |id: &UnitId, directions: &Directions, link: &HeatLink| {
        let sent_mw = |way: usize| {
            directions.0.get(way).map_or(0.0, |own| step.market.solution().blocks_mw[own.block])
        };
        let (out_mw, back_mw) = (sent_mw(0), sent_mw(1));
        let [from, to] = directions.0[0].ports;
        step.ports[from.0].injected_mw = back_mw * link.efficiency - out_mw;
        step.ports[to.0].injected_mw = out_mw * link.efficiency - back_mw;
        let row = &mut step.record.units[id.0];
        row.sent_mw = out_mw - back_mw * link.efficiency;
        row.heat_mw = (link.efficiency - 1.0) * (out_mw + back_mw);
    });
}
