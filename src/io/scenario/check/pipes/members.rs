//! The entities that name each network.

use std::collections::BTreeMap;

use crate::io::scenario::keys::{self, Document};
use crate::physics::heat::PipeSize;

#[derive(Default)]
pub(super) struct Members<'a> {
    pub pipes: Vec<(&'a str, &'a keys::Pipe)>,
    /// By pipe, once all are known to be sound.
    pub sizes: Vec<PipeSize>,
    pub nodes: Vec<(&'a str, &'a keys::HeatNode)>,
    pub loads: Vec<(&'a str, &'a keys::HeatLoad)>,
    pub sources: Vec<([&'a str; 2], keys::Site)>,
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
    for (kind, name, keys) in document.units() {
        for site in keys.sites() {
            // One that names no network has been reported.
            let Some((network, _)) = document.heat_network.get_key_value(&site.network) else {
                continue;
            };
            all.entry(network).or_default().sources.push(([kind, name], site));
        }
    }
    all
}
