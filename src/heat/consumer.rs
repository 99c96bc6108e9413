//! A consumer: the flow it draws and the heat it takes from that flow.

use super::signal::{Signal, Stream};
use super::tolerance::WORST_CONSUMER;

/// What a consumer asks of the network in one step.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Draw {
    /// None for a fixed flow that is cooled as far as the consumer can.
    pub demand_w: Option<f64>,
    /// A flow that is drawn whatever its temperature.
    pub fixed_flow_kg_s: Option<f64>,
    /// A bypass keeps up this flow, and returns what the demand does not need as it came.
    pub min_flow_kg_s: f64,
    /// Finite: a consumer that gets cold water opens its valve this far.
    pub max_flow_kg_s: f64,
    /// Water is cooled to this temperature, but by no more than `max_cooling_k`.
    pub coldest_c: f64,
    pub max_cooling_k: f64,
}

impl Draw {
    /// By how much the consumer can cool water that arrives at `supply_c`.
    pub(super) fn cooling_k(&self, supply_c: f64) -> f64 {
        (supply_c - self.coldest_c).min(self.max_cooling_k).max(0.0)
    }
}

/// How far a flow is from meeting its demand.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Miss {
    /// The error less the tolerance, in kg·K/s. Summed over the consumers it must not be positive.
    pub excess: f64,
    /// Too far for one consumer, however near the others are.
    pub is_gross: bool,
}

/// A consumer whose flow was not quite found may cool the water by this factor more.
const MAX_OVERCOOLING: f64 = 1.02;

/// The flow that meets a demand depends on the temperature that arrives, which depends on every
/// consumer's flow. Each takes Newton steps of its own, shortened where they overshoot.
#[derive(Debug, Clone, Default)]
pub(super) struct Consumer {
    pub draw: Draw,
    /// The flow it asks for, and the flow that the pipes' limits leave it.
    pub wanted_kg_s: f64,
    pub flow_kg_s: f64,
    /// The mean by which it can cool the water that arrives.
    pub cooling_k: f64,
    pub delivered_w: f64,
    /// The demand over the water's heat capacity.
    need_kg_k_s: f64,
    next_kg_s: f64,
    last_lack: f64,
    caution: f64,
}

impl Consumer {
    /// Starts a step from a guess at the cooling.
    pub fn open(&mut self, cooling_k: f64, heat_capacity_j_kg_k: f64) {
        self.cooling_k = cooling_k;
        self.need_kg_k_s = self.draw.demand_w.unwrap_or(0.0) / heat_capacity_j_kg_k;
        self.wanted_kg_s = match self.draw.fixed_flow_kg_s {
            Some(flow_kg_s) => flow_kg_s,
            None if self.need_kg_k_s > 0.0 => self.need_kg_k_s / cooling_k,
            None => 0.0,
        }
        .max(self.draw.min_flow_kg_s)
        .min(self.draw.max_flow_kg_s);
    }

    pub fn restart_search(&mut self) {
        (self.last_lack, self.caution) = (0.0, 1.0);
    }

    /// Looks at what arrives and plans a better flow. Returns by how much this one misses.
    #[inline]
    pub fn assess(&mut self, supply: &Signal, tolerance: f64) -> Miss {
        self.next_kg_s = self.wanted_kg_s;
        if self.flow_kg_s == 0.0 {
            return Miss::default();
        }
        let (mut mean_k, mut last_k, mut floored) = (0.0, 0.0, false);
        for (start, end, supply_c) in supply.spans() {
            last_k = self.draw.cooling_k(supply_c);
            mean_k += (end - start) * last_k;
            floored |= last_k < self.draw.max_cooling_k;
        }
        self.cooling_k = mean_k;
        if self.draw.fixed_flow_kg_s.is_some() {
            return Miss::default();
        }
        // Where a fixed cooling is cut short by the ground's temperature, err toward more flow.
        let errs_high = floored && self.draw.max_cooling_k.is_finite();
        let margin = if errs_high { 1.0 + tolerance } else { 1.0 };
        let lack = self.need_kg_k_s * margin - self.wanted_kg_s * mean_k;
        let Draw { min_flow_kg_s, max_flow_kg_s, .. } = self.draw;
        if lack > 0.0 && self.wanted_kg_s >= max_flow_kg_s
            || lack < 0.0 && self.wanted_kg_s <= min_flow_kg_s
        {
            return Miss::default();
        }
        if lack * self.last_lack < 0.0 {
            self.caution *= (1.0 - lack / self.last_lack).min(2.0);
        } else if self.last_lack != 0.0 {
            self.caution = (self.caution * (1.0 - lack / self.last_lack).max(0.8)).max(0.5);
        }
        self.last_lack = lack;
        // More flow brings more of the water that arrives last.
        let slope_k = last_k.max(0.5 * mean_k).max(f64::MIN_POSITIVE);
        let step_kg_s = (lack / slope_k).clamp(-0.45 * self.wanted_kg_s, 2.0 * self.wanted_kg_s);
        self.next_kg_s =
            (self.wanted_kg_s + step_kg_s / self.caution).max(min_flow_kg_s).min(max_flow_kg_s);
        let allowed = tolerance * self.need_kg_k_s;
        let own_limit = if errs_high { allowed } else { allowed * WORST_CONSUMER };
        Miss { excess: lack.abs() - allowed, is_gross: lack.abs() > own_limit }
    }

    pub fn adjust(&mut self) {
        self.wanted_kg_s = self.next_kg_s;
    }

    /// Takes its heat from `supply` and passes the water to `back`.
    #[inline]
    pub fn take(&mut self, supply: &Signal, back: &mut Stream, heat_capacity_j_kg_k: f64) {
        self.delivered_w = 0.0;
        if self.flow_kg_s == 0.0 {
            return;
        }
        let available_w = self.flow_kg_s * self.cooling_k * heat_capacity_j_kg_k;
        let at_limit = self.draw.fixed_flow_kg_s.is_some()
            || self.flow_kg_s < self.wanted_kg_s
            || self.wanted_kg_s >= self.draw.max_flow_kg_s;
        let most_w = available_w * if at_limit { 1.0 } else { MAX_OVERCOOLING };
        self.delivered_w = self.draw.demand_w.map_or(most_w, |w| w.min(most_w));
        let used = self.delivered_w / available_w.max(f64::MIN_POSITIVE);
        back.add(self.flow_kg_s, |signal| {
            for (_, end, supply_c) in supply.spans() {
                signal.push(end, supply_c - used * self.draw.cooling_k(supply_c));
            }
        });
    }
}
