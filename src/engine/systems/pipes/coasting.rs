//! What hotter supply water would do, as look-ahead needs to know it.

use super::circuit::{Circuit, W_PER_MW};
use super::water::Recall;
use crate::engine::model::piping::SetPoint;

/// The share of the heat, in the slowest branches, that a plan does not wait for.
const STRAGGLERS: f64 = 0.01;

/// What raising the supply temperature in one step would do.
#[derive(Debug, Clone, Default)]
pub(crate) struct Coasting {
    pub most_k: f64,
    pub mw_per_k: f64,
    /// By the number of steps later, from 0: the share of that heat by which demand then falls.
    pub returns: Vec<f64>,
}

impl Circuit {
    pub fn has_supply_range(&self) -> bool {
        matches!(self.piping.set_point, SetPoint::TemperatureFirst { min_c, max_c, .. } if max_c > min_c)
    }

    /// For the step that has just been simulated, at its flows.
    pub fn coasting(&self, recall: &Recall) -> Coasting {
        let (layout, flow_kg_s) = (&self.piping.layout, self.network.flow_kg_s());
        let consumers = 0..self.piping.consumers.len();
        let total_w: f64 = consumers.map(|index| self.network.delivered_w(index).max(0.0)).sum();
        let SetPoint::TemperatureFirst { max_c, .. } = self.piping.set_point else {
            return Coasting::default();
        };
        if flow_kg_s <= 0.0 || total_w <= 0.0 {
            return Coasting::default();
        }
        let surviving = libm::exp(-layout.loss_kg_s / flow_kg_s);
        let mut returns = Vec::new();
        for (index, consumer) in self.piping.consumers.iter().enumerate() {
            // A load with only a flow keeps all the heat that it is sent.
            if consumer.demand_mw.is_none() {
                continue;
            }
            // One that cannot throttle or cool further sends the extra heat back down the return.
            let ways = if consumer.flow_kg_s.is_some() || consumer.max_cooling_k.is_finite() {
                2
            } else {
                1
            };
            let share = self.network.delivered_w(index).max(0.0) / total_w * surviving.powi(ways);
            let lag = f64::from(ways) * recall.travel_s[index] / self.step_s;
            returns.resize(returns.len().max(lag as usize + 2), 0.0);
            returns[lag as usize] += share * (1.0 - lag.fract());
            returns[lag as usize + 1] += share * lag.fract();
        }
        let mut dropped = 0.0;
        while let Some(share) = returns.pop_if(|share| dropped + *share <= STRAGGLERS) {
            dropped += share;
        }
        Coasting {
            // Heat that would never come back is not stored but wasted.
            most_k: if returns.is_empty() { 0.0 } else { max_c - self.set_point_c },
            mw_per_k: flow_kg_s * layout.fluid.heat_capacity_j_kg_k / W_PER_MW,
            returns,
        }
    }
}
