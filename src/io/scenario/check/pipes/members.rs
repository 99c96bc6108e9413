//! The entities that name each network.

use std::collections::BTreeMap;

use crate::io::scenario::keys::{self, Document};
use crate::physics::heat::PipeSize;

pub(super) const SOURCE_KINDS: [&str; 4] = ["chp", "fuel_boiler", "electric_boiler", "tank"];

#[derive(Default)]
pub(super) struct Members<'a> {
    pub pipes: Vec<(&'a str, &'a keys::Pipe)>,
    /// By pipe, once all are known to be sound.
    pub sizes: Vec<PipeSize>,
    pub nodes: Vec<(&'a str, &'a keys::HeatNode)>,
    pub loads: Vec<(&'a str, &'a keys::HeatLoad)>,
    pub sources: Vec<([&'a str; 2], &'a keys::Site)>,
}

pub(super) fn members(document: &Document) -> BTreeMap<&str, Members<'_>> {
    let mut all: BTreeMap<&str, Members> = BTreeMap::new();
    for (name, pipe) in &document.pipe {
        all.entry(&pipe.network).or_default().pipes.push((name, pipe));
    }
    for (name, node) in &document.heat_node {
        all.entry(&node.network).or_default().nodes.push((name, node));
    }
    for (name, load) in &document.heat_load {
        all.entry(&load.site.network).or_default().loads.push((name, load));
    }
    let sources = (document.chp.iter().map(|(name, keys)| (["chp", name], &keys.site)))
        .chain(document.fuel_boiler.iter().map(|(name, keys)| (["fuel_boiler", name], &keys.site)))
        .chain(
            document
                .electric_boiler
                .iter()
                .map(|(name, keys)| (["electric_boiler", name], &keys.site)),
        )
        .chain(document.tank.iter().map(|(name, keys)| (["tank", name], &keys.site)));
    for (entity, site) in sources {
        all.entry(&site.network).or_default().sources.push((entity, site));
    }
    all
}
