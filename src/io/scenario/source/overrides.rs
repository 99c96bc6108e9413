//! `--set KEY=VALUE`.

use std::path::PathBuf;
use std::sync::Arc;

use toml::de::DeValue;

use super::parse;
use crate::io::scenario::findings::{Findings, dotted};
use crate::io::scenario::keys::ENTITY_KINDS;
use crate::io::scenario::tree::{Node, Origin, Source};
use crate::io::series::closest;

/// The value is read as TOML where it is that, and as text otherwise, so `365d` needs no quotes.
pub(in crate::io::scenario) fn apply_override(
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

/// The parts of the key, and the value. A part in quotes is a TOML string, and may hold anything.
fn split(argument: &str) -> Option<(Vec<String>, &str)> {
    let (mut path, mut rest) = (Vec::new(), argument);
    loop {
        rest = rest.trim_start();
        let mut ends = rest.match_indices(['.', '=']).map(|(end, _)| end);
        let (part, end) = if rest.starts_with(['"', '\'']) {
            ends.find_map(|end| match DeValue::parse(rest[..end].trim_end()).ok()?.into_inner() {
                DeValue::String(part) => Some((part.into_owned(), end)),
                _ => None,
            })?
        } else {
            ends.next().map(|end| (rest[..end].trim_end().to_owned(), end))?
        };
        if part.is_empty() {
            return None;
        }
        path.push(part);
        match rest[end..].split_at(1) {
            ("=", value) => return Some((path, value.trim())),
            (_, later) => rest = later,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_survives_being_quoted() {
        for name in ["plain", "a.b=c", r#"say "x". 'y' = \z"#, " padded ", "e\u{301}"] {
            let argument = format!("{} = 1.5", dotted(&["load", name, "demand_mw"]));
            let path = ["load", name, "demand_mw"].map(str::to_owned).to_vec();
            assert_eq!(split(&argument), Some((path, "1.5")));
        }
    }
}
