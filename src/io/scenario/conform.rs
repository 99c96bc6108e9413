//! Checks a tree against the scenario's JSON Schema: keys, types and ranges.
//!
//! Unlike serde, this goes on after an error. It also mends the tree, by dropping what is wrong
//! and respelling what is misspelt, so that the later checks can report their errors too.

use serde_json::Value as Json;

use super::findings::{Findings, suggestion};
use super::limits::MAX_MAGNITUDE;
use super::tree::{Node, Origin, Table, Value};
use crate::io::series::closest;

/// Leaves in `tree` only what fits the schema.
pub(super) fn conform(tree: &mut Node, schema: &Json, findings: &mut Findings) {
    Walker { root: schema, path: Vec::new(), findings }.node(tree, schema);
}

/// The forms a value may take, with references followed and `null` left out.
pub(super) fn forms<'a>(root: &'a Json, schema: &'a Json) -> Vec<&'a Json> {
    if let Some(target) = schema["$ref"].as_str().and_then(|path| root.pointer(&path[1..])) {
        return forms(root, target);
    }
    match schema["anyOf"].as_array().or(schema["oneOf"].as_array()) {
        Some(choices) => choices.iter().flat_map(|choice| forms(root, choice)).collect(),
        None if schema["type"] == "null" => Vec::new(),
        None => vec![schema],
    }
}

/// The JSON type of one form.
pub(super) fn type_of(form: &Json) -> &str {
    form["type"].as_str().or(form["type"][0].as_str()).unwrap_or_default()
}

/// The words that the forms allow, if they allow only certain words.
pub(super) fn words<'a>(forms: &[&'a Json]) -> Vec<&'a str> {
    let listed =
        |form: &&'a Json| form["enum"].as_array().into_iter().flatten().chain([&form["const"]]);
    forms.iter().flat_map(listed).filter_map(Json::as_str).collect()
}

fn required(form: &Json) -> impl Iterator<Item = &str> {
    form["required"].as_array().into_iter().flatten().filter_map(Json::as_str)
}

struct Walker<'a> {
    root: &'a Json,
    path: Vec<String>,
    findings: &'a mut Findings,
}

impl Walker<'_> {
    fn refuse(&mut self, origin: &Origin, cause: impl AsRef<str>) -> bool {
        self.findings.error(origin, &self.path, cause);
        false
    }

    /// Whether what is left of the node can be deserialised.
    fn node(&mut self, node: &mut Node, schema: &Json) -> bool {
        let forms = forms(self.root, schema);
        let fits = |form: &&&Json| match (type_of(form), &node.value) {
            ("string", Value::Datetime(_)) => form["format"] == "date-time",
            (kind, Value::Integer(_)) => kind == "integer" || kind == "number",
            (kind, value) => kind == json_type(value),
        };
        // Of several forms of table, the one that knows most of the keys is meant.
        let known = |form: &&&Json| {
            let names = || form["properties"].as_object().into_iter().flat_map(|keys| keys.keys());
            let weight = |key: &String| match form["properties"].get(key) {
                Some(_) => 2 + 20 * usize::from(required(form).any(|name| name == key)),
                None => usize::from(closest(key, names().map(String::as_str)).is_some()),
            };
            let keys = node.table().into_iter().flat_map(Table::keys);
            (keys.map(weight).sum::<usize>(), required(form).count())
        };
        let Some(form) = forms.iter().filter(fits).max_by_key(known) else {
            let mut expected: Vec<&str> = forms.iter().map(|form| spoken(type_of(form))).collect();
            expected.dedup();
            return self.refuse(
                &node.origin,
                format!("must be {}, not {}", expected.join(" or "), found(&node.value)),
            );
        };
        let origin = &node.origin;
        match &mut node.value {
            Value::Integer(value) => self.number(*value as f64, origin, form),
            Value::Float(value) => self.number(*value, origin, form),
            Value::Text(text) => self.word(text, origin, &words(&forms)),
            Value::Array(items) => {
                let fit = items.iter_mut().map(|item| self.node(item, &form["items"]));
                fit.filter(|fits| !fits).count() == 0
            }
            Value::Table(table) => self.table(table, origin, form),
            Value::Boolean(_) | Value::Datetime(_) => true,
        }
    }

    fn number(&mut self, value: f64, origin: &Origin, form: &Json) -> bool {
        let bound = |key: &str| form[key].as_f64();
        let least = bound("minimum").unwrap_or(-MAX_MAGNITUDE);
        let most = bound("maximum").unwrap_or(MAX_MAGNITUDE);
        let rule = match bound("exclusiveMinimum") {
            _ if !value.is_finite() => "a finite number".to_owned(),
            Some(floor) if value <= floor => format!("above {floor}"),
            _ if value < least => format!("at least {least}"),
            _ if value > most => format!("at most {most}"),
            _ => return true,
        };
        let value =
            if value.abs() > MAX_MAGNITUDE { format!("{value:e}") } else { value.to_string() };
        self.refuse(origin, format!("must be {rule}, not {value}"))
    }

    fn word(&mut self, text: &str, origin: &Origin, allowed: &[&str]) -> bool {
        if allowed.is_empty() || allowed.contains(&text) {
            true
        } else {
            self.refuse(
                origin,
                format!("unknown value {text:?}{}", suggestion(text, allowed.iter().copied())),
            )
        }
    }

    fn table(&mut self, table: &mut Table, origin: &Origin, form: &Json) -> bool {
        let known = || {
            form["properties"]
                .as_object()
                .into_iter()
                .flat_map(|keys| keys.keys())
                .map(String::as_str)
        };
        let any_name = form.get("additionalProperties").filter(|schema| schema.is_object());
        let mut written: Vec<String> = table.keys().cloned().collect();
        for (mut key, mut node) in std::mem::take(table) {
            self.path.push(key.clone());
            let mut schema = form["properties"].get(&key).or(any_name);
            if schema.is_none() {
                self.refuse(&node.origin, format!("unknown key{}", suggestion(&key, known())));
                if let Some(meant) =
                    closest(&key, known()).filter(|meant| !written.iter().any(|key| key == meant))
                {
                    (key, schema) = (meant.to_owned(), form["properties"].get(meant));
                    written.push(key.clone());
                }
            }
            if schema.is_some_and(|schema| self.node(&mut node, schema)) {
                table.insert(key, node);
            }
            self.path.pop();
        }
        for key in required(form).filter(|&key| !written.iter().any(|other| other == key)) {
            self.refuse(origin, format!("the key `{key}` is missing"));
        }
        required(form).all(|key| table.contains_key(key))
    }
}

fn json_type(value: &Value) -> &'static str {
    match value {
        Value::Boolean(_) => "boolean",
        Value::Integer(_) | Value::Float(_) => "number",
        Value::Text(_) => "string",
        Value::Datetime(_) => "date-time",
        Value::Array(_) => "array",
        Value::Table(_) => "object",
    }
}

fn spoken(json_type: &str) -> &'static str {
    match json_type {
        "boolean" => "true or false",
        "integer" => "a whole number",
        "number" => "a number",
        "string" => "text in quotes",
        "array" => "an array",
        "object" => "a table",
        _ => "a date or time",
    }
}

fn found(value: &Value) -> String {
    match value {
        Value::Boolean(value) => value.to_string(),
        Value::Integer(value) => format!("the number {value}"),
        Value::Float(value) => format!("the number {value:?}"),
        Value::Text(text) => format!("the text {:?}", text.chars().take(40).collect::<String>()),
        other => spoken(json_type(other)).to_owned(),
    }
}
