//! A network's pumps and pressures.

use crate::engine::devices::pump::Pump;
use crate::engine::model::piping::{PA_PER_BAR, Pressure};
use crate::io::scenario::check::Checker;
use crate::io::scenario::findings::suggestion;
use crate::io::scenario::keys::{Document, Pumps};
use crate::io::scenario::quantity::Quantity;
use crate::physics::heat::{Layout, PumpControl};

pub(super) const KEYS: [&str; 10] = [
    "pump_efficiency",
    "pump_price",
    "pump_bus",
    "min_dp_bar",
    "min_pump_bar",
    "max_pump_bar",
    "static_bar",
    "static_node",
    "min_bar",
    "max_bar",
];
/// The kinds that can give the pumps their power.
const POWER_KINDS: [&str; 6] = ["generator", "exchange", "chp", "wind", "solar", "battery"];

/// The name of a network's pumps among the units.
pub(in crate::io::scenario::check) fn pump_name(network: &str) -> String {
    format!("{network} pumps")
}

impl Checker<'_> {
    /// Sets the layout's pumps too. None if the network has no key about pressure.
    pub(super) fn pressure(
        &mut self,
        network: &str,
        keys: &Pumps,
        layout: &mut Layout,
        nodes: &[String],
    ) -> Option<Pressure> {
        let (entity, tree) = (["heat_network", network], self.tree);
        let is_given = |key: &str| {
            ["heat_network", network, key]
                .iter()
                .try_fold(tree, |node, key| node.get(key))
                .is_some()
        };
        for (needed, dependents) in [
            ("pump_efficiency", &["pump_price", "pump_bus"][..]),
            ("static_bar", &["static_node", "min_bar", "max_bar"]),
        ] {
            let lacks =
                !is_given(needed) && !self.findings.is_refused(&["heat_network", network, needed]);
            for key in dependents.iter().filter(|key| lacks && is_given(key)) {
                self.error(&["heat_network", network, key], format!("needs `{needed}`"));
            }
        }
        let (min_dp_bar, min_pump_bar) =
            (keys.min_dp_bar.unwrap_or(0.0), keys.min_pump_bar.unwrap_or(0.0));
        let max_pump_bar = keys.max_pump_bar.unwrap_or(f64::INFINITY);
        self.not_above(entity, ("min_pump_bar", min_pump_bar), ("max_pump_bar", max_pump_bar));
        if max_pump_bar < min_dp_bar + 1e-6 {
            let cause = format!(
                "{max_pump_bar} leaves nothing for friction, since min_dp_bar is {min_dp_bar}"
            );
            self.error(&["heat_network", network, "max_pump_bar"], cause);
        }
        let [min_dp_pa, min_head_pa, max_head_pa] =
            [min_dp_bar, min_pump_bar, max_pump_bar].map(|bar| bar * PA_PER_BAR);
        layout.pumps = PumpControl { min_dp_pa, min_head_pa, max_head_pa };
        let (min_bar, max_bar) =
            (keys.min_bar.unwrap_or(f64::NEG_INFINITY), keys.max_bar.unwrap_or(f64::INFINITY));
        self.not_above(entity, ("min_bar", min_bar), ("max_bar", max_bar));

        let plants = || layout.sites.iter().map(|site| site.node);
        let named = keys
            .static_node
            .as_ref()
            .map(|name| (name, plants().find(|&node| nodes[node] == *name)));
        let static_node = named.and_then(|(_, node)| node).unwrap_or(layout.sites[0].node);
        if let Some((name, None)) = named {
            let hint = suggestion(name, plants().map(|node| nodes[node].as_str()));
            self.error(
                &["heat_network", network, "static_node"],
                format!("no plant stands at {name:?}{hint}"),
            );
        } else if named.is_none() && keys.static_bar.is_some() && layout.sites.len() > 1 {
            let path = ["heat_network", network, "static_bar"];
            let cause = format!(
                "is held at {:?}; `static_node` names another plant's node",
                nodes[static_node]
            );
            self.findings.warn(tree.origin_of(&path), &path, cause);
        }
        KEYS.into_iter().any(is_given).then_some(Pressure {
            static_node,
            static_bar: keys.static_bar,
            min_bar,
            max_bar,
        })
    }

    pub(super) fn pump(
        &mut self,
        document: &Document,
        network: &str,
        keys: &Pumps,
    ) -> Option<Pump> {
        let (efficiency, path) = (keys.pump_efficiency?, ["heat_network", network, "pump_price"]);
        let has_power = document.grid.matpower.is_some()
            || self.names.values().any(|kind| POWER_KINDS.contains(kind));
        if has_power && keys.pump_price.is_some() {
            self.error(
                &path,
                "the scenario has an electric side, whose dispatch prices the pumps' power",
            );
        } else if !has_power && keys.pump_price.is_none() {
            self.lacks(
                ["heat_network", network],
                "pump_price",
                "nothing in the scenario makes power for the pumps",
            );
        }
        let name = pump_name(network);
        if let Some(&kind) = self.names.get(&name) {
            self.error(&[kind, &name], format!("is the name of the pumps of {network:?}"));
        }
        Some(Pump {
            efficiency,
            price: keys.pump_price.as_ref().map(|price| self.series(&path, price, Quantity::PRICE)),
        })
    }
}
