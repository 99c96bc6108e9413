//! The scenario format as serde types. The JSON Schema, the checks of keys, types and ranges, and
//! `docs/scenario-keys.md` all come from these, so the doc comments here speak to the user.

mod economics;
mod electric;
mod fuel;
mod grid;
mod heat;
mod heat_link;
mod heat_source;
mod pipes;
mod plants;
mod pumps;
mod run;
mod series;
mod service;
mod stores;
mod tables;
mod thermal;
mod uncertainty;
mod unit;

use std::collections::BTreeMap;

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use serde::Deserialize;

pub(super) use economics::*;
pub(super) use electric::*;
pub(super) use grid::*;
pub(super) use heat::*;
pub(super) use pipes::*;
pub(super) use pumps::*;
pub(super) use run::*;
pub(super) use series::*;
pub(super) use tables::*;
pub(super) use uncertainty::*;
pub(super) use unit::{Entity, Site, UnitKeys};

/// The version of the format that this program reads and writes.
pub(super) const FORMAT: i64 = 1;

/// The tables whose keys are the names of entities.
pub(super) const ENTITY_KINDS: &[&str] = &[
    "bus",
    "line",
    "load",
    "fuel",
    "wind",
    "solar",
    "generator",
    "exchange",
    "battery",
    "heat_network",
    "heat_load",
    "chp",
    "fuel_boiler",
    "electric_boiler",
    "heat_source",
    "heat_link",
    "tank",
    "pipe",
    "heat_node",
];

type Named<T> = BTreeMap<String, T>;

/// A windheat scenario.
#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default)]
#[schemars(title = "windheat scenario")]
pub(super) struct Document {
    /// The version of the scenario format: 1.
    #[schemars(range(min = 1))]
    pub format: Option<i64>,
    /// A title for summaries. Default: the file's name.
    pub name: Option<String>,
    /// What money is called in results, such as "EUR". Nothing is converted. Default: "currency units".
    pub currency: Option<String>,
    /// Another scenario file, over which this one is laid key by key.
    pub extends: Option<String>,
    /// The time axis.
    pub time: Option<Time>,
    /// Prices and settings of the dispatch.
    pub dispatch: Dispatch,
    /// How investments are spread over the years; required if any unit has an `investment`.
    pub economics: Option<EconomicsKeys>,
    /// The electric grid.
    pub grid: Grid,
    /// What `windheat montecarlo` draws at random.
    pub uncertainty: Uncertainty,
    /// Buses of the grid. Without any, everything is on one. See [grid.md](grid.md).
    pub bus: Named<Bus>,
    /// Lines and transformers between buses.
    pub line: Named<Line>,
    /// Electric loads.
    pub load: Named<Load>,
    /// Fuels, for the units that name them.
    pub fuel: Named<fuel::Fuel>,
    /// Wind farms.
    pub wind: Named<Renewable>,
    /// Solar plants.
    pub solar: Named<Renewable>,
    /// Plants that make power only.
    pub generator: Named<plants::Generator>,
    /// Connections to a market outside.
    pub exchange: Named<Exchange>,
    /// Electric stores.
    pub battery: Named<stores::Battery>,
    /// District heating networks.
    pub heat_network: Named<HeatNetwork>,
    /// Consumers of heat.
    pub heat_load: Named<HeatLoad>,
    /// Combined heat and power units.
    pub chp: Named<plants::Chp>,
    /// Boilers that burn fuel.
    pub fuel_boiler: Named<plants::FuelBoiler>,
    /// Electric boilers and heat pumps.
    pub electric_boiler: Named<ElectricBoiler>,
    /// Waste or solar heat, which may be left unused.
    pub heat_source: Named<heat_source::HeatSource>,
    /// Mains and heat exchangers between two networks.
    pub heat_link: Named<heat_link::HeatLink>,
    /// Heat stores. Under the two rules, only the electric boilers of their network charge them.
    pub tank: Named<stores::Tank>,
    /// Pairs of a supply and a return pipe.
    pub pipe: Named<Pipe>,
    /// Where the nodes of pipes stand. A node may have the name of another entity.
    pub heat_node: Named<HeatNode>,
    /// For a kind of entity, such as `pipe`, a file with one in each row.
    pub tables: Named<TableKeys>,
}

macro_rules! unit_kinds {
    ($($kind:ident),+) => {
        impl Document {
            /// Every unit with its kind and name, in the model's order.
            pub fn units(&self) -> Vec<(&'static str, &str, &dyn UnitKeys)> {
                let mut units: Vec<(_, &str, &dyn UnitKeys)> = Vec::new();
                $(for (name, keys) in &self.$kind {
                    units.push((stringify!($kind), name, keys));
                })+
                units
            }

            pub fn is_unit(kind: &str) -> bool {
                [$(stringify!($kind)),+].contains(&kind)
            }
        }
    };
}

// Tanks come after the boilers that feed them.
unit_kinds! {
    generator, wind, solar, exchange, battery,
    chp, fuel_boiler, electric_boiler, heat_source, heat_link, tank
}

pub(crate) fn json_schema() -> serde_json::Value {
    // serde cannot deny unknown keys beside flattened ones, so every table is closed here.
    let close = RecursiveTransform(|schema: &mut schemars::Schema| {
        if schema.get("type").is_some_and(|kind| kind == "object")
            && schema.get("additionalProperties").is_none()
        {
            schema.insert("additionalProperties".into(), false.into());
        }
    });
    let mut generator = SchemaSettings::draft2020_12().with_transform(close).into_generator();
    let mut investment = generator.subschema_for::<InvestmentKeys>().to_value();
    investment["description"] =
        "What it costs to build; see [An investment](#an-investment).".into();
    let mut schema = generator.into_root_schema_for::<Document>().to_value();
    for kind in PLANT_KINDS.iter().chain(STORE_KINDS) {
        let path = schema["properties"][kind]["additionalProperties"]["$ref"].as_str();
        let path = path.map(|path| format!("{}/properties", &path[1..]));
        if let Some(keys) = path.and_then(|path| schema.pointer_mut(&path)) {
            keys["investment"] = investment.clone();
        }
    }
    schema
}
