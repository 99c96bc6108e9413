//! The order of the layers, as `docs/architecture.md` gives it.

use std::fs;
use std::path::Path;

use crate::support::repo;

/// A module may name only its own and those of earlier lines, and the files beside `lib.rs`.
const LAYERS: &[&[&str]] = &[
    &["physics"],
    &["solve"],
    &["engine::time"],
    &["engine::strategy"],
    &["engine::world"],
    &["engine::devices"],
    &["engine::model"],
    &["engine::systems"],
    &["engine::planners"],
    &["io"],
    &["forecast"],
    &["studies"],
    &["report"],
    &["cli", "bench"],
    &["python"],
];

fn layer_of(path: &str) -> Option<usize> {
    let holds = |name: &&str| {
        path.strip_prefix(*name)
            .is_some_and(|rest| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '_'))
    };
    LAYERS.iter().position(|names| names.iter().any(holds))
}

/// The paths in `code` that lead to a layer above that of `module`.
fn upward(module: &str, code: &str) -> Vec<String> {
    let Some(own) = layer_of(module) else { return Vec::new() };
    let product = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = product.lines().filter(|line| !line.trim_start().starts_with("//"));
    let paths = lines.flat_map(|line| line.split("crate::").skip(1));
    paths
        .filter(|path| layer_of(path) > Some(own))
        .map(|path| format!("{module} names {path}"))
        .collect()
}

fn walk(folder: &Path, module: &str, found: &mut Vec<String>) -> usize {
    let mut files = 0;
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        if name == "tests" {
            continue;
        } else if path.is_dir() {
            files += walk(&path, &format!("{module}{name}::"), found);
        } else if path.extension().is_some_and(|own| own == "rs") {
            found.extend(upward(&format!("{module}{name}"), &fs::read_to_string(&path).unwrap()));
            files += 1;
        }
    }
    files
}

#[test]
fn no_module_names_a_layer_above_its_own() {
    let mut found = Vec::new();
    assert!(walk(Path::new(&repo("src")), "", &mut found) > 100);
    assert!(found.is_empty(), "{found:#?}");
    assert_eq!(upward("engine::devices::tank", "use crate::engine::model::Model;").len(), 1);
    assert_eq!(upward("engine::model", "use crate::engine::devices::Device;").len(), 0);
}
