//! Where the nodes of a network stand, and the pipes that lead nowhere.

use super::members::Members;
use crate::engine::model::piping::Place;
use crate::io::geo;
use crate::io::scenario::check::Checker;
use crate::io::scenario::findings::suggestion;
use crate::physics::heat::Layout;

const MOST_NAMED: usize = 10;
const HIGH_GROUND_M: f64 = 50.0;

/// A node's name in quotes, with its coordinates if it has any.
pub(super) fn spoken(name: &str, place: &Place) -> String {
    place.position.map_or(format!("{name:?}"), |at| format!("{name:?} at {}", geo::spoken(at)))
}

fn listed(nodes: &[String]) -> String {
    let more =
        (nodes.len() > MOST_NAMED).then(|| format!(" and {} more", nodes.len() - MOST_NAMED));
    nodes[..nodes.len().min(MOST_NAMED)].join(", ") + &more.unwrap_or_default()
}

impl Checker<'_> {
    /// In the order of `nodes`, which are sorted.
    pub(super) fn places(
        &mut self,
        network: &str,
        members: &Members,
        nodes: &[&str],
    ) -> Vec<Place> {
        let mut places = vec![Place::default(); nodes.len()];
        let (mut givers, mut has_height) = (vec![None; nodes.len()], vec![false; nodes.len()]);
        for &(name, keys) in &members.nodes {
            let (node, position) =
                (keys.node.as_deref().unwrap_or(name), keys.x.zip(keys.y).map(<[f64; 2]>::from));
            if keys.x.is_some() != keys.y.is_some() {
                self.lacks(
                    ["heat_node", name],
                    if keys.x.is_some() { "y" } else { "x" },
                    "a position needs both",
                );
            }
            let place = Place { elevation_m: keys.elevation_m.unwrap_or(0.0), position };
            let Ok(index) = nodes.binary_search(&node) else {
                let hint = suggestion(node, nodes.iter().copied());
                self.error(
                    &["heat_node", name],
                    format!("no pipe of {network:?} ends at {}{hint}", spoken(node, &place)),
                );
                continue;
            };
            if let Some(other) = givers[index].replace(name) {
                self.error(&["heat_node", name], format!("is the same node as heat_node {other}"));
            }
            (places[index], has_height[index]) = (place, keys.elevation_m.is_some());
        }
        // On a plain far above the sea, one node at 0 m would be under great pressure.
        let heights = places.iter().zip(&has_height).filter(|(_, has)| **has);
        let lowest_m = heights.map(|(place, _)| place.elevation_m).reduce(f64::min);
        let lacking = (0..nodes.len()).filter(|&node| !has_height[node]);
        let lacking: Vec<String> = lacking.map(|node| spoken(nodes[node], &places[node])).collect();
        if let Some(lowest_m) = lowest_m.filter(|&m| m > HIGH_GROUND_M && !lacking.is_empty()) {
            let cause = format!(
                "these nodes have no `elevation_m` and stand at 0 m, while the others stand at {lowest_m} m or more: {}",
                listed(&lacking)
            );
            self.findings.warn(
                self.tree.origin_of(&["heat_network", network]),
                &["heat_network", network],
                cause,
            );
        }
        places
    }

    /// On a map, an end with nothing at it is often a joint that was missed.
    pub(super) fn warn_of_loose_ends(
        &mut self,
        network: &str,
        layout: &Layout,
        nodes: &[&str],
        places: &[Place],
    ) {
        let mut is_loose: Vec<bool> =
            layout.pipes_at.iter().map(|pipes| pipes.len() == 1).collect();
        let used = layout.sites.iter().map(|site| &site.node).chain(&layout.consumer_nodes);
        used.for_each(|&node| is_loose[node] = false);
        let loose =
            (0..nodes.len()).filter(|&node| is_loose[node] && places[node].position.is_some());
        let loose: Vec<String> = loose.map(|node| spoken(nodes[node], &places[node])).collect();
        if !loose.is_empty() {
            let cause =
                format!("has loose ends, with no load, plant or further pipe: {}", listed(&loose));
            self.findings.warn(
                self.tree.origin_of(&["heat_network", network]),
                &["heat_network", network],
                cause,
            );
        }
    }
}
