//! A consumer: the flow it draws and the heat it takes from that flow.

use super::signal::Signal;
use super::tolerance::WORST_CONSUMER;
use crate::units::{greater, lesser};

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
    #[inline(always)]
    pub(super) fn cooling_k(&self, supply_c: f64) -> f64 {
        greater(lesser(supply_c - self.coldest_c, self.max_cooling_k), 0.0)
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

#[derive(Debug, Clone, Copy)]
struct Arrival {
    /// By how much the last water of the step can be cooled.
    last_k: f64,
    /// Where a fixed cooling is cut short by the ground's temperature, err toward more flow.
    errs_high: bool,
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
    /// Of the water that it has looked at, unless that has changed since.
    arrival: Option<Arrival>,
    /// The wanted and the real flow at which it has taken its heat from that water.
    taken_at_kg_s: Option<[f64; 2]>,
    /// What the flow lacks, in kg·K/s; none if no other flow would do better.
    lack: Option<f64>,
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

    /// The water that arrives is no longer what it has seen.
    #[inline(always)]
    pub fn forget(&mut self) {
        (self.arrival, self.taken_at_kg_s) = (None, None);
    }

    pub fn restart_search(&mut self) {
        (self.last_lack, self.caution) = (0.0, 1.0);
    }

    /// Looks at what arrives. Returns by how much its flow misses.
    #[inline(always)]
    pub fn assess(&mut self, supply: &Signal, tolerance: f64) -> Miss {
        self.lack = None;
        if self.flow_kg_s == 0.0 {
            return Miss::default();
        }
        let Arrival { errs_high, .. } = self.arrival.unwrap_or_else(|| self.look_at(supply));
        if self.draw.fixed_flow_kg_s.is_some() {
            return Miss::default();
        }
        let margin = if errs_high { 1.0 + tolerance } else { 1.0 };
        let lack = self.need_kg_k_s * margin - self.wanted_kg_s * self.cooling_k;
        // The limits come first, since they are the easier to predict.
        if self.wanted_kg_s >= self.draw.max_flow_kg_s && lack > 0.0
            || self.wanted_kg_s <= self.draw.min_flow_kg_s && lack < 0.0
        {
            return Miss::default();
        }
        self.lack = Some(lack);
        let allowed = tolerance * self.need_kg_k_s;
        let own_limit = if errs_high { allowed } else { allowed * WORST_CONSUMER };
        Miss { excess: lack.abs() - allowed, is_gross: lack.abs() > own_limit }
    }

    #[inline(always)]
    fn look_at(&mut self, supply: &Signal) -> Arrival {
        let (mut mean_k, mut last_k, mut least_k) = (0.0, 0.0, f64::INFINITY);
        for (start, end, supply_c) in supply.spans() {
            last_k = self.draw.cooling_k(supply_c);
            mean_k += (end - start) * last_k;
            least_k = lesser(least_k, last_k);
        }
        self.cooling_k = mean_k;
        let most_k = self.draw.max_cooling_k;
        let errs_high = most_k < f64::INFINITY && least_k < most_k;
        *self.arrival.insert(Arrival { last_k, errs_high })
    }

    /// Asks for a better flow than the one that was assessed.
    #[inline(always)]
    pub fn adjust(&mut self) {
        let (Some(lack), Some(Arrival { last_k, .. })) = (self.lack, self.arrival) else { return };
        if lack * self.last_lack < 0.0 {
            self.caution *= lesser(1.0 - lack / self.last_lack, 2.0);
        } else if self.last_lack != 0.0 {
            self.caution = greater(self.caution * greater(1.0 - lack / self.last_lack, 0.8), 0.5);
        }
        self.last_lack = lack;
        // More flow brings more of the water that arrives last.
        let slope_k = greater(greater(last_k, 0.5 * self.cooling_k), f64::MIN_POSITIVE);
        let wanted_kg_s = self.wanted_kg_s;
        let step_kg_s = lesser(greater(lack / slope_k, -0.45 * wanted_kg_s), 2.0 * wanted_kg_s);
        let next_kg_s = greater(wanted_kg_s + step_kg_s / self.caution, self.draw.min_flow_kg_s);
        self.wanted_kg_s = lesser(next_kg_s, self.draw.max_flow_kg_s);
    }

    /// Whether [`Self::take`] would do just what it last did.
    #[inline(always)]
    pub fn has_taken(&self) -> bool {
        self.taken_at_kg_s == Some([self.wanted_kg_s, self.flow_kg_s])
    }

    /// Takes its heat from `supply`, and writes the water that it sends `back`.
    #[inline(always)]
    pub fn take(&mut self, supply: &Signal, back: &mut Signal, heat_capacity_j_kg_k: f64) {
        self.taken_at_kg_s = Some([self.wanted_kg_s, self.flow_kg_s]);
        self.delivered_w = 0.0;
        if self.flow_kg_s == 0.0 {
            return;
        }
        let available_w = self.flow_kg_s * self.cooling_k * heat_capacity_j_kg_k;
        let at_limit = self.draw.fixed_flow_kg_s.is_some()
            || self.flow_kg_s < self.wanted_kg_s
            || self.wanted_kg_s >= self.draw.max_flow_kg_s;
        let most_w = available_w * if at_limit { 1.0 } else { MAX_OVERCOOLING };
        self.delivered_w = self.draw.demand_w.map_or(most_w, |w| lesser(w, most_w));
        let (used, draw) = (self.delivered_w / greater(available_w, f64::MIN_POSITIVE), self.draw);
        back.write(|pen| {
            for (_, end, supply_c) in supply.spans() {
                pen.push(end, supply_c - used * draw.cooling_k(supply_c));
            }
        });
    }
}
