//! From the rows of one file to entities.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::Value as Json;

use super::columns::{Key, Unknown};
use super::records::Records;
use crate::io::scenario::findings::{Findings, dotted};
use crate::io::scenario::keys::{ColumnKeys, TableFile};
use crate::io::scenario::source::parse;
use crate::io::scenario::tree::{self, Node, Origin, Source, Value};

pub(super) struct Sheet<'a> {
    pub records: &'a dyn Records,
    pub source: Arc<Source>,
    pub schema: &'a Json,
    pub kind: &'a str,
    pub keys: &'a TableFile,
    pub defaults: Option<&'a Node>,
}

pub(super) struct Row {
    pub index: usize,
    pub name: String,
    pub node: Node,
}

struct Column<'a> {
    col: usize,
    key: Key<'a>,
    divisor: f64,
}

impl<'a> Sheet<'a> {
    fn origin(&self, row: usize) -> Origin {
        self.records.origin(&self.source, row)
    }

    pub fn rows(&self, findings: &mut Findings) -> Result<Vec<Row>, String> {
        let (records, file) = (self.records, &self.source.label);
        let mut kept: Vec<usize> = (0..records.count()).collect();
        let mut used = Vec::new();
        for (column, wanted) in &self.keys.filter {
            let col = records.column(column)?;
            let texts = self.ids(col);
            kept.retain(|&row| texts[row] == *wanted);
            used.push(col);
        }
        let names = match self.keys.columns.get("name") {
            Some(ColumnKeys::Name(column) | ColumnKeys::WithUnit { column, .. }) => {
                Some(records.column(column)?)
            }
            None if records.count() == 0 || records.fallback_name(0).is_some() => {
                records.column("name").ok()
            }
            None => Some(records.column("name")?),
        };
        used.extend(names);
        let mut names = names.map_or(vec![String::new(); records.count()], |col| self.ids(col));
        let mut rows = Vec::new();
        let mut firsts = BTreeMap::new();
        for &index in &kept {
            let own = Some(std::mem::take(&mut names[index])).filter(|name| !name.is_empty());
            let own = own.or_else(|| records.fallback_name(index));
            let name = own.map(|own| format!("{}{own}", self.keys.name_prefix)).unwrap_or_default();
            if let Some(first) = firsts.insert(name.clone(), index).filter(|_| !name.is_empty()) {
                let [own, first] = [index, first].map(|row| self.origin(row));
                return Err(format!("{own}: the row at {first} is named {name:?} too"));
            }
            let node = Node { value: Value::Table(tree::Table::new()), origin: self.origin(index) };
            rows.push(Row { index, name, node });
        }
        // Each column so far: its key, and in which rows it is filled.
        let mut read: Vec<(Vec<String>, Vec<bool>)> = Vec::new();
        for column in self.columns(&used, findings)? {
            let cells = self.cells(&column, &kept, findings)?;
            let (key, filled) =
                (column.key.path, cells.iter().map(Option::is_some).collect::<Vec<_>>());
            // `demand_mw.scale` lies within `demand_mw`.
            for (other, others) in
                read.iter().filter(|(other, _)| other.starts_with(&key) || key.starts_with(other))
            {
                let [other, own] = [dotted(other), dotted(&key)];
                if other == own {
                    return Err(format!("{file}: two columns hold `{own}`"));
                } else if let Some(row) = (0..kept.len()).find(|&row| filled[row] && others[row]) {
                    let origin = self.origin(kept[row]);
                    return Err(format!(
                        "{origin}: `{other}` and `{own}` are both filled in; leave one blank"
                    ));
                }
            }
            for (row, cell) in rows.iter_mut().zip(cells) {
                cell.into_iter().for_each(|cell| row.node.insert(&key, cell));
            }
            read.push((key, filled));
        }
        if let Some(defaults) = self.defaults {
            for row in &mut rows {
                let below = Node { value: defaults.value.clone(), origin: row.node.origin.clone() };
                let own = std::mem::replace(&mut row.node, below);
                row.node.overlay(own);
            }
        }
        Ok(rows)
    }

    /// Those that `columns` names, and those others whose headers are keys.
    fn columns(&self, used: &[usize], findings: &mut Findings) -> Result<Vec<Column<'a>>, String> {
        let (records, file, kind) = (self.records, &self.source.label, self.kind);
        let entity = &self.schema["properties"][kind]["additionalProperties"];
        let column = |col: usize, key: Key<'a>, unit: Option<&str>| {
            let header = &records.headers()[col];
            let divisor = key.divisor(unit, header, records.stated_unit(col));
            let divisor =
                divisor.map_err(|cause| format!("{file}: the column {header:?}: {cause}"))?;
            Ok::<_, String>(Column { col, key, divisor })
        };
        let mut columns = Vec::new();
        for (name, keys) in self.keys.columns.iter().filter(|(name, _)| *name != "name") {
            let key = match Key::named(name, self.schema, entity) {
                Ok(key) if key.path.join(".") == *name => key,
                other => {
                    let hint = other.map_or_else(
                        |unknown| unknown.hint,
                        |key| format!("; did you mean `{}`?", key.path.join(".")),
                    );
                    return Err(format!("`{name}` in `columns` is no key of a {kind}{hint}"));
                }
            };
            columns.push(match keys {
                ColumnKeys::Name(header) => column(records.column(header)?, key, None)?,
                ColumnKeys::WithUnit { column: header, unit } => {
                    column(records.column(header)?, key, Some(unit))?
                }
            });
        }
        // Such files are kept for other ends, and hold much else.
        let is_foreign = !self.keys.columns.is_empty() || records.fallback_name(0).is_some();
        let mapped = columns.len();
        for (col, header) in records.headers().iter().enumerate() {
            if columns[..mapped].iter().any(|column| column.col == col) {
                continue;
            }
            let mut warn = |cause: String| {
                findings.warn(&Origin { source: self.source.clone(), line: None }, &[""; 0], cause)
            };
            let no_key = format!("the column {header:?} is no key of a {kind}");
            match Key::named(header, self.schema, entity) {
                Ok(key) if columns[..mapped].iter().any(|column| column.key.path == key.path) => {}
                Ok(key) => columns.push(column(col, key, None)?),
                Err(_) if used.contains(&col) => {}
                Err(Unknown { hint, is_near: true }) if is_foreign => {
                    warn(format!("{no_key}, and is ignored{hint}"))
                }
                Err(Unknown { hint, is_near: true }) => {
                    return Err(format!("{file}: {no_key}{hint}"));
                }
                Err(_) if is_foreign => {}
                Err(_) => warn(format!("{no_key}, and is ignored")),
            }
        }
        Ok(columns)
    }

    /// A column's texts. Whole numbers lose the `.0` that a table of floats gives them.
    fn ids(&self, col: usize) -> Vec<String> {
        let texts: Vec<_> =
            (0..self.records.count()).map(|row| self.records.text(row, col)).collect();
        let whole = |text: &str| {
            let digits = text.strip_suffix(".0").or(text.strip_suffix(",0")).unwrap_or(text);
            digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.to_owned())
        };
        let wholes: Option<Vec<String>> = texts.iter().map(|text| whole(text)).collect();
        wholes.unwrap_or_else(|| texts.into_iter().map(String::from).collect())
    }

    /// The key's type decides how a cell is read, so that a node may be called `7`. None for a blank.
    fn cells(
        &self,
        column: &Column,
        rows: &[usize],
        findings: &mut Findings,
    ) -> Result<Vec<Option<Node>>, String> {
        let (records, col, types) = (self.records, column.col, &column.key.types[..]);
        let node = |row, value| Node { value, origin: self.origin(row) };
        let header = &records.headers()[col];
        let holds_toml = rows.iter().any(|&row| records.text(row, col).starts_with(['[', '{']));
        if types.iter().any(|&kind| kind == "number" || kind == "integer") && !holds_toml {
            let numbers = records.numbers(col)?;
            let is_marked =
                |&&row: &&usize| numbers[row].is_none() && !records.text(row, col).is_empty();
            if let Some(&row) = rows.iter().find(is_marked) {
                let text = records.text(row, col);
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
            return Ok(rows
                .iter()
                .map(|&row| numbers[row].map(|x| node(row, value(x / column.divisor))))
                .collect());
        } else if column.divisor != 1.0 {
            let (file, key) = (&self.source.label, dotted(&column.key.path));
            return Err(format!(
                "{file}: the column {header:?} holds more than numbers, so it must be in the unit of `{key}`"
            ));
        }
        let texts = self.ids(col);
        let cell = |&row: &usize| match &texts[row] {
            text if text.is_empty() => None,
            text if types == ["boolean"]
                && let Ok(value) = text.to_lowercase().parse() =>
            {
                Some(node(row, Value::Boolean(value)))
            }
            text if types.contains(&"string") || !holds_toml => {
                Some(node(row, Value::Text(text.clone())))
            }
            text => {
                let label = self.origin(row).to_string();
                let source = Arc::new(Source { label, folder: self.source.folder.clone() });
                parse::argument(&format!("cell = {text}"), &source, findings)?.remove("cell")
            }
        };
        Ok(rows.iter().map(cell).collect())
    }
}
