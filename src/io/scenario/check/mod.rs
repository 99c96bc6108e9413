//! From keys of the right type to a model: every check that looks at more than one key, and the
//! reading of series. Each check reports its error and goes on with a stand-in value, and the
//! model is thrown away if any did.

mod case_file;
mod currency;
mod grid;
mod heat;
mod heat_pumps;
mod history;
mod lines;
mod losses;
mod pipes;
mod series;
mod settings;
mod time;
mod uncertainty;
mod units;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::findings::{Findings, suggestion};
use super::keys::{Document, ENTITY_KINDS};
use super::limits::MAX_ENTITIES;
use super::tree::{Node, Origin};
use super::{SeriesRead, Settable};
use crate::engine::model::TimeAxis;
use crate::engine::model::{Device, Feeder, HeatSums, Model, NetworkId, Unit};
use crate::io::series::Files;
use crate::units::Hours;

/// Each entity's name and kind, also of those that were dropped for their errors.
pub(super) type Names = BTreeMap<String, &'static str>;

/// What the checks leave behind, beside the model.
#[derive(Default)]
pub(super) struct Reading {
    pub files: Files,
    /// Each key that holds a path, and where it leads.
    pub paths: Vec<(Vec<String>, PathBuf)>,
    pub series: Vec<SeriesRead>,
    pub settable: BTreeMap<String, Settable>,
    /// The grid's case file, and its SHA-256.
    pub case_hash: Option<(PathBuf, String)>,
    /// Whether any series reads `time.data_year`.
    pub uses_data_year: bool,
    data_year: Option<i16>,
    /// How many values the series from files and from the calendar hold.
    values: usize,
}

struct Checker<'a> {
    tree: &'a Node,
    names: &'a Names,
    networks: Vec<&'a str>,
    /// None if `[time]` has errors, and then no series can be read.
    axis: Option<TimeAxis>,
    reading: &'a mut Reading,
    findings: &'a mut Findings,
}

/// Lists the entities, and reports names that are empty or used twice.
pub(super) fn names(tree: &Node, findings: &mut Findings) -> Names {
    let mut names = Names::new();
    // Nodes and fuels are no rows beside units in any log, so a unit may have their names.
    for &kind in ENTITY_KINDS.iter().filter(|kind| !["heat_node", "fuel"].contains(kind)) {
        for (name, node) in tree.get(kind).and_then(Node::table).into_iter().flatten() {
            if name.trim().is_empty() || name.contains(char::is_control) {
                findings.error(&node.origin, &[kind, name], "a name must be visible text");
            }
            if let Some(other) = names.insert(name.clone(), kind) {
                let place = tree.origin_of(&[other, name]);
                let cause = format!(
                    "the {other} at {place} has this name too; names are unique across kinds"
                );
                findings.error(&node.origin, &[kind, name], cause);
            }
        }
    }
    if names.len() > MAX_ENTITIES {
        let cause = format!("has {} entities, over the limit of {MAX_ENTITIES}", names.len());
        findings.error(&tree.origin, &[""; 0], cause);
    }
    names
}

pub(super) fn build(
    document: &Document,
    tree: &Node,
    names: &Names,
    name: String,
    feeders: Vec<(String, Feeder)>,
    reading: &mut Reading,
    findings: &mut Findings,
) -> Option<Model> {
    let networks = names.iter().filter(|(_, kind)| **kind == "heat_network");
    let networks = networks.map(|(name, _)| name.as_str()).collect();
    let mut checker = Checker { tree, names, networks, axis: None, reading, findings };
    checker.axis = document.time.as_ref().and_then(|time| checker.time(time));
    let settings = checker.settings(document);
    let loads = checker.loads(document);
    let mut networks = checker.heat_networks(document);
    let mut units = checker.units(document, &settings.co2_price);
    checker.lay_pipes(document, &mut units, &mut networks);
    checker.link_heat_pumps(document, &mut units, &networks);
    for network in networks.iter_mut().filter(|network| network.piping.is_none()) {
        network.sums = checker
            .axis
            .as_ref()
            .and_then(|axis| HeatSums::over_period(&network.loads, axis.steps));
    }
    let written = units.len();
    let grid = checker.grid(document, &mut units);
    let pipings = networks.iter_mut().filter_map(|network| Arc::get_mut(network.piping.as_mut()?));
    pipings.for_each(|piping| piping.shift_units(units.len() - written));
    units.extend(feeders.into_iter().map(|(name, of)| Unit { name, device: Device::Feeder(of) }));
    let losses = document.grid.losses.as_ref().and_then(|losses| checker.losses(losses, &units));
    let uncertainty = checker.uncertainty(document, &units);
    Some(Model {
        step_length: Hours(checker.axis.as_ref()?.step_h()),
        name,
        currency: document.currency.as_deref().and_then(|label| checker.currency(label)),
        axis: checker.axis?,
        settings,
        loads,
        networks,
        units,
        losses,
        uncertainty,
        grid,
    })
}

impl Checker<'_> {
    fn origin(&self, path: &[&str]) -> &Origin {
        self.tree.origin_of(path)
    }

    fn error(&mut self, path: &[&str], cause: impl AsRef<str>) {
        self.findings.error(self.tree.origin_of(path), path, cause);
    }

    /// Reports `low > high` at the key `low_key` of an entity.
    fn not_above(
        &mut self,
        entity: [&str; 2],
        (low_key, low): (&str, f64),
        (high_key, high): (&str, f64),
    ) {
        if low > high {
            let other = self.origin(&[entity[0], entity[1], high_key]);
            let cause = format!("{low} is above {high_key}, which is {high} ({other})");
            self.error(&[entity[0], entity[1], low_key], cause);
        }
    }

    /// A part of a unit's size. A size of 0 switches the unit off, and one from the command line is
    /// being tried out, so those cut the part down. Any other that is too small is an error.
    fn part_of(
        &mut self,
        [kind, name]: [&str; 2],
        (part_key, part): (&str, f64),
        (size_key, size): (&str, f64),
    ) -> f64 {
        let is_argument = |key| self.origin(&[kind, name, key]).is_override();
        if part > size && size > 0.0 && is_argument(size_key) && !is_argument(part_key) {
            let path = [kind, name, part_key];
            self.findings.warn(
                self.tree.origin_of(&path),
                &path,
                format!("{part} is cut to {size_key}, {size}"),
            );
        } else if size > 0.0 {
            self.not_above([kind, name], (part_key, part), (size_key, size));
        }
        part.min(size)
    }

    fn network(&mut self, [kind, name]: [&str; 2], network: &str) -> Option<NetworkId> {
        self.network_at(&[kind, name, "network"], network)
    }

    fn network_at(&mut self, path: &[&str], network: &str) -> Option<NetworkId> {
        let found = self.networks.binary_search(&network).ok();
        if found.is_none() {
            let hint = suggestion(network, self.networks.iter().copied());
            self.error(path, format!("there is no heat_network named {network:?}{hint}"));
        }
        found.map(NetworkId)
    }

    /// Where the path at a key leads. It is noted, so that the resolved scenario can name it in full.
    fn file(&mut self, path: &[&str], written: &str) -> Option<PathBuf> {
        let file =
            self.origin(path).resolve(written).map_err(|cause| self.error(path, cause)).ok()?;
        self.reading.paths.push((path.iter().map(|&key| key.to_owned()).collect(), file.clone()));
        Some(file)
    }
}
