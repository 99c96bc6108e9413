//! A file that is written aside and moved into place, so that it is whole or as it was.

use std::fs::{self, File};
use std::path::Path;

use crate::Error;
use crate::io::log::cannot_write;

type Failure = Box<dyn std::error::Error>;

/// An [`Error`] of `fill` is passed on as it is; any other is one of writing.
pub(super) fn write(
    path: &Path,
    fill: impl FnOnce(&File) -> Result<(), Failure>,
) -> Result<(), Error> {
    let write = || -> Result<(), Failure> {
        let path = std::path::absolute(path)?;
        let folder = path.parent().unwrap_or(&path);
        fs::create_dir_all(folder)?;
        // A plain temporary file could be read by its owner alone.
        let draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        fill(draft.as_file())?;
        draft.persist(&path).map(drop).map_err(|failure| failure.error.into())
    };
    write().map_err(|failure| failure.downcast().map_or_else(|e| cannot_write(path, e), |own| *own))
}
