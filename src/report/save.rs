//! A page to its file.

use std::fs;
use std::io::Write;
use std::path::Path;

use super::page::is_ours;
use crate::Error;
use crate::io::log::{Folder, cannot_write};

/// Only a page that this program wrote is ever replaced.
pub(super) fn may_replace(path: &Path) -> Result<(), Error> {
    let is_page = |ending: &str| ["html", "htm"].iter().any(|own| own.eq_ignore_ascii_case(ending));
    if let Some(ending) =
        path.extension().and_then(|ending| ending.to_str()).filter(|e| !is_page(e))
    {
        return Err(Error::Input(format!(
            "--out {}: a page is HTML, not .{ending}; end the name in .html, or use `windheat export` \
             or `windheat accounts` for a workbook or table",
            path.display()
        )));
    }
    if path.symlink_metadata().is_err() || is_ours(path) {
        return Ok(());
    }
    Err(Error::Input(format!(
        "{} is not a page as windheat wrote it, and would be replaced; move it, or choose another --out",
        path.display()
    )))
}

/// Makes the page at `path` a part of the result in that folder, as `name`.
pub(super) fn add(folder: Folder, path: &Path, name: &str, html: &str) -> Result<(), Error> {
    may_replace(path)?;
    if path.exists() && !folder.holds(name) {
        // A copy of a folder may have the page without the record of who wrote it.
        fs::remove_file(path).map_err(|error| cannot_write(path, error))?;
    }
    folder.add(name, html)
}

/// The file is whole or as it was.
pub(super) fn save(path: &Path, html: &str) -> Result<(), Error> {
    may_replace(path)?;
    super::draft::write(path, |mut file| Ok(file.write_all(html.as_bytes())?))
}
