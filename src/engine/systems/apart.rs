//! The step of each side when the control centres run apart. It has the systems of a whole step,
//! less pipes and lines, with messages where one side needs the other.

use hecs::Entity;

use super::{Pass, Simulation, audit, ceilings, costs, dispatch, stores};
use crate::Error;
use crate::engine::model::UnitId;
use crate::engine::strategy::{follow, open_all_boilers};
use crate::engine::world::{PowerPort, PowerSlot};
use crate::io::remote::{Centres, GridCentre};
use crate::solve::dispatch::Offer;

impl Simulation {
    /// The next step of the electric side.
    pub fn step_with_centres(&mut self, centres: &mut Centres) -> Result<(), Error> {
        self.take_step(|own, step| {
            own.open_step(step, None);
            own.survey(step, Pass::Step)?;
            let (floor_mw, room) = centres.outlook(step)?;
            own.outlook.boundary_power_mw += floor_mw;
            own.outlook.surplus_mw += floor_mw;
            own.outlook.room_elsewhere = room;

            let Self { world, roster, problem, outlook, orders, dispatcher, record, .. } = own;
            ceilings::ask(&mut *own.strategy, outlook, orders, record)?;
            ceilings::offer(world, roster, outlook, orders, problem)?;
            for (&feeder, bid_mw) in roster.feeders.iter().zip(centres.rule(orders.ruling)?) {
                problem.power.offers[world.query_one_mut::<&PowerSlot>(feeder)?.0] =
                    Offer::flat(-bid_mw, 0.0, ceilings::TANK_FEED_BID);
            }
            record.system.effort = (dispatcher.solve_with(problem, centres))
                .map_err(|cause| centres.take_failure().unwrap_or(Error::Run(cause)))?;
            own.carry_out(step)?;

            let feeders = own.roster.feeders.clone();
            let feed_mw = |&feeder: &Entity| Ok(-own.world.query_one_mut::<&PowerPort>(feeder)?.mw);
            let feeds_mw = feeders.iter().map(feed_mw).collect::<Result<Vec<_>, Error>>()?;
            let networks = centres.carry_out(own.record.system.power_price, &feeds_mw)?;
            for (feeder, settled) in feeders.into_iter().zip(networks) {
                own.meter(feeder, settled.power_mw, settled.cost)?;
            }
            for (connection, mw) in
                own.roster.connections.clone().into_iter().zip(centres.connections_mw())
            {
                own.meter(connection, mw, 0.0)?;
            }
            audit::check(&mut own.world, &own.model, &mut own.record)
        })
    }

    /// The next step of a heat centre's one network.
    pub fn step_for_grid(&mut self, grid: &mut GridCentre) -> Result<(), Error> {
        self.take_step(|own, step| {
            own.open_step(step, None);
            own.survey(step, Pass::Step)?;
            let Self { world, roster, problem, outlook, orders, dispatcher, record, .. } = own;
            orders.close();
            let room = open_all_boilers(outlook, orders);
            follow(grid.situation(step, outlook.boundary_power_mw, room)?, outlook, orders);
            ceilings::note(outlook, orders, record);
            ceilings::offer(world, roster, outlook, orders, problem)?;
            let feed = roster.networks[0].feed_slot;
            record.system.effort = dispatcher.answer(problem, feed, |centre| grid.serve(centre))?;
            own.carry_out(step)?;

            let power_mw: f64 = own.record.units.iter().map(|row| row.power_mw).sum();
            own.meter(own.roster.feeders[0], -power_mw, 0.0)?;
            audit::check(&mut own.world, &own.model, &mut own.record)?;
            grid.report(power_mw, own.record.system.total_cost)
        })
    }

    fn carry_out(&mut self, step: usize) -> Result<(), Error> {
        let Self { model, world, roster, problem, dispatcher, feed_limits, record, .. } = self;
        dispatch::clear(world, roster, problem, dispatcher, feed_limits, None, record)?;
        stores::charge(world, model);
        costs::count(world, model, step, record);
        Ok(())
    }

    /// Records what passed a feeder.
    fn meter(&mut self, feeder: Entity, power_mw: f64, cost: f64) -> Result<(), Error> {
        let (id, port) = self.world.query_one_mut::<(&UnitId, &mut PowerPort)>(feeder)?;
        port.mw = power_mw;
        let row = &mut self.record.units[id.0];
        (row.power_mw, row.cost) = (power_mw, cost);
        Ok(())
    }
}
