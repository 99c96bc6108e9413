//! From the flows to the pressure that friction takes on the way to each node.
//!
//! The water has one density, so heights cancel around every circuit and do not enter here.

use super::layout::Layout;
use super::source::Source;
use crate::units::{greater, lesser};

pub(super) struct Pressures {
    /// By node: lost in the supply pipes since the first site. Negative where water runs toward it.
    pub lost_pa: Vec<f64>,
    /// The nodes of the worst-placed consumer, and of the running site with the highest head.
    pub worst_node: usize,
    pub leading_node: usize,
    pub head_pa: f64,
}

impl Pressures {
    pub fn new(layout: &Layout) -> Self {
        Self { lost_pa: vec![0.0; layout.nodes()], worst_node: 0, leading_node: 0, head_pa: 0.0 }
    }

    pub fn update(&mut self, layout: &Layout, flows_kg_s: &[f64], sources: &[Source]) {
        // In two passes, so that no pipe's friction waits for that of the pipe before it.
        for branch in &layout.branches {
            let friction = &layout.pipes[branch.pipe].friction;
            self.lost_pa[branch.child] = friction.at(branch.sign * flows_kg_s[branch.pipe]).drop_pa;
        }
        for branch in &layout.branches {
            self.lost_pa[branch.child] += self.lost_pa[branch.parent];
        }
        let running = layout.sites.iter().zip(sources).filter(|(_, source)| source.flow_kg_s > 0.0);
        self.leading_node = (running.map(|(site, _)| site.node))
            .min_by(|&a, &b| self.lost_pa[a].total_cmp(&self.lost_pa[b]))
            .unwrap_or(layout.sites[0].node);
        self.worst_node = self.leading_node;
        for &node in &layout.consumer_nodes {
            if self.lost_pa[node] > self.lost_pa[self.worst_node] {
                self.worst_node = node;
            }
        }
        let needed_pa = layout.pumps.min_dp_pa + 2.0 * self.loss_pa();
        self.head_pa =
            lesser(greater(needed_pa, layout.pumps.min_head_pa), layout.pumps.max_head_pa);
    }

    /// In the supply pipes, from the leading site to the worst-placed consumer.
    pub fn loss_pa(&self) -> f64 {
        self.lost_pa[self.worst_node] - self.lost_pa[self.leading_node]
    }

    /// Supply less return.
    #[inline]
    pub fn difference_pa(&self, node: usize) -> f64 {
        self.head_pa - 2.0 * (self.lost_pa[node] - self.lost_pa[self.leading_node])
    }
}
