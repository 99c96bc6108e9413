//! The supply set point, and the trial step that gives a network's heat demand.

use super::circuit::{Circuit, W_PER_MW};
use super::water::Recall;
use crate::Error;
use crate::engine::model::piping::SetPoint;
use crate::engine::systems::shortfalls;
use crate::engine::world::{Pass, StepContext};
use crate::physics::heat::{Conditions, Draw, Memory, Water};

/// A plant that starts behind cold pipes may take this many rounds to find what flushes them.
const MAX_REVISIONS: usize = 24;

impl Circuit {
    pub(super) fn trial(
        &mut self,
        memory: &Memory,
        recall: &Recall,
        water: &[Water],
        &StepContext { index: step, pass, .. }: &StepContext,
    ) -> Result<(), Error> {
        for (index, consumer) in self.piping.consumers.iter().enumerate() {
            let draw = Draw {
                demand_w: consumer.demand_mw.as_ref().map(|demand| demand.at(step) * W_PER_MW),
                fixed_flow_kg_s: consumer.flow_kg_s.as_ref().map(|flow| flow.at(step)),
                min_flow_kg_s: consumer.min_flow_kg_s,
                max_flow_kg_s: consumer.max_flow_kg_s,
                coldest_c: consumer.coldest_c.at(step),
                max_cooling_k: consumer.max_cooling_k,
            };
            self.network.ask(index, draw);
        }
        self.set_point_c =
            self.set_point_c(recall, step, if pass == Pass::Step { self.raise_k } else { 0.0 });
        let conditions = Conditions {
            step_s: self.step_s,
            ground_c: self.piping.ground_c.at(step),
            supply_c: self.set_point_c,
            steady: pass == Pass::Steady,
        };
        self.network.trial(conditions, memory, water).map_err(|cause| self.fault(cause))?;

        self.revisions_left = if (pass == Pass::Step && self.sources.len() > 1)
            || self.piping.layout.has_shared_limits()
        {
            MAX_REVISIONS
        } else {
            0
        };
        Ok(())
    }

    /// Tells the units what their heat counts and how much fits, and sums the demand in those terms.
    pub(super) fn weigh_sources(
        &mut self,
        recall: &Recall,
        water: &[Water],
        step: &mut StepContext,
    ) {
        let mut demand_mw = 0.0;
        self.needed_mw = 0.0;
        for (source, ports) in self.sources.iter().enumerate() {
            let feed = self.network.feed(source);
            self.needed_mw += feed.demand_w / W_PER_MW;
            demand_mw += feed.delivery_factor * feed.demand_w / W_PER_MW;
            self.deliveries[source] = feed.delivery_factor;
            let max_mw = (feed.max_heat_w / W_PER_MW)
                .min(self.allowed_mw(source, recall, water, step.index));
            for port in ports {
                let port = &mut step.ports[port.0];
                (port.delivery, port.max_mw) = (feed.delivery_factor, max_mw);
            }
        }
        step.record.networks[self.id.0].set_point_c = Some(self.set_point_c);
        step.market.ask_for_heat(self.id, demand_mw);
    }

    /// The delivery factors and limits stay those of the first trial, so the merit order does too.
    pub(super) fn revise_demand(
        &mut self,
        water: &[Water],
        step: &mut StepContext,
    ) -> Result<(), Error> {
        let Some(left) = self.revisions_left.checked_sub(1) else { return Ok(()) };
        self.revisions_left = left;
        if self.given_w.iter().sum::<f64>() <= 0.0
            || !self.network.retrial(&self.given_w, water).map_err(|cause| self.fault(cause))?
        {
            return Ok(());
        }
        let (mut needed_mw, mut demand_mw) = (0.0, 0.0);
        for (source, delivery) in self.deliveries.iter().enumerate() {
            let mw = self.network.source_demand_w(source) / W_PER_MW;
            needed_mw += mw;
            demand_mw += mw * delivery;
        }
        let (is_pump_revised, market) = (self.revise_pump(step), &mut step.market);
        if is_pump_revised {
            shortfalls::limit(&mut market.problem);
        }
        let posed_mw = market.problem.networks[self.id.0].demand_mw;
        if !is_pump_revised && (demand_mw - posed_mw).abs() * W_PER_MW <= self.network.absorbed_w()
        {
            self.revisions_left = 0;
        } else {
            (self.needed_mw, market.is_revised) = (needed_mw, true);
            market.ask_for_heat(self.id, demand_mw);
        }
        Ok(())
    }

    fn set_point_c(&self, recall: &Recall, step: usize, raise_k: f64) -> f64 {
        match &self.piping.set_point {
            SetPoint::Given(supply_c) => supply_c.at(step),
            SetPoint::TemperatureFirst { min_c, max_c, design_flow_kg_s, return_c } => {
                let rate_w_k = self.piping.layout.fluid.heat_capacity_j_kg_k * design_flow_kg_s;
                let needed_c = return_c.at(step) + self.planned_w(recall, step) / rate_w_k;
                (needed_c.max(*min_c) + raise_k).min(*max_c)
            }
        }
    }

    /// Each load as it will be when the water sent now reaches it, and the losses.
    fn planned_w(&self, recall: &Recall, step: usize) -> f64 {
        let mut planned_w = recall.unforeseen_w;
        for (consumer, travel_s) in self.piping.consumers.iter().zip(&recall.travel_s) {
            if let Some(demand_mw) = &consumer.demand_mw {
                let steps = travel_s / self.step_s;
                let whole = steps as usize;
                let (early, late) = (demand_mw.at(step + whole), demand_mw.at(step + whole + 1));
                planned_w += (early + (steps - whole as f64) * (late - early)) * W_PER_MW;
            }
        }
        planned_w
    }
}
