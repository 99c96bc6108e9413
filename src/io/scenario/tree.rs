//! A scenario's keys and values, each with the place where it was written.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

/// A file, or one `--set` argument.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Source {
    pub label: String,
    /// What a relative path written here is relative to.
    pub folder: PathBuf,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Origin {
    pub source: Arc<Source>,
    pub line: Option<usize>,
}

impl Origin {
    pub fn is_override(&self) -> bool {
        self.line.is_none() && self.source.label.starts_with("--set ")
    }

    /// Where a path written here leads. Either kind of slash separates folders.
    pub fn resolve(&self, path: &str) -> Result<PathBuf, String> {
        if path.contains(char::is_control) {
            return Err(format!(
                "the path {path:?} holds a control character, since a backslash between double \
                 quotes starts an escape; use forward slashes or single quotes"
            ));
        }
        let path = if cfg!(windows) { path.to_owned() } else { path.replace('\\', "/") };
        Ok(self.source.folder.join(path))
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.source.label)?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

/// Sorted by key, so that the order of a file cannot change a result.
pub(super) type Table = BTreeMap<String, Node>;

#[derive(Debug, Clone)]
pub(super) enum Value {
    Boolean(bool),
    Integer(i64),
    Float(f64),
    Text(String),
    Datetime(toml::value::Datetime),
    Array(Vec<Node>),
    Table(Table),
}

#[derive(Debug, Clone)]
pub(super) struct Node {
    pub value: Value,
    pub origin: Origin,
}

/// Tables within tables, with `node` at the end of `path`.
pub(super) fn nested(path: &[impl AsRef<str>], node: Node) -> Node {
    path.iter().rev().fold(node, |inner, key| Node {
        origin: inner.origin.clone(),
        value: Value::Table([(key.as_ref().to_owned(), inner)].into()),
    })
}

impl Node {
    pub fn table(&self) -> Option<&Table> {
        match &self.value {
            Value::Table(table) => Some(table),
            _ => None,
        }
    }

    pub fn get(&self, key: &str) -> Option<&Node> {
        self.table()?.get(key)
    }

    pub fn table_mut(&mut self) -> Option<&mut Table> {
        match &mut self.value {
            Value::Table(table) => Some(table),
            _ => None,
        }
    }

    pub fn get_mut(&mut self, key: &str) -> Option<&mut Node> {
        self.table_mut()?.get_mut(key)
    }

    pub fn remove(&mut self, key: &str) -> Option<Node> {
        self.table_mut()?.remove(key)
    }

    /// Where a key was written or, if it was not, the nearest table around it.
    pub fn origin_of(&self, path: &[&str]) -> &Origin {
        match path {
            [key, rest @ ..] => self.get(key).map_or(&self.origin, |node| node.origin_of(rest)),
            [] => &self.origin,
        }
    }

    /// Lays `top` over this: tables merge key by key, and anything else is replaced.
    pub fn overlay(&mut self, top: Node) {
        // An entity may have any of these names, but it is a table.
        let has = |node: &Node, key: &str| node.get(key).is_some_and(|key| key.table().is_none());
        // Series of different forms have no keys worth merging.
        let form = |node: &Node| {
            ["file", "values", "monthly", "default"].into_iter().find(|key| has(node, key))
        };
        let is_other_series = match (form(self), form(&top)) {
            (Some(below), Some(above)) => below != above,
            (Some("file" | "values"), None) => has(&top, "periods"),
            (None, Some("file" | "values")) => has(self, "periods"),
            _ => false,
        };
        for [above, below] in [["end", "duration"], ["duration", "end"]] {
            if has(&top, above) && has(self, below) {
                self.remove(below);
            }
        }
        match (&mut self.value, top.value) {
            (Value::Table(base), Value::Table(entries)) if !is_other_series => {
                for (key, node) in entries {
                    match base.get_mut(&key) {
                        Some(below) => below.overlay(node),
                        None => drop(base.insert(key, node)),
                    }
                }
            }
            (_, value) => *self = Node { value, origin: top.origin },
        }
    }

    /// Puts `node` at `path` beside whatever is there, making the tables on the way.
    pub fn insert(&mut self, path: &[String], node: Node) {
        match (&mut self.value, path) {
            (Value::Table(table), [key, rest @ ..]) => {
                let empty =
                    || Node { value: Value::Table(Table::new()), origin: node.origin.clone() };
                table.entry(key.clone()).or_insert_with(empty).insert(rest, node);
            }
            _ => *self = node,
        }
    }

    pub fn to_json(&self) -> serde_json::Value {
        match &self.value {
            Value::Boolean(value) => (*value).into(),
            Value::Integer(value) => (*value).into(),
            Value::Float(value) => (*value).into(),
            Value::Text(text) => text.as_str().into(),
            Value::Datetime(stamp) => stamp.to_string().into(),
            Value::Array(items) => items.iter().map(Node::to_json).collect(),
            Value::Table(table) => {
                table.iter().map(|(key, node)| (key.as_str(), node.to_json())).collect()
            }
        }
    }

    pub fn to_toml(&self) -> toml::Value {
        match &self.value {
            Value::Boolean(value) => (*value).into(),
            Value::Integer(value) => (*value).into(),
            Value::Float(value) => (*value).into(),
            Value::Text(text) => text.as_str().into(),
            Value::Datetime(stamp) => (*stamp).into(),
            Value::Array(items) => toml::Value::Array(items.iter().map(Node::to_toml).collect()),
            Value::Table(table) => toml::Value::Table(
                table.iter().map(|(key, node)| (key.clone(), node.to_toml())).collect(),
            ),
        }
    }

    /// Replaces the text at `path`, if there is any.
    pub fn set_text(&mut self, path: &[String], text: &str) {
        match (&mut self.value, path) {
            (Value::Text(old), []) => text.clone_into(old),
            (Value::Table(table), [key, rest @ ..]) => {
                table.get_mut(key).into_iter().for_each(|node| node.set_text(rest, text));
            }
            _ => {}
        }
    }
}
