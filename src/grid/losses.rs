//! Grid losses as a quadratic form in the power of listed units.

/// The symmetric matrix B of the losses `PᵀBP`, in 1/MW.
#[derive(Debug, Clone)]
pub(crate) struct LossMatrix {
    size: usize,
    entries: Vec<f64>,
}

impl LossMatrix {
    /// Symmetrises a square matrix of at least one row, which leaves `PᵀBP` as it is.
    pub fn new(rows: &[Vec<f64>]) -> Self {
        let size = rows.len();
        let entries = (0..size * size)
            .map(|k| (rows[k / size][k % size] + rows[k % size][k / size]) / 2.0)
            .collect();
        Self { size, entries }
    }

    pub fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.entries.chunks_exact(self.size)
    }

    pub fn loss_mw(&self, power_mw: &[f64]) -> f64 {
        let half_row = |(i, row): (usize, &[f64])| {
            power_mw[i] * (row[i] * power_mw[i] + 2.0 * dot(&row[..i], power_mw))
        };
        self.rows().enumerate().map(half_row).sum()
    }

    /// Writes ∂loss/∂P of each unit, and returns the loss.
    #[inline]
    pub fn marginal(&self, power_mw: &[f64], marginal: &mut [f64]) -> f64 {
        // B is symmetric, so its rows can be added up as columns, which no sum has to wait for.
        marginal.fill(0.0);
        for (row, mw) in self.rows().zip(power_mw) {
            marginal.iter_mut().zip(row).for_each(|(sum, b)| *sum += b * (2.0 * mw));
        }
        dot(marginal, power_mw) / 2.0
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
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
