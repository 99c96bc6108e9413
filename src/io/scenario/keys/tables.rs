//! Entities read from a table.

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
#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct TableFile {
    /// The file's path, relative to the scenario file that names it.
    pub file: String,
    #[serde(flatten)]
    pub options: ReadOptions,
}
