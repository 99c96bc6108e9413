//! A row of values for each step.

use std::ops::{Index, IndexMut, Range};

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Table<T> {
    width: usize,
    cells: Vec<T>,
}

impl<T: Copy> Table<T> {
    pub fn new(steps: usize, width: usize, value: T) -> Self {
        Self { width, cells: vec![value; steps * width] }
    }

    /// A copy of these steps.
    pub fn part(&self, steps: Range<usize>) -> Self {
        let cells = self.cells[steps.start * self.width..steps.end * self.width].to_vec();
        Self { width: self.width, cells }
    }

    /// Writes the rows of `part` from step `first` on.
    pub fn overwrite(&mut self, first: usize, part: &Self) {
        self.cells[first * self.width..][..part.cells.len()].copy_from_slice(&part.cells);
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = T> + '_ {
        self.cells.iter().skip(column).step_by(self.width).copied()
    }
}

impl<T> Index<usize> for Table<T> {
    type Output = [T];

    #[inline]
    fn index(&self, step: usize) -> &[T] {
        &self.cells[step * self.width..][..self.width]
    }
}

impl<T> IndexMut<usize> for Table<T> {
    #[inline]
    fn index_mut(&mut self, step: usize) -> &mut [T] {
        &mut self.cells[step * self.width..][..self.width]
    }
}
