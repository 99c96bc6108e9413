//! A QR factorisation of a few independent columns, kept up by rotations as they come and go.

use crate::vectors::{add_scaled, dot, zeros};

/// `Q` is square, so its vectors past the columns' count span all that is orthogonal to them.
#[derive(Debug, Default)]
pub(super) struct Basis {
    size: usize,
    count: usize,
    /// Vector by vector.
    q: Vec<f64>,
    /// Column by column, each of length `size`.
    r: Vec<f64>,
}

impl Basis {
    pub fn reset(&mut self, size: usize) {
        (self.size, self.count) = (size, 0);
        zeros(&mut self.q, size * size);
        zeros(&mut self.r, size * size);
        self.q.iter_mut().step_by(size + 1).for_each(|entry| *entry = 1.0);
    }

    /// The vectors that are orthogonal to every column.
    pub fn free(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.q[self.count * self.size..].chunks_exact(self.size)
    }

    /// Adds a last column, unless less than `least_share` of its length is new.
    pub fn push(&mut self, column: &[f64], least_share: f64) -> bool {
        let (size, count) = (self.size, self.count);
        if count == size {
            return false;
        }
        let new = &mut self.r[count * size..][..size];
        for (entry, vector) in new.iter_mut().zip(self.q.chunks_exact(size)) {
            *entry = dot(vector, column);
        }
        if dot(&new[count..], &new[count..]) <= least_share * least_share * dot(new, new) {
            return false;
        }
        self.count += 1;
        (count + 1..size).for_each(|row| self.rotate(count, row));
        true
    }

    pub fn remove(&mut self, column: usize) {
        self.r.copy_within((column + 1) * self.size..self.count * self.size, column * self.size);
        self.count -= 1;
        (column..self.count).for_each(|next| self.rotate(next, next + 1));
    }

    /// Folds the entry of R in a lower `row` into the diagonal of `column`.
    fn rotate(&mut self, column: usize, row: usize) {
        let size = self.size;
        let (a, b) = (self.r[column * size + column], self.r[column * size + row]);
        if b == 0.0 {
            return;
        }
        let length = a.hypot(b);
        let (cos, sin) = (a / length, b / length);
        let turn = |a: f64, b: f64| (cos * a + sin * b, cos * b - sin * a);
        for later in self.r[column * size..self.count * size].chunks_exact_mut(size) {
            (later[column], later[row]) = turn(later[column], later[row]);
        }
        self.r[column * size + row] = 0.0;
        let (upper, lower) = self.q.split_at_mut(row * size);
        for (a, b) in upper[column * size..][..size].iter_mut().zip(lower) {
            (*a, *b) = turn(*a, *b);
        }
    }

    /// The weights with which the columns sum most nearly to `target`.
    pub fn weights(&self, target: &[f64], weights: &mut Vec<f64>) {
        weights.clear();
        weights.extend(self.q.chunks_exact(self.size).take(self.count).map(|q| dot(q, target)));
        for i in (0..self.count).rev() {
            let column = &self.r[i * self.size..];
            weights[i] /= column[i];
            let weight = weights[i];
            add_scaled(&mut weights[..i], -weight, column);
        }
    }

    /// Moves `point` the shortest way that raises its product with each column by `rises`, which
    /// it uses up.
    pub fn shift(&self, point: &mut [f64], rises: &mut [f64]) {
        for (i, vector) in self.q.chunks_exact(self.size).take(self.count).enumerate() {
            let column = &self.r[i * self.size..];
            rises[i] = (rises[i] - dot(&rises[..i], column)) / column[i];
            add_scaled(point, rises[i], vector);
        }
    }
}
