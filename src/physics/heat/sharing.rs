//! What the plants' shares of the flow do to the network, as far as the dispatch cannot see it.

use super::loops::Unbalanced;
use super::network::Network;
use super::pipe::Water;

/// Supply water this far below the set point must be flushed out before a plant's heat arrives.
const COLD_K: f64 = 10.0;
/// That matters from this much of the network's heat on, in seconds of it.
const COLD_S: f64 = 60.0;
/// A spur's losses matter from these shares of its plant's heat, and of the network's.
const LOSS_OF_OWN: f64 = 0.03;
const LOSS_OF_ALL: f64 = 0.005;
/// The share of a limit to which relief brings the flow, and the part of a source's flow by which
/// the sources are compared.
const RELIEVED: f64 = 0.998;
const PROBE: f64 = 0.02;
/// An idle source is taken to make up for another as if it had this share.
const IDLE_SHARE: f64 = 0.01;
const HALVINGS: usize = 12;

impl Network {
    /// Whether a source that runs in the trial has cold water before it, or loses much on its spur.
    pub fn has_costly_way(&self, index: usize, was_idle: bool, water: &[Water]) -> bool {
        let (layout, source, conditions) = (&*self.layout, &self.sources[index], self.conditions);
        let spur = &layout.sites[index].spur;
        let all_kg_k_s = self.heat_w() / layout.fluid.heat_capacity_j_kg_k;
        let own_kg_k_s = source.heat_w / layout.fluid.heat_capacity_j_kg_k;
        let loss_kg_s: f64 = spur.iter().map(|&pipe| layout.pipes[pipe].loss_kg_s()).sum();
        let lost_kg_k_s =
            loss_kg_s * (conditions.supply_c + source.return_c - 2.0 * conditions.ground_c);
        if lost_kg_k_s > (LOSS_OF_OWN * own_kg_k_s).max(LOSS_OF_ALL * all_kg_k_s).max(0.0) {
            return true;
        }
        let stirred = self.hydraulics.links.iter().map(|link| link.pipe);
        self.has_cold_spur(index, water)
            || was_idle
                && self.are_cold(stirred.filter(|&pipe| water[pipe].flow_kg_s == 0.0), water)
    }

    pub fn has_cold_spur(&self, index: usize, water: &[Water]) -> bool {
        self.are_cold(self.layout.sites[index].spur.iter().copied(), water)
    }

    fn are_cold(&self, pipes: impl Iterator<Item = usize>, water: &[Water]) -> bool {
        let lack_kg_k = |index: usize| {
            let (pipe, warm_c) = (&self.layout.pipes[index], self.conditions.supply_c - COLD_K);
            (warm_c * (pipe.water_kg + pipe.wall_kg) - water[index].supply.heat_kg_k(pipe.wall_kg))
                .max(0.0)
        };
        let lack_j = pipes.map(lack_kg_k).sum::<f64>() * self.layout.fluid.heat_capacity_j_kg_k;
        lack_j > COLD_S * self.heat_w().max(0.0)
    }

    /// What all consumers take in the trial.
    pub fn consumed_w(&self) -> f64 {
        self.consumers.iter().map(|consumer| consumer.delivered_w).sum()
    }

    /// Where a main or the pumps throttle the consumers and other shares would ease that: the source
    /// that should give less, and the factor on its heat. After that, the trial is void.
    pub fn find_relief(&mut self, water: &[Water]) -> Result<Option<(usize, f64)>, Unbalanced> {
        if !self.hydraulics.is_throttled || self.hydraulics.total_kg_s == 0.0 {
            return Ok(None);
        }
        let throttled_kg_s = self.hydraulics.total_kg_s;
        let now = self.overload(0, 1.0)?;
        let mut best = None;
        let mut least = now * (1.0 - 1e-3 * PROBE);
        for index in 0..self.sources.len() {
            let eased = self.overload(index, 1.0 - PROBE)?;
            if eased < least {
                (best, least) = (Some(index), eased);
            }
        }
        let Some(index) = best else {
            return self.circulate(water).map(|()| None);
        };
        // Giving up more helps until the limit is kept, or until another binds.
        let (mut enough, mut too_much) = (0.0, 1.0);
        for _ in 0..HALVINGS {
            let kept = 0.5 * (enough + too_much);
            let overload = self.overload(index, kept)?;
            if overload > RELIEVED && self.overload(index, kept - 1e-4)? < overload {
                too_much = kept;
            } else {
                enough = kept;
            }
        }
        Ok(Some((index, enough * self.hydraulics.total_kg_s / throttled_kg_s)))
    }

    /// The highest flow as a share of its limit, if a source kept only a part of its share.
    fn overload(&mut self, index: usize, kept: f64) -> Result<f64, Unbalanced> {
        let given_up = (1.0 - kept) * self.sources[index].share;
        let weights: f64 = self.sources.iter().map(|source| source.share + IDLE_SHARE).sum();
        let others = weights - self.sources[index].share - IDLE_SHARE;
        self.probed.clone_from(&self.sources);
        for (other, source) in self.probed.iter_mut().enumerate() {
            source.share += if other == index {
                -given_up
            } else {
                given_up * (source.share + IDLE_SHARE) / others
            };
        }
        self.hydraulics.overload(&self.layout, &mut self.consumers, &mut self.probed)
    }
}
