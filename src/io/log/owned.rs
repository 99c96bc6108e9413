//! The list of what the program has put in an output folder. Nothing else there is ever replaced.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use super::checksum::Checksum;
use super::names::{PRIVATE, aside, is_part, names_in, unless_absent};

const LIST: &str = "files";

/// A file's length and CRC-32. A folder has neither, and the first release kept no CRC.
type Claim = (Option<u64>, Option<u32>);

/// On disk, a line for each claim: the name (`table/part` within a folder), then the length and the
/// CRC, with tabs between. While one result replaces another, a name has the claims of both.
#[derive(Debug, Clone, Default)]
pub(super) struct Owned {
    claims: BTreeMap<String, BTreeSet<Claim>>,
    /// A result may be gigabytes, so a file is read again only once it has been touched.
    seen: Arc<Mutex<BTreeMap<PathBuf, (SystemTime, Checksum)>>>,
}

/// What the list says of a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum FileState {
    AsWritten,
    Changed,
    Unlisted,
}

impl Owned {
    pub fn read(folder: &Path) -> io::Result<Self> {
        let text = unless_absent(fs::read_to_string(folder.join(PRIVATE).join(LIST)))?;
        let is_plain = |name: &str| Path::new(name).file_name().is_some_and(|file| file == name);
        let mut owned = Self::default();
        for mut fields in text.lines().map(|line| line.split('\t')) {
            let name = fields.next().unwrap_or_default();
            let length = fields.next().and_then(|text| text.parse().ok());
            let crc = fields.next().and_then(|text| u32::from_str_radix(text, 16).ok());
            if name.splitn(2, '/').all(is_plain) {
                owned.add(name, (length, crc));
            }
        }
        Ok(owned)
    }

    pub fn write(&self, folder: &Path) -> io::Result<()> {
        let mut text = String::new();
        for (name, claims) in &self.claims {
            for (length, crc) in claims {
                text += name;
                text.extend(length.map(|length| format!("\t{length}")));
                text.extend(crc.map(|crc| format!("\t{crc:08x}")));
                text += "\n";
            }
        }
        let private = folder.join(PRIVATE);
        let draft = aside(&private, LIST);
        fs::write(&draft, text)?;
        fs::rename(draft, private.join(LIST))
    }

    fn add(&mut self, name: &str, claim: Claim) {
        self.claims.entry(name.to_owned()).or_default().insert(claim);
    }

    /// Claims `name` for what now lies at `path`.
    pub fn claim(&mut self, name: &str, path: &Path) -> io::Result<()> {
        if path.is_dir() {
            self.add(name, (None, None));
            let parts = names_in(path)?;
            return parts
                .iter()
                .try_for_each(|p| self.claim(&format!("{name}/{p}"), &path.join(p)));
        }
        let Checksum { length, crc } = Checksum::of(path)?;
        self.add(name, (Some(length), Some(crc)));
        Ok(())
    }

    pub fn extend(&mut self, other: &Self) {
        for (name, claims) in &other.claims {
            self.claims.entry(name.clone()).or_default().extend(claims);
        }
    }

    /// The entries of the folder itself.
    pub fn names(&self) -> BTreeSet<&str> {
        self.paths().filter(|name| !name.contains('/')).collect()
    }

    /// The entries of the folder, and the parts within them.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.claims.keys().map(String::as_str)
    }

    /// Whether the parts of a table are listed one by one, which the first release did not do.
    pub fn lists_parts(&self, table: &str) -> bool {
        let prefix = format!("{table}/");
        self.claims.range(prefix.clone()..).next().is_some_and(|(n, _)| n.starts_with(&prefix))
    }

    /// Of the file at `path`, as the entry `name`.
    pub fn state(&self, name: &str, path: &Path) -> FileState {
        let Some(claims) = self.claims.get(name) else { return FileState::Unlisted };
        let Ok(found) = path.metadata() else { return FileState::Changed };
        let fits = |&(length, crc): &Claim| {
            length.is_none_or(|length| length == found.len())
                && crc.is_none_or(|crc| self.checksum(path, &found).is_ok_and(|sum| sum.crc == crc))
        };
        if claims.iter().any(fits) { FileState::AsWritten } else { FileState::Changed }
    }

    fn checksum(&self, path: &Path, found: &fs::Metadata) -> io::Result<Checksum> {
        let (mut seen, time) =
            (self.seen.lock().unwrap_or_else(PoisonError::into_inner), found.modified()?);
        match seen.get(path) {
            Some(&(then, sum)) if then == time && sum.length == found.len() => Ok(sum),
            _ => Checksum::of(path).inspect(|&sum| {
                seen.insert(path.to_owned(), (time, sum));
            }),
        }
    }

    /// What would be lost with the entry `name` of `folder` that the program did not write so.
    pub fn foreign(&self, folder: &Path, name: &str) -> Option<(PathBuf, FileState)> {
        let path = folder.join(name);
        let found = path.symlink_metadata().ok()?;
        let claims = self.claims.get(name);
        if found.is_dir() && claims.is_some_and(|claims| claims.contains(&(None, None))) {
            let Ok(parts) = names_in(&path) else { return Some((path, FileState::Unlisted)) };
            return parts.iter().find_map(|part| match self.lists_parts(name) {
                true => self.foreign(folder, &format!("{name}/{part}")),
                false => (!is_part(part)).then(|| (path.join(part), FileState::Unlisted)),
            });
        }
        match self.state(name, &path) {
            FileState::AsWritten if found.is_file() => None,
            FileState::AsWritten => Some((path, FileState::Changed)),
            other => Some((path, other)),
        }
    }
}
