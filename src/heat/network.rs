//! One network through one step: the trial at the set point, and the moving of the water.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::consumer::{Consumer, Draw};
use super::hydraulics::{Hydraulics, Link};
use super::layout::Layout;
use super::loops::Unbalanced;
use super::pipe::Water;
use super::plug::{Motion, Passage};
use super::signal::{Signal, Stream};
use super::source::{self, Source};
use super::tolerance::{CONSUMER_FLOW, MAX_FLOW_ROUNDS, STEADY_FLOW};

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Conditions {
    pub step_s: f64,
    pub ground_c: f64,
    /// The set point.
    pub supply_c: f64,
    /// Ignore the water in the pipes, and solve as if this step had lasted for ever.
    pub steady: bool,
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
    pub(super) hydraulics: Hydraulics,
    /// The flow-weighted mean temperature at which water leaves the sources.
    pub(super) supply_c: f64,
    /// The part of the held heat that goes into the water in this step.
    pub(super) released_w: f64,
    /// By node.
    pub(super) supply: Vec<Stream>,
    pub(super) back: Vec<Stream>,
    pub(super) travel_s: Vec<f64>,
    /// By pipe: supply, then return.
    passages: Vec<[Passage; 2]>,
}

impl Network {
    pub fn new(layout: Arc<Layout>) -> Self {
        let unlimited = Source { max_flow_kg_s: f64::INFINITY, ..Source::default() };
        Self {
            conditions: Conditions::default(),
            consumers: vec![Consumer::default(); layout.consumer_nodes.len()],
            sources: vec![unlimited; layout.sites.len()],
            hydraulics: Hydraulics::new(&layout),
            supply_c: 0.0,
            released_w: 0.0,
            supply: vec![Stream::default(); layout.nodes()],
            back: vec![Stream::default(); layout.nodes()],
            travel_s: vec![0.0; layout.nodes()],
            passages: vec![Default::default(); layout.pipes.len()],
            layout,
        }
    }

    /// Says what a consumer asks for in the next trial.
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
        let steady = self.conditions.steady;
        let tolerance = if steady { STEADY_FLOW } else { CONSUMER_FLOW };
        self.consumers.iter_mut().for_each(Consumer::restart_search);
        for round in 1..=MAX_FLOW_ROUNDS {
            self.hydraulics.solve(&self.layout, &mut self.consumers, &mut self.sources)?;
            self.send_supply(water);
            let (mut excess, mut is_gross) = (0.0, false);
            for (consumer, &node) in self.consumers.iter_mut().zip(&self.layout.consumer_nodes) {
                let miss = consumer.assess(&self.supply[node].signal, tolerance);
                excess += miss.excess;
                is_gross |= miss.is_gross;
            }
            if (excess <= 0.0 && !is_gross) || round == MAX_FLOW_ROUNDS {
                break;
            }
            self.consumers.iter_mut().for_each(Consumer::adjust);
        }
        self.send_back(water);
        Ok(())
    }

    fn send_supply(&mut self, water: &[Water]) {
        drain(&mut self.supply, self.conditions.ground_c);
        let coldest_c = self.supply_c.min(self.conditions.ground_c);
        let hottest_c = self.hottest_c();
        for (source, site) in self.sources.iter_mut().zip(&self.layout.sites) {
            source.outlet_c = (self.supply_c + source.offset_k).max(coldest_c).min(hottest_c);
            if source.flow_kg_s > 0.0 {
                self.supply[site.node].add(source.flow_kg_s, |signal| signal.set(source.outlet_c));
            }
        }
        for index in 0..self.hydraulics.links.len() {
            self.carry::<false>(self.hydraulics.links[index], water);
        }
    }

    fn send_back(&mut self, water: &[Water]) {
        let capacity = self.layout.fluid.heat_capacity_j_kg_k;
        drain(&mut self.back, self.conditions.ground_c);
        for (consumer, &node) in self.consumers.iter_mut().zip(&self.layout.consumer_nodes) {
            consumer.take(&self.supply[node].signal, &mut self.back[node], capacity);
        }
        for index in (0..self.hydraulics.links.len()).rev() {
            self.carry::<true>(self.hydraulics.links[index], water);
        }
        for (source, site) in self.sources.iter_mut().zip(&self.layout.sites) {
            source.return_c = self.back[site.node].signal.mean_c();
            source.heat_w = source.flow_kg_s * capacity * (source.outlet_c - source.return_c);
        }
        let mean_c = source::mean_by_flow(&self.sources, |source| source.return_c);
        let idle = self.sources.iter_mut().filter(|s| s.flow_kg_s == 0.0);
        idle.for_each(|source| source.return_c = mean_c);
    }

    /// Mixes what leaves a supply pipe, or with `BACK` its return pipe, into the node it runs to.
    #[inline]
    fn carry<const BACK: bool>(&mut self, link: Link, water: &[Water]) {
        let water = &water[link.pipe];
        let motion = self.motion(link.pipe, water);
        let (streams, plug, ends) = if BACK {
            (&mut self.back, &water.back, [link.downstream, link.upstream])
        } else {
            let ends = [link.upstream, link.downstream];
            (&mut self.supply, &water.supply, ends)
        };
        let Ok([inlet, outlet]) = streams.get_disjoint_mut(ends) else {
            unreachable!("a pipe joins two different nodes");
        };
        let flow_kg_s = self.hydraulics.flows_kg_s[link.pipe].abs();
        if self.conditions.steady {
            let outlet_c = motion.steady_outlet_c(inlet.signal.mean_c());
            outlet.add(flow_kg_s, |signal| signal.set(outlet_c));
        } else {
            let write = |signal: &mut Signal| plug.outflow(&motion, &inlet.signal, signal);
            self.passages[link.pipe][usize::from(BACK)] = outlet.add(flow_kg_s, write);
        }
    }

    #[inline]
    pub(super) fn motion(&self, index: usize, water: &Water) -> Motion {
        let (pipe, flow_kg_s) = (&self.layout.pipes[index], self.hydraulics.flows_kg_s[index]);
        Motion {
            water_kg: pipe.water_kg,
            wall_kg: pipe.wall_kg,
            moved_kg: flow_kg_s.abs() * self.conditions.step_s,
            turned: flow_kg_s != 0.0 && (flow_kg_s > 0.0) != water.forward,
            cooling: pipe.cooling_per_s * self.conditions.step_s,
            ground_c: self.conditions.ground_c,
        }
    }

    /// Moves a pipe's water through the step; after a steady trial, fills it with the steady state.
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
        let supply = &self.supply[upstream].signal;
        let back = &self.back[pipe.other_end(upstream)].signal;
        let [out, home] = &self.passages[index];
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

/// Empties the nodes. The temperature is for a trickle that leaves a node which nothing enters.
fn drain(streams: &mut [Stream], ground_c: f64) {
    for stream in streams {
        stream.flow_kg_s = 0.0;
        stream.signal.set(ground_c);
    }
}
