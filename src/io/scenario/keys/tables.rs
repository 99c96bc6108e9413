//! Entities read from a table.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use crate::io::series::ReadOptions;

/// The path of a table, or a path with the keys that say how to read it.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(in crate::io::scenario) enum TableKeys {
    Path(String),
    File(Box<TableFile>),
}

/// A table of entities.
#[derive(Debug, Default, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct TableFile {
    /// The file's path, relative to the scenario file that names it.
    pub file: String,
    /// For a key, the column or GeoJSON property that holds it.
    #[serde(default)]
    pub columns: BTreeMap<String, ColumnKeys>,
    /// Keys for every row that leaves them out.
    #[serde(default)]
    #[schemars(with = "BTreeMap<String, AnyValue>")]
    #[expect(dead_code, reason = "they are read from the tree, which knows their lines")]
    pub defaults: BTreeMap<String, serde_json::Value>,
    /// For a column, the text that it must hold for a row to be read.
    #[serde(default, rename = "where")]
    pub filter: BTreeMap<String, String>,
    /// Text before each name, to tell apart the numbers of two tables.
    #[serde(default)]
    pub name_prefix: String,
    /// GeoJSON: ends and points this close together are one node. Default: 0.5.
    #[schemars(range(min = 0.001, max = 1000))]
    pub snap_m: Option<f64>,
    /// GeoJSON: what its coordinates are. Default: as its `crs` says, or else their size.
    pub coordinates: Option<Coordinates>,
    #[serde(flatten)]
    pub options: ReadOptions,
}

/// A column's name, or its name and its unit.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(in crate::io::scenario) enum ColumnKeys {
    Name(String),
    WithUnit { column: String, unit: String },
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(in crate::io::scenario) enum Coordinates {
    Degrees,
    Metres,
}

/// It is checked in the entities that take it.
#[derive(JsonSchema)]
#[serde(untagged)]
#[expect(dead_code, reason = "only its schema is used")]
enum AnyValue {
    Flag(bool),
    Number(f64),
    Text(String),
    List(Vec<AnyValue>),
    Table(BTreeMap<String, AnyValue>),
}
