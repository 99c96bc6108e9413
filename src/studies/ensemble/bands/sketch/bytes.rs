//! A sketch as it is stored. This is part of a shard's format.

use std::io::{self, Read, Write};

use super::{Bin, Sketch};
use crate::io::log::stored::{damaged, fill, put_varint, take_varint};

impl Sketch {
    /// Its length in two bytes, the level, the sum, and each bin as three numbers of varying length.
    pub fn write(&mut self, to: &mut impl Write) -> io::Result<()> {
        let bytes = &mut self.bytes;
        bytes.clear();
        bytes.extend([0, 0, self.level as u8]);
        for half in [self.sum as i64, ((self.sum >> 64) as i64)] {
            put_varint(bytes, zigzag(half));
        }
        let mut last = 0;
        for bin in &self.bins {
            put_varint(bytes, zigzag(bin.low - last));
            put_varint(bytes, (bin.high - bin.low) as u64);
            put_varint(bytes, bin.count);
            last = bin.high;
        }
        let length = (bytes.len() - 2) as u16;
        bytes[..2].copy_from_slice(&length.to_le_bytes());
        to.write_all(bytes)
    }

    pub fn read(&mut self, from: &mut impl Read) -> io::Result<()> {
        let mut length = [0; 2];
        fill(from, &mut length)?;
        self.bytes.resize(u16::from_le_bytes(length).into(), 0);
        fill(from, &mut self.bytes)?;
        self.decode().ok_or_else(damaged)
    }

    fn decode(&mut self) -> Option<()> {
        let (&level, mut bytes) = self.bytes.split_first().filter(|(level, _)| **level < 62)?;
        let (lower, upper) =
            (unzigzag(take_varint(&mut bytes)?), unzigzag(take_varint(&mut bytes)?));
        (self.level, self.sum) = (level.into(), i128::from(upper) << 64 | i128::from(lower as u64));
        self.bins.clear();
        let mut last = 0_i64;
        while !bytes.is_empty() {
            let low = last.checked_add(unzigzag(take_varint(&mut bytes)?))?;
            last = low.checked_add_unsigned(take_varint(&mut bytes)?)?;
            self.bins.push(Bin {
                low,
                high: last,
                count: take_varint(&mut bytes).filter(|&count| count > 0)?,
            });
        }
        Some(())
    }
}

fn zigzag(number: i64) -> u64 {
    ((number << 1) ^ (number >> 63)) as u64
}

fn unzigzag(code: u64) -> i64 {
    (code >> 1) as i64 ^ -((code & 1) as i64)
}
