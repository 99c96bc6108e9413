//! Whether every node that a network names exists, and is joined to its sources.

use super::{Checker, Members};
use crate::io::scenario::findings::suggestion;
use crate::io::scenario::keys;
use crate::physics::heat::{Fluid, Layout, Pipe, PipeSize};

impl Checker<'_> {
    pub(super) fn node(
        &mut self,
        [kind, name]: [&str; 2],
        site: &keys::Site,
        nodes: &[&str],
    ) -> Option<usize> {
        let network = &site.network;
        let Some(node) = &site.node else {
            self.lacks([kind, name], "node", &format!("the network {network:?} has pipes"));
            return None;
        };
        let found = nodes.binary_search(&node.as_str()).ok();
        if found.is_none() {
            let hint = suggestion(node, nodes.iter().copied());
            self.error(
                &[kind, name, "node"],
                format!("is disconnected: no pipe of {network:?} ends at {node:?}{hint}"),
            );
        }
        found
    }

    pub(super) fn layout(
        &mut self,
        name: &str,
        water: &keys::Water,
        members: &Members,
        nodes: &[&str],
        sites: &[usize],
        load_nodes: Vec<usize>,
    ) -> Option<Layout> {
        let Some(&root) = sites.first() else {
            let cause = "has pipes and no source; give it a chp, a fuel_boiler or an electric_boiler with a `node`";
            self.error(&["heat_network", name], cause);
            return None;
        };
        let keys::Water { density_kg_m3, heat_capacity_j_kg_k, viscosity_pa_s } = *water;
        let fluid = Fluid { density_kg_m3, heat_capacity_j_kg_k, viscosity_pa_s };
        let index = |node: &str| nodes.partition_point(|&other| other < node);
        let pipes = members
            .pipes
            .iter()
            .map(|(_, pipe)| Pipe::new(index(&pipe.from), index(&pipe.to), &size(pipe), &fluid));
        let apart = match Layout::new(fluid, nodes.len(), pipes.collect(), sites, load_nodes) {
            Ok(layout) => return Some(layout),
            Err(apart) => apart,
        };
        let is_apart = |node: &&String| apart.binary_search(&index(node)).is_ok();
        let mut stranded = members
            .sources
            .iter()
            .filter_map(|(entity, site)| Some((entity, site.node.as_ref().filter(is_apart)?)));
        if let Some((&[kind, unit], node)) = stranded.next() {
            let cause = format!(
                "is disconnected: no pipes join {node:?} to the source at {:?}; add one, or make two networks",
                nodes[root]
            );
            self.error(&[kind, unit, "node"], cause);
            return None;
        }
        let loads = members
            .loads
            .iter()
            .map(|&(name, load)| (["heat_load", name, "node"], load.site.node.as_ref()));
        let pipes =
            members.pipes.iter().map(|&(name, pipe)| (["pipe", name, "from"], Some(&pipe.from)));
        for (path, node) in loads.chain(pipes) {
            if let Some(node) = node.filter(is_apart) {
                self.error(
                    &path,
                    format!("is disconnected: no pipes join {node:?} to a source of {name:?}"),
                );
            }
        }
        None
    }
}

fn size(pipe: &keys::Pipe) -> PipeSize {
    PipeSize {
        length_m: pipe.length_m,
        inner_diameter_m: pipe.inner_diameter_m,
        loss_w_per_m_k: pipe.loss_w_per_m_k,
        wall_j_per_m_k: pipe.wall_j_per_m_k,
        roughness_mm: pipe.roughness_mm,
        max_flow_kg_s: pipe.max_flow_kg_s.unwrap_or(f64::INFINITY),
    }
}
