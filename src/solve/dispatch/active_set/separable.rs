//! The one form that the active-set method solves: bounded amounts, each with a cost of its own,
//! whose weighted sums must meet the rows' demands.

use crate::solve::dispatch::offer::Offer;
use crate::vectors::zeros;

#[derive(Debug, Clone, Copy)]
pub(super) struct Separable<'a> {
    pub matrix: &'a Matrix,
    /// By column.
    pub offers: &'a [Offer],
    /// By row.
    pub demands: &'a [f64],
}

/// Sparse, column by column. Two entries in one place add up.
#[derive(Debug, Default)]
pub(super) struct Matrix {
    pub rows: usize,
    /// Rises with each change, so that a factorisation can tell that it is out of date.
    pub version: u64,
    starts: Vec<usize>,
    entries: Vec<(usize, f64)>,
    /// Row, column and value of the entries for the next [`Self::assemble`].
    added: Vec<(usize, usize, f64)>,
}

impl Matrix {
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        self.added.push((row, column, value));
    }

    /// Becomes the matrix of the entries added since the last call.
    pub fn assemble(&mut self, rows: usize, columns: usize) {
        (self.rows, self.version) = (rows, self.version + 1);
        self.entries.resize(self.added.len(), (0, 0.0));
        self.added.retain(|entry| entry.2 != 0.0);
        self.starts.clear();
        self.starts.resize(columns + 1, 0);
        self.added.iter().for_each(|entry| self.starts[entry.1] += 1);
        (0..columns).for_each(|column| self.starts[column + 1] += self.starts[column]);
        for (row, column, value) in self.added.drain(..).rev() {
            self.starts[column] -= 1;
            self.entries[self.starts[column]] = (row, value);
        }
    }

    /// Its rows and values.
    #[inline]
    pub fn column(&self, column: usize) -> &[(usize, f64)] {
        &self.entries[self.starts[column]..self.starts[column + 1]]
    }

    #[inline]
    pub fn dot(&self, column: usize, by_row: &[f64]) -> f64 {
        self.column(column).iter().fold(0.0, |sum, &(row, value)| sum + value * by_row[row])
    }

    #[inline]
    pub fn add_column(&self, by_row: &mut [f64], amount: f64, column: usize) {
        if amount != 0.0 {
            self.column(column).iter().for_each(|&(row, value)| by_row[row] += value * amount);
        }
    }

    pub fn multiply(&self, amounts: &[f64], by_row: &mut Vec<f64>) {
        zeros(by_row, self.rows);
        amounts.iter().enumerate().for_each(|(column, &x)| self.add_column(by_row, x, column));
    }
}
