//! The steps of some samples, set aside until there are enough to be worth a pass over the bands.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use super::Bands;
use super::packing::{MOST_STEP_BYTES, pack, unpack};
use super::quantities::{COUNT, QUANTITIES};
use crate::io::log::stored::{Spool, damaged, spool};
use crate::wide::wide;

/// A batch has at most this many samples, and fewer if they could take over so many bytes.
const MOST_SAMPLES: usize = 512;
const MOST_BYTES: u64 = 256 << 20;
const WRITE_BYTES: usize = 64 << 10;
/// Of all its samples together, how much is read back at a time.
const READ_BYTES: usize = 1 << 20;
/// So many steps of a sample are unpacked together, into a column for each step and quantity.
const BLOCK_STEPS: usize = 8;
/// The spare places keep the columns from crowding the same lines of the cache.
const COLUMN: usize = MOST_SAMPLES + 8;

pub(in crate::studies::ensemble) struct Batch {
    steps: usize,
    /// Sample after sample, step after step.
    packed: Spool,
    /// Where each sample lies in that.
    samples: Vec<Range<u64>>,
    unwritten: Vec<u8>,
    filled: usize,
}

impl Batch {
    pub fn new(steps: usize) -> Self {
        let unwritten = vec![0; WRITE_BYTES + MOST_STEP_BYTES];
        Self { steps, packed: spool(), samples: Vec::new(), unwritten, filled: 0 }
    }

    #[inline]
    pub fn push(&mut self, values: [f64; COUNT]) -> io::Result<()> {
        let room = self.unwritten[self.filled..].first_chunk_mut().ok_or_else(damaged)?;
        self.filled += pack(values, room);
        if self.filled >= WRITE_BYTES { self.write() } else { Ok(()) }
    }

    fn write(&mut self) -> io::Result<()> {
        self.packed.write_all(&self.unwritten[..std::mem::take(&mut self.filled)])
    }

    fn kept_bytes(&self) -> u64 {
        self.samples.last().map_or(0, |sample| sample.end)
    }

    /// Counts the steps since the last sample as one more.
    pub fn keep_sample(&mut self) -> io::Result<()> {
        self.write()?;
        self.samples.push(self.kept_bytes()..self.packed.stream_position()?);
        Ok(())
    }

    /// Forgets the steps since the last sample.
    pub fn drop_sample(&mut self) -> io::Result<()> {
        self.filled = 0;
        self.packed.seek(SeekFrom::Start(self.kept_bytes())).map(drop)
    }

    pub fn is_full(&self) -> bool {
        let next_bytes = self.steps as u64 * MOST_STEP_BYTES as u64;
        self.samples.len() >= MOST_SAMPLES || self.kept_bytes() + next_bytes > MOST_BYTES
    }

    /// Moves the samples into the bands.
    pub fn empty_into(&mut self, bands: &mut Bands) -> io::Result<()> {
        let count = self.samples.len();
        if count == 0 {
            return Ok(());
        }
        let length = (READ_BYTES / count).min(self.steps * MOST_STEP_BYTES) + MOST_STEP_BYTES;
        let mut windows: Vec<_> =
            self.samples.drain(..).map(|own| Window::new(own, length)).collect();
        let (steps, mut block) = (self.steps, vec![[[0.0; COLUMN]; COUNT]; BLOCK_STEPS]);
        bands.update(steps, |step, quantity, sketch| {
            if quantity == 0 && step.is_multiple_of(BLOCK_STEPS) {
                for (sample, window) in (0..MOST_SAMPLES).zip(&mut windows) {
                    for columns in block.iter_mut().take(steps - step) {
                        let values = window.next_step(&mut self.packed)?;
                        columns.iter_mut().zip(values).for_each(|(own, value)| own[sample] = value);
                    }
                }
            }
            let values = &block[step % BLOCK_STEPS][quantity][..count];
            wide!(sketch.add(values, QUANTITIES[quantity].1));
            Ok(())
        })?;
        self.drop_sample()
    }
}

/// The next steps of one sample.
struct Window {
    bytes: Vec<u8>,
    used: usize,
    /// What of the sample follows `bytes`.
    unread: Range<u64>,
}

impl Window {
    fn new(sample: Range<u64>, length: usize) -> Self {
        Self { bytes: vec![0; length], used: length, unread: sample }
    }

    #[inline]
    fn next_step(&mut self, packed: &mut Spool) -> io::Result<[f64; COUNT]> {
        loop {
            if let Some(step) = self.bytes[self.used..].first_chunk() {
                let (values, length) = unpack(step);
                self.used += length;
                return Ok(values);
            }
            self.slide(packed)?;
        }
    }

    #[inline(never)]
    fn slide(&mut self, packed: &mut Spool) -> io::Result<()> {
        let (left, used) = (self.bytes.len() - self.used, std::mem::take(&mut self.used));
        self.bytes.copy_within(used.., 0);
        let length = (self.unread.end - self.unread.start).min(used as u64);
        packed.seek(SeekFrom::Start(self.unread.start))?;
        self.unread.start += length;
        packed.read_exact(&mut self.bytes[left..][..length as usize])
    }
}
