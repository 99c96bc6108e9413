//! What consumers get when the pumps cannot give the head that their wishes need.
//!
//! Each node gets all that it asks for and has pressure to spare, or gets a part and has just the
//! pressure that it needs, or gets nothing. An interior-point method finds which, in trees and
//! loops alike. Its linear system is in node pressures, as sparse as the network.

use super::layout::{Layout, Site};
use super::loops::Unbalanced;
use super::pressure::Pressures;
use super::source::Source;
use super::sparse::SparseSystem;
use super::tolerance::PUMP_HEAD;

/// How much of the way to a bound a step may go, and how far it aims to close the gaps.
const TO_BOUND: f64 = 0.995;
const CENTRING: f64 = 0.05;
/// The mean product of a bound's distance and its multiplier at which the search ends, and their
/// ratio below which a valve is then at that bound.
const GAP: f64 = 1e-12;
const AT_BOUND: f64 = 1e-4;

/// A node with consumers. Pressures are shares of the loss that the pumps allow.
#[derive(Debug, Clone, Copy, Default)]
struct Valve {
    node: usize,
    wanted_kg_s: f64,
    /// The share of that flow which passes, and the rest of it. Kept apart to keep their digits.
    open: f64,
    shut: f64,
    /// The pressure that it lacks, and that it has to spare.
    lacking: f64,
    spare: f64,
    /// In the linear model, it opens by `(pull - its further loss) / stiffness`.
    pull: f64,
    stiffness: f64,
}

pub(super) struct PumpLimit {
    system: SparseSystem,
    valves: Vec<Valve>,
    /// By node: the further loss at a fixed total flow, and for each kg/s more of it.
    direct_pa: Vec<f64>,
    per_kg_s: Vec<f64>,
    /// The length of the last step, as a share of Newton's.
    stride: f64,
}

impl PumpLimit {
    pub fn new(layout: &Layout) -> Self {
        let ends: Vec<_> = layout.pipes.iter().map(|pipe| (pipe.from, pipe.to)).collect();
        Self {
            system: SparseSystem::new(layout.nodes(), &ends).expect("out of memory"),
            valves: Vec::with_capacity(layout.nodes()),
            direct_pa: vec![0.0; layout.nodes()],
            per_kg_s: vec![0.0; layout.nodes()],
            stride: 1.0,
        }
    }

    /// Takes each node's wish, and starts with every valve half open.
    pub fn start(&mut self, wanted_kg_s: &[f64]) {
        let half = Valve { open: 0.5, shut: 0.5, lacking: 1.0, spare: 1.0, ..Valve::default() };
        let asking = wanted_kg_s.iter().enumerate().filter(|(_, kg_s)| **kg_s > 0.0);
        self.valves.clear();
        self.valves.extend(asking.map(|(node, &wanted_kg_s)| Valve { node, wanted_kg_s, ..half }));
        self.stride = 1.0;
    }

    /// Writes the share of its wish that each node gets. At the end, valves at a bound are put on it.
    pub fn grant(&self, shares: &mut [f64], is_final: bool) {
        for valve in &self.valves {
            shares[valve.node] = match is_final {
                true if valve.spare * AT_BOUND > valve.shut => 1.0,
                true if valve.lacking * AT_BOUND > valve.open => 0.0,
                _ => valve.open,
            };
        }
    }

    /// Takes the flows and pressures of the last grant. Returns whether that was the solution.
    pub fn improve(
        &mut self,
        layout: &Layout,
        flows_kg_s: &[f64],
        sources: &[Source],
        pressures: &Pressures,
    ) -> Result<bool, Unbalanced> {
        let (allowed_pa, datum) = (layout.pumps.max_loss_pa(), pressures.leading_node);
        let excess =
            |node: usize| (pressures.lost_pa[node] - pressures.lost_pa[datum]) / allowed_pa - 1.0;
        let (mut gap, mut error) = (0.0, 0.0_f64);
        for valve in &self.valves {
            gap += valve.open * valve.lacking + valve.shut * valve.spare;
            error = error.max((excess(valve.node) - valve.lacking + valve.spare).abs());
        }
        gap /= 2.0 * self.valves.len() as f64;
        if gap < GAP && error < PUMP_HEAD {
            return Ok(true);
        }
        let aim = (gap * CENTRING.max(1.0 - self.stride)).max(0.1 * GAP);
        for valve in &mut self.valves {
            valve.stiffness = valve.lacking / valve.open + valve.spare / valve.shut;
            valve.pull = aim / valve.open - aim / valve.shut - excess(valve.node);
        }
        self.find_losses(layout, flows_kg_s, sources, datum)?;
        let change = |valve: &Valve| {
            let open = (valve.pull - self.direct_pa[valve.node] / allowed_pa) / valve.stiffness;
            let lacking = (aim - valve.lacking * open) / valve.open - valve.lacking;
            [open, -open, lacking, (aim + valve.spare * open) / valve.shut - valve.spare]
        };
        let mut stride = 1.0_f64;
        for valve in &self.valves {
            let values = [valve.open, valve.shut, valve.lacking, valve.spare];
            for (value, change) in values.into_iter().zip(change(valve)).filter(|pair| pair.1 < 0.0)
            {
                stride = stride.min(-TO_BOUND * value / change);
            }
        }
        for valve in &mut self.valves {
            let [open, shut, lacking, spare] = change(valve).map(|change| stride * change);
            (valve.open, valve.shut) = (valve.open + open, valve.shut + shut);
            (valve.lacking, valve.spare) = (valve.lacking + lacking, valve.spare + spare);
        }
        self.stride = stride;
        Ok(false)
    }

    /// Leaves the linear model's further loss in `direct_pa`. The datum's stays 0, and the other
    /// sites keep their shares of the flow.
    fn find_losses(
        &mut self,
        layout: &Layout,
        flows_kg_s: &[f64],
        sources: &[Source],
        datum: usize,
    ) -> Result<(), Unbalanced> {
        let allowed_pa = layout.pumps.max_loss_pa();
        self.system.clear();
        for (pipe, &flow_kg_s) in layout.pipes.iter().zip(flows_kg_s) {
            let conductance = 1.0 / pipe.friction.at(flow_kg_s).slope;
            self.system.add(pipe.from, pipe.from, conductance);
            self.system.add(pipe.to, pipe.to, conductance);
            if pipe.from != datum && pipe.to != datum {
                self.system.add(pipe.from, pipe.to, -conductance);
            }
        }
        self.direct_pa.fill(0.0);
        let give = |valve: &Valve| valve.wanted_kg_s / valve.stiffness;
        for valve in self.valves.iter().filter(|valve| valve.node != datum) {
            self.system.add(valve.node, valve.node, give(valve) / allowed_pa);
            self.direct_pa[valve.node] = give(valve) * valve.pull;
        }
        self.system.solve(&mut self.direct_pa).ok_or(Unbalanced)?;

        let free =
            || layout.sites.iter().zip(sources).filter(|(_, s)| s.flow_kg_s < s.max_flow_kg_s);
        let shares: f64 = free().map(|(_, source)| source.share).sum();
        let leads = |(site, source): (&Site, &Source)| site.node == datum && source.share > 0.0;
        if sources.len() == 1 || !free().any(leads) {
            return Ok(());
        }
        self.per_kg_s.fill(0.0);
        for (site, source) in free().filter(|(site, _)| site.node != datum) {
            self.per_kg_s[site.node] = -source.share / shares;
        }
        self.system.solve(&mut self.per_kg_s).ok_or(Unbalanced)?;
        let (mut direct_kg_s, mut feedback) = (0.0, 1.0);
        for valve in &self.valves {
            direct_kg_s += give(valve) * (valve.pull - self.direct_pa[valve.node] / allowed_pa);
            feedback += give(valve) * self.per_kg_s[valve.node] / allowed_pa;
        }
        for (direct_pa, per_kg_s) in self.direct_pa.iter_mut().zip(&self.per_kg_s) {
            *direct_pa += per_kg_s * direct_kg_s / feedback.max(f64::EPSILON);
        }
        Ok(())
    }
}
