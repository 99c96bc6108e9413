//! The heat that was dispatched, as each source gives it to the water.
//!
//! The dispatch counts heat as it leaves the feed pipes; the account counts it as it leaves the plants.

use hecs::{PreparedView, QueryOneError, World};

use super::{Circuit, W_PER_MW};
use crate::engine::world::{HeatAccount, HeatBalance, HeatPort, LACKING, view};

/// Over a network's sources: all heat, that of the sources that give any, and what counts of it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sums {
    made_mw: f64,
    sent_mw: f64,
    counted_mw: f64,
}

/// After each clearing of the step.
#[inline]
pub(in crate::engine::systems) fn collect_heat(
    world: &mut World,
    circuits: &mut [Circuit],
) -> Result<(), QueryOneError> {
    view!(world, |ports: &HeatPort| {
        circuits.iter_mut().try_for_each(|circuit| circuit.sum_sources(ports))
    })
    .ok_or(LACKING)?;
    view!(world, |balances: &HeatBalance| {
        circuits.iter_mut().try_for_each(|circuit| {
            circuit.take_off_dumped(balances.get_mut(circuit.entity).ok_or(LACKING)?);
            Ok(())
        })
    })
}

impl Circuit {
    fn sum_sources(&mut self, ports: &mut PreparedView<&HeatPort>) -> Option<()> {
        let mut sums = Sums::default();
        for (given_w, units) in self.given_w.iter_mut().zip(&self.sources) {
            let mut net_mw = 0.0;
            for &unit in units {
                let port = ports.get_mut(unit)?;
                net_mw += port.injected_mw();
                sums.counted_mw += port.injected_mw() * port.delivery;
            }
            *given_w = net_mw.max(0.0) * W_PER_MW;
            sums.made_mw += net_mw;
            sums.sent_mw += net_mw.max(0.0);
        }
        self.given = sums;
        Some(())
    }

    /// Each source bears its part.
    fn take_off_dumped(&mut self, balance: &HeatBalance) {
        let (Sums { made_mw, sent_mw, counted_mw }, demand_mw) = (self.given, self.demand_mw);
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
        self.account = account;
    }
}
