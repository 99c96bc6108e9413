//! A page to a file of the user's choice.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use super::page::is_ours;
use crate::Error;

/// The file is whole or as it was. Only a page that this program wrote is replaced.
pub(super) fn save(path: &Path, html: &str) -> Result<(), Error> {
    if path.symlink_metadata().is_ok() && !is_ours(path) {
        return Err(Error::Input(format!(
            "{} was not written by windheat and would be replaced; move it, or choose another --out",
            path.display()
        )));
    }
    let write = || -> io::Result<()> {
        let path = std::path::absolute(path)?;
        let folder = path.parent().unwrap_or(&path);
        fs::create_dir_all(folder)?;
        // A plain temporary file could be read by its owner alone.
        let mut draft =
            tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
        draft.write_all(html.as_bytes())?;
        draft.persist(&path).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error| Error::Run(format!("cannot write {}: {error}", path.display())))
}
