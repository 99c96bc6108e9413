//! Each kind of file, read into a grid of cells.

mod aligned;
mod decode;
mod delimited;
mod pandas_periods;
mod parquet;
mod workbook;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::error::ReadError;
use super::options::ReadOptions;
use super::sheet::Sheet;
use super::{limits, unless_panic};

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, ReadError> {
    let fail = |cause: String| ReadError::new(path.display(), cause);
    let unreadable = |error: std::io::Error| match error.kind() {
        std::io::ErrorKind::NotFound => fail("no such file".into()),
        _ => fail(format!("cannot be read: {error}")),
    };
    let metadata = path.metadata().map_err(unreadable)?;
    if !metadata.is_file() {
        return Err(fail("is not a file".into()));
    }
    if metadata.len() > limits::FILE_BYTES as u64 {
        return Err(fail(limits::too_large("is", limits::FILE_BYTES)));
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    File::open(path)
        .and_then(|file| file.take(limits::FILE_BYTES as u64).read_to_end(&mut bytes))
        .map_err(unreadable)?;
    Ok(bytes)
}

/// The sheets that `options` may mean. The content tells the format, since extensions often lie.
pub(super) fn read(
    path: &Path,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<Vec<Sheet>, ReadError> {
    let place = path.display().to_string();
    let refuse = |cause: &str| Err(ReadError::new(&place, cause));
    match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            contained(&place, || workbook::read(&place, bytes, options))
        }
        [0x1f, 0x8b, ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => refuse("is compressed; unpack it first"),
        _ if options.sheet.is_some() => refuse("is not a workbook; remove `sheet`"),
        [b'P', b'A', b'R', b'1', control, ..] if control.is_ascii_control() => {
            contained(&place, || Ok(vec![parquet::read(&place, path)?]))
        }
        _ => {
            let (text, encoding_warning) = decode::decode(bytes, options.encoding.as_deref())
                .map_err(|cause| ReadError::new(&place, cause))?;
            let sheet = delimited::read(&place, &text, options.separator)?;
            Ok(vec![Sheet { encoding_warning, ..sheet }])
        }
    }
}

/// The libraries for binary formats panic on some damaged files. That is bad input.
fn contained(
    place: &str,
    read: impl FnOnce() -> Result<Vec<Sheet>, ReadError>,
) -> Result<Vec<Sheet>, ReadError> {
    unless_panic(read).unwrap_or_else(|| Err(ReadError::new(place, "is damaged; export it again")))
}
