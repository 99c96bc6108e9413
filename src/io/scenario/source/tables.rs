//! `[tables]`: each row of a file becomes an entity of the tree, as if it had been written out.

use std::path::Path;
use std::sync::Arc;

use serde_json::Value as Json;

use super::parse;
use crate::io::scenario::conform::{conform, forms, type_of};
use crate::io::scenario::findings::{Findings, dotted, suggestion};
use crate::io::scenario::keys::{ENTITY_KINDS, TableKeys};
use crate::io::scenario::tree::{self, Node, Origin, Source, Value};
use crate::io::series::{Files, ReadOptions, Table};

/// Replaces `tables` by the entities it names. Keys written in the scenario hold over a table's.
pub(in crate::io::scenario) fn expand_tables(
    tree: &mut Node,
    schema: &Json,
    files: &mut Files,
    findings: &mut Findings,
) {
    let Some(tables) = tree.remove("tables") else { return };
    let mut checked = nested(&["tables"], tables);
    conform(&mut checked, schema, findings);
    for (kind, node) in checked.get("tables").and_then(Node::table).into_iter().flatten() {
        let entities = if ENTITY_KINDS.contains(&kind.as_str()) {
            let entity = &schema["properties"][kind]["additionalProperties"];
            open(node, files).and_then(|(table, source)| {
                Sheet { table: &table, source, root: schema, entity }.entities(kind, findings)
            })
        } else {
            Err(format!("is no kind of entity{}", suggestion(kind, ENTITY_KINDS.iter().copied())))
        };
        match entities {
            Ok(entities) => {
                if entities.is_empty() {
                    findings.warn(&node.origin, &["tables", kind], "the table has no rows");
                }
                let mut below = Node { value: Value::Table(entities), origin: node.origin.clone() };
                tree.remove(kind).into_iter().for_each(|written| below.overlay(written));
                tree.overlay(nested(&[kind], below));
            }
            Err(cause) => findings.error(&node.origin, &["tables", kind], cause),
        }
    }
}

fn open(node: &Node, files: &mut Files) -> Result<(Arc<Table>, Arc<Source>), String> {
    let (file, options) =
        match serde_json::from_value(node.to_json()).map_err(|error| error.to_string())? {
            TableKeys::Path(file) => (file, ReadOptions::default()),
            TableKeys::File(keys) => (keys.file, keys.options),
        };
    let path = node.origin_of(&["file"]).resolve(&file)?;
    let table = files.table(&path, &options).map_err(|error| error.to_string())?;
    let folder = path.parent().map(Path::to_owned).unwrap_or_default();
    Ok((table, Arc::new(Source { label: path.display().to_string(), folder })))
}

/// Tables within tables, with `node` at the end of `path`.
fn nested(path: &[impl AsRef<str>], node: Node) -> Node {
    path.iter().rev().fold(node, |inner, key| Node {
        origin: inner.origin.clone(),
        value: Value::Table([(key.as_ref().to_owned(), inner)].into()),
    })
}

struct Sheet<'a> {
    table: &'a Table,
    source: Arc<Source>,
    /// The whole schema, and that of one entity.
    root: &'a Json,
    entity: &'a Json,
}

impl<'a> Sheet<'a> {
    fn origin(&self, row: usize) -> Origin {
        Origin { source: self.source.clone(), line: Some(self.table.line(row)) }
    }

    fn entities(&self, kind: &str, findings: &mut Findings) -> Result<tree::Table, String> {
        let (table, file) = (self.table, &self.source.label);
        let names = table.column("name").map_err(|error| error.to_string())?;
        let mut rows: Vec<Node> = (0..table.len())
            .map(|row| Node { value: Value::Table(tree::Table::new()), origin: self.origin(row) })
            .collect();
        // Each column so far: its key, and in which rows it is filled.
        let mut read: Vec<(Vec<String>, Vec<bool>)> = Vec::new();
        for (col, header) in table.headers().iter().enumerate().filter(|&(col, _)| col != names) {
            let (key, types) = self.key(header).map_err(|hint| {
                format!("{file}: the column {header:?} is no key of a {kind}{hint}")
            })?;
            let cells = self.cells(col, &types, findings)?;
            let filled: Vec<bool> = cells.iter().map(Option::is_some).collect();
            // `demand_mw.scale` lies within `demand_mw`.
            for (other, others) in
                read.iter().filter(|(other, _)| other.starts_with(&key) || key.starts_with(other))
            {
                let [other, own] = [dotted(other), dotted(&key)];
                if other == own {
                    return Err(format!("{file}: two columns hold `{own}`"));
                } else if let Some(row) = (0..table.len()).find(|&row| filled[row] && others[row]) {
                    return Err(format!(
                        "{}: `{other}` and `{own}` are both filled in; leave one blank",
                        self.origin(row)
                    ));
                }
            }
            for (row, cell) in rows.iter_mut().zip(cells) {
                cell.into_iter().for_each(|cell| row.insert(&key, cell));
            }
            read.push((key, filled));
        }
        let mut entities = tree::Table::new();
        for (row, node) in rows.into_iter().enumerate() {
            let name = table.text(row, names).into_owned();
            if let Some(first) = entities.insert(name.clone(), node).filter(|_| !name.is_empty()) {
                return Err(format!(
                    "{}: the row at {} is named {name:?} too",
                    self.origin(row),
                    first.origin
                ));
            }
        }
        Ok(entities)
    }

    /// The key that a header such as `cost.p` names and the JSON types it takes, or else a hint.
    fn key(&self, header: &str) -> Result<(Vec<String>, Vec<&'a str>), String> {
        let (mut key, mut choices) = (Vec::new(), forms(self.root, self.entity));
        for part in header.split('.') {
            let part = part.trim().to_lowercase().replace([' ', '-'], "_");
            let known =
                || choices.iter().filter_map(|form| form["properties"].as_object()).flatten();
            let inner: Vec<&Json> = known()
                .filter(|(name, _)| **name == part)
                .flat_map(|(_, schema)| forms(self.root, schema))
                .collect();
            if inner.is_empty() {
                return Err(suggestion(&part, known().map(|(name, _)| name.as_str())));
            }
            key.push(part);
            choices = inner;
        }
        Ok((key, choices.into_iter().map(type_of).collect()))
    }

    /// The key's type decides how a cell is read, so that a node may be called `7`. None for a blank.
    fn cells(
        &self,
        col: usize,
        types: &[&str],
        findings: &mut Findings,
    ) -> Result<Vec<Option<Node>>, String> {
        let table = self.table;
        let node = |row, value| Node { value, origin: self.origin(row) };
        let holds_toml = (0..table.len()).any(|row| table.text(row, col).starts_with(['[', '{']));
        if types.iter().any(|&kind| kind == "number" || kind == "integer") && !holds_toml {
            let numbers = table.numbers(col).map_err(|error| error.to_string())?;
            let is_marked =
                |&row: &usize| numbers[row].is_none() && !table.text(row, col).is_empty();
            if let Some(row) = (0..table.len()).find(is_marked) {
                let (text, header) = (table.text(row, col), &table.headers()[col]);
                let cause = format!("{text:?} counts as blank, so its row leaves this key out");
                findings.warn(&self.origin(row), &[header], cause);
            }
            let value = |x: f64| {
                if x.fract() == 0.0 && x.abs() < 1e15 {
                    Value::Integer(x as i64)
                } else {
                    Value::Float(x)
                }
            };
            return Ok(numbers
                .into_iter()
                .enumerate()
                .map(|(row, x)| x.map(|x| node(row, value(x))))
                .collect());
        }
        let cell = |row| match table.text(row, col) {
            text if text.is_empty() => None,
            text if types == ["boolean"]
                && let Ok(value) = text.to_lowercase().parse() =>
            {
                Some(node(row, Value::Boolean(value)))
            }
            text if types.contains(&"string") || !holds_toml => {
                Some(node(row, Value::Text(text.into_owned())))
            }
            text => {
                let label = self.origin(row).to_string();
                let source = Arc::new(Source { label, folder: self.source.folder.clone() });
                parse::argument(&format!("cell = {text}"), &source, findings)?.remove("cell")
            }
        };
        Ok((0..table.len()).map(cell).collect())
    }
}
