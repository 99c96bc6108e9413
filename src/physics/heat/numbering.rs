//! Numbers nodes and pipes in the order in which water reaches them, so that a step runs through
//! memory from one end to the other.

use super::layout::Layout;
use super::pipe::Pipe;

/// For each node and pipe of a renumbered layout, the number that it had before.
pub(crate) struct Numbering {
    pub nodes: Vec<usize>,
    pub pipes: Vec<usize>,
}

impl Layout {
    /// Sources and consumers keep their order.
    pub fn along_the_flow(&self) -> (Self, Numbering) {
        let root = self.sites[0].node;
        let mut old = Numbering { nodes: vec![root], pipes: Vec::new() };
        let (mut new_node, mut is_passed) = (vec![0; self.nodes()], vec![false; self.pipes.len()]);
        let mut waiting = vec![root];
        while let Some(node) = waiting.pop() {
            for &pipe in &self.pipes_at[node] {
                if !std::mem::replace(&mut is_passed[pipe], true) {
                    old.pipes.push(pipe);
                }
                let next = self.pipes[pipe].other_end(node);
                if next != root && new_node[next] == 0 {
                    new_node[next] = old.nodes.len();
                    old.nodes.push(next);
                    waiting.push(next);
                }
            }
        }
        let pipes = old.pipes.iter().map(|&pipe| &self.pipes[pipe]);
        let pipes = pipes.map(|pipe| Pipe {
            from: new_node[pipe.from],
            to: new_node[pipe.to],
            ..pipe.clone()
        });
        let sources: Vec<usize> = self.sites.iter().map(|site| new_node[site.node]).collect();
        let consumers = self.consumer_nodes.iter().map(|&node| new_node[node]).collect();
        let layout = Self::new(self.fluid, self.nodes(), pipes.collect(), &sources, consumers);
        (layout.expect("new numbers leave every node joined"), old)
    }
}
