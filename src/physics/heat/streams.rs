//! The water that reaches each node in one step, on the supply side or on the return side.
//!
//! A step is swept many times, and often little has changed since the last sweep. So what left each
//! pipe is kept, and is worked out again only if the flow changed, or water that gets right through.

use super::motion::Passage;
use super::signal::Signal;

#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    /// All that has entered. Without any, the node's water is at the ground's temperature.
    pub flow_kg_s: f64,
    /// Whether its temperature may differ from that of the last sweep.
    pub has_changed: bool,
    /// The place of its signal. That is the inflow's own while there is only one.
    signal: usize,
}

pub(super) struct Streams {
    nodes: Vec<Node>,
    /// What leaves each pipe, what comes in at each inlet, each node's mixture, and the ground.
    signals: Vec<Signal>,
    first_inlet: usize,
    first_mixture: usize,
    /// By pipe, with the flow for which it holds: NaN for none.
    passages: Vec<(f64, Passage)>,
}

impl Streams {
    /// The inlets are the sources on the supply side, and the consumers on the return side.
    pub fn new(pipes: usize, inlets: usize, nodes: usize) -> Self {
        let ground = pipes + inlets + nodes;
        Self {
            nodes: vec![Node { flow_kg_s: 0.0, has_changed: true, signal: ground }; nodes],
            signals: vec![Signal::default(); ground + 1],
            first_inlet: pipes,
            first_mixture: pipes + inlets,
            passages: vec![(f64::NAN, Passage::default()); pipes],
        }
    }

    /// For another step, and when water takes another way.
    pub fn forget(&mut self) {
        self.passages.iter_mut().for_each(|(flow_kg_s, _)| *flow_kg_s = f64::NAN);
    }

    /// Starts a sweep.
    #[inline]
    pub fn drain(&mut self, ground_c: f64) {
        let ground = self.signals.len() - 1;
        self.signals[ground].set(ground_c);
        self.nodes.fill(Node { flow_kg_s: 0.0, has_changed: false, signal: ground });
    }

    #[inline(always)]
    pub fn at(&self, node: usize) -> (Node, &Signal) {
        let node = self.nodes[node];
        (node, &self.signals[node.signal])
    }

    #[inline(always)]
    pub fn passage(&self, pipe: usize) -> &Passage {
        &self.passages[pipe].1
    }

    /// For an inlet at this node whose flow or temperature is not that of the last sweep.
    #[inline(always)]
    pub fn change_inlet(&mut self, inlet: usize, node: usize) -> &mut Signal {
        self.nodes[node].has_changed = true;
        &mut self.signals[self.first_inlet + inlet]
    }

    #[inline(always)]
    pub fn let_in(&mut self, inlet: usize, node: usize, flow_kg_s: f64) {
        if flow_kg_s > 0.0 {
            self.join(self.first_inlet + inlet, node, flow_kg_s);
        }
    }

    /// Takes a pipe's flow from one node to the other. `pass` writes what leaves for what enters.
    #[inline(always)]
    pub fn carry(
        &mut self,
        (pipe, flow_kg_s): (usize, f64),
        [from, to]: [usize; 2],
        pass: impl FnOnce(&Signal, &mut Signal, &mut Passage),
    ) {
        let (from, (known_kg_s, passage)) = (self.nodes[from], &mut self.passages[pipe]);
        if *known_kg_s != flow_kg_s || (passage.is_flushed && from.has_changed) {
            let Ok([inlet, outlet]) = self.signals.get_disjoint_mut([from.signal, pipe]) else {
                unreachable!("a pipe joins two different nodes");
            };
            *known_kg_s = flow_kg_s;
            pass(inlet, outlet, passage);
            self.nodes[to].has_changed = true;
        }
        self.join(pipe, to, flow_kg_s);
    }

    /// Mixes a signal into a node, by energy.
    #[inline(always)]
    fn join(&mut self, added: usize, place: usize, flow_kg_s: f64) {
        let node = &mut self.nodes[place];
        let is_first = node.flow_kg_s == 0.0;
        node.flow_kg_s += flow_kg_s;
        if is_first {
            node.signal = added;
        } else {
            let (own, share) = (node.signal, flow_kg_s / node.flow_kg_s);
            node.signal = self.first_mixture + place;
            mix(&mut self.signals, [own, added, node.signal], share);
        }
    }
}

/// The mixture may take the place of `own`.
#[inline(never)]
fn mix(signals: &mut [Signal], [own, added, mixture]: [usize; 3], share: f64) {
    if let (Some(own_c), Some(added_c)) = (signals[own].steady_c(), signals[added].steady_c()) {
        return signals[mixture].set(own_c + share * (added_c - own_c));
    }
    let own = signals[own].clone();
    let Ok([added, mixture]) = signals.get_disjoint_mut([added, mixture]) else {
        unreachable!("a mixture is no inflow of its own node");
    };
    mixture.mix(&own, added, share);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn streams_mix_by_energy_at_each_moment() {
        let mut streams = Streams::new(0, 3, 1);
        streams.drain(5.0);
        streams.change_inlet(0, 0).set(30.0);
        streams.change_inlet(1, 0).set(50.0);
        streams.change_inlet(2, 0).write(|pen| {
            pen.push(0.25, 80.0);
            pen.push(1.0, 60.0);
        });
        for (inlet, flow_kg_s) in [0.5, 0.5, 3.0].into_iter().enumerate() {
            streams.let_in(inlet, 0, flow_kg_s);
        }
        let spans: Vec<_> = streams.at(0).1.spans().collect();
        assert_eq!(spans, [(0.0, 0.25, 70.0), (0.25, 1.0, 55.0)]);
    }
}
