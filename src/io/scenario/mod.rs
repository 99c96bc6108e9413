//! Scenario files to a checked, read-only model.
//!
//! `source` merges files and overrides into a tree that remembers lines, `conform` holds it against
//! the schema of `keys`, and `check` builds the model from what is left.

mod check;
mod conform;
mod findings;
mod fingerprint;
#[cfg(test)]
mod fuzz;
mod investment;
mod keys;
mod limits;
pub(crate) mod quantity;
#[cfg(test)]
mod reference;
mod side;
mod source;
mod tree;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use crate::Error;
use crate::engine::model::{Model, Profile};
use crate::io::series::Files;
use check::Reading;
use findings::Findings;
use keys::{Document, FORMAT};
use quantity::Quantity;
use tree::{Node, Value};

pub(crate) use investment::{Economics, Investment};
pub(crate) use keys::json_schema;
pub(crate) use side::Side;
pub(crate) use source::Input;

thread_local! {
    /// A study loads a scenario thousands of times. A shared one could be half made at a fork.
    static SCHEMA: Rc<serde_json::Value> = Rc::new(json_schema());
}

/// A scenario that has passed every check, with its series read.
#[derive(Debug)]
pub struct Scenario {
    pub(crate) model: Arc<Model>,
    /// One TOML file that says the same as all the files and overrides, with absolute paths.
    pub(crate) resolved: String,
    /// Each file that was read, and its SHA-256.
    pub(crate) inputs: Vec<(PathBuf, String)>,
    /// The same wherever the files lie, and different if anything that they say is.
    pub(crate) fingerprint: String,
    pub(crate) economics: Economics,
    pub(crate) series: Vec<SeriesRead>,
    /// By key, with no part in quotes.
    pub(crate) settable: BTreeMap<String, Settable>,
    /// Each key that names a file, as `--set` takes it, and the file.
    #[cfg(feature = "python")]
    pub(crate) files: Vec<(String, PathBuf)>,
    warnings: Vec<String>,
}

/// A series whose value a controller may replace.
#[derive(Debug)]
pub(crate) struct Settable {
    pub series: Profile,
    pub quantity: Quantity,
}

/// What was read for a series that is not a plain number.
#[derive(Debug, serde::Serialize)]
pub(crate) struct SeriesRead {
    pub key: String,
    /// Its source, span and resolution.
    pub source: String,
    /// Over the steps of the run.
    pub min: f64,
    pub max: f64,
}

impl Scenario {
    /// Reads a scenario file and applies `overrides`, each written `KEY=VALUE` as for `--set`.
    ///
    /// # Errors
    /// [`Error::Input`], listing every fault found with its file, line and key.
    pub fn load(path: impl AsRef<Path>, overrides: &[&str]) -> Result<Self, Error> {
        Self::open(Input::File(path.as_ref()), overrides, Side::Whole)
    }

    /// As [`Self::load`], from TOML text. Its paths are relative to the working directory.
    ///
    /// # Errors
    /// [`Error::Input`], listing every fault found with its key.
    pub fn parse(text: &str, overrides: &[&str]) -> Result<Self, Error> {
        Self::open(Input::Text(text), overrides, Side::Whole)
    }

    pub(crate) fn open(input: Input, overrides: &[&str], side: Side) -> Result<Self, Error> {
        Self::open_reading(input, overrides, side, &mut Reading::default())
    }

    /// With the files that earlier calls have parsed, which all count among its inputs.
    pub(crate) fn open_with(
        input: Input,
        overrides: &[&str],
        files: &mut Files,
    ) -> Result<Self, Error> {
        let mut reading = Reading::default();
        std::mem::swap(&mut reading.files, files);
        let scenario = Self::open_reading(input, overrides, Side::Whole, &mut reading);
        *files = reading.files;
        scenario
    }

    fn open_reading(
        input: Input,
        overrides: &[&str],
        side: Side,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let mut findings = Findings::default();
        match Self::read(input, overrides, side, reading, &mut findings) {
            Some(scenario) if !findings.has_errors() => {
                Ok(Self { warnings: findings.warnings, ..scenario })
            }
            _ => Err(findings.into_error()),
        }
    }

    /// What was assumed or mended while reading, such as gaps that `fill` bridged.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn read(
        input: Input,
        overrides: &[&str],
        side: Side,
        reading: &mut Reading,
        findings: &mut Findings,
    ) -> Option<Self> {
        let mut inputs = Vec::new();
        let mut tree = source::read(input, &mut inputs, findings)?;
        let schema = &SCHEMA.with(Rc::clone);
        // An override may name another table, or change an entity that a table holds.
        let (of_tables, rest): (Vec<&str>, _) =
            overrides.iter().partition(|argument| argument.trim_start().starts_with("tables"));
        of_tables.iter().for_each(|argument| source::apply_override(&mut tree, argument, findings));
        source::expand_tables(&mut tree, schema, &mut reading.files, &mut inputs, findings);
        rest.iter().for_each(|argument| source::apply_override(&mut tree, argument, findings));
        if let Some(Node { value: Value::Integer(format), origin }) = tree.get("format")
            && *format > FORMAT
        {
            let cause =
                format!("this version of windheat reads format {FORMAT}, not {format}; upgrade it");
            findings.error(origin, &["format"], cause);
            return None;
        }
        if tree.get("time").is_none() {
            findings.error(
                &tree.origin,
                &["time"],
                "is missing; it needs `start`, `step` and `duration` or `end`",
            );
        }
        let feeders = side.trim(&mut tree, findings);
        let mut names = check::names(&tree, findings);
        conform::conform(&mut tree, schema, findings);
        // Entities under a misspelt kind have only now come to light.
        names.extend(check::names(&tree, findings));
        let economics = Economics::read(&mut tree, findings);
        let mut document: Document = serde_json::from_value(tree.to_json())
            .map_err(|error| findings.error(&tree.origin, &[""; 0], error.to_string()))
            .ok()?;
        let name = document.name.take().unwrap_or_else(|| input.name());
        let model = check::build(&document, &tree, &names, name, feeders, reading, findings)?;
        if let Some(year) = document.time.as_ref().and_then(|time| time.data_year)
            && !(reading.uses_data_year || findings.has_errors())
            && matches!(side, Side::Whole)
        {
            let path = ["time", "data_year"];
            let cause = format!(
                "no series can read the year {year}: none comes from a file with dates and without `repeat`"
            );
            findings.error(tree.origin_of(&path), &path, cause);
        }
        side.check(&model, &tree, findings);
        inputs.extend(reading.case_hash.take().into_iter().chain(reading.files.hashes()));
        for (key, file) in &reading.paths {
            tree.set_text(
                key,
                &file.canonicalize().unwrap_or_else(|_| file.clone()).to_string_lossy(),
            );
        }
        let resolved = resolved_text(&tree, &model.name);
        Some(Self {
            fingerprint: fingerprint::of(tree, &model.name, &reading.paths, &inputs),
            model: Arc::new(model),
            resolved,
            inputs,
            economics,
            series: std::mem::take(&mut reading.series),
            settable: std::mem::take(&mut reading.settable),
            #[cfg(feature = "python")]
            files: (reading.paths.drain(..))
                .map(|(key, file)| (findings::dotted(&key), file))
                .collect(),
            warnings: Vec::new(),
        })
    }
}

fn resolved_text(tree: &Node, name: &str) -> String {
    let mut table = toml::Table::new();
    table.insert("format".into(), FORMAT.into());
    table.insert("name".into(), name.into());
    table.extend(
        tree.table().into_iter().flatten().map(|(key, node)| (key.clone(), node.to_toml())),
    );
    table.to_string()
}
