//! From a scenario file, the files it extends and `--set` arguments to one tree.

mod overrides;
mod parse;
mod tables;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::findings::Findings;
use super::limits::{MAX_EXTENDS_DEPTH, MAX_FILE_BYTES};
use super::tree::{Node, Origin, Source, Value};

pub(super) use overrides::apply_override;
pub(super) use parse::argument as parse_text;
pub(super) use tables::expand_tables;

/// Where a scenario starts from.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Input<'a> {
    File(&'a Path),
    /// It may have been generated, so errors name its keys and not its lines.
    Text(&'a str),
}

impl Input<'_> {
    /// That of a scenario which gives none.
    pub(super) fn name(self) -> String {
        match self {
            Self::File(path) => path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            Self::Text(_) => "scenario".into(),
        }
    }
}

/// The merged tree, unless a file could not be read; and each file's SHA-256, in `hashes`.
pub(super) fn read(
    input: Input,
    hashes: &mut Vec<(PathBuf, String)>,
    findings: &mut Findings,
) -> Option<Node> {
    let mut layers: Vec<Node> = Vec::new();
    let mut seen: Vec<PathBuf> = Vec::new();
    let mut next = match input {
        Input::File(path) => Some((path.to_owned(), None)),
        Input::Text(text) => {
            let source = Arc::new(Source { label: "the scenario".into(), folder: PathBuf::new() });
            add_layer(parse::argument(text, &source, findings)?, &mut layers, findings).ok()?
        }
    };
    while let Some((path, named_at)) = next.take() {
        let folder = path.parent().map(Path::to_owned).unwrap_or_default();
        let source = Arc::new(Source { label: path.display().to_string(), folder });
        let mut refuse = |cause: String| match &named_at {
            Some(origin) => {
                findings.error(origin, &["extends"], format!("{}: {cause}", path.display()))
            }
            None => findings.error(&Origin { source: source.clone(), line: None }, &[""; 0], cause),
        };
        let identity = path.canonicalize().unwrap_or_else(|_| path.clone());
        if seen.contains(&identity) {
            let chain = layers.iter().map(|layer| layer.origin.source.label.as_str());
            let chain: Vec<&str> = chain.chain([source.label.as_str()]).collect();
            refuse(format!("the files extend each other in a cycle: {}", chain.join(" → ")));
            return None;
        }
        if seen.len() > MAX_EXTENDS_DEPTH {
            refuse(format!(
                "more than {MAX_EXTENDS_DEPTH} files extend one another, which is the limit"
            ));
            return None;
        }
        seen.push(identity);
        let bytes = read_bytes(&path).map_err(&mut refuse).ok()?;
        let hash = hex::encode(Sha256::digest(&bytes));
        hashes.push((path.clone(), hash));
        next = add_layer(parse::file(&bytes, &source, findings)?, &mut layers, findings).ok()?;
    }
    layers.into_iter().rev().reduce(|mut base, top| {
        base.origin = top.origin.clone();
        base.overlay(top);
        base
    })
}

/// Returns the file that the layer extends, and where it says so. The error has been reported.
fn add_layer(
    mut layer: Node,
    layers: &mut Vec<Node>,
    findings: &mut Findings,
) -> Result<Option<(PathBuf, Option<Origin>)>, ()> {
    let extends = layer.remove("extends");
    layers.push(layer);
    let Some(Node { value, origin }) = extends else { return Ok(None) };
    let parent = match value {
        Value::Text(text) => origin.resolve(&text),
        _ => Err("must be the path of another scenario file, in quotes".into()),
    };
    let parent = parent.map_err(|cause| findings.error(&origin, &["extends"], cause))?;
    Ok(Some((parent, Some(origin))))
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| format!("cannot be read: {error}"))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(format!(
            "is over the limit of {} MiB for a scenario file; keep long series in data files",
            MAX_FILE_BYTES >> 20
        ));
    }
    Ok(bytes)
}
