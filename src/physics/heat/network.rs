//! One network through one step: the trial at the set point, and the moving of the water.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::consumer::{Consumer, Draw};
use super::hydraulics::{Hydraulics, Link};
use super::layout::Layout;
use super::loops::Unbalanced;
use super::motion::Motion;
use super::pipe::{Pipe, Water};
use super::source::{self, Source};
use super::streams::Streams;
use super::tolerance::{CONSUMER_FLOW, MAX_FLOW_ROUNDS, STEADY_FLOW};
use crate::units::{greater, lesser};
use crate::wide::wide;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Conditions {
    pub step_s: f64,
    pub ground_c: f64,
    /// The set point.
    pub supply_c: f64,
    /// Ignore the water in the pipes, and solve as if this step had lasted for ever.
    pub steady: bool,
}

impl Conditions {
    #[inline(always)]
    fn motion(&self, pipe: &Pipe, flow_kg_s: f64, water: &Water) -> Motion {
        Motion {
            water_kg: pipe.water_kg,
            wall_kg: pipe.wall_kg,
            moved_kg: flow_kg_s.abs() * self.step_s,
            turned: if water.forward { flow_kg_s < 0.0 } else { flow_kg_s > 0.0 },
            cooling: pipe.cooling_per_s * self.step_s,
            ground_c: self.ground_c,
        }
    }
}

/// All that a network carries from one step to the next, beside its pipes' water.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Memory {
    /// By source: its part of the flow.
    pub shares: Vec<f64>,
    /// By consumer: by how much it could cool its water; 0 if that is not known.
    pub(super) cooling_k: Vec<f64>,
    /// Heat that the plants gave and the water has not taken up: what the search for the supply
    /// temperature left over. It counts as stored, and the next step passes it on.
    pub held_j: f64,
}

impl Memory {
    pub fn new(layout: &Layout) -> Self {
        let sources = layout.sites.len();
        Self {
            shares: vec![1.0 / sources as f64; sources],
            cooling_k: vec![0.0; layout.consumer_nodes.len()],
            held_j: 0.0,
        }
    }
}

/// Working space. A trial rebuilds all of it that matters from the water and the memory.
pub(crate) struct Network {
    pub(super) layout: Arc<Layout>,
    pub(super) conditions: Conditions,
    pub(super) consumers: Vec<Consumer>,
    pub(super) sources: Vec<Source>,
    /// The sources with other shares, while those are tried.
    pub(super) probed: Vec<Source>,
    pub(super) hydraulics: Hydraulics,
    /// The flow-weighted mean temperature at which water leaves the sources.
    pub(super) supply_c: f64,
    /// The part of the held heat that goes into the water in this step.
    pub(super) released_w: f64,
    pub(super) supply: Streams,
    pub(super) back: Streams,
    /// By node, for whatever is summed along the flow.
    pub(super) along_the_way: Vec<f64>,
    /// Whether no sweep may use what the last one found.
    #[cfg(test)]
    pub(super) is_forgetful: bool,
}

impl Network {
    pub fn new(layout: Arc<Layout>) -> Self {
        let unlimited = Source { max_flow_kg_s: f64::INFINITY, ..Source::default() };
        Self {
            conditions: Conditions::default(),
            consumers: vec![Consumer::default(); layout.consumer_nodes.len()],
            sources: vec![unlimited; layout.sites.len()],
            probed: Vec::with_capacity(layout.sites.len()),
            hydraulics: Hydraulics::new(&layout),
            supply_c: 0.0,
            released_w: 0.0,
            supply: Streams::new(layout.pipes.len(), layout.sites.len(), layout.nodes()),
            back: Streams::new(layout.pipes.len(), layout.consumer_nodes.len(), layout.nodes()),
            along_the_way: vec![0.0; layout.nodes()],
            #[cfg(test)]
            is_forgetful: false,
            layout,
        }
    }

    /// Says what a consumer asks for in the next trial.
    #[inline]
    pub fn ask(&mut self, consumer: usize, draw: Draw) {
        self.consumers[consumer].draw = draw;
    }

    /// Looks at the step with every source at the set point, sharing flow as in the last step.
    pub fn trial(
        &mut self,
        conditions: Conditions,
        memory: &Memory,
        water: &[Water],
    ) -> Result<(), Unbalanced> {
        self.conditions = conditions;
        self.supply_c = conditions.supply_c;
        for (source, &share) in self.sources.iter_mut().zip(&memory.shares) {
            (source.share, source.offset_k) = (share, 0.0);
        }
        for (consumer, &last_k) in self.consumers.iter_mut().zip(&memory.cooling_k) {
            let at_set_point_k = consumer.draw.cooling_k(conditions.supply_c);
            let guess_k = if last_k > 0.0 { last_k } else { at_set_point_k };
            consumer.open(guess_k, self.layout.fluid.heat_capacity_j_kg_k);
        }
        for &chord in &self.layout.chords {
            self.hydraulics.flows_kg_s[chord] = water[chord].flow_kg_s;
        }
        self.hydraulics.heeds_pumps = false;
        self.forget();
        self.circulate(water)?;
        // Never so much that it would turn a small demand into heat to be dumped.
        let most_w = 0.5 * self.heat_w().abs();
        self.released_w = (memory.held_j / conditions.step_s).max(-most_w).min(most_w);
        Ok(())
    }

    /// The heat that the water takes up at all sources.
    pub(super) fn heat_w(&self) -> f64 {
        self.sources.iter().map(|source| source.heat_w).sum()
    }

    /// Finds the flows and all temperatures for the sources' present shares and temperatures.
    pub(super) fn circulate(&mut self, water: &[Water]) -> Result<(), Unbalanced> {
        self.find_flows(water)?;
        if !self.hydraulics.heeds_pumps
            && self.hydraulics.exceeds_pumps(&self.layout, &self.sources)
        {
            self.hydraulics.heeds_pumps = true;
            self.find_flows(water)?;
        }
        self.send_back(water);
        Ok(())
    }

    fn find_flows(&mut self, water: &[Water]) -> Result<(), Unbalanced> {
        let steady = self.conditions.steady;
        let tolerance = if steady { STEADY_FLOW } else { CONSUMER_FLOW };
        self.consumers.iter_mut().for_each(Consumer::restart_search);
        for round in 1..=MAX_FLOW_ROUNDS {
            let is_rerouted =
                self.hydraulics.solve(&self.layout, &mut self.consumers, &mut self.sources)?;
            #[cfg(test)]
            let is_rerouted = is_rerouted || self.is_forgetful;
            if is_rerouted {
                self.forget();
            }
            self.send_supply(water);
            let (mut excess, mut is_gross) = (0.0, false);
            for (consumer, &node) in self.consumers.iter_mut().zip(&self.layout.consumer_nodes) {
                let (node, supply) = self.supply.at(node);
                if node.has_changed {
                    consumer.forget();
                }
                let miss = consumer.assess(supply, tolerance);
                excess += miss.excess;
                is_gross |= miss.is_gross;
            }
            if (excess <= 0.0 && !is_gross) || round == MAX_FLOW_ROUNDS {
                break;
            }
            self.consumers.iter_mut().for_each(Consumer::adjust);
        }
        Ok(())
    }

    /// Makes the next sweeps work everything out anew.
    fn forget(&mut self) {
        self.supply.forget();
        self.back.forget();
        self.consumers.iter_mut().for_each(Consumer::forget);
    }

    fn send_supply(&mut self, water: &[Water]) {
        self.supply.drain(self.conditions.ground_c);
        let coldest_c = self.supply_c.min(self.conditions.ground_c);
        let hottest_c = self.hottest_c();
        for (inlet, (source, site)) in self.sources.iter_mut().zip(&self.layout.sites).enumerate() {
            source.outlet_c =
                lesser(greater(self.supply_c + source.offset_k, coldest_c), hottest_c);
            self.supply.change_inlet(inlet, site.node).set(source.outlet_c);
            self.supply.let_in(inlet, site.node, source.flow_kg_s);
        }
        wide!(self.carry::<false>(water));
    }

    fn send_back(&mut self, water: &[Water]) {
        let capacity = self.layout.fluid.heat_capacity_j_kg_k;
        self.back.drain(self.conditions.ground_c);
        let consumers = self.consumers.iter_mut().zip(&self.layout.consumer_nodes);
        for (inlet, (consumer, &node)) in consumers.enumerate() {
            if !consumer.has_taken() {
                consumer.take(
                    self.supply.at(node).1,
                    self.back.change_inlet(inlet, node),
                    capacity,
                );
            }
            self.back.let_in(inlet, node, consumer.flow_kg_s);
        }
        wide!(self.carry::<true>(water));
        for (source, site) in self.sources.iter_mut().zip(&self.layout.sites) {
            source.return_c = self.back.at(site.node).1.mean_c();
            source.heat_w = source.flow_kg_s * capacity * (source.outlet_c - source.return_c);
        }
        let mean_c = source::mean_by_flow(&self.sources, |source| source.return_c);
        let idle = self.sources.iter_mut().filter(|s| s.flow_kg_s == 0.0);
        idle.for_each(|source| source.return_c = mean_c);
    }

    /// Sends the water through the supply pipes, or with `BACK` through the return pipes.
    #[inline(always)]
    fn carry<const BACK: bool>(&mut self, water: &[Water]) {
        let (conditions, count) = (self.conditions, water.len());
        let (pipes, flows_kg_s) =
            (&self.layout.pipes[..count], &self.hydraulics.flows_kg_s[..count]);
        let streams = if BACK { &mut self.back } else { &mut self.supply };
        let mut links = self.hydraulics.links.iter();
        while let Some(&Link { pipe, upstream, downstream }) =
            if BACK { links.next_back() } else { links.next() }
        {
            let (water, flow_kg_s) = (&water[pipe], flows_kg_s[pipe]);
            let ends = if BACK { [downstream, upstream] } else { [upstream, downstream] };
            streams.carry(
                (pipe, flow_kg_s.abs()),
                ends,
                #[inline(always)]
                |inlet, outlet, passage| {
                    let motion = conditions.motion(&pipes[pipe], flow_kg_s, water);
                    match if BACK { &water.back } else { &water.supply } {
                        _ if conditions.steady => motion.steady_outflow(inlet, outlet, passage),
                        plug => plug.outflow(&motion, inlet, outlet, passage),
                    }
                },
            );
        }
    }

    #[inline]
    pub(super) fn motion(&self, index: usize, water: &Water) -> Motion {
        self.conditions.motion(&self.layout.pipes[index], self.hydraulics.flows_kg_s[index], water)
    }

    /// Moves a pipe's water through the step; after a steady trial, fills it with the steady state.
    #[inline(always)]
    pub fn advance_pipe(&self, index: usize, water: &mut Water) {
        let (pipe, motion) = (&self.layout.pipes[index], self.motion(index, water));
        water.flow_kg_s = self.hydraulics.flows_kg_s[index];
        water.delay_s = match pipe.water_kg / water.flow_kg_s.abs() {
            delay_s if delay_s.is_finite() => delay_s,
            _ if self.conditions.steady => 0.0,
            _ => water.delay_s + self.conditions.step_s,
        };
        water.forward ^= motion.turned;
        let upstream = if water.forward { pipe.from } else { pipe.to };
        let (supply, back) = (self.supply.at(upstream).1, self.back.at(pipe.other_end(upstream)).1);
        let (out, home) = (self.supply.passage(index), self.back.passage(index));
        let loss_kg_k = if self.conditions.steady {
            water.supply.fill_steady(&motion, supply.mean_c())
                + water.back.fill_steady(&motion, back.mean_c())
        } else if motion.moved_kg == 0.0 {
            water.supply.stand(&motion) + water.back.stand(&motion)
        } else {
            water.supply.advance(&motion, supply, out) + water.back.advance(&motion, back, home)
        };
        water.loss_w = loss_kg_k * self.layout.fluid.heat_capacity_j_kg_k / self.conditions.step_s;
    }
}
