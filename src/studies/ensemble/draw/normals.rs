//! Each plant's normal numbers, which have memory and are correlated with those of other plants.
//!
//! They are drawn for a stretch of steps at once, so that no logarithm or root waits for another.

use super::distributions::{Distributions, STRETCH_STEPS};
use super::memory::MOST_PROCESSES;
use super::random::Stream;

pub(super) struct Normals {
    streams: Vec<Stream>,
    /// By plant, where each of its processes stands.
    processes: Vec<[f64; MOST_PROCESSES]>,
    /// The draws in a stretch.
    length: usize,
    /// The stretch of each source, and of each plant, one after the other.
    numbers: Vec<f64>,
    sums: Vec<f64>,
    shocks: Vec<f64>,
}

impl Normals {
    /// With a stream for each of the distributions' sources.
    pub fn new(distributions: &Distributions, streams: Vec<Stream>) -> Self {
        let length = STRETCH_STEPS * distributions.draws;
        Self {
            processes: vec![[0.0; MOST_PROCESSES]; distributions.plants.len()],
            length,
            numbers: vec![0.0; streams.len() * length],
            sums: vec![0.0; distributions.plants.len() * length],
            shocks: vec![0.0; length],
            streams,
        }
    }

    /// Draw after draw.
    pub fn of(&self, plant: usize) -> &[f64] {
        &self.sums[plant * self.length..][..self.length]
    }

    /// Moves on to the next stretch.
    #[inline(always)]
    pub fn advance(&mut self, distributions: &Distributions, is_first: bool) {
        let Self { length, ref mut shocks, .. } = *self;
        for (stream, numbers) in self.streams.iter_mut().zip(self.numbers.chunks_mut(length)) {
            stream.normals(numbers.as_chunks_mut().0);
        }
        self.sums.fill(0.0);
        let plants = distributions.plants.iter().zip(&mut self.processes);
        for ((plant, values), sums) in plants.zip(self.sums.chunks_mut(length)) {
            for (part, value) in plant.parts.iter().zip(values) {
                shocks.fill(0.0);
                for &(source, factor) in &part.loadings {
                    let numbers = &self.numbers[source * length..][..length];
                    shocks.iter_mut().zip(numbers).for_each(|(sum, own)| *sum += factor * own);
                }
                // The first draw has the whole variance, as if the process had always run.
                if is_first {
                    *value = shocks[0];
                    sums[0] += *value;
                }
                let later = usize::from(is_first)..;
                for (sum, shock) in sums[later.clone()].iter_mut().zip(&shocks[later]) {
                    *value = part.kept * *value + part.renewed * shock;
                    *sum += *value;
                }
            }
        }
    }
}
