//! `--set KEY=VALUE`.

use std::path::PathBuf;
use std::sync::Arc;

use toml::de::DeValue;

use super::parse;
use crate::scenario::findings::{Findings, dotted};
use crate::scenario::keys::ENTITY_KINDS;
use crate::scenario::tree::{Node, Origin, Source};
use crate::series::closest;

/// The value is read as TOML where it is that, and as text otherwise, so `365d` needs no quotes.
pub(in crate::scenario) fn apply_override(
    tree: &mut Node,
    argument: &str,
    findings: &mut Findings,
) {
    let source = Arc::new(Source { label: format!("--set {argument}"), folder: PathBuf::new() });
    let origin = Origin { source: source.clone(), line: None };
    let Some((path, value)) = split(argument) else {
        return findings.error(&origin, &[""; 0], "expected KEY=VALUE, such as time.duration=365d");
    };
    if path[0] == "extends" {
        return findings.error(&origin, &path, "can only be written in a file");
    }
    if let [kind, name, _, ..] = &path[..]
        && ENTITY_KINDS.contains(&kind.as_str())
        // A case file's buses and lines are not in the tree.
        && !(["bus", "line"].contains(&kind.as_str()) && tree.get("grid").is_some_and(|grid| grid.get("matpower").is_some()))
        && tree.get(kind).and_then(|entities| entities.get(name)).is_none()
    {
        // A slip in the name would otherwise add a second unit beside the one meant.
        let names = tree.get(kind).and_then(Node::table).into_iter().flat_map(|table| table.keys());
        let entity = dotted(&path[..2]);
        if let Some(meant) = closest(name, names.map(String::as_str)) {
            let cause = format!(
                "there is no such {kind}; did you mean `{meant}`? To add one, give it whole: --set '{entity}={{ ... }}'"
            );
            return findings.error(&origin, &path[..2], cause);
        }
        findings.warn(
            &origin,
            &path[..2],
            format!("the scenario has no such {kind}, so this adds one"),
        );
    }
    let quote = |text: &str| toml::Value::from(text).to_string();
    let is_toml = DeValue::parse(value).is_ok() || value.starts_with(['[', '{']);
    let value = if is_toml { value.to_owned() } else { quote(value) };
    // A JSON string is a valid TOML key, and always on one line.
    let key: Vec<String> =
        path.iter().map(|key| serde_json::Value::from(key.as_str()).to_string()).collect();
    if let Some(top) = parse::argument(&format!("{} = {value}", key.join(".")), &source, findings) {
        tree.overlay(top);
    }
}

/// The parts of the key, and the value. A part in quotes may hold dots and equals signs.
fn split(argument: &str) -> Option<(Vec<String>, &str)> {
    let (mut path, mut part, mut quote) = (Vec::new(), String::new(), None);
    for (i, c) in argument.char_indices() {
        match (c, quote) {
            ('"' | '\'', None) if part.trim().is_empty() => quote = Some(c),
            (_, Some(open)) if c == open => quote = None,
            ('.' | '=', None) if part.trim().is_empty() => return None,
            ('.' | '=', None) => {
                path.push(std::mem::take(&mut part).trim().to_owned());
                if c == '=' {
                    return Some((path, argument[i + 1..].trim()));
                }
            }
            _ => part.push(c),
        }
    }
    None
}
