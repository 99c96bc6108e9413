//! From the flows that consumers ask for to the flow in every pipe.
//!
//! A return pipe carries its supply pipe's flow the other way, so one solution serves both.

use super::consumer::Consumer;
use super::layout::{Bottleneck, Layout};
use super::loops::{Loops, Unbalanced};
use super::pressure::Pressures;
use super::pump_limit::PumpLimit;
use super::source::{self, Source};
use super::tolerance::{
    LOOP_FLOW, MAX_LOOP_ROUNDS, MAX_PUMP_ROUNDS, NO_FLOW, OVER_LIMIT, PUMP_HEAD,
};
use crate::units::lesser;

/// Newton steps are halved from this round on: they can cycle over the laminar transition.
const DAMPED_FROM: usize = 12;

/// A pipe with flow, by the direction of its supply water.
#[derive(Debug, Clone, Copy)]
pub(super) struct Link {
    pub pipe: usize,
    pub upstream: usize,
    pub downstream: usize,
}

pub(super) struct Hydraulics {
    /// By pipe. The chords' flows are where the next solution starts.
    pub flows_kg_s: Vec<f64>,
    pub total_kg_s: f64,
    /// Every link into a node comes before every link out of it.
    pub links: Vec<Link>,
    /// By pipe: the sign of the flow for which `links` holds.
    directions: Vec<i8>,
    loops: Option<Loops>,
    pump_limit: Option<Box<PumpLimit>>,
    /// Whether a solution keeps to the pumps' limit. That is slow, and seldom needed.
    pub heeds_pumps: bool,
    /// Whether the pumps or a main held the last solution back.
    pub is_throttled: bool,
    /// By the pumps alone.
    pub withheld_kg_s: f64,
    /// Of the present flows, unless `are_pressures_stale`.
    pub pressures: Pressures,
    are_pressures_stale: bool,
    throttles: bool,
    bottlenecks: bool,
    /// Whether any bottleneck has consumers on the side of its site.
    bottlenecks_hide_consumers: bool,
    /// Working space, by node.
    drawn_kg_s: Vec<f64>,
    granted: Vec<f64>,
    pumped: Vec<f64>,
    waiting: Vec<usize>,
    ready: Vec<usize>,
}

impl Hydraulics {
    pub fn new(layout: &Layout) -> Self {
        let (nodes, pipes) = (layout.nodes(), layout.pipes.len());
        let has_loops = !layout.chords.is_empty();
        Self {
            flows_kg_s: vec![0.0; pipes],
            total_kg_s: 0.0,
            links: Vec::with_capacity(pipes),
            directions: vec![0; pipes],
            loops: has_loops.then(|| Loops::new(layout)),
            pump_limit: (layout.pumps.max_head_pa.is_finite())
                .then(|| Box::new(PumpLimit::new(layout))),
            heeds_pumps: false,
            is_throttled: false,
            withheld_kg_s: 0.0,
            pressures: Pressures::new(layout),
            are_pressures_stale: true,
            throttles: layout.branches.iter().any(|b| b.throttle_kg_s.is_finite()),
            bottlenecks: layout.sites.iter().any(|site| !site.bottlenecks.is_empty()),
            bottlenecks_hide_consumers: layout.bottlenecks_hide_consumers(),
            drawn_kg_s: vec![0.0; nodes],
            granted: vec![1.0; nodes],
            pumped: vec![1.0; nodes],
            waiting: vec![0; nodes],
            ready: Vec::with_capacity(nodes),
        }
    }

    /// Sets the flow of every consumer, source and pipe, within every limit. Returns whether the
    /// links have changed.
    pub fn solve(
        &mut self,
        layout: &Layout,
        consumers: &mut [Consumer],
        sources: &mut [Source],
    ) -> Result<bool, Unbalanced> {
        if self.throttles {
            self.throttle_branches(layout, consumers);
        }
        if self.heeds_pumps {
            self.pumped.fill(1.0);
        }
        self.spread(layout, consumers, sources)?;
        self.is_throttled = self.heeds_pumps && self.exceeds_pumps(layout, sources);
        let wanted_kg_s = self.total_kg_s;
        if self.is_throttled {
            self.throttle_by_pressure(layout, consumers, sources)?;
        }
        self.withheld_kg_s = wanted_kg_s - self.total_kg_s;
        let share = (layout.limited_mains.iter())
            .map(|&pipe| layout.pipes[pipe].size.max_flow_kg_s / self.flows_kg_s[pipe].abs())
            .fold(1.0, |least, share| lesser(share, least));
        if share < 1.0 - OVER_LIMIT {
            self.is_throttled = true;
            self.scale(share, consumers, sources);
        }
        if self.keeps_directions() {
            return Ok(false);
        }
        while let Some(chord) = self.order_links(layout) {
            self.flows_kg_s[chord] = 0.0;
            self.fill_tree(layout, consumers, sources);
        }
        Ok(true)
    }

    /// The highest flow as a share of what a main or the pumps allow, if neither held it back.
    pub fn overload(
        &mut self,
        layout: &Layout,
        consumers: &mut [Consumer],
        sources: &mut [Source],
    ) -> Result<f64, Unbalanced> {
        self.pumped.fill(1.0);
        self.spread(layout, consumers, sources)?;
        self.update_pressures(layout, sources);
        let of_pumps = (self.pressures.loss_pa() / layout.pumps.max_loss_pa()).sqrt();
        let mains = layout.shared_limits.iter();
        Ok(mains
            .map(|&pipe| self.flows_kg_s[pipe].abs() / layout.pipes[pipe].size.max_flow_kg_s)
            .fold(of_pumps, f64::max))
    }

    /// Takes what the consumers are granted from the sources, and through the pipes.
    #[inline]
    fn spread(
        &mut self,
        layout: &Layout,
        consumers: &mut [Consumer],
        sources: &mut [Source],
    ) -> Result<(), Unbalanced> {
        let mut total_kg_s = 0.0;
        for (consumer, &node) in consumers.iter_mut().zip(&layout.consumer_nodes) {
            let pumped = if self.heeds_pumps { self.pumped[node] } else { 1.0 };
            consumer.flow_kg_s = consumer.wanted_kg_s * self.granted[node] * pumped;
            total_kg_s += consumer.flow_kg_s;
        }
        (self.total_kg_s, self.are_pressures_stale) = (total_kg_s, true);
        if self.bottlenecks {
            self.limit_sites(layout, consumers, sources);
        }
        source::share_flow(sources, self.total_kg_s);
        self.fill_tree(layout, consumers, sources);
        self.balance_loops(layout, consumers, sources)
    }

    pub fn update_pressures(&mut self, layout: &Layout, sources: &[Source]) {
        if std::mem::take(&mut self.are_pressures_stale) {
            self.pressures.update(layout, &self.flows_kg_s, sources);
        }
    }

    pub fn exceeds_pumps(&mut self, layout: &Layout, sources: &[Source]) -> bool {
        self.pump_limit.is_some() && {
            self.update_pressures(layout, sources);
            self.pressures.loss_pa() > layout.pumps.max_loss_pa()
        }
    }

    #[cold]
    fn throttle_by_pressure(
        &mut self,
        layout: &Layout,
        consumers: &mut [Consumer],
        sources: &mut [Source],
    ) -> Result<(), Unbalanced> {
        self.drawn_kg_s.fill(0.0);
        for (consumer, &node) in consumers.iter().zip(&layout.consumer_nodes) {
            self.drawn_kg_s[node] += consumer.wanted_kg_s * self.granted[node];
        }
        self.pump_limit.iter_mut().for_each(|limit| limit.start(&self.drawn_kg_s));
        let mut is_final = false;
        for round in 1..=MAX_PUMP_ROUNDS {
            self.pump_limit.iter().for_each(|limit| limit.grant(&mut self.pumped, is_final));
            self.spread(layout, consumers, sources)?;
            self.update_pressures(layout, sources);
            let Some(limit) = self.pump_limit.as_mut().filter(|_| !is_final) else { break };
            is_final = limit.improve(layout, &self.flows_kg_s, sources, &self.pressures)?
                || round + 1 == MAX_PUMP_ROUNDS;
        }
        // Should the search have ended early, all share what is still to be given up.
        let allowed_pa = layout.pumps.max_loss_pa();
        if self.pressures.loss_pa() > allowed_pa * (1.0 + 10.0 * PUMP_HEAD) {
            self.scale(allowed_pa / self.pressures.loss_pa(), consumers, sources);
        }
        Ok(())
    }

    /// Finds the share of its wish that each node gets. Those behind a full pipe share pro rata.
    fn throttle_branches(&mut self, layout: &Layout, consumers: &[Consumer]) {
        self.drawn_kg_s.fill(0.0);
        for (consumer, &node) in consumers.iter().zip(&layout.consumer_nodes) {
            self.drawn_kg_s[node] += consumer.wanted_kg_s;
        }
        for branch in layout.branches.iter().rev() {
            let wanted_kg_s = self.drawn_kg_s[branch.child];
            self.granted[branch.child] = (branch.throttle_kg_s / wanted_kg_s).min(1.0);
            self.drawn_kg_s[branch.parent] += wanted_kg_s.min(branch.throttle_kg_s);
        }
        for branch in &layout.branches {
            self.granted[branch.child] *= self.granted[branch.parent];
        }
    }

    /// Finds the most that each site can send. If that is too little, all consumers share pro rata.
    fn limit_sites(&mut self, layout: &Layout, consumers: &mut [Consumer], sources: &mut [Source]) {
        loop {
            if self.bottlenecks_hide_consumers {
                self.sum_beyond(layout, consumers);
            }
            let through_and_local = |bottleneck: &Bottleneck| match self.drawn_kg_s
                [bottleneck.child]
            {
                _ if !self.bottlenecks_hide_consumers => (bottleneck.max_flow_kg_s, 0.0),
                beyond_kg_s if bottleneck.site_is_beyond => (bottleneck.max_flow_kg_s, beyond_kg_s),
                beyond_kg_s => {
                    (bottleneck.max_flow_kg_s, self.drawn_kg_s[layout.sites[0].node] - beyond_kg_s)
                }
            };
            let (mut through_kg_s, mut rest_kg_s) = (0.0, self.total_kg_s);
            for (source, site) in sources.iter_mut().zip(&layout.sites) {
                let (through, local) = (site.bottlenecks.iter().map(through_and_local))
                    .min_by(|a, b| (a.0 + a.1).total_cmp(&(b.0 + b.1)))
                    .unwrap_or((f64::INFINITY, 0.0));
                source.max_flow_kg_s = through + local;
                through_kg_s += through;
                rest_kg_s -= local;
            }
            if rest_kg_s - through_kg_s <= NO_FLOW * self.total_kg_s {
                return;
            }
            self.scale(through_kg_s / rest_kg_s, consumers, sources);
        }
    }

    /// Finds what the consumers at and beyond each node draw.
    fn sum_beyond(&mut self, layout: &Layout, consumers: &[Consumer]) {
        self.drawn_kg_s.fill(0.0);
        for (consumer, &node) in consumers.iter().zip(&layout.consumer_nodes) {
            self.drawn_kg_s[node] += consumer.flow_kg_s;
        }
        for branch in layout.branches.iter().rev() {
            self.drawn_kg_s[branch.parent] += self.drawn_kg_s[branch.child];
        }
    }

    fn scale(&mut self, factor: f64, consumers: &mut [Consumer], sources: &mut [Source]) {
        self.are_pressures_stale = true;
        self.total_kg_s *= factor;
        self.flows_kg_s.iter_mut().for_each(|flow| *flow *= factor);
        consumers.iter_mut().for_each(|c| c.flow_kg_s *= factor);
        sources.iter_mut().for_each(|s| s.flow_kg_s *= factor);
    }

    /// Given the chords' flows, mass balance fixes the rest.
    fn fill_tree(&mut self, layout: &Layout, consumers: &[Consumer], sources: &[Source]) {
        let (drawn, flows_kg_s) = (&mut self.drawn_kg_s[..], &mut self.flows_kg_s[..]);
        drawn.fill(0.0);
        for (consumer, &node) in consumers.iter().zip(&layout.consumer_nodes) {
            drawn[node] += consumer.flow_kg_s;
        }
        for (source, site) in sources.iter().zip(&layout.sites) {
            drawn[site.node] -= source.flow_kg_s;
        }
        let noise_kg_s = NO_FLOW * self.total_kg_s;
        for &chord in &layout.chords {
            let flow_kg_s = &mut flows_kg_s[chord];
            if flow_kg_s.abs() <= noise_kg_s || self.total_kg_s == 0.0 {
                *flow_kg_s = 0.0;
            }
            drawn[layout.pipes[chord].from] += *flow_kg_s;
            drawn[layout.pipes[chord].to] -= *flow_kg_s;
        }
        for branch in layout.branches.iter().rev() {
            let flow_kg_s = drawn[branch.child];
            drawn[branch.parent] += flow_kg_s;
            let flows = flow_kg_s.abs() > noise_kg_s;
            flows_kg_s[branch.pipe] = if flows { branch.sign * flow_kg_s } else { 0.0 };
        }
    }

    fn balance_loops(
        &mut self,
        layout: &Layout,
        consumers: &[Consumer],
        sources: &[Source],
    ) -> Result<(), Unbalanced> {
        for round in 0..MAX_LOOP_ROUNDS {
            let Some(loops) = &mut self.loops else {
                return Ok(());
            };
            let damping = if round < DAMPED_FROM { 1.0 } else { 0.5 };
            let step_kg_s = loops.improve(layout, &mut self.flows_kg_s, damping)?;
            self.fill_tree(layout, consumers, sources);
            if step_kg_s <= LOOP_FLOW * self.total_kg_s {
                return Ok(());
            }
        }
        Err(Unbalanced)
    }

    fn keeps_directions(&self) -> bool {
        self.flows_kg_s.iter().zip(&self.directions).all(|(flow, &known)| direction(flow) == known)
    }

    /// Sorts the links along the flow. Water cannot run in a circle, but rounding can leave a
    /// trickle that does; then the chord to stop is returned.
    fn order_links(&mut self, layout: &Layout) -> Option<usize> {
        let downstream = |pipe: usize| match direction(&self.flows_kg_s[pipe]) {
            0 => None,
            1 => Some(layout.pipes[pipe].to),
            _ => Some(layout.pipes[pipe].from),
        };
        self.waiting.fill(0);
        for node in (0..layout.pipes.len()).filter_map(downstream) {
            self.waiting[node] += 1;
        }
        self.links.clear();
        let starts = (0..layout.nodes()).filter(|&node| self.waiting[node] == 0);
        self.ready.extend(starts);
        while let Some(upstream) = self.ready.pop() {
            for &pipe in &layout.pipes_at[upstream] {
                if let Some(downstream) = downstream(pipe).filter(|&node| node != upstream) {
                    self.links.push(Link { pipe, upstream, downstream });
                    self.waiting[downstream] -= 1;
                    if self.waiting[downstream] == 0 {
                        self.ready.push(downstream);
                    }
                }
            }
        }
        let size = |pipe: usize| self.flows_kg_s[pipe].abs();
        let circling = (layout.chords.iter().copied())
            .filter(|&chord| downstream(chord).is_some_and(|node| self.waiting[node] > 0))
            .min_by(|&a, &b| size(a).total_cmp(&size(b)));
        for (known, flow) in self.directions.iter_mut().zip(&self.flows_kg_s) {
            *known = direction(flow);
        }
        circling
    }
}

#[inline(always)]
fn direction(flow_kg_s: &f64) -> i8 {
    i8::from(*flow_kg_s > 0.0) - i8::from(*flow_kg_s < 0.0)
}
