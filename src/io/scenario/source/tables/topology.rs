//! Turns lines and points into pipes between named nodes, and puts loads and plants on those.

use std::collections::{BTreeMap, BTreeSet};

use super::snapping::{Junctions, Stop, Vertex};
use crate::io::geo::{self, Plane};
use crate::io::scenario::findings::Findings;
use crate::io::scenario::tree::{Node, Origin, Value, nested};
use crate::text::amount;

const SNAP_M: f64 = 0.5;
/// A node this near is named when none is near enough.
const HINT_M: f64 = 1000.0;
const SHORTEST_M: f64 = 0.001;

/// The geometry of one table's entities.
pub(super) struct Drawing {
    pub kind: String,
    pub is_in_degrees: bool,
    pub snap_m: Option<f64>,
    pub entities: Vec<Drawn>,
}

pub(super) struct Drawn {
    pub name: String,
    pub parts: Vec<Vec<Vertex>>,
}

fn text<'a>(entity: &'a Node, key: &str) -> Option<&'a str> {
    if let Value::Text(text) = &entity.get(key)?.value { Some(text) } else { None }
}

fn number(entity: &Node, key: &str) -> Option<f64> {
    entity.get(key)?.to_json().as_f64()
}

fn entity<'a>(tree: &'a Node, kind: &str, name: &str) -> Option<&'a Node> {
    tree.get(kind)?.get(name)
}

/// Sets a key that is not written.
fn fill(tree: &mut Node, path: [&str; 3], value: Value, origin: &Origin) {
    if entity(tree, path[0], path[1]).and_then(|entity| entity.get(path[2])).is_none() {
        tree.overlay(nested(&path, Node { value, origin: origin.clone() }));
    }
}

fn locate(tree: &mut Node, name: &str, vertex: Vertex, origin: &Origin) {
    for (key, value) in
        [("x", Some(vertex.at[0])), ("y", Some(vertex.at[1])), ("elevation_m", vertex.elevation_m)]
    {
        value
            .into_iter()
            .for_each(|value| fill(tree, ["heat_node", name, key], Value::Float(value), origin));
    }
}

struct Networks {
    plane: Plane,
    by_name: BTreeMap<String, Junctions>,
}

impl Networks {
    /// One without a network is refused later, for that reason.
    fn of(&mut self, entity: &Node) -> &mut Junctions {
        let network = text(entity, "network").unwrap_or_default().to_owned();
        self.by_name.entry(network).or_insert_with(|| Junctions::new(self.plane))
    }
}

pub(super) fn connect(tree: &mut Node, drawings: &[Drawing], findings: &mut Findings) {
    let Some((first, drawn)) =
        drawings.iter().find_map(|drawing| Some((drawing, drawing.entities.first()?)))
    else {
        return;
    };
    if let Some(other) = drawings.iter().find(|other| other.is_in_degrees != first.is_in_degrees) {
        let cause = format!(
            "is in other coordinates than the table of {}: one in degrees, one in metres",
            first.kind
        );
        return findings.error(tree.origin_of(&[&other.kind]), &["tables", &other.kind], cause);
    }
    let plane = Plane::around(drawn.parts[0][0].at, first.is_in_degrees);
    let mut networks = Networks { plane, by_name: BTreeMap::new() };
    let of_kind = |kind: &str| drawings.iter().find(|drawing| drawing.kind == kind);
    for Drawn { name, parts } in of_kind("heat_node").iter().flat_map(|drawing| &drawing.entities) {
        locate(tree, name, parts[0][0], &tree.origin_of(&["heat_node", name]).clone());
    }
    for (name, node) in tree.get("heat_node").and_then(Node::table).into_iter().flatten() {
        if let (Some(x), Some(y)) = (number(node, "x"), number(node, "y")) {
            let (junctions, vertex) = (networks.of(node), Vertex { at: [x, y], elevation_m: None });
            let place = junctions.named(text(node, "node").unwrap_or(name), vertex);
            junctions.all[place].is_listed = true;
        }
    }
    let pipes = of_kind("pipe");
    let snap_m = pipes.and_then(|pipes| pipes.snap_m).unwrap_or(SNAP_M);
    let lines = pipes.map_or(&[][..], |pipes| &pipes.entities);
    let ends: Vec<_> =
        lines.iter().map(|line| join_ends(tree, line, &mut networks, snap_m)).collect();
    let mut placed = Vec::new();
    for drawing in
        drawings.iter().filter(|drawing| !["pipe", "heat_node"].contains(&&*drawing.kind))
    {
        for Drawn { name, parts } in &drawing.entities {
            let Some(own) =
                entity(tree, &drawing.kind, name).filter(|own| own.get("node").is_none())
            else {
                continue;
            };
            let (junctions, most_m) = (networks.of(own), drawing.snap_m.unwrap_or(snap_m));
            let nearest = junctions.nearest(parts[0][0].at, most_m);
            // One that is beside no node may still stand on a line, which is then cut there.
            let junction =
                nearest.map_or_else(|| junctions.named(name, parts[0][0]), |found| found.0);
            placed.push((&*drawing.kind, name, junction, nearest.is_none().then_some(most_m)));
        }
    }
    let mut joined = BTreeSet::new();
    for (line, ends) in lines.iter().zip(ends) {
        lay(tree, line, &ends, &mut networks, snap_m, &mut joined);
    }
    for (kind, name, junction, missed_m) in placed {
        let Some(own) = entity(tree, kind, name) else { continue };
        let (origin, network) =
            (own.origin.clone(), text(own, "network").unwrap_or_default().to_owned());
        let junctions = networks.of(own);
        let junction = &junctions.all[junction];
        if let Some(most_m) =
            missed_m.filter(|_| !joined.contains(&(network, junction.name.clone())))
        {
            let others = junctions.nearest_other(junction, HINT_M);
            let hint = others
                .map(|m| format!("; the nearest node is {} m away", amount(m)))
                .unwrap_or_default();
            let cause = format!(
                "{} is over {most_m} m (`snap_m`) from every node of its network{hint}",
                geo::spoken(junction.vertex.at)
            );
            findings.error(&origin, &[kind, name, "node"], cause);
        } else {
            fill(tree, [kind, name, "node"], Value::Text(junction.name.clone()), &origin);
        }
    }
}

/// The nodes at the two ends of each part of a line. `from` and `to` hold over the geometry.
fn join_ends(tree: &Node, line: &Drawn, networks: &mut Networks, snap_m: f64) -> Vec<[usize; 2]> {
    let Some(pipe) = entity(tree, "pipe", &line.name) else { return Vec::new() };
    let junctions = networks.of(pipe);
    let ends = |(index, part): (usize, &Vec<Vertex>)| {
        let ends = [
            ("from", part[0], index == 0),
            ("to", part[part.len() - 1], index + 1 == line.parts.len()),
        ];
        ends.map(|(key, vertex, is_outer)| {
            match (text(pipe, key).filter(|_| is_outer), junctions.nearest(vertex.at, snap_m)) {
                (Some(name), _) => junctions.named(name, vertex),
                (None, Some((junction, _))) => junction,
                (None, None) if is_outer => {
                    junctions.named(&format!("{}:{key}", line.name), vertex)
                }
                (None, None) => {
                    junctions.named(&format!("{}:{key}{}", line.name, index + 1), vertex)
                }
            }
        })
    };
    line.parts.iter().enumerate().map(ends).collect()
}

/// Replaces a line's entity by one pipe for each stretch between two nodes.
fn lay(
    tree: &mut Node,
    line: &Drawn,
    ends: &[[usize; 2]],
    networks: &mut Networks,
    snap_m: f64,
    joined: &mut BTreeSet<(String, String)>,
) {
    let Some(pipe) = tree.get_mut("pipe").and_then(|pipes| pipes.remove(&line.name)) else {
        return;
    };
    let (junctions, origin) = (&*networks.of(&pipe), &pipe.origin);
    let mut stretches = Vec::new();
    for (part, &[from, to]) in line.parts.iter().zip(ends) {
        let (length_m, mut stops) = junctions.along(part, snap_m);
        // A pipe that names its ends has been cut where it should be.
        stops.retain(|stop| pipe.get("from").is_none() && ![from, to].contains(&stop.junction));
        let mut last = Stop { junction: from, along_m: 0.0 };
        for stop in stops.into_iter().chain([Stop { junction: to, along_m: length_m }]) {
            // A stub within the tolerance has become part of its node.
            if last.junction != stop.junction || length_m > 2.0 * snap_m {
                stretches.push((
                    [last.junction, stop.junction],
                    (stop.along_m - last.along_m).max(SHORTEST_M),
                ));
            }
            last = stop;
        }
    }
    let drawn_m: f64 = stretches.iter().map(|stretch| stretch.1).sum();
    let network = text(&pipe, "network").unwrap_or_default();
    for (index, &(ends, length_m)) in stretches.iter().enumerate() {
        let name = if stretches.len() == 1 {
            line.name.clone()
        } else {
            format!("{}:{}", line.name, index + 1)
        };
        let (mut own, leaf) = (pipe.clone(), |value| Node { value, origin: origin.clone() });
        if number(&pipe, "length_m").is_some() || pipe.get("length_m").is_none() {
            let length_m = number(&pipe, "length_m")
                .map_or(length_m, |given_m| given_m * (length_m / drawn_m));
            own.overlay(nested(&["length_m"], leaf(Value::Float(length_m))));
        }
        for (key, junction) in ["from", "to"].into_iter().zip(ends.map(|end| &junctions.all[end])) {
            own.overlay(nested(&[key], leaf(Value::Text(junction.name.clone()))));
            if joined.insert((network.to_owned(), junction.name.clone())) && !junction.is_listed {
                let is_taken = entity(tree, "heat_node", &junction.name)
                    .is_some_and(|other| text(other, "network") != Some(network));
                let key = if is_taken {
                    format!("{network}:{}", junction.name)
                } else {
                    junction.name.clone()
                };
                fill(tree, ["heat_node", &key, "network"], Value::Text(network.to_owned()), origin);
                if is_taken {
                    fill(
                        tree,
                        ["heat_node", &key, "node"],
                        Value::Text(junction.name.clone()),
                        origin,
                    );
                }
                locate(tree, &key, junction.vertex, origin);
            }
        }
        // Keys may be written for one stretch.
        tree.get_mut("pipe")
            .and_then(|pipes| pipes.remove(&name))
            .into_iter()
            .for_each(|written| own.overlay(written));
        tree.overlay(nested(&["pipe", &name], own));
    }
}
