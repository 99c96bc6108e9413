//! From the heat that was dispatched to moved water, and to the network's account.

use super::circuit::{Circuit, J_PER_MWH, W_PER_MW};
use super::water::Recall;
use crate::Error;
use crate::engine::model::piping::SetPoint;
use crate::engine::world::{PipeRow, Record};
use crate::physics::heat::{Memory, Water};

impl Circuit {
    #[inline(always)]
    pub(super) fn advance(
        &mut self,
        memory: &mut Memory,
        recall: &mut Recall,
        water: &mut [Water],
        record: &mut Record,
    ) -> Result<(), Error> {
        let account = &mut record.networks[self.id.0];
        (account.demand_mw, account.unserved_heat_mw, account.loss_mw) = (0.0, 0.0, 0.0);
        let rejected_w = self
            .network
            .deliver(&self.given_w, memory, water)
            .map_err(|cause| self.fault(cause))?;
        account.dumped_heat_mw += rejected_w / W_PER_MW;

        for (node, row) in record.nodes[self.piping.nodes.clone()].iter_mut().enumerate() {
            [row.supply_c, row.return_c] = self.network.node_c(node, water);
        }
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
            account.unserved_heat_mw += (demand_w - delivered_w) / W_PER_MW;
            if consumer.demand_mw.is_none() {
                recall.unforeseen_w += delivered_w;
            }
        }
        if matches!(self.piping.set_point, SetPoint::TemperatureFirst { .. }) {
            self.network.update_travel_times(&mut recall.travel_s);
        }
        self.note_pressures(record);
        self.lift_caps();
        Ok(())
    }
}
