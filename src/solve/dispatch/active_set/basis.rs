//! The inverse of a square basis, kept up by one elimination for each column that enters.

use super::separable::Matrix;
use crate::vectors::{add_scaled, zeros};

/// Each place holds a basic column, or is vacant. A vacant place keeps the column that it last
/// held, at first a unit column, only so that the basis stays square.
#[derive(Debug)]
pub(super) struct Basis {
    pub places: Vec<Option<usize>>,
    /// Place by place, the move of the prices that pays its column one more and the others the same.
    inverse: Vec<f64>,
    /// An entering column in terms of the basis.
    image: Vec<f64>,
    /// Eliminations since the last reset. Each adds rounding.
    pub updates: usize,
}

impl Basis {
    pub fn with_capacity(size: usize) -> Self {
        Self {
            places: Vec::with_capacity(size),
            inverse: Vec::with_capacity(size * size),
            image: Vec::with_capacity(size),
            updates: 0,
        }
    }

    pub fn reset(&mut self, size: usize) {
        self.places.clear();
        self.places.resize(size, None);
        zeros(&mut self.inverse, size * size);
        self.inverse.iter_mut().step_by(size + 1).for_each(|entry| *entry = 1.0);
        self.updates = 0;
    }

    #[inline]
    pub fn direction(&self, place: usize) -> &[f64] {
        &self.inverse[place * self.places.len()..][..self.places.len()]
    }

    /// Each basic column with its place.
    #[inline]
    pub fn columns(&self) -> impl Iterator<Item = (usize, usize)> {
        self.places.iter().enumerate().filter_map(|(place, column)| Some((place, (*column)?)))
    }

    /// Puts a column in the vacant place with the largest pivot, if that is over `least_pivot`.
    pub fn enter(&mut self, matrix: &Matrix, column: usize, least_pivot: f64) -> bool {
        let size = self.places.len();
        self.image.clear();
        self.image.extend(self.inverse.chunks_exact(size).map(|row| matrix.dot(column, row)));
        let (mut best, mut pivot) = (None, least_pivot);
        for (place, (held, &entry)) in self.places.iter().zip(&self.image).enumerate() {
            if held.is_none() && entry.abs() > pivot.abs() {
                (best, pivot) = (Some(place), entry);
            }
        }
        let Some(place) = best else { return false };
        let (before, rest) = self.inverse.split_at_mut(place * size);
        let (own, after) = rest.split_at_mut(size);
        own.iter_mut().for_each(|entry| *entry /= pivot);
        for (rows, factors) in [(before, &self.image[..place]), (after, &self.image[place + 1..])] {
            for (row, &factor) in rows.chunks_exact_mut(size).zip(factors) {
                add_scaled(row, -factor, own);
            }
        }
        self.places[place] = Some(column);
        self.updates += 1;
        true
    }
}
