//! How a network is joined up. Worked out once, and shared by every run of it.

use super::pipe::Pipe;
use super::properties::Fluid;

/// A pipe of the spanning tree, which grows from the first source.
#[derive(Debug, Clone, Copy)]
pub(super) struct Branch {
    pub pipe: usize,
    pub parent: usize,
    pub child: usize,
    /// 1 if the pipe is drawn from parent to child, otherwise -1.
    pub sign: f64,
    pub on_loop: bool,
    /// The pipe's flow limit, if it is the only way to consumers that have no source among them.
    pub throttle_kg_s: f64,
}

/// How the plants' pumps are run.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PumpControl {
    /// What each consumer needs between its supply and its return.
    pub min_dp_pa: f64,
    /// The range of the highest head of any running plant.
    pub min_head_pa: f64,
    pub max_head_pa: f64,
}

impl PumpControl {
    pub const UNLIMITED: Self =
        Self { min_dp_pa: 0.0, min_head_pa: 0.0, max_head_pa: f64::INFINITY };

    /// What the supply pipes may lose between a plant and a consumer. The return loses as much.
    pub(super) fn max_loss_pa(&self) -> f64 {
        0.5 * (self.max_head_pa - self.min_dp_pa)
    }
}

/// A pipe with a flow limit that is the only way from one site to all the others. The site can
/// send no more than that limit and what the consumers on its own side draw.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Bottleneck {
    pub max_flow_kg_s: f64,
    /// The pipe's end away from the root, and whether the site is on that side.
    pub child: usize,
    pub site_is_beyond: bool,
}

/// A node with one or more plants.
#[derive(Debug, Clone)]
pub(crate) struct Site {
    pub node: usize,
    /// The pipe that takes all of its water, if it has one pipe and no consumer.
    pub feed: Option<usize>,
    pub bottlenecks: Vec<Bottleneck>,
    /// The pipes on its way to the consumers that lead only to plants, and so cool while those idle.
    pub spur: Vec<usize>,
}

#[derive(Debug, Clone)]
pub(crate) struct Layout {
    pub fluid: Fluid,
    pub pumps: PumpControl,
    pub pipes: Vec<Pipe>,
    /// The conductance of all supply pipes, over the water's heat capacity.
    pub loss_kg_s: f64,
    /// In all supply pipes.
    pub(super) water_kg: f64,
    pub pipes_at: Vec<Vec<usize>>,
    pub sites: Vec<Site>,
    pub consumer_nodes: Vec<usize>,
    /// Parents before children.
    pub(super) branches: Vec<Branch>,
    /// The pipes outside the tree. Each closes one loop.
    pub(super) chords: Vec<usize>,
    /// Pipes with a flow limit that lie on a loop or between sites.
    pub(super) limited_mains: Vec<usize>,
    /// Those of them that are no one site's bottleneck.
    pub(super) shared_limits: Vec<usize>,
}

impl Layout {
    /// `source_nodes` are distinct, and no pipe ends where it starts. Fails with the nodes that no
    /// path joins to the first source, which is all of them if there is no source.
    pub fn new(
        fluid: Fluid,
        nodes: usize,
        pipes: Vec<Pipe>,
        source_nodes: &[usize],
        consumer_nodes: Vec<usize>,
    ) -> Result<Self, Vec<usize>> {
        let mut pipes_at = vec![Vec::new(); nodes];
        for (index, pipe) in pipes.iter().enumerate() {
            pipes_at[pipe.from].push(index);
            pipes_at[pipe.to].push(index);
        }
        let Some(&root) = source_nodes.first() else {
            return Err((0..nodes).collect());
        };
        let branches = spanning_tree(&pipes, &pipes_at, root)?;
        let mut in_tree = vec![false; pipes.len()];
        branches.iter().for_each(|b| in_tree[b.pipe] = true);
        let site = |&node: &usize| {
            let feed = match pipes_at[node][..] {
                [only] if !consumer_nodes.contains(&node) => Some(only),
                _ => None,
            };
            Site { node, feed, bottlenecks: Vec::new(), spur: Vec::new() }
        };
        let mut layout = Self {
            fluid,
            pumps: PumpControl::UNLIMITED,
            loss_kg_s: pipes.iter().map(Pipe::loss_kg_s).sum(),
            water_kg: pipes.iter().map(|pipe| pipe.water_kg).sum(),
            sites: source_nodes.iter().map(site).collect(),
            chords: (0..pipes.len()).filter(|&pipe| !in_tree[pipe]).collect(),
            pipes,
            pipes_at,
            consumer_nodes,
            branches,
            limited_mains: Vec::new(),
            shared_limits: Vec::new(),
        };
        layout.mark_loops();
        layout.place_limits();
        layout.find_spurs();
        Ok(layout)
    }

    pub fn is_tree(&self) -> bool {
        self.chords.is_empty()
    }

    pub(super) fn nodes(&self) -> usize {
        self.pipes_at.len()
    }

    fn mark_loops(&mut self) {
        // A node's rank is 0 for the root and otherwise one more than the index of its branch.
        let mut rank = vec![0; self.nodes()];
        for (index, branch) in self.branches.iter().enumerate() {
            rank[branch.child] = index + 1;
        }
        for &chord in &self.chords {
            let (mut a, mut b) = (rank[self.pipes[chord].from], rank[self.pipes[chord].to]);
            while a != b {
                let branch = &mut self.branches[a.max(b) - 1];
                branch.on_loop = true;
                (a, b) = (a.min(b), rank[branch.parent]);
            }
        }
    }

    fn place_limits(&mut self) {
        // By node: how many sites lie at or beyond it, and one of them.
        let mut beyond = vec![(0, 0); self.nodes()];
        for (index, site) in self.sites.iter().enumerate() {
            beyond[site.node] = (1, index);
        }
        let mut throttled = vec![false; self.pipes.len()];
        for branch in self.branches.iter_mut().rev() {
            let (sites, site) = beyond[branch.child];
            if sites > 0 {
                beyond[branch.parent] = (beyond[branch.parent].0 + sites, site);
            }
            let max_flow_kg_s = self.pipes[branch.pipe].size.max_flow_kg_s;
            if branch.on_loop || max_flow_kg_s.is_infinite() {
                continue;
            }
            let bottleneck =
                |site_is_beyond| Bottleneck { max_flow_kg_s, child: branch.child, site_is_beyond };
            if sites == 1 {
                self.sites[site].bottlenecks.push(bottleneck(true));
            }
            if sites == 0 {
                branch.throttle_kg_s = max_flow_kg_s;
                throttled[branch.pipe] = true;
            } else if sites + 1 == self.sites.len() {
                self.sites[0].bottlenecks.push(bottleneck(false));
            }
        }
        self.limited_mains = (0..self.pipes.len())
            .filter(|&pipe| !throttled[pipe] && self.pipes[pipe].size.max_flow_kg_s.is_finite())
            .collect();
        let mut is_owned = vec![false; self.nodes()];
        self.sites
            .iter()
            .flat_map(|site| &site.bottlenecks)
            .for_each(|own| is_owned[own.child] = true);
        self.branches.iter().for_each(|branch| throttled[branch.pipe] |= is_owned[branch.child]);
        self.shared_limits =
            self.limited_mains.iter().copied().filter(|&pipe| !throttled[pipe]).collect();
    }

    /// Whether the plants' shares can throttle consumers, with no limit on any one plant to say so.
    pub fn has_shared_limits(&self) -> bool {
        self.sites.len() > 1
            && (!self.shared_limits.is_empty() || self.pumps.max_head_pa.is_finite())
    }

    /// Prunes the ends that have no consumer, and follows each site through what was pruned.
    fn find_spurs(&mut self) {
        let mut degrees: Vec<usize> = self.pipes_at.iter().map(Vec::len).collect();
        self.consumer_nodes.iter().for_each(|&node| degrees[node] = usize::MAX);
        let (mut way_in, mut is_pruned) = (vec![None; self.nodes()], vec![false; self.pipes.len()]);
        let mut ends: Vec<usize> = (0..self.nodes()).filter(|&node| degrees[node] == 1).collect();
        while let Some(node) = ends.pop() {
            let Some(&pipe) = self.pipes_at[node].iter().find(|&&pipe| !is_pruned[pipe]) else {
                continue;
            };
            let next = self.pipes[pipe].other_end(node);
            (way_in[node], is_pruned[pipe]) = (Some((pipe, next)), true);
            degrees[next] -= 1;
            ends.extend((degrees[next] == 1).then_some(next));
        }
        for site in &mut self.sites {
            site.spur = std::iter::successors(way_in[site.node], |&(_, next)| way_in[next])
                .map(|way| way.0)
                .collect();
        }
    }

    /// By node: how many consumers lie at or beyond it.
    fn consumers_beyond(&self) -> Vec<usize> {
        let mut beyond = vec![0; self.nodes()];
        self.consumer_nodes.iter().for_each(|&node| beyond[node] += 1);
        for branch in self.branches.iter().rev() {
            beyond[branch.parent] += beyond[branch.child];
        }
        beyond
    }

    pub(super) fn bottlenecks_hide_consumers(&self) -> bool {
        let (beyond, all) = (self.consumers_beyond(), self.consumer_nodes.len());
        let mut bottlenecks = self.sites.iter().flat_map(|site| &site.bottlenecks);
        bottlenecks.any(|bottleneck| {
            beyond[bottleneck.child] != if bottleneck.site_is_beyond { 0 } else { all }
        })
    }

    /// By consumer: its share of the flow that carries as much heat as the pipes on its way lose.
    /// Each pipe is shared equally among the consumers beyond it.
    pub fn keep_warm_kg_s(&self) -> Vec<f64> {
        let beyond = self.consumers_beyond();
        let mut share_kg_s = vec![0.0; self.nodes()];
        for branch in &self.branches {
            let own_kg_s = self.pipes[branch.pipe].loss_kg_s() / beyond[branch.child].max(1) as f64;
            share_kg_s[branch.child] = share_kg_s[branch.parent] + own_kg_s;
        }
        self.consumer_nodes.iter().map(|&n| share_kg_s[n]).collect()
    }
}

fn spanning_tree(
    pipes: &[Pipe],
    pipes_at: &[Vec<usize>],
    root: usize,
) -> Result<Vec<Branch>, Vec<usize>> {
    let mut reached = vec![false; pipes_at.len()];
    reached[root] = true;
    let mut branches: Vec<Branch> = Vec::new();
    let (mut next, mut visited) = (Some(root), 0);
    while let Some(parent) = next {
        for &pipe in &pipes_at[parent] {
            let child = pipes[pipe].other_end(parent);
            if !std::mem::replace(&mut reached[child], true) {
                branches.push(Branch {
                    pipe,
                    parent,
                    child,
                    sign: if pipes[pipe].to == child { 1.0 } else { -1.0 },
                    on_loop: false,
                    throttle_kg_s: f64::INFINITY,
                });
            }
        }
        next = branches.get(visited).map(|branch| branch.child);
        visited += 1;
    }
    let apart: Vec<usize> = (0..reached.len()).filter(|&node| !reached[node]).collect();
    if apart.is_empty() { Ok(branches) } else { Err(apart) }
}
