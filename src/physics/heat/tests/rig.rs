//! Random networks, and a stand-in for the dispatch that drives them.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::physics::heat::{
    Conditions, Draw, Fluid, Layout, Memory, Network, Pipe, PipeSize, PumpControl, Water,
};

pub const FLUID: Fluid =
    Fluid { density_kg_m3: 980.0, heat_capacity_j_kg_k: 4190.0, viscosity_pa_s: 4e-4 };
pub const RETURN_C: f64 = 40.0;

pub struct Rig {
    pub layout: Arc<Layout>,
    pub network: Network,
    pub memory: Memory,
    pub water: Vec<Water>,
    pub conditions: Conditions,
    pub draws: Vec<Draw>,
    /// Each source's part of the heat, and the part of the demand that is given at all.
    pub split: Vec<f64>,
    pub met: f64,
    /// Whether heat beyond what a source's pipes carry goes to the other sources instead.
    pub obeys_limits: bool,
    peaks_w: Vec<f64>,
    random: ChaCha8Rng,
}

pub struct Outcome {
    pub given_w: f64,
    pub delivered_w: f64,
    pub nodes_c: Vec<[f64; 2]>,
}

fn log_uniform(random: &mut ChaCha8Rng, low: f64, high: f64) -> f64 {
    random.random_range(low.ln()..high.ln()).exp()
}

impl Rig {
    /// A tree with up to four more pipes and up to three sources. With `swapped`, the same network
    /// with every other pipe drawn the other way.
    pub fn random(seed: u64, swapped: bool) -> Self {
        Self::pumped(seed, swapped, PumpControl::UNLIMITED)
    }

    pub fn pumped(seed: u64, swapped: bool, pumps: PumpControl) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let nodes = random.random_range(2..25);
        let mut ends: Vec<_> = (1..nodes).map(|n| (random.random_range(0..n), n)).collect();
        for _ in 0..random.random_range(0..5) {
            let from = random.random_range(0..nodes);
            ends.push((from, (from + random.random_range(1..nodes)) % nodes));
        }
        let scale_m = log_uniform(&mut random, 5.0, 1000.0);
        let mut pipes = Vec::new();
        for (index, (from, to)) in ends.into_iter().enumerate() {
            let inner_diameter_m = log_uniform(&mut random, 0.03, 0.4);
            let size = PipeSize {
                length_m: scale_m * log_uniform(&mut random, 0.1, 5.0),
                inner_diameter_m,
                loss_w_per_m_k: random.random_range(-0.1..0.6_f64).max(0.0),
                wall_j_per_m_k: random.random_range(-4e4..6e4_f64).max(0.0) * inner_diameter_m,
                roughness_mm: random.random_range(0.0..0.5),
                max_flow_kg_s: match random.random_bool(0.05) {
                    true => random.random_range(1.0..20.0),
                    false => f64::INFINITY,
                },
            };
            let swap = swapped && index % 2 == 0;
            let (from, to) = if swap { (to, from) } else { (from, to) };
            pipes.push(Pipe::new(from, to, &size, &FLUID));
        }
        let mut sources: Vec<_> =
            (0..random.random_range(1..4)).map(|_| random.random_range(0..nodes)).collect();
        sources.sort_unstable();
        sources.dedup();
        let consumers: Vec<_> =
            (0..random.random_range(1..=nodes)).map(|_| random.random_range(0..nodes)).collect();
        let peaks_w = (consumers.iter()).map(|_| log_uniform(&mut random, 1e4, 2e6)).collect();
        let layout = Layout::new(FLUID, nodes, pipes, &sources, consumers).unwrap();
        let layout = Arc::new(Layout { pumps, ..layout });
        let mut rig = Self {
            network: Network::new(layout.clone()),
            memory: Memory::new(&layout),
            water: (layout.pipes.iter().map(|p| Water::uniform(p, 50.0))).collect(),
            conditions: Conditions {
                step_s: [10.0, 60.0, 900.0, 3600.0, 86_400.0][random.random_range(0..5)],
                ground_c: 8.0,
                supply_c: 80.0,
                steady: false,
            },
            draws: Vec::new(),
            split: vec![1.0; sources.len()],
            met: 1.0,
            obeys_limits: false,
            layout,
            peaks_w,
            random,
        };
        rig.shake();
        rig
    }

    /// New loads, temperatures and shares, with stops, bypasses and shortfalls among them.
    pub fn shake(&mut self) {
        let random = &mut self.random;
        self.conditions.supply_c = random.random_range(65.0..95.0);
        self.conditions.ground_c = random.random_range(5.0..12.0);
        self.met = random.random_range(-0.3..5.0_f64).clamp(0.0, 1.0);
        for part in &mut self.split {
            *part = random.random_range(-0.5..1.0_f64).max(0.0);
        }
        if self.split.iter().all(|&part| part == 0.0) {
            self.split[0] = 1.0;
        }
        self.draws.clear();
        for (index, peak_w) in self.peaks_w.iter().enumerate() {
            let load = random.random_range(-0.3..1.0_f64).max(0.0);
            let by_cooling = index % 3 == 1;
            self.draws.push(Draw {
                demand_w: Some(peak_w * load),
                fixed_flow_kg_s: (index % 7 == 5).then_some(peak_w / 2e5),
                min_flow_kg_s: if index % 5 == 2 { peak_w / 2e6 } else { 0.0 },
                max_flow_kg_s: peak_w / 5e4,
                coldest_c: if by_cooling { 12.0 } else { RETURN_C },
                max_cooling_k: if by_cooling { 25.0 } else { f64::INFINITY },
            });
        }
    }

    pub fn settle(&mut self) {
        self.conditions.steady = true;
        for _ in 0..60 {
            self.step();
        }
        self.conditions.steady = false;
    }

    pub fn step(&mut self) -> Outcome {
        let network = &mut self.network;
        for (index, &draw) in self.draws.iter().enumerate() {
            network.ask(index, draw);
        }
        let water = &self.water;
        (network.trial(self.conditions, &self.memory, water)).unwrap();
        let demand_w: f64 = (0..self.split.len()).map(|s| network.feed(s).demand_w).sum();
        let given_w = demand_w.min(demand_w * self.met);
        let parts: f64 = self.split.iter().sum();
        let mut given: Vec<f64> = self.split.iter().map(|p| given_w * p / parts).collect();
        if self.obeys_limits {
            let mut moved_w = 0.0;
            for source in (0..given.len()).chain(0..given.len()) {
                let wanted_w = given[source] + moved_w;
                given[source] = wanted_w.min(network.feed(source).max_heat_w);
                moved_w = wanted_w - given[source];
            }
        }
        let rejected_w = network.deliver(&given, &mut self.memory, water).unwrap();
        let nodes = 0..self.layout.nodes();
        let nodes_c = nodes.map(|node| network.node_c(node, water)).collect();
        for (index, water) in self.water.iter_mut().enumerate() {
            network.advance_pipe(index, water);
        }
        Outcome {
            given_w: given_w - rejected_w,
            delivered_w: (0..self.draws.len()).map(|c| network.delivered_w(c)).sum(),
            nodes_c,
        }
    }

    pub fn stored_j(&self) -> f64 {
        let pipes = self.layout.pipes.iter().zip(&self.water);
        pipes.map(|(p, w)| p.stored_j(w, &FLUID)).sum::<f64>() + self.memory.held_j
    }
}
