//! Whether every node that a network names exists, and is joined to its sources.

use super::members::Members;
use super::places::spoken;
use crate::engine::model::piping::Place;
use crate::io::scenario::check::Checker;
use crate::io::scenario::findings::suggestion;
use crate::io::scenario::keys;
use crate::physics::heat::{Fluid, Layout, Pipe};

impl Checker<'_> {
    pub(super) fn node(
        &mut self,
        [kind, name]: [&str; 2],
        site: &keys::Site,
        nodes: &[&str],
    ) -> Option<usize> {
        let network = &site.network;
        let Some(node) = &site.node else {
            self.lacks([kind, name], site.node_key, &format!("the network {network:?} has pipes"));
            return None;
        };
        let found = nodes.binary_search(&node.as_str()).ok();
        if found.is_none() {
            let hint = suggestion(node, nodes.iter().copied());
            self.error(
                &[kind, name, site.node_key],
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
        (nodes, places): (&[&str], &[Place]),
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
        let pipes =
            members.pipes.iter().zip(&members.sizes).map(|((_, pipe), size)| {
                Pipe::new(index(&pipe.from), index(&pipe.to), size, &fluid)
            });
        let spoken = |node: &str| spoken(node, &places[index(node)]);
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
                "is disconnected: no pipes join {} to the source at {}; add one, or make two networks",
                spoken(node),
                spoken(nodes[root])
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
                    format!(
                        "is disconnected: no pipes join {} to a source of {name:?}",
                        spoken(node)
                    ),
                );
            }
        }
        None
    }
}
