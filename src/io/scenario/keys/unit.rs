//! How the keys of any kind of unit become a device.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;

use super::grid::BusName;
use super::series::SeriesKeys;
use super::uncertainty::Outage;
use crate::engine::devices::Device;
use crate::engine::devices::fuel::Fuel;
use crate::engine::model::{NetworkId, Profile, Series, TimeAxis};
use crate::io::scenario::quantity::Quantity;

pub(in crate::io::scenario) trait UnitKeys {
    /// None after an error that leaves nothing to build.
    fn device(&self, entity: &mut dyn Entity) -> Option<Device>;

    /// Where it meets heat networks.
    fn sites(&self) -> Vec<Site> {
        Vec::new()
    }

    /// None for a kind that has no such key.
    fn bus(&self) -> Option<&Option<BusName>> {
        None
    }

    fn outage(&self) -> Option<Outage> {
        None
    }
}

/// The entity whose keys are being checked. Keys are dotted, from the entity on. Each call reports
/// what is wrong and goes on with a stand-in.
pub(in crate::io::scenario) trait Entity {
    fn kind(&self) -> &'static str;

    /// None if `[time]` has errors.
    fn axis(&self) -> Option<&TimeAxis>;

    /// An empty key is the entity itself.
    fn error(&mut self, key: &str, cause: &str);

    fn series(&mut self, key: &str, keys: &SeriesKeys, quantity: Quantity) -> Profile;

    fn series_or(
        &mut self,
        key: &str,
        keys: &Option<SeriesKeys>,
        default: f64,
        quantity: Quantity,
    ) -> Profile;

    /// Notes a series under its key, so that a controller can set it.
    fn keep(&mut self, key: &str, series: Series, quantity: Quantity) -> Profile;

    fn network(&mut self, key: &str, name: &str) -> Option<NetworkId>;

    /// With its least cost for a MWh over the run, CO₂ included, and the step of that.
    fn fuel(&mut self, name: &str) -> Option<(Arc<Fuel>, (f64, usize))>;

    fn not_above(&mut self, low: (&str, f64), high: (&str, f64));

    /// A part of the unit's size, which may be cut down to it.
    fn part_of(&mut self, part: (&str, f64), size: (&str, f64)) -> f64;

    fn step_h(&self) -> f64 {
        self.axis().map_or(1.0, TimeAxis::step_h)
    }
}

/// Where something meets a heat network.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Site {
    /// The name of its heat network.
    pub network: String,
    /// With pipes, required: the node at which it stands.
    pub node: Option<String>,
    /// The key of that node.
    #[serde(skip, default = "node_key")]
    #[schemars(skip)]
    pub node_key: &'static str,
}

fn node_key() -> &'static str {
    "node"
}

impl Site {
    pub(super) fn network(&self, entity: &mut dyn Entity) -> Option<NetworkId> {
        entity.network("network", &self.network)
    }
}

pub(super) fn one() -> f64 {
    1.0
}

pub(super) fn yes() -> bool {
    true
}
