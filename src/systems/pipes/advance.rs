//! From the heat that was dispatched to moved water, and to the network's account.

use hecs::World;

use super::{Circuit, J_PER_MWH, W_PER_MW};
use crate::Error;
use crate::heat::{Memory, Water};
use crate::scenario::piping::SetPoint;
use crate::systems::{NodeRow, PipeRow, Record};
use crate::world::{HeatAccount, HeatBalance, HeatDemand, HeatPort, Recall};

impl Circuit {
    pub(super) fn advance(
        &mut self,
        world: &World,
        water: &mut [Water],
        record: &mut Record,
    ) -> Result<(), Error> {
        let mut account = self.collect_heat(world)?;
        let mut memory = world.get::<&mut Memory>(self.entity)?;
        let rejected_w = self
            .network
            .deliver(&self.given_w, &mut memory, water)
            .map_err(|cause| self.fault(cause))?;
        account.dumped_mw += rejected_w / W_PER_MW;

        for (node, row) in record.nodes[self.piping.nodes.clone()].iter_mut().enumerate() {
            let [supply_c, return_c] = self.network.node_c(node, water);
            *row = NodeRow { supply_c, return_c };
        }
        let mut recall = world.get::<&mut Recall>(self.entity)?;
        self.stored_before_j = recall.stored_j;
        recall.stored_j = memory.held_j;
        let layout = &self.piping.layout;
        let rows = &mut record.pipes[self.piping.pipes.clone()];
        for (pipe, (water, row)) in water.iter_mut().zip(rows).enumerate() {
            self.network.advance_pipe(pipe, water);
            *row = PipeRow {
                flow_kg_s: water.flow_kg_s,
                delay_h: water.delay_s / 3600.0,
                loss_mw: water.loss_w / W_PER_MW,
            };
            account.loss_mw += row.loss_mw;
            recall.stored_j += layout.pipes[pipe].stored_j(water, &layout.fluid);
        }
        account.stored_mwh = recall.stored_j / J_PER_MWH;

        recall.unforeseen_w = account.loss_mw * W_PER_MW;
        for (index, consumer) in self.piping.consumers.iter().enumerate() {
            let (demand_w, delivered_w) =
                (self.network.demand_w(index), self.network.delivered_w(index));
            account.demand_mw += demand_w / W_PER_MW;
            account.unserved_mw += (demand_w - delivered_w) / W_PER_MW;
            if consumer.demand_mw.is_none() {
                recall.unforeseen_w += delivered_w;
            }
        }
        if matches!(self.piping.set_point, SetPoint::TemperatureFirst { .. }) {
            self.network.update_travel_times(&mut recall.travel_s);
        }
        *world.get::<&mut HeatAccount>(self.entity)? = account;
        Ok(())
    }

    /// Sums each source's heat, less its part of what was dumped. The dispatch counts heat as it
    /// leaves the feed pipes; the account counts it as it leaves the plants.
    pub(super) fn collect_heat(&mut self, world: &World) -> Result<HeatAccount, Error> {
        let (mut made_mw, mut sent_mw, mut counted_mw) = (0.0, 0.0, 0.0);
        for (given_w, units) in self.given_w.iter_mut().zip(&self.sources) {
            let mut net_mw = 0.0;
            for &unit in units {
                let port = world.get::<&HeatPort>(unit)?;
                net_mw += port.injected_mw();
                counted_mw += port.injected_mw() * port.delivery;
            }
            *given_w = net_mw.max(0.0) * W_PER_MW;
            made_mw += net_mw;
            sent_mw += net_mw.max(0.0);
        }
        let balance = world.get::<&HeatBalance>(self.entity)?;
        let demand_mw = world.get::<&HeatDemand>(self.entity)?.mw;
        let mut account =
            HeatAccount { set_point_c: Some(self.set_point_c), ..HeatAccount::default() };
        let kept_mw = if demand_mw <= 0.0 {
            // All that the plants give is dumped, and the return's excess with it.
            self.needed_mw.min(0.0).min(made_mw)
        } else {
            account.source_shortfall_mw =
                self.needed_mw.max(0.0) * (balance.unserved_mw / demand_mw);
            let dumped = if counted_mw > 0.0 { balance.dumped_mw / counted_mw } else { 0.0 };
            made_mw - made_mw.max(0.0) * dumped.clamp(0.0, 1.0)
        };
        account.dumped_mw = made_mw - kept_mw;
        if kept_mw > 0.0 {
            // A tank that takes more than its own node gives takes it from the other nodes too.
            self.given_w.iter_mut().for_each(|given_w| *given_w *= kept_mw / sent_mw);
        } else {
            self.given_w.fill(0.0);
            self.given_w[0] = kept_mw * W_PER_MW;
        }
        Ok(account)
    }
}
