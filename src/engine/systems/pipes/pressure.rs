//! The pumps' power, the nodes' pressures, and the limits that a step breaks.

use super::circuit::{Circuit, W_PER_MW};
use crate::engine::model::piping::{PA_PER_BAR, Pressure};
use crate::engine::world::{Breach, Limit, Record, StepContext};
use crate::physics::heat::boiling_pa;

const GRAVITY_M_S2: f64 = 9.806_65;
/// The dispatch is repeated if new shares move the pumps' power by more than this share of it.
const PUMP_POWER: f64 = 5e-4;
/// Less than this, in bar or kelvin, is rounding.
const ROUNDING: f64 = 1e-6;
/// Up to here water boils only in a vacuum, so higher pressures need no check.
const BOILING_C: f64 = 99.9;

impl Circuit {
    /// At the flows of the trial.
    fn pump_mw(&mut self) -> Option<f64> {
        let efficiency = self.piping.pump.as_ref()?.1.efficiency;
        Some(self.network.pumping().power_w / efficiency / W_PER_MW)
    }

    fn note_pump(&self, mw: f64, record: &mut Record) {
        record.networks[self.id.0].pump_mw = mw;
        self.piping.pump.iter().for_each(|(unit, _)| record.units[unit.0].power_mw = -mw);
    }

    pub(super) fn pose_pump(&mut self, record: &mut Record) {
        self.pump_mw().into_iter().for_each(|mw| self.note_pump(mw, record));
    }

    /// After a retrial. Returns whether the load of the dispatch has changed.
    pub(super) fn revise_pump(&mut self, step: &mut StepContext) -> bool {
        if self.piping.pump_load().is_none() {
            return false;
        }
        let (posed_mw, mw) =
            (step.record.networks[self.id.0].pump_mw, self.pump_mw().unwrap_or(0.0));
        if (mw - posed_mw).abs() <= PUMP_POWER * mw {
            return false;
        }
        self.note_pump(mw, &mut step.record);
        step.market.add_load(mw - posed_mw, self.pump_bus);
        true
    }

    /// Once the step's flows are final.
    #[inline]
    pub(super) fn note_pressures(&mut self, record: &mut Record) {
        let mut worst = [(0.0, 0); Limit::ALL.len()];
        let mut note = |limit: Limit, amount: f64, place: usize| {
            if amount > worst[limit as usize].0 {
                worst[limit as usize] = (amount, place);
            }
        };
        if self.piping.pressure.is_some()
            || self.network.may_need_over(Limit::REAL_HEAD_BAR * PA_PER_BAR)
        {
            let pumping = self.network.pumping();
            note(
                Limit::RealHead,
                pumping.head_pa / PA_PER_BAR - Limit::REAL_HEAD_BAR,
                pumping.worst_node,
            );
            note(Limit::PumpHead, pumping.withheld_kg_s, pumping.worst_node);
            if let Some(pressure) = &self.piping.pressure {
                record.networks[self.id.0].pump_bar = Some(pumping.head_pa / PA_PER_BAR);
                self.note_nodes(pressure, record, &mut note);
            }
        }
        if let Some((unit, price)) = self
            .piping
            .pump
            .as_ref()
            .and_then(|(unit, pump)| Some((*unit, pump.price.as_ref()?.at(record.step))))
        {
            self.pose_pump(record);
            let row = &mut record.units[unit.0];
            row.trade_cost = -row.power_mw * price * self.step_s / 3600.0;
            row.cost = row.trade_cost;
        }
        let (piping, layout) = (&self.piping, &self.piping.layout);
        for (index, (row, pipe)) in
            record.pipes[piping.pipes.clone()].iter().zip(&layout.pipes).enumerate()
        {
            let kg_per_m = layout.fluid.density_kg_m3 * pipe.area_m2;
            if row.flow_kg_s.abs() > Limit::REAL_SPEED_M_S * kg_per_m {
                note(
                    Limit::RealSpeed,
                    row.flow_kg_s.abs() / kg_per_m - Limit::REAL_SPEED_M_S,
                    index,
                );
            }
        }
        for &(consumer, min_c) in
            piping.min_supplies_c.iter().filter(|(own, _)| self.network.draws(*own))
        {
            let supply_c =
                record.nodes[piping.nodes.start + layout.consumer_nodes[consumer]].supply_c;
            note(Limit::MinSupply, min_c - supply_c, consumer);
        }
        for (limit, (excess, place)) in Limit::ALL.into_iter().zip(worst) {
            if excess > ROUNDING {
                record.breaches.push(Breach { network: self.id, limit, place, excess });
            }
        }
    }

    #[inline]
    fn note_nodes(
        &self,
        pressure: &Pressure,
        record: &mut Record,
        note: &mut impl FnMut(Limit, f64, usize),
    ) {
        let (piping, datum) = (&self.piping, pressure.static_node);
        let bar_per_m = piping.layout.fluid.density_kg_m3 * GRAVITY_M_S2 / PA_PER_BAR;
        let level_bar =
            pressure.static_bar.unwrap_or(0.0) + bar_per_m * piping.places[datum].elevation_m;
        for (node, (row, place)) in
            record.nodes[piping.nodes.clone()].iter_mut().zip(&piping.places).enumerate()
        {
            let still_bar = level_bar - bar_per_m * place.elevation_m;
            row.pressures_bar =
                self.network.node_pa(node, datum).map(|pa| still_bar + pa * (1.0 / PA_PER_BAR));
            if pressure.static_bar.is_none() {
                continue;
            }
            for (bar, celsius) in row.pressures_bar.into_iter().zip([row.supply_c, row.return_c]) {
                note(Limit::MinPressure, pressure.min_bar - bar, node);
                note(Limit::MaxPressure, bar - pressure.max_bar, node);
                if celsius > BOILING_C || bar < 0.0 {
                    note(Limit::Boiling, boiling_pa(celsius) / PA_PER_BAR - bar, node);
                }
            }
        }
    }
}
