//! The length and CRC-32 of a file, or of its beginning.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use crc32fast::Hasher;
use serde::{Deserialize, Serialize};

/// The default is that of no bytes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Checksum {
    pub(super) length: u64,
    pub(super) crc: u32,
}

impl Checksum {
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        Self::default().continued(path, u64::MAX)
    }

    /// That of the file's first `length` bytes, if this is of fewer. Only the rest is read.
    pub(super) fn continued(mut self, path: &Path, length: u64) -> io::Result<Self> {
        let mut file = File::open(path)?;
        file.seek(SeekFrom::Start(self.length))?;
        let mut rest = BufReader::with_capacity(64 << 10, file.take(length - self.length));
        let mut hasher = Hasher::new_with_initial(self.crc);
        while let bytes @ [_, ..] = rest.fill_buf()? {
            let count = bytes.len();
            hasher.update(bytes);
            rest.consume(count);
            self.length += count as u64;
        }
        Ok(Self { crc: hasher.finalize(), ..self })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_taken_in_pieces_is_the_standard_check_value() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "123456789 and more").unwrap();
        let first = Checksum::default().continued(file.path(), 4).unwrap();
        let whole = first.continued(file.path(), 9).unwrap();
        assert_eq!(whole, Checksum { length: 9, crc: 0xCBF4_3926 });
    }
}
