//! Which format a file is to have, and whether one that is there may be replaced.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{delimited, parquet, xlsx};
use crate::Error;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::report) enum Format {
    Xlsx,
    /// Its header starts with this text.
    Csv(&'static str),
    Parquet,
}

impl Format {
    /// The one of `formats` that the name ends in. A file of that name must be one that this
    /// program wrote, since people keep their own work in spreadsheets.
    pub fn for_file(path: &Path, formats: &[Self]) -> Result<Self, Error> {
        let is_named = |format: &&Self| {
            path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(format.ending()))
        };
        let Some(&format) = formats.iter().find(is_named) else {
            let endings: Vec<_> = formats.iter().map(|own| format!(".{}", own.ending())).collect();
            let (path, endings) = (path.display(), endings.join(" or "));
            return Err(Error::Input(format!(
                "cannot write {path}: its name must end in {endings}"
            )));
        };
        if path.symlink_metadata().is_ok_and(|found| !(found.is_file() && format.is_ours(path))) {
            return Err(Error::Input(format!(
                "{} is not a table as this command wrote it, and would be replaced; move it, or \
                 choose another --out",
                path.display()
            )));
        }
        Ok(format)
    }

    fn ending(self) -> &'static str {
        match self {
            Self::Xlsx => "xlsx",
            Self::Csv(_) => "csv",
            Self::Parquet => "parquet",
        }
    }

    fn is_ours(self, path: &Path) -> bool {
        let Ok(file) = File::open(path) else { return false };
        match self {
            _ if file.metadata().is_ok_and(|found| found.len() == 0) => true,
            Self::Xlsx => xlsx::is_ours(&file).unwrap_or(false),
            Self::Parquet => parquet::is_ours(&file),
            Self::Csv(header) => {
                let mut start = Vec::new();
                file.take(256).read_to_end(&mut start).is_ok()
                    && delimited::starts_with(&start, header)
            }
        }
    }
}
