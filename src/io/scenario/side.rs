//! One operator's part of a scenario, when the control centres run apart.

use super::findings::{Findings, suggestion};
use super::keys::ENTITY_KINDS;
use super::tree::{Node, Value};
use crate::engine::model::{Device, Feeder, Model};

const NEEDS_ONE_PROCESS: &str = "needs one process, and cannot run with a heat centre apart";

#[derive(Debug, Clone, Copy)]
pub(crate) enum Side<'a> {
    Whole,
    /// All but these networks, which heat centres serve.
    Electric(&'a [String]),
    /// This network alone.
    Heat(&'a str),
}

impl Side<'_> {
    /// Drops whatever is another operator's, so that none of its files are read. Returns the
    /// feeders that stand in for it.
    pub(super) fn trim(self, tree: &mut Node, findings: &mut Findings) -> Vec<(String, Feeder)> {
        for name in names(tree, "heat_link").filter(|_| !matches!(self, Self::Whole)) {
            let path = ["heat_link", name];
            findings.error(
                tree.origin_of(&path),
                &path,
                format!("a heat link {NEEDS_ONE_PROCESS}"),
            );
        }
        match self {
            Self::Whole => Vec::new(),
            Self::Heat(network) => {
                let known: Vec<&str> = names(tree, "heat_network").collect();
                if !known.contains(&network) {
                    let hint = suggestion(network, known);
                    let cause = format!("there is no heat_network named {network:?}{hint}");
                    findings.error(&tree.origin, &[""; 0], cause);
                }
                retain(tree, |own| own == Some(network));
                tree.remove("grid");
                tree.remove("uncertainty");
                vec![(network.to_owned(), Feeder::Network)]
            }
            Self::Electric(networks) => {
                retain(tree, |own| !networks.iter().any(|remote| Some(remote.as_str()) == own));
                let kind_of = |name: &str| {
                    ENTITY_KINDS.iter().find(|kind| names(tree, kind).any(|own| own == name))
                };
                for (name, kind) in networks.iter().filter_map(|name| Some((name, kind_of(name)?)))
                {
                    let path = [kind, name.as_str()];
                    findings.error(tree.origin_of(&path), &path, "has the name of a heat centre");
                }
                let elsewhere = listed_in_losses(tree).filter(|name| kind_of(name).is_none());
                let connections = elsewhere.map(|name| (name.to_owned(), Feeder::Connection));
                let networks = networks.iter().map(|name| (name.clone(), Feeder::Network));
                networks.chain(connections).collect()
            }
        }
    }

    /// Reports what one operator could only do with another's data.
    pub(super) fn check(self, model: &Model, tree: &Node, findings: &mut Findings) {
        if matches!(self, Self::Whole) {
            return;
        }
        let mut refuse = |path: &[&str], what: &str| {
            let cause = format!("{what} {NEEDS_ONE_PROCESS}");
            findings.error(tree.origin_of(path), path, cause);
        };
        if model.settings.plans() {
            refuse(&["dispatch", "strategy"], "a strategy that plans");
        }
        if model.settings.fuzzy.is_some() {
            refuse(&["dispatch", "objective"], "the fuzzy objective");
        }
        if model.settings.reserve.is_some() {
            refuse(&["dispatch", "reserve_mw"], "a reserve");
        }
        if model.grid.is_some() {
            refuse(&[if tree.get("bus").is_some() { "bus" } else { "grid" }], "a grid with lines");
        }
        for network in model.networks.iter().filter(|network| network.piping.is_some()) {
            refuse(&["heat_network", &network.name], "a network with pipes");
        }
        for unit in &model.units {
            if matches!(&unit.device, Device::Chp(own) if !own.region.pieces().is_empty()) {
                refuse(&["chp", &unit.name, "region"], "a non-convex region");
            }
            let fuel = unit.device.thermal().and_then(|own| own.fuel.as_ref());
            if fuel.is_some_and(|fuel| !fuel.segments.is_empty()) {
                refuse(&[unit.device.kind(), &unit.name, "fuel_curve"], "a table of fuel use");
            }
        }
    }
}

fn names<'a>(tree: &'a Node, kind: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    tree.get(kind).and_then(Node::table).into_iter().flat_map(|all| all.keys().map(String::as_str))
}

fn text(node: &Node) -> Option<&str> {
    if let Value::Text(text) = &node.value { Some(text) } else { None }
}

fn listed_in_losses(tree: &Node) -> impl Iterator<Item = &str> {
    let units = ["grid", "losses", "units"].iter().try_fold(tree, |node, key| node.get(key));
    let items = match units.map(|node| &node.value) {
        Some(Value::Array(items)) => items.as_slice(),
        _ => &[],
    };
    items.iter().filter_map(text)
}

/// Keeps the entities whose network, if they have one, is wanted. One whose `network` is missing
/// or unknown stays, to be reported.
fn retain(tree: &mut Node, is_wanted: impl Fn(Option<&str>) -> bool) {
    const ELECTRIC: [&str; 8] =
        ["bus", "line", "load", "wind", "solar", "generator", "exchange", "battery"];
    let networks: Vec<String> = names(tree, "heat_network").map(str::to_owned).collect();
    let Value::Table(kinds) = &mut tree.value else { return };
    for (kind, node) in kinds.iter_mut().filter(|(kind, _)| ENTITY_KINDS.contains(&kind.as_str())) {
        let Value::Table(entities) = &mut node.value else { continue };
        entities.retain(|name, entity| {
            let own = entity.get("network").and_then(text);
            let is_known = |own: &str| networks.iter().any(|known| known == own);
            match (kind.as_str(), own) {
                ("heat_network", _) => is_wanted(Some(name)),
                (kind, _) if ELECTRIC.contains(&kind) => is_wanted(None),
                (_, Some(own)) if is_known(own) => is_wanted(Some(own)),
                ("heat_link", _) => false,
                _ => true,
            }
        });
    }
    let entities = kinds.values().filter_map(Node::table).flat_map(|all| all.values());
    let burnt: Vec<String> =
        entities.filter_map(|own| text(own.get("fuel")?).map(str::to_owned)).collect();
    if let Some(Value::Table(fuels)) = kinds.get_mut("fuel").map(|node| &mut node.value) {
        fuels.retain(|name, _| burnt.contains(name));
    }
}
