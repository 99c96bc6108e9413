//! Grid losses as a quadratic form in the power of listed units.

use crate::vectors::dot;
use crate::wide::wide;

/// So many sums fit in the registers of any processor.
const BLOCK: usize = 12;

/// The symmetric matrix B of the losses `PᵀBP`, in 1/MW.
#[derive(Debug, Clone)]
pub(crate) struct LossMatrix {
    size: usize,
    entries: Vec<f64>,
    /// Twice the entries, in blocks of columns, each row by row. The last is filled up with zeros.
    blocks: Vec<[f64; BLOCK]>,
}

impl LossMatrix {
    /// Symmetrises a square matrix of at least one row, which leaves `PᵀBP` as it is.
    pub fn new(rows: &[Vec<f64>]) -> Self {
        let size = rows.len();
        let entries: Vec<f64> = (0..size * size)
            .map(|k| (rows[k / size][k % size] + rows[k % size][k / size]) / 2.0)
            .collect();
        let block = |first: usize| {
            entries.chunks_exact(size).map(move |row| {
                std::array::from_fn(|i| row.get(first + i).map_or(0.0, |entry| 2.0 * entry))
            })
        };
        Self { size, blocks: (0..size).step_by(BLOCK).flat_map(block).collect(), entries }
    }

    pub fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.entries.chunks_exact(self.size)
    }

    pub fn loss_mw(&self, power_mw: &[f64]) -> f64 {
        let mut twice_mw = 0.0;
        self.each_block(power_mw, |first, sums| twice_mw += dot(&sums, &power_mw[first..]));
        twice_mw / 2.0
    }

    /// Writes ∂loss/∂P of each unit, and returns the loss.
    #[inline]
    pub fn marginal(&self, power_mw: &[f64], marginal: &mut [f64]) -> f64 {
        self.each_block(power_mw, |first, sums| {
            marginal[first..].iter_mut().zip(sums).for_each(|(own, sum)| *own = sum);
        });
        dot(marginal, power_mw) / 2.0
    }

    /// Shows `take` the first unit of each block, and ∂loss/∂P from there on. B is symmetric, so its
    /// rows can be added up as columns, which no sum has to wait for.
    #[inline(always)]
    fn each_block(&self, power_mw: &[f64], mut take: impl FnMut(usize, [f64; BLOCK])) {
        wide!({
            let (mut blocks, mut first) = (&self.blocks[..], 0);
            while let Some(block) = blocks.split_off(..self.size) {
                let mut sums = [0.0; BLOCK];
                for (row, mw) in block.iter().zip(power_mw) {
                    sums = std::array::from_fn(|i| sums[i] + row[i] * mw);
                }
                take(first, sums);
                first += BLOCK;
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unsymmetric_matrix_gives_the_loss_and_its_derivative() {
        // loss = 0.001·a² + 0.004·a·b + 0.002·b²
        let matrix = LossMatrix::new(&[vec![0.001, 0.003], vec![0.001, 0.002]]);
        let mut marginal = [0.0; 2];
        assert!((matrix.marginal(&[10.0, 20.0], &mut marginal) - 1.7).abs() < 1e-12);
        assert!((matrix.loss_mw(&[10.0, 20.0]) - 1.7).abs() < 1e-12);
        assert!((marginal[0] - 0.10).abs() < 1e-12 && (marginal[1] - 0.12).abs() < 1e-12);
    }
}
