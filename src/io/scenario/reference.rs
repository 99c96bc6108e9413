//! Keeps `docs/scenario-keys.md` equal to the schema.

use std::fmt::Write;

use serde_json::Value as Json;

use super::conform::{forms, type_of, words};
use super::json_schema;

const HEAD: &str = "# Scenario keys

Every key of [the scenario format](scenarios.md). This page is made from the schema that
`windheat schema` prints; `WINDHEAT_UPDATE_DOCS=1 cargo test --lib reference` writes it anew.
";

fn is_series(schema: &Json) -> bool {
    [&schema["$ref"], &schema["anyOf"][0]["$ref"]].iter().any(|target| *target == "#/$defs/Series")
}

fn value_text(root: &Json, schema: &Json) -> String {
    let forms = forms(root, schema);
    let words = words(&forms);
    let form = forms[0];
    if is_series(schema) {
        return "series".into();
    } else if schema["anyOf"][0]["$ref"] == "#/$defs/Selection" {
        return "number, text or array".into();
    } else if !words.is_empty() {
        return format!("\"{}\"", words.join("\", \""));
    }
    let bound = |key: &str| form[key].as_f64();
    match (type_of(form), bound("exclusiveMinimum"), bound("minimum"), bound("maximum")) {
        (kind, Some(floor), ..) => format!("{kind} > {floor}"),
        (kind, _, Some(least), Some(most)) if most <= 1000.0 => {
            format!("{kind}, {least} to {most}")
        }
        (kind, _, Some(least), _) => format!("{kind} ≥ {least}"),
        ("string", ..) => "text".into(),
        ("object", ..) => "table".into(),
        (kind, ..) => kind.into(),
    }
}

fn rows(page: &mut String, root: &Json, table: &Json, prefix: &str, with_tables: bool) {
    for (key, schema) in table["properties"].as_object().into_iter().flatten() {
        let inner = forms(root, schema)[0];
        let is_table = type_of(inner) == "object";
        if is_table && !with_tables {
            continue;
        }
        let description =
            schema["description"].as_str().unwrap_or_else(|| panic!("{key} has no doc comment"));
        let description = description.replace('\n', " ");
        let (meaning, default) = match description.split_once(" Default: ") {
            Some((meaning, default)) => (meaning, default.trim_end_matches('.').to_owned()),
            None if table["required"]
                .as_array()
                .is_some_and(|keys| keys.contains(&key.as_str().into())) =>
            {
                (description.as_str(), "required".into())
            }
            None if schema["default"].is_null() => (description.as_str(), String::new()),
            None => (
                description.as_str(),
                schema["default"].as_f64().map_or(schema["default"].to_string(), |x| x.to_string()),
            ),
        };
        writeln!(
            page,
            "| `{prefix}{key}` | {} | {default} | {meaning} |",
            value_text(root, schema)
        )
        .unwrap();
        if is_table && key != "investment" {
            rows(page, root, inner, &format!("{prefix}{key}."), true);
        }
    }
}

fn section(page: &mut String, root: &Json, title: &str, about: &Json, table: &Json) {
    writeln!(page, "\n## {title}\n\n{}", about["description"].as_str().unwrap()).unwrap();
    if table["properties"].as_object().is_some_and(|keys| !keys.is_empty()) {
        page.push_str("\n| key | value | default | meaning |\n|---|---|---|---|\n");
        rows(page, root, table, "", !std::ptr::eq(table, root));
    }
}

#[test]
fn the_reference_page_matches_the_schema() {
    let root = &json_schema();
    let mut page = HEAD.to_owned();
    section(&mut page, root, "Top level", root, root);
    for (key, schema) in root["properties"].as_object().unwrap() {
        let table = forms(root, schema)[0];
        if table["additionalProperties"].is_object()
            && type_of(forms(root, &table["additionalProperties"])[0]) == "object"
        {
            let entity = forms(root, &table["additionalProperties"])[0];
            section(&mut page, root, &format!("`[{key}.NAME]`"), schema, entity);
        } else if type_of(table) == "object" {
            section(&mut page, root, &format!("`[{key}]`"), schema, table);
        }
    }
    for (title, name) in [
        ("An investment", "Investment"),
        ("A series of values", "ValueSeries"),
        ("A series from a file", "FileSeries"),
        ("A table of entities", "TableFile"),
        ("A series from the calendar", "CalendarSeries"),
        ("A period", "CalendarPeriod"),
    ] {
        let table = &root["$defs"][name];
        section(&mut page, root, title, table, table);
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/scenario-keys.md");
    if std::env::var_os("WINDHEAT_UPDATE_DOCS").is_some() {
        std::fs::write(path, &page).unwrap();
    }
    let stored = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert!(
        stored == page,
        "docs/scenario-keys.md is out of date; its first lines say how to renew it"
    );
}
