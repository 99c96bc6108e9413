//! `[tables]`: each row of a file becomes an entity of the tree, as if it had been written out.

mod columns;
mod features;
mod records;
mod sheet;
mod snapping;
mod topology;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value as Json;

use crate::io::scenario::conform::conform;
use crate::io::scenario::findings::{Findings, suggestion};
use crate::io::scenario::keys::{ENTITY_KINDS, TableFile, TableKeys};
use crate::io::scenario::tree::{self, Node, Source, Value, nested};
use crate::io::series::Files;
use features::Features;
use records::Records;
use sheet::Sheet;
use topology::{Drawing, Drawn};

/// Replaces `tables` by the entities it names. Keys written in the scenario hold over a table's.
/// GeoJSON files are added to `hashes`; `files` keeps those of the others.
pub(in crate::io::scenario) fn expand_tables(
    tree: &mut Node,
    schema: &Json,
    files: &mut Files,
    hashes: &mut Vec<(PathBuf, String)>,
    findings: &mut Findings,
) {
    let Some(tables) = tree.remove("tables") else { return };
    let mut checked = nested(&["tables"], tables);
    conform(&mut checked, schema, findings);
    let mut drawings = Vec::new();
    for (kind, node) in checked.get("tables").and_then(Node::table).into_iter().flatten() {
        match read(kind, node, schema, files, hashes, findings) {
            Ok((entities, drawing)) => {
                if entities.is_empty() {
                    findings.warn(&node.origin, &["tables", kind], "the table has no rows");
                }
                let mut below = Node { value: Value::Table(entities), origin: node.origin.clone() };
                tree.remove(kind).into_iter().for_each(|written| below.overlay(written));
                tree.overlay(nested(&[kind], below));
                drawings.extend(drawing);
            }
            Err(cause) => findings.error(&node.origin, &["tables", kind], cause),
        }
    }
    if !findings.is_refused(&["tables"]) {
        topology::connect(tree, &drawings, findings);
    }
}

fn read(
    kind: &str,
    node: &Node,
    schema: &Json,
    files: &mut Files,
    hashes: &mut Vec<(PathBuf, String)>,
    findings: &mut Findings,
) -> Result<(tree::Table, Option<Drawing>), String> {
    if !ENTITY_KINDS.contains(&kind) {
        return Err(format!(
            "is no kind of entity{}",
            suggestion(kind, ENTITY_KINDS.iter().copied())
        ));
    }
    let keys = match serde_json::from_value(node.to_json()).map_err(|error| error.to_string())? {
        TableKeys::Path(file) => TableFile { file, ..TableFile::default() },
        TableKeys::File(keys) => *keys,
    };
    let path = node.origin_of(&["file"]).resolve(&keys.file)?;
    let folder = path.parent().map(Path::to_owned).unwrap_or_default();
    let source = Arc::new(Source { label: path.display().to_string(), folder });
    let mut rows = |records: &dyn Records| {
        let defaults = node.get("defaults");
        Sheet { records, source: source.clone(), schema, kind, keys: &keys, defaults }
            .rows(findings)
    };
    if !features::is_geojson(&path) {
        if keys.snap_m.is_some() || keys.coordinates.is_some() {
            return Err("`snap_m` and `coordinates` are for GeoJSON files".into());
        }
        let table = files.table(&path, &keys.options).map_err(|error| error.to_string())?;
        return Ok((rows(&*table)?.into_iter().map(|row| (row.name, row.node)).collect(), None));
    }
    let features = Features::read(&path, kind == "pipe", keys.coordinates, hashes)
        .map_err(|cause| format!("{}: {cause}", path.display()))?;
    let rows = rows(&features)?;
    let drawn =
        rows.iter().map(|row| Drawn { name: row.name.clone(), parts: features.parts(row.index) });
    let drawing = Drawing {
        kind: kind.to_owned(),
        is_in_degrees: features.is_in_degrees,
        snap_m: keys.snap_m,
        entities: drawn.collect(),
    };
    Ok((rows.into_iter().map(|row| (row.name, row.node)).collect(), Some(drawing)))
}
