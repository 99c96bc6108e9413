//! What things are called in an output folder.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

pub(crate) const SUMMARY: &str = "summary.json";
pub(crate) const SCENARIO: &str = "scenario.toml";
/// The program's own corner of the folder.
pub(super) const PRIVATE: &str = ".windheat";
/// In that corner: the result in the making, with its checkpoints.
pub(super) const STAGING: &str = "staging";
/// The ending of whatever is not yet part of a result, so that no reader takes it for a table.
pub(super) const ASIDE: &str = ".aside";

pub(super) fn aside(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!("{name}{ASIDE}"))
}

/// The file of a table that begins with sample `first`.
pub(super) fn part_name(first: u32) -> String {
    format!("part-{first:010}.parquet")
}

pub(super) fn is_part(name: &str) -> bool {
    let number = name.strip_prefix("part-").and_then(|rest| rest.strip_suffix(".parquet"));
    number.and_then(|text| text.parse().ok()).is_some_and(|first| part_name(first) == name)
}

pub(super) fn unless_absent<T: Default>(result: io::Result<T>) -> io::Result<T> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(T::default()),
        other => other,
    }
}

/// The names in a folder, sorted.
pub(super) fn names_in(folder: &Path) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        names.push(entry?.file_name().to_string_lossy().into_owned());
    }
    names.sort();
    Ok(names)
}
