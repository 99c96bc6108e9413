//! The step again, with the heat that was really dispatched.
//!
//! Two things are unknown: the supply temperature at which the water takes up that heat, and the
//! sources' shares of the flow. The temperature is searched for inside a loop over the shares.

use super::loops::Unbalanced;
use super::network::{Memory, Network};
use super::pipe::Water;
use super::source;
use super::tolerance::{
    MAX_OVERHEATING_K, MAX_SHARE_ROUNDS, MAX_TEMPERATURE_ROUNDS, SET_POINT_K, SOURCE_HEAT,
};

/// Heat that amounts to warming the flow by less than this is always close enough.
const NEGLIGIBLE_K: f64 = 1e-6;

impl Network {
    /// Makes the trial again, still at the set point, with the flow shared as this heat is. Returns
    /// whether that differs from the shares it had. The heat must be positive in sum.
    pub fn retrial(&mut self, given_w: &[f64], water: &[Water]) -> Result<bool, Unbalanced> {
        let total_w: f64 = given_w.iter().sum();
        let target_w = total_w + self.released_w;
        if self.hydraulics.total_kg_s == 0.0 || target_w <= 0.0 {
            return Ok(false);
        }
        self.note_given(given_w, target_w / total_w);
        if self.is_shared_as_given(target_w) {
            return Ok(false);
        }
        let lift_k = target_w / self.capacity_rate_w_k();
        source::reshare(&mut self.sources, lift_k, 1.0);
        self.circulate(water)?;
        Ok(true)
    }

    /// A change in demand that the water can absorb, with no more than [`SET_POINT_K`] to show for
    /// it. Pipes that the step flushes many times absorb little.
    pub fn absorbed_w(&self) -> f64 {
        let held_kg_s = self.layout.water_kg / self.conditions.step_s;
        let rate_w_k =
            self.hydraulics.total_kg_s.min(held_kg_s) * self.layout.fluid.heat_capacity_j_kg_k;
        (SET_POINT_K * rate_w_k).max(0.5 * self.tolerance_w(self.heat_w()))
    }

    fn note_given(&mut self, given_w: &[f64], factor: f64) {
        for (source, given_w) in self.sources.iter_mut().zip(given_w) {
            source.given_w = given_w * factor;
        }
    }

    /// Settles the step on the heat given at each source, less any that is dumped. Only the sum
    /// counts where that is not positive; otherwise no source's heat is negative.
    ///
    /// Returns the heat that the water cannot take without overheating, which is dumped too. There
    /// is some where the new shares need much less heat than the trial's did.
    ///
    /// After a steady trial this only learns the shares for the next trial.
    pub fn deliver(
        &mut self,
        given_w: &[f64],
        memory: &mut Memory,
        water: &[Water],
    ) -> Result<f64, Unbalanced> {
        let total_w: f64 = given_w.iter().sum();
        let target_w = (total_w + self.released_w).max(total_w.min(0.0));
        let flows = self.hydraulics.total_kg_s > 0.0;
        let shared = flows && self.sources.len() > 1 && total_w > 0.0 && target_w > 0.0;
        if shared {
            self.note_given(given_w, target_w / total_w);
        }
        if flows && !self.conditions.steady {
            for round in 0..MAX_SHARE_ROUNDS {
                let misshared = shared && !self.is_shared_as_given(target_w);
                if misshared {
                    // Later rounds move the flow less and leave the rest to the temperatures.
                    self.share_as_given(target_w, (2.0 / (round + 1) as f64).min(1.0).powi(2));
                    self.circulate(water)?;
                }
                let moved = self.find_supply_temperature(target_w, water)?;
                let overheats = round >= 2 && self.supply_c >= self.hottest_c();
                if overheats || !(moved || misshared) {
                    break;
                }
            }
        }
        let mut rejected_w = 0.0;
        if !self.conditions.steady {
            let unused_w = target_w - self.heat_w();
            if self.supply_c >= self.hottest_c() && unused_w > self.tolerance_w(target_w) {
                rejected_w = unused_w;
            }
            memory.held_j += (total_w - rejected_w - self.heat_w()) * self.conditions.step_s;
        }
        if shared {
            let lift_k = target_w / self.capacity_rate_w_k();
            source::reshare(&mut self.sources, lift_k, 1.0);
        }
        for (share, source) in memory.shares.iter_mut().zip(&self.sources) {
            *share = source.share;
        }
        for (cooling_k, consumer) in memory.cooling_k.iter_mut().zip(&self.consumers) {
            *cooling_k = consumer.cooling_k;
        }
        Ok(rejected_w)
    }

    pub(super) fn hottest_c(&self) -> f64 {
        self.conditions.supply_c + MAX_OVERHEATING_K
    }

    fn capacity_rate_w_k(&self) -> f64 {
        self.hydraulics.total_kg_s * self.layout.fluid.heat_capacity_j_kg_k
    }

    fn tolerance_w(&self, target_w: f64) -> f64 {
        SOURCE_HEAT * target_w.abs() + NEGLIGIBLE_K * self.capacity_rate_w_k()
    }

    /// Whether each source would take up its own heat, once the sum is right. A source that is
    /// given heat must have flow, and one that is not must have no share of it.
    fn is_shared_as_given(&self, target_w: f64) -> bool {
        let excess_w_per_kg_s = (self.heat_w() - target_w) / self.hydraulics.total_kg_s;
        self.sources.iter().all(|source| {
            let error_w = source.heat_w - excess_w_per_kg_s * source.flow_kg_s - source.given_w;
            error_w.abs() <= self.tolerance_w(target_w)
                && (source.given_w > 0.0) == (source.share > 0.0)
        })
    }

    /// Shares the flow anew. A source whose flow is limited runs hotter or colder than the rest.
    fn share_as_given(&mut self, target_w: f64, boldness: f64) {
        let lift_k = target_w / self.capacity_rate_w_k();
        source::reshare(&mut self.sources, lift_k, boldness);
        let total_kg_s = self.hydraulics.total_kg_s;
        source::share_flow(&mut self.sources, total_kg_s);
        let capacity = self.layout.fluid.heat_capacity_j_kg_k;
        let outlet_c = |s: &source::Source| s.return_c + s.given_w / (capacity * s.flow_kg_s);
        let mean_c = source::mean_by_flow(&self.sources, outlet_c);
        for source in &mut self.sources {
            let runs = source.flow_kg_s > 0.0;
            source.offset_k = if runs { outlet_c(source) - mean_c } else { 0.0 };
        }
    }

    /// A secant search that keeps a bracket. Returns whether the temperature had to move.
    ///
    /// In long pipes the heat taken up rises with the supply temperature by flow times heat
    /// capacity. In short ones it hardly rises, because the consumers answer within the step.
    fn find_supply_temperature(
        &mut self,
        target_w: f64,
        water: &[Water],
    ) -> Result<bool, Unbalanced> {
        let (mut too_cold_c, mut too_hot_c) = (f64::NEG_INFINITY, f64::INFINITY);
        let mut last: Option<(f64, f64)> = None;
        for _ in 0..MAX_TEMPERATURE_ROUNDS {
            let (now_c, excess_w) = (self.supply_c, self.heat_w() - target_w);
            let overheats = excess_w < 0.0 && now_c >= self.hottest_c();
            if overheats || excess_w.abs() <= self.tolerance_w(target_w) {
                break;
            }
            if excess_w > 0.0 {
                too_hot_c = now_c;
            } else {
                too_cold_c = now_c;
            }
            let safe_k = -excess_w / self.capacity_rate_w_k();
            let stride_k = match last {
                None => safe_k,
                Some((last_c, last_w)) => {
                    let slope_w_k = (excess_w - last_w) / (now_c - last_c);
                    let longest_k = 8.0 * (now_c - last_c).abs();
                    (-excess_w / slope_w_k.max(f64::MIN_POSITIVE)).clamp(-longest_k, longest_k)
                }
            };
            let stalled = last.is_some_and(|(_, last_w)| excess_w.abs() > 0.5 * last_w.abs());
            let bracketed = (too_hot_c - too_cold_c).is_finite();
            let coldest_c = self.conditions.ground_c.min(now_c + safe_k);
            let next_c = (now_c + stride_k).max(coldest_c).min(self.hottest_c());
            let inside = too_cold_c < next_c && next_c < too_hot_c;
            self.supply_c = if bracketed && (stalled || !inside) {
                0.5 * (too_cold_c + too_hot_c)
            } else {
                next_c
            };
            last = Some((now_c, excess_w));
            self.circulate(water)?;
        }
        Ok(last.is_some())
    }
}
