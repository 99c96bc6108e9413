//! What the unit tests share: seeded random choices, and scenarios from text.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Scenario;
use crate::solve::region::Point;

pub(crate) struct Dice(ChaCha8Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn between(&mut self, least: f64, most: f64) -> f64 {
        least + (most - least) * self.0.random::<f64>()
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.0.random_bool(probability)
    }

    /// From `least` to `most`, both included.
    pub fn count(&mut self, least: usize, most: usize) -> usize {
        self.0.random_range(least..=most)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.count(0, choices.len() - 1)]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for i in 1..items.len() {
            items.swap(i, self.count(0, i));
        }
    }

    /// A simple outline around (100, 100), seldom convex.
    pub fn star_outline(&mut self) -> Vec<Point> {
        let corners = self.count(5, 8);
        let corner = |i: usize| {
            let angle =
                (i as f64 + self.between(0.0, 0.7)) * std::f64::consts::TAU / corners as f64;
            let radius = self.between(15.0, 95.0);
            Point::new(100.0 + radius * angle.cos(), 100.0 + radius * angle.sin())
        };
        (0..corners).map(corner).collect()
    }
}

/// A scenario that must be valid.
pub(crate) fn load_text(text: &str) -> Scenario {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    Scenario::load(&file, &[]).unwrap_or_else(|error| panic!("{error}\n{text}"))
}
