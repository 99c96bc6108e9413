//! Per-step tables of many samples: a folder for each table, a file for each run of samples.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use parquet::file::metadata::ParquetMetaDataReader;

use super::names::{aside, is_part, names_in, part_name};
use super::owned::{FileState, Owned};
use super::{Checksum, Folder, StepLogs, cannot_write};
use crate::Error;

const SYSTEM: &str = "system.parquet";

pub(crate) struct Parts<'a> {
    pub folder: &'a Folder,
    pub only_system: bool,
}

impl Parts<'_> {
    /// Where the part that begins with sample `first` is written, if its table is wanted.
    pub(super) fn draft(&self, table: &str, first: u32) -> Result<Option<PathBuf>, Error> {
        if self.only_system && table != SYSTEM {
            return Ok(None);
        }
        Ok(Some(aside(&stage_parts(self.folder, table)?, &part_name(first))))
    }

    /// Gives each table's part its name, now that it is whole.
    pub fn finish(&self, logs: StepLogs, first: u32) -> Result<(), Error> {
        let mut sums = BTreeMap::new();
        for table in logs.finish()? {
            let (parts, name) = (stage_parts(self.folder, table)?, part_name(first));
            let (draft, path) = (aside(&parts, &name), parts.join(name));
            let sum = (File::options().write(true).open(&draft).and_then(|file| file.sync_all()))
                .and_then(|()| fs::rename(draft, &path))
                .and_then(|()| Checksum::of(&path));
            sums.insert(table, sum.map_err(|error| cannot_write(&path, error))?);
        }
        let path = self.checksums(first);
        fs::write(&path, serde_json::json!(sums).to_string())
            .map_err(|error| cannot_write(&path, error))
    }

    /// Whether every table has the part that begins with sample `first`, as it was finished.
    pub fn is_whole(&self, first: u32) -> bool {
        let sums = fs::read(self.checksums(first)).ok();
        let sums = sums.and_then(|text| serde_json::from_slice(&text).ok());
        sums.is_some_and(|sums: BTreeMap<String, Checksum>| {
            sums.iter().all(|(table, sum)| {
                let part = aside(&self.folder.staging(), table).join(part_name(first));
                Checksum::of(&part).is_ok_and(|found| found == *sum)
            })
        })
    }

    fn checksums(&self, first: u32) -> PathBuf {
        self.folder.staging().join(format!("checksums-{first}"))
    }
}

fn stage_parts(folder: &Folder, table: &str) -> Result<PathBuf, Error> {
    let path = folder.stage(table)?;
    fs::create_dir_all(&path).map_err(|error| cannot_write(&path, error))?;
    Ok(path)
}

/// Stages the parts of the result in `from`, whose `system` table must have `rows` rows.
/// Returns the names of its tables.
pub(crate) fn copy_parts(from: &Path, rows: u64, to: &Folder) -> Result<Vec<String>, Error> {
    let unusable = |path: &Path, cause: &dyn std::fmt::Display| {
        Error::Input(format!("cannot merge {}: {cause}", path.display()))
    };
    let parts_of = |table: &str| {
        let path = from.join(table);
        let names = names_in(&path).map_err(|error| unusable(&path, &error))?;
        Ok::<Vec<String>, Error>(names.into_iter().filter(|name| is_part(name)).collect())
    };
    let owned = Owned::read(from).map_err(|error| unusable(from, &error))?;
    let (mut parts, mut found) = (parts_of(SYSTEM)?, 0);
    if owned.lists_parts(SYSTEM) {
        let listed: BTreeSet<&str> = owned.paths().collect();
        parts.retain(|part| listed.contains(format!("{SYSTEM}/{part}").as_str()));
    }
    let mut tables = names_in(from).map_err(|error| unusable(from, &error))?;
    tables.retain(|name| name.ends_with(".parquet") && from.join(name).is_dir());
    let is_gone = |name: &&str| owned.lists_parts(name) && !from.join(name).is_dir();
    if let Some(table) = owned.names().into_iter().find(is_gone) {
        return Err(unusable(&from.join(table), &"it is missing; repeat that run"));
    }
    for table in &tables {
        let staged = stage_parts(to, table)?;
        for part in &parts {
            let (source, path) = (from.join(table).join(part), staged.join(part));
            let count = rows_in(&source).map_err(|error| unusable(&source, &error))?;
            if owned.state(&format!("{table}/{part}"), &source) == FileState::Changed {
                let cause = "it is not as windheat wrote it; delete it and repeat that run";
                return Err(unusable(&source, &cause));
            }
            found += if table == SYSTEM { count } else { 0 };
            (fs::hard_link(&source, &path).or_else(|_| copy_to_disk(&source, &path)))
                .map_err(|error| cannot_write(&path, error))?;
        }
    }
    if found != rows {
        let cause = format!("its parts have {found} rows, and its samples had {rows}");
        return Err(unusable(&from.join(SYSTEM), &cause));
    }
    Ok(tables)
}

fn rows_in(path: &Path) -> io::Result<u64> {
    let footer = ParquetMetaDataReader::new().parse_and_finish(&File::open(path)?)?;
    Ok(footer.file_metadata().num_rows() as u64)
}

fn copy_to_disk(source: &Path, path: &Path) -> io::Result<()> {
    let mut copy = File::create_new(path)?;
    io::copy(&mut File::open(source)?, &mut copy)?;
    copy.sync_all()
}
