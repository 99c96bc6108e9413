//! The keys and data files in which the runs differ.

use std::collections::{BTreeMap, BTreeSet};

use sha2::{Digest, Sha256};
use toml::Value;

use super::case::Case;
use crate::report::page::Table;

const MOST_ROWS: usize = 100;
const MOST_CHARACTERS: usize = 160;
/// A key that differs in more units of a kind than this is one row.
const MOST_ALIKE: usize = 6;

/// A key's path, and its value in each run.
type Difference = (Vec<String>, Vec<String>);

pub(super) fn table(cases: &[Case]) -> Table {
    let mut rows = Vec::new();
    if cases.iter().all(|case| !case.heading.scenario.is_empty()) {
        let scenarios: Vec<_> =
            cases.iter().map(|c| Value::Table(c.heading.scenario.clone())).collect();
        let mut found = Vec::new();
        add_keys(&mut found, &[], &scenarios.iter().map(Some).collect::<Vec<_>>());
        rows = joined(&found);
    }
    add_files(&mut rows, cases);
    let mut note = "A dash is a key that is not given, or a unit that is not there.".to_owned();
    if rows.len() > MOST_ROWS {
        note += &format!(" Shown are the first {MOST_ROWS} of {}.", rows.len());
        rows.truncate(MOST_ROWS);
    }
    let labels = cases.iter().map(|case| case.label.clone());
    Table {
        title: "Inputs that differ".into(),
        header: ["Key".into()].into_iter().chain(labels).collect(),
        word_columns: 1 + cases.len(),
        marked: None,
        note,
        rows,
    }
}

/// `values` has what each run holds at `path`.
fn add_keys(rows: &mut Vec<Difference>, path: &[&str], values: &[Option<&Value>]) {
    let is_alike = values.iter().all(|own| own.map(text) == values[0].map(text));
    if is_alike || path == ["name"] {
        return;
    }
    // A unit that some run lacks is one row, unless the others differ in it too.
    let present: Vec<String> = values.iter().flatten().map(|own| text(own)).collect();
    let is_whole = path.len() > 1 && present.iter().all(|own| *own == present[0]);
    if !is_whole && values.iter().flatten().all(|own| own.is_table()) {
        let tables = values.iter().flatten().filter_map(|own| own.as_table());
        for key in tables.flat_map(|table| table.keys()).collect::<BTreeSet<_>>() {
            let inner: Vec<_> = values.iter().map(|own| own.and_then(|own| own.get(key))).collect();
            add_keys(rows, &[path, &[key.as_str()]].concat(), &inner);
        }
        return;
    }
    let cells = values.iter().map(|own| own.map_or("–".into(), |own| shortened(text(own))));
    rows.push((path.iter().map(|&part| part.to_owned()).collect(), cells.collect()));
}

fn joined(found: &[Difference]) -> Vec<Vec<String>> {
    let mut groups: BTreeMap<String, Vec<&Difference>> = BTreeMap::new();
    for own in found {
        let parts = own.0.iter().enumerate().map(|(at, part)| if at == 1 { "*" } else { part });
        groups.entry(parts.collect::<Vec<_>>().join(".")).or_default().push(own);
    }
    let mut rows = Vec::new();
    for (pattern, members) in groups {
        if members.len() <= MOST_ALIKE {
            rows.extend(
                members.iter().map(|(path, cells)| [&[path.join(".")], &cells[..]].concat()),
            );
            continue;
        }
        let cell = |run: usize| {
            let values: Vec<&str> = members.iter().map(|own| &*own.1[run]).collect();
            let is_one = values.iter().all(|own| *own == values[0]);
            if is_one { values[0].into() } else { shortened(values.join("; ")) }
        };
        let key = format!("{pattern} ({} of them)", members.len());
        rows.push([key].into_iter().chain((0..members[0].1.len()).map(cell)).collect());
    }
    rows
}

/// The same for the same value, however it was written.
fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Float(number) => number.to_string(),
        Value::Array(all) => format!("[{}]", all.iter().map(text).collect::<Vec<_>>().join(", ")),
        Value::Table(table) => {
            let pair = |(key, own): (&String, &Value)| match own {
                Value::Table(_) => format!("{key} = {{{}}}", text(own)),
                _ => format!("{key} = {}", text(own)),
            };
            let pairs: BTreeSet<String> = table.iter().map(pair).collect();
            if pairs.is_empty() { "given".into() } else { Vec::from_iter(pairs).join(", ") }
        }
        other => other.to_string(),
    }
}

/// Long texts that start alike still differ.
fn shortened(text: String) -> String {
    if text.chars().count() <= MOST_CHARACTERS {
        return text;
    }
    let start: String = text.chars().take(MOST_CHARACTERS - 20).collect();
    format!("{start}… (SHA-256 {})", hex::encode(&Sha256::digest(&text)[..3]))
}

/// Data files of one name and other contents. The keys tell what scenario files differ in.
fn add_files(rows: &mut Vec<Vec<String>>, cases: &[Case]) {
    let mut files: BTreeMap<&str, Vec<BTreeSet<&str>>> = BTreeMap::new();
    for (place, case) in cases.iter().enumerate() {
        for (path, hash) in case.results.summary["input_hashes"].as_object().into_iter().flatten() {
            let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
            let hashes = files.entry(name).or_insert_with(|| vec![BTreeSet::new(); cases.len()]);
            hashes[place].extend(hash.as_str().and_then(|hash| hash.get(..8)));
        }
    }
    for (name, hashes) in files.into_iter().filter(|(name, _)| !name.ends_with(".toml")) {
        if hashes.iter().filter(|own| !own.is_empty()).collect::<BTreeSet<_>>().len() > 1 {
            let cells = hashes.into_iter().map(|own| match own.is_empty() {
                true => "–".into(),
                false => format!("SHA-256 {}", Vec::from_iter(own).join(", ")),
            });
            rows.push([format!("contents of {name}")].into_iter().chain(cells).collect());
        }
    }
}
