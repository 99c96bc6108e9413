//! Where each side's step needs the other side.

use hecs::World;

use super::centres::Centres;
use super::grid_centre::GridCentre;
use crate::Error;
use crate::engine::devices::feeder::{self, Feeder};
use crate::engine::strategy::{follow, open_all_boilers};
use crate::engine::systems::{Operator, Policy};
use crate::engine::world::{Market, NetworkId, StepContext, feed_slot};

/// The electric side.
impl Operator for Centres<'_> {
    fn decide(
        &mut self,
        policy: &mut dyn Policy,
        world: &mut World,
        step: &mut StepContext,
    ) -> Result<(), Error> {
        let (floor_mw, room) = self.outlook(step.index)?;
        step.outlook.boundary_power_mw += floor_mw;
        step.outlook.surplus_mw += floor_mw;
        step.outlook.room_elsewhere = room;
        policy.decide(world, step)?;
        let feeds = feeder::units(world, Feeder::Network).into_iter().filter_map(|(_, feed)| feed);
        for (feed, bid_mw) in feeds.zip(self.rule(step.orders.ruling)?) {
            feed.bid(step, bid_mw);
        }
        Ok(())
    }

    fn clear(&mut self, market: &mut Market) -> Result<(), Error> {
        market.effort = (market.dispatcher.solve_with(&market.problem, self))
            .map_err(|cause| self.take_failure().unwrap_or(Error::Run(cause)))?;
        Ok(())
    }

    fn meter(&mut self, world: &World, step: &mut StepContext) -> Result<(), Error> {
        let (networks, offers_mw) =
            (feeder::units(world, Feeder::Network), &step.market.solution().offers_mw);
        let feeds_mw: Vec<f64> =
            networks.iter().filter_map(|(_, feed)| Some(-offers_mw[feed.as_ref()?.0])).collect();
        let settled = self.carry_out(step.record.system.power_price, &feeds_mw)?;
        for ((id, _), settled) in networks.into_iter().zip(settled) {
            let row = &mut step.record.units[id.0];
            (row.power_mw, row.cost) = (settled.power_mw, settled.cost);
        }
        for ((id, _), mw) in
            feeder::units(world, Feeder::Connection).iter().zip(self.connections_mw())
        {
            step.record.units[id.0].power_mw = mw;
        }
        Ok(())
    }
}

/// A heat centre, with its one network. Its last unit is the feeder to the grid.
impl Operator for GridCentre<'_> {
    fn decide(
        &mut self,
        _: &mut dyn Policy,
        _: &mut World,
        step: &mut StepContext,
    ) -> Result<(), Error> {
        let StepContext { index, outlook, orders, .. } = step;
        let room = open_all_boilers(outlook, orders);
        follow(self.situation(*index, outlook.boundary_power_mw, room)?, outlook, orders);
        Ok(())
    }

    fn clear(&mut self, market: &mut Market) -> Result<(), Error> {
        let feed = feed_slot(NetworkId(0));
        market.effort =
            market.dispatcher.answer(&market.problem, feed, |centre| self.serve(centre))?;
        Ok(())
    }

    fn meter(&mut self, _: &World, step: &mut StepContext) -> Result<(), Error> {
        if let Some((feeder, units)) = step.record.units.split_last_mut() {
            feeder.power_mw = -units.iter().map(|row| row.power_mw).sum::<f64>();
        }
        Ok(())
    }

    fn report(&mut self, StepContext { record, .. }: &StepContext) -> Result<(), Error> {
        let power_mw = record.units.last().map_or(0.0, |feeder| -feeder.power_mw);
        self.send_settled(power_mw, record.system.total_cost)
    }
}
