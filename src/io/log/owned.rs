//! The list of what the program has put in an output folder. Nothing else there is ever replaced.

use std::collections::BTreeSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::{aside, names_in, parts, unless_absent};

const LIST: &str = "files";

/// Names, each with its length in bytes where that is known. On disk, one a line with a tab between.
#[derive(Debug, Clone, Default)]
pub(super) struct Owned(BTreeSet<(String, Option<u64>)>);

impl Owned {
    pub fn read(private: &Path) -> io::Result<Self> {
        let text = unless_absent(fs::read_to_string(private.join(LIST)))?;
        let entries = text.lines().map(|line| match line.split_once('\t') {
            Some((name, length)) => (name.to_owned(), length.parse().ok()),
            None => (line.to_owned(), None),
        });
        let is_plain = |name: &str| Path::new(name).file_name().is_some_and(|file| file == name);
        Ok(Self(entries.filter(|(name, _)| is_plain(name)).collect()))
    }

    pub fn write(&self, private: &Path) -> io::Result<()> {
        let lines = self.0.iter().map(|(name, length)| match length {
            Some(length) => format!("{name}\t{length}\n"),
            None => format!("{name}\n"),
        });
        let draft = aside(private, LIST);
        fs::write(&draft, lines.collect::<String>())?;
        fs::rename(draft, private.join(LIST))
    }

    /// Claims `name` for what now lies at `path`.
    pub fn claim(&mut self, name: &str, path: &Path) -> io::Result<()> {
        let found = path.metadata()?;
        self.0.insert((name.to_owned(), found.is_file().then_some(found.len())));
        Ok(())
    }

    pub fn extend(&mut self, other: &Self) {
        self.0.extend(other.0.iter().cloned());
    }

    pub fn names(&self) -> BTreeSet<&str> {
        self.0.iter().map(|(name, _)| name.as_str()).collect()
    }

    /// What would be lost with the entry `name` of `folder` that the program did not write.
    pub fn foreign(&self, folder: &Path, name: &str) -> Option<PathBuf> {
        let path = folder.join(name);
        let found = path.symlink_metadata().ok()?;
        let has = |length| self.0.contains(&(name.to_owned(), length));
        if found.is_dir() && has(None) {
            let Ok(names) = names_in(&path) else { return Some(path) };
            return names.iter().find(|name| !parts::is_part(name)).map(|name| path.join(name));
        }
        (!(found.is_file() && (has(None) || has(Some(found.len()))))).then_some(path)
    }
}
