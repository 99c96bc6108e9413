//! Per-step tables of many samples: a folder for each table, a file for each run of samples.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use parquet::file::metadata::ParquetMetaDataReader;

use super::{Folder, StepLogs, aside, cannot_write, names_in};
use crate::Error;

const SYSTEM: &str = "system.parquet";

fn part_name(first: u32) -> String {
    format!("part-{first:010}.parquet")
}

pub(super) fn is_part(name: &str) -> bool {
    let number = name.strip_prefix("part-").and_then(|rest| rest.strip_suffix(".parquet"));
    number.and_then(|text| text.parse().ok()).is_some_and(|first| part_name(first) == name)
}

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
        for table in logs.finish()? {
            let (parts, name) = (stage_parts(self.folder, table)?, part_name(first));
            let (draft, path) = (aside(&parts, &name), parts.join(name));
            (File::options().write(true).open(&draft).and_then(|file| file.sync_all()))
                .and_then(|()| fs::rename(draft, &path))
                .map_err(|error| cannot_write(&path, error))?;
        }
        Ok(())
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
    let (parts, mut found) = (parts_of(SYSTEM)?, 0);
    let mut tables = names_in(from).map_err(|error| unusable(from, &error))?;
    tables.retain(|name| name.ends_with(".parquet") && from.join(name).is_dir());
    for table in &tables {
        let staged = stage_parts(to, table)?;
        for part in &parts {
            let (source, path) = (from.join(table).join(part), staged.join(part));
            let count = rows_in(&source).map_err(|error| unusable(&source, &error))?;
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
