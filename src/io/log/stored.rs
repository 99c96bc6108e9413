//! The container of checkpoints and shards.
//!
//! A line `windheat KIND FORMAT`; the number of sections; each section's length and bytes; and the
//! CRC-32 of all sections. Numbers are 64-bit, little-endian. The first section is JSON.

use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom, Write};

use crc32fast::Hasher;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Bytes that move from memory to a nameless temporary file as they grow.
pub(crate) type Spool = tempfile::SpooledTempFile;

pub(crate) fn spool() -> Spool {
    Spool::new(256 << 10)
}

/// What is stored, and the version of its layout.
pub(crate) struct Kind {
    pub name: &'static str,
    pub format: u32,
}

pub(crate) fn damaged() -> io::Error {
    io::Error::new(ErrorKind::InvalidData, "the file is damaged")
}

impl Kind {
    pub fn write<'a>(
        &self,
        to: &mut impl Write,
        head: &impl Serialize,
        sections: impl ExactSizeIterator<Item = &'a mut Spool>,
    ) -> io::Result<()> {
        writeln!(to, "windheat {} {}", self.name, self.format)?;
        write_number(to, 1 + sections.len() as u64)?;
        let mut sum = Hasher::new();
        let head = serde_json::to_vec(head)?;
        write_number(to, head.len() as u64)?;
        copy(&mut &head[..], to, head.len() as u64, &mut sum)?;
        for section in sections {
            let length = section.seek(SeekFrom::End(0))?;
            section.rewind()?;
            write_number(to, length)?;
            copy(section, to, length, &mut sum)?;
        }
        write_number(to, sum.finalize().into())
    }

    pub fn read<H: DeserializeOwned>(&self, mut from: impl BufRead) -> io::Result<(H, Vec<Spool>)> {
        let mut line = Vec::new();
        from.by_ref().take(64).read_until(b'\n', &mut line)?;
        let line = String::from_utf8_lossy(&line);
        let format = line.trim_end().strip_prefix(&format!("windheat {} ", self.name));
        let format: u32 = format.and_then(|text| text.parse().ok()).ok_or_else(damaged)?;
        if format != self.format {
            return Err(io::Error::other(format!(
                "it is a {} of format {format}, and this version of windheat reads format {}",
                self.name, self.format
            )));
        }
        let (mut sections, mut sum) = (Vec::new(), Hasher::new());
        for _ in 0..read_number(&mut from)? {
            let (length, mut section) = (read_number(&mut from)?, spool());
            copy(&mut from, &mut section, length, &mut sum)?;
            section.rewind()?;
            sections.push(section);
        }
        if read_number(&mut from)? != u64::from(sum.finalize()) || sections.is_empty() {
            return Err(damaged());
        }
        Ok((serde_json::from_reader(io::BufReader::new(sections.remove(0)))?, sections))
    }
}

fn copy(
    from: &mut impl Read,
    to: &mut impl Write,
    length: u64,
    sum: &mut Hasher,
) -> io::Result<()> {
    let (mut buffer, mut left) = (vec![0; 64 << 10], length);
    while left > 0 {
        let piece = &mut buffer[..left.min(64 << 10) as usize];
        fill(from, piece)?;
        sum.update(piece);
        to.write_all(piece)?;
        left -= piece.len() as u64;
    }
    Ok(())
}

/// As `read_exact`, with an early end as damage.
pub(crate) fn fill(from: &mut impl Read, bytes: &mut [u8]) -> io::Result<()> {
    from.read_exact(bytes)
        .map_err(|error| if error.kind() == ErrorKind::UnexpectedEof { damaged() } else { error })
}

pub(crate) fn write_number(to: &mut impl Write, number: u64) -> io::Result<()> {
    to.write_all(&number.to_le_bytes())
}

pub(crate) fn read_number(from: &mut impl Read) -> io::Result<u64> {
    let mut bytes = [0; 8];
    fill(from, &mut bytes)?;
    Ok(u64::from_le_bytes(bytes))
}

/// LEB128.
#[inline]
pub(crate) fn put_varint(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[inline]
pub(crate) fn take_varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut number = 0;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}
