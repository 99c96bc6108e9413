//! The zip archive around an XLSX or ODS workbook.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use crate::io::series::limits;

pub(super) fn damaged(error: impl Display) -> String {
    format!(
        "is not a readable XLSX, XLS or ODS workbook ({error}); unpack it if it is a zip archive, or save it again as .xlsx without a password"
    )
}

/// The text of one part, if there is such a part.
pub(super) fn part(bytes: &[u8], name: &str) -> Option<String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).ok()?;
    io::read_to_string(archive.by_name(name).ok()?).ok()
}

/// The sizes that an archive declares may be false, so each part is also unpacked into nothing.
pub(super) fn check_unpacked_size(bytes: &[u8]) -> Result<(), String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut left = limits::UNPACKED_BYTES as u64;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        let is_index = name.contains("sharedstrings") || name.contains("styles");
        let (most, refusal) = match is_index && left > limits::WORKBOOK_INDEX_BYTES as u64 {
            true => (
                limits::WORKBOOK_INDEX_BYTES as u64,
                limits::too_large("its strings or styles unpack to", limits::WORKBOOK_INDEX_BYTES),
            ),
            false => (left, limits::too_large("unpacks to", limits::UNPACKED_BYTES)),
        };
        let size = match part.size() {
            declared if declared > most => declared,
            _ => io::copy(&mut part.take(most + 1), &mut io::sink()).map_err(damaged)?,
        };
        if size > most {
            return Err(refusal);
        }
        left -= size;
    }
    Ok(())
}
