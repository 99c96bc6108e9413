//! How the pipes, sources and consumers of a network are joined up.

mod layout;
mod members;
mod operation;
mod places;
mod pumps;
mod sizes;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::Checker;
use crate::engine::devices::efficiency::Efficiency;
use crate::engine::model::piping::Piping;
use crate::engine::model::{Device, Network, Unit, UnitId};
use crate::io::scenario::keys::{self, Document};
use crate::physics::heat::Layout;
use members::{Members, members};
pub(super) use pumps::pump_name;

const NETWORK_KEYS: [&str; 8] = [
    "ground_c",
    "return_c",
    "supply_c",
    "supply_min_c",
    "supply_max_c",
    "design_flow_kg_s",
    "initial_c",
    "water",
];
const LOAD_KEYS: [&str; 6] =
    ["node", "min_supply_c", "flow_kg_s", "min_flow_kg_s", "max_flow_kg_s", "cooling_k"];

impl Checker<'_> {
    pub(super) fn lay_pipes(
        &mut self,
        document: &Document,
        units: &mut Vec<Unit>,
        networks: &mut [Network],
    ) {
        let mut all = members(document);
        // With a pipe or a unit missing, every finding about the layout would be a guess.
        let read = document.units().len() + document.pipe.len();
        let mut is_whole = read
            == self
                .names
                .values()
                .filter(|&kind| *kind == "pipe" || Document::is_unit(kind))
                .count();
        is_whole &= !self.findings.is_refused(&["tables"]);
        for (name, pipe) in &document.pipe {
            let size = self.pipe_size(name, pipe);
            is_whole &= self.network(["pipe", name], &pipe.network).is_some()
                & self.has_sound_ends(name, pipe)
                & size.is_some();
            all.entry(&pipe.network).or_default().sizes.extend(size);
        }
        for (name, node) in &document.heat_node {
            self.network(["heat_node", name], &node.network);
        }
        let ids: BTreeMap<&str, UnitId> =
            units.iter().enumerate().map(|(id, unit)| (unit.name.as_str(), UnitId(id))).collect();
        let (mut nodes, mut pipes, mut pumps) = (0, 0, Vec::new());
        for network in networks.iter_mut().filter(|_| is_whole) {
            let Some(keys) = document.heat_network.get(&network.name) else { continue };
            let members = all.remove(network.name.as_str()).unwrap_or_default();
            if members.pipes.is_empty() {
                let follows = |unit: &Unit| matches!(&unit.device, Device::ElectricBoiler(own) if matches!(own.efficiency, Efficiency::ShareOfIdeal(_)) && self.networks[own.network.0] == network.name);
                self.refuse_pipe_keys(&network.name, &members, units.iter().any(follows));
            } else if let Some(mut piping) = self.piping(network, keys, &members, &ids) {
                piping.nodes = nodes..nodes + piping.node_names.len();
                piping.pipes = pipes..pipes + piping.pipe_names.len();
                (nodes, pipes) = (piping.nodes.end, piping.pipes.end);
                if let Some(pump) = self.pump(document, &network.name, &keys.pumps) {
                    piping.pump = Some((UnitId(units.len() + pumps.len()), pump.clone()));
                    pumps.push(Unit { name: pump_name(&network.name), device: Device::Pump(pump) });
                }
                network.piping = Some(Arc::new(piping));
            }
        }
        units.extend(pumps);
    }

    fn has_sound_ends(&mut self, name: &str, pipe: &keys::Pipe) -> bool {
        let is_text = |node: &str| !node.trim().is_empty() && !node.contains(char::is_control);
        let (key, cause) = if !is_text(&pipe.from) || !is_text(&pipe.to) {
            (
                if is_text(&pipe.from) { "to" } else { "from" },
                "a node's name must be visible text".into(),
            )
        } else if pipe.from == pipe.to {
            ("to", format!("the pipe ends where it starts, at {:?}", pipe.to))
        } else {
            return true;
        };
        self.error(&["pipe", name, key], cause);
        false
    }

    fn refuse_pipe_keys(&mut self, network: &str, members: &Members, has_heat_pump: bool) {
        let is_used = |key: &&str| has_heat_pump && ["supply_c", "return_c"].contains(key);
        let own = NETWORK_KEYS.into_iter().chain(pumps::KEYS).filter(|key| !is_used(key));
        let own = own.map(|key| ["heat_network", network, key]);
        let loads = members
            .loads
            .iter()
            .flat_map(|&(name, _)| LOAD_KEYS.map(|key| ["heat_load", name, key]));
        let sources =
            members.sources.iter().map(|&([kind, name], ref site)| [kind, name, site.node_key]);
        let nodes = members.nodes.iter().map(|&(name, _)| ["heat_node", name, "network"]);
        for path in own.chain(loads).chain(sources).chain(nodes) {
            if path.iter().try_fold(self.tree, |node, key| node.get(key)).is_some() {
                self.error(
                    &path,
                    format!("has no effect, since no pipe belongs to the network {network:?}"),
                );
            }
        }
    }

    fn piping(
        &mut self,
        network: &Network,
        keys: &keys::HeatNetwork,
        members: &Members,
        ids: &BTreeMap<&str, UnitId>,
    ) -> Option<Piping> {
        let name = &network.name;
        let ends = members.pipes.iter().flat_map(|(_, pipe)| [pipe.from.as_str(), &pipe.to]);
        let nodes: Vec<&str> = ends.collect::<BTreeSet<_>>().into_iter().collect();
        let places = self.places(name, members, &nodes);
        let mut place = |entity, site| self.node(entity, site, &nodes);
        let load_nodes: Vec<_> = members
            .loads
            .iter()
            .map(|&(name, load)| place(["heat_load", name], &load.site))
            .collect();
        let source_nodes: Vec<_> =
            members.sources.iter().map(|(entity, site)| place(*entity, site)).collect();
        let mut sources: BTreeMap<usize, Vec<UnitId>> = BTreeMap::new();
        for (node, ([_, unit], _)) in source_nodes.iter().zip(&members.sources) {
            node.iter().for_each(|&node| sources.entry(node).or_default().extend(ids.get(unit)));
        }
        let placed = load_nodes
            .into_iter()
            .collect::<Option<Vec<_>>>()
            .filter(|_| !source_nodes.contains(&None));
        let sites: Vec<usize> = sources.keys().copied().collect();
        let layout = placed.and_then(|load_nodes| {
            self.layout(name, &keys.water, members, (&nodes, &places), &sites, load_nodes)
        });
        layout.iter().for_each(|layout| self.warn_of_loose_ends(name, layout, &nodes, &places));
        let keep_warm_kg_s =
            layout.as_ref().map_or(vec![0.0; members.loads.len()], Layout::keep_warm_kg_s);
        let (ground_c, return_c, set_point, consumers) =
            self.operation(network, keys, &members.loads, &keep_warm_kg_s)?;
        let (mut layout, old) = layout?.along_the_flow();
        let node_names: Vec<_> = old.nodes.iter().map(|&node| nodes[node].to_owned()).collect();
        let minimums = members.loads.iter().map(|(_, load)| load.substation.min_supply_c);
        Some(Piping {
            pressure: self.pressure(name, &keys.pumps, &mut layout, &node_names),
            pump: None,
            consumer_names: members.loads.iter().map(|&(name, _)| name.to_owned()).collect(),
            min_supplies_c: minimums
                .enumerate()
                .filter_map(|(load, min_c)| Some((load, min_c?)))
                .collect(),
            return_c,
            layout: Arc::new(layout),
            node_names,
            pipe_names: old.pipes.iter().map(|&pipe| members.pipes[pipe].0.to_owned()).collect(),
            places: old.nodes.iter().map(|&node| places[node]).collect(),
            nodes: 0..0,
            pipes: 0..0,
            sources: sources.into_values().collect(),
            consumers,
            ground_c,
            set_point,
            initial_c: keys.initial_c,
        })
    }
}
