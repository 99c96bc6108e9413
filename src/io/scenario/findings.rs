//! The errors and warnings about a scenario, gathered so that the user sees all at once.

use std::collections::BTreeSet;

use super::limits::MAX_ERRORS_SHOWN;
use super::tree::Origin;
use crate::Error;
use crate::io::series::closest;

#[derive(Debug, Default)]
pub(super) struct Findings {
    errors: Vec<(Origin, String)>,
    /// Each key with an error, and each table around one.
    refused: BTreeSet<String>,
    pub warnings: Vec<String>,
}

impl Findings {
    pub fn error(&mut self, origin: &Origin, path: &[impl AsRef<str>], cause: impl AsRef<str>) {
        self.errors.push((origin.clone(), describe(origin, path, cause.as_ref())));
        self.refused.extend((1..=path.len()).map(|end| dotted(&path[..end])));
    }

    pub fn is_refused(&self, path: &[&str]) -> bool {
        self.refused.contains(&dotted(path))
    }

    pub fn warn(&mut self, origin: &Origin, path: &[impl AsRef<str>], cause: impl AsRef<str>) {
        self.warnings.push(describe(origin, path, cause.as_ref()));
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// All the errors, a line each, by file and line.
    pub fn into_error(mut self) -> Error {
        self.errors.sort();
        self.errors.dedup();
        let count = self.errors.len();
        let shown = self.errors.into_iter().take(MAX_ERRORS_SHOWN);
        let mut lines: Vec<String> = shown.map(|(_, line)| line).collect();
        if count > MAX_ERRORS_SHOWN {
            lines.push(format!("and {} more", count - MAX_ERRORS_SHOWN));
        }
        if count > 1 {
            lines.insert(0, format!("the scenario has {count} errors"));
        }
        Error::Input(lines.join("\n  "))
    }
}

fn describe(origin: &Origin, path: &[impl AsRef<str>], cause: &str) -> String {
    if path.is_empty() {
        format!("{origin}: {cause}")
    } else {
        format!("{origin}: {}: {cause}", dotted(path))
    }
}

/// A key as `--set` takes it.
pub(super) fn dotted(path: &[impl AsRef<str>]) -> String {
    let quoted = |key: &str| {
        let is_bare =
            !key.is_empty() && key.chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
        if is_bare { key.to_owned() } else { serde_json::Value::from(key).to_string() }
    };
    path.iter().map(|key| quoted(key.as_ref())).collect::<Vec<_>>().join(".")
}

/// "; did you mean …?", or else what there is to choose from.
pub(super) fn suggestion<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> String {
    let choices: Vec<&str> = choices.into_iter().collect();
    match closest(word, choices.iter().copied()) {
        Some(choice) => format!("; did you mean `{choice}`?"),
        None if (1..=24).contains(&choices.len()) => {
            format!("; expected one of: {}", choices.join(", "))
        }
        None => String::new(),
    }
}
