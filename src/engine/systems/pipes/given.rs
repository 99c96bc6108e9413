//! The heat that was dispatched, as each source gives it to the water.
//!
//! The dispatch counts heat as it leaves the feed pipes; the account counts it as it leaves the plants.

use super::circuit::{Circuit, W_PER_MW};
use crate::engine::world::StepContext;

impl Circuit {
    /// After each clearing of the step. Each source bears its part of what is dumped.
    pub(super) fn collect_heat(&mut self, step: &mut StepContext) {
        // All heat, that of the sources that give any, and what counts of it.
        let (mut made_mw, mut sent_mw, mut counted_mw) = (0.0, 0.0, 0.0);
        for (given_w, ports) in self.given_w.iter_mut().zip(&self.sources) {
            let mut net_mw = 0.0;
            for port in ports.iter().map(|port| &step.ports[port.0]) {
                net_mw += port.injected_mw;
                counted_mw += port.injected_mw * port.delivery;
            }
            *given_w = net_mw.max(0.0) * W_PER_MW;
            made_mw += net_mw;
            sent_mw += net_mw.max(0.0);
        }
        let demand_mw = step.market.problem.networks[self.id.0].demand_mw;
        let (unserved_mw, dumped_mw) = step.market.heat_shortfalls_mw(self.id);
        let row = &mut step.record.networks[self.id.0];
        row.source_shortfall_mw = 0.0;
        let kept_mw = if demand_mw <= 0.0 {
            // All that the plants give is dumped, and the return's excess with it.
            self.needed_mw.min(0.0).min(made_mw)
        } else {
            row.source_shortfall_mw = self.needed_mw.max(0.0) * (unserved_mw / demand_mw);
            let dumped = if counted_mw > 0.0 { dumped_mw / counted_mw } else { 0.0 };
            made_mw - made_mw.max(0.0) * dumped.clamp(0.0, 1.0)
        };
        row.dumped_heat_mw = made_mw - kept_mw;
        if kept_mw > 0.0 {
            // A tank that takes more than its own node gives takes it from the other nodes too.
            self.given_w.iter_mut().for_each(|given_w| *given_w *= kept_mw / sent_mw);
        } else {
            self.given_w.fill(0.0);
            self.given_w[0] = kept_mw * W_PER_MW;
        }
    }
}
