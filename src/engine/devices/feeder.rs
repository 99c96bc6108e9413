//! What stands in for another operator's plant, when the control centres run apart. Its row is
//! written from that operator's messages.

use hecs::World;

use super::kind::DeviceKind;
use super::tank_feed;
use crate::engine::world::{Spawner, StepContext, UnitId};
use crate::solve::dispatch::Connection;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Feeder {
    /// The power between the grid and the network of this name, but for that of its connections.
    Network,
    /// A CHP unit at a heat centre, which the loss matrix lists.
    Connection,
}

/// The place among the power offers of a remote network's tank feed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct RemoteFeed(pub usize);

impl RemoteFeed {
    pub fn bid(self, step: &mut StepContext, bid_mw: f64) {
        step.market.problem.power.offers[self.0] = tank_feed::offer(bid_mw, step.token_price);
    }
}

impl DeviceKind for Feeder {
    fn spawn(&self, spawner: &mut Spawner) {
        if *self == Self::Network {
            let feed = RemoteFeed(spawner.power_offer());
            spawner.add((feed,));
        } else {
            // To the dispatch, all heat centres together are one more network.
            let chp = units(&spawner.world, Self::Connection).len();
            spawner.connect(Connection::Chp { network: spawner.problem.networks.len(), chp });
        }
        spawner.add((*self,));
    }
}

/// The feeders of one kind, in the model's order.
pub(crate) fn units(world: &World, of: Feeder) -> Vec<(UnitId, Option<RemoteFeed>)> {
    let mut all = world.query::<(&UnitId, &Feeder, Option<&RemoteFeed>)>();
    let own = all.iter().filter(|(_, kind, _)| **kind == of);
    let mut units: Vec<_> = own.map(|(id, _, feed)| (*id, feed.copied())).collect();
    units.sort_unstable_by_key(|&(id, _)| id);
    units
}
