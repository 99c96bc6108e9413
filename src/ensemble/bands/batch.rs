//! The steps of some samples, set aside until there are enough to be worth a pass over the bands.

use std::io::{self, Read, Seek, SeekFrom, Write};

use super::Bands;
use super::quantities::{COUNT, Gauges, QUANTITIES};
use crate::log::stored::{Spool, spool};
use crate::scenario::model::Model;
use crate::systems::Record;
use crate::wide::wide;

const STEP_BYTES: usize = 8 * COUNT;
/// A batch has at most this many samples, and fewer if they would take over so many bytes.
const MOST_SAMPLES: usize = 512;
const MOST_BYTES: usize = 256 << 20;
const WRITE_STEPS: usize = 512;
/// Of all its samples together, how many steps are read back at a time.
const READ_STEPS: usize = 16_384;

pub(in crate::ensemble) struct Batch {
    steps: usize,
    gauges: Gauges,
    /// Sample after sample, step after step.
    values: Spool,
    unwritten: Vec<u8>,
    samples: usize,
}

impl Batch {
    pub fn new(model: &Model) -> Self {
        Self {
            steps: model.axis.steps,
            gauges: Gauges::new(model),
            values: spool(),
            unwritten: Vec::with_capacity(WRITE_STEPS * STEP_BYTES),
            samples: 0,
        }
    }

    #[inline]
    pub fn push(&mut self, record: &Record) -> io::Result<()> {
        let values = self.gauges.read(record).map(f64::to_le_bytes);
        self.unwritten.extend_from_slice(values.as_flattened());
        if self.unwritten.len() == WRITE_STEPS * STEP_BYTES { self.write() } else { Ok(()) }
    }

    fn write(&mut self) -> io::Result<()> {
        self.values.write_all(&self.unwritten)?;
        self.unwritten.clear();
        Ok(())
    }

    /// Counts the steps since the last sample as one more.
    pub fn keep_sample(&mut self) -> io::Result<()> {
        self.samples += 1;
        self.write()
    }

    /// Forgets the steps since the last sample.
    pub fn drop_sample(&mut self) -> io::Result<()> {
        self.unwritten.clear();
        self.seek(self.samples, 0)
    }

    fn seek(&mut self, sample: usize, step: usize) -> io::Result<()> {
        let place = (sample as u64 * self.steps as u64 + step as u64) * STEP_BYTES as u64;
        self.values.seek(SeekFrom::Start(place)).map(drop)
    }

    pub fn is_full(&self) -> bool {
        self.samples >= (MOST_BYTES / STEP_BYTES / self.steps).clamp(1, MOST_SAMPLES)
    }

    /// Moves the samples into the bands.
    pub fn empty_into(&mut self, bands: &mut Bands) -> io::Result<()> {
        let samples = std::mem::take(&mut self.samples);
        if samples == 0 {
            return Ok(());
        }
        // An odd length keeps the samples' windows from crowding the same lines of the cache.
        let window = ((READ_STEPS / samples) | 1).min(self.steps);
        let mut read = vec![[[0; 8]; COUNT]; samples * window];
        let mut values = Vec::with_capacity(samples);
        bands.update(self.steps, |step, quantity, sketch| {
            if quantity == 0 && step.is_multiple_of(window) {
                let length = window.min(self.steps - step);
                for (sample, steps) in read.chunks_mut(window).enumerate() {
                    self.seek(sample, step)?;
                    self.values
                        .read_exact(steps[..length].as_flattened_mut().as_flattened_mut())?;
                }
            }
            let of_samples = read[step % window..].iter().step_by(window);
            values.clear();
            values.extend(of_samples.map(|step| f64::from_le_bytes(step[quantity])));
            wide!(sketch.add(&values, QUANTITIES[quantity].1));
            Ok(())
        })?;
        self.drop_sample()
    }
}
