//! Gradient-boosted regression trees on binned inputs, for squared error.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::forecast::matrix::Matrix;

const TREES: usize = 120;
const DEPTH: usize = 5;
const LEARNING_RATE: f32 = 0.06;
const LEAST_LEAF_ROWS: f32 = 40.0;
/// Each tree sees this many inputs, drawn at random, which makes the trees differ.
const INPUTS_PER_TREE: usize = 8;
const BINS: usize = 64;
/// About this many rows settle the bins' edges.
const EDGE_ROWS: usize = 2000;

pub(super) struct Trees {
    mean: f64,
    roots: Vec<Node>,
}

enum Node {
    Leaf(f32),
    Split {
        input: usize,
        /// The first branch takes values up to and including this.
        edge: f64,
        branches: Box<[Node; 2]>,
    },
}

/// A training row as one tree sees it; small, because splitting moves it.
#[derive(Clone, Copy, Default)]
struct Row {
    bins: [u8; INPUTS_PER_TREE],
    residual: f32,
    index: u32,
}

/// Sum of residuals and count of rows, by input and bin.
type Histogram = [[[f32; 2]; BINS]; INPUTS_PER_TREE];

impl Trees {
    pub fn fit(inputs: &Matrix, targets: &[f64]) -> Self {
        let width = inputs.width;
        let edges: Vec<Vec<f64>> = (0..width).map(|input| edges_of(inputs, input)).collect();
        let mut bins = Vec::with_capacity(inputs.values.len());
        for row in inputs.rows() {
            let bin =
                |(value, edges): (&f64, &Vec<f64>)| edges.partition_point(|e| e < value) as u8;
            bins.extend(row.iter().zip(&edges).map(bin));
        }
        let mean = targets.iter().sum::<f64>() / targets.len() as f64;
        let mut grower = Grower {
            edges,
            picks: [0; INPUTS_PER_TREE],
            residuals: targets.iter().map(|y| (y - mean) as f32).collect(),
        };
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let mut order: Vec<usize> = (0..width).collect();
        let mut rows = vec![Row::default(); targets.len()];
        let mut roots = Vec::with_capacity(TREES);
        for _ in 0..TREES {
            for n in 0..INPUTS_PER_TREE.min(width) {
                order.swap(n, n + random.next_u32() as usize % (width - n));
            }
            grower.picks = std::array::from_fn(|n| order[n % width]);
            for (index, (row, bins)) in rows.iter_mut().zip(bins.chunks_exact(width)).enumerate() {
                for (bin, &input) in row.bins.iter_mut().zip(&grower.picks) {
                    *bin = bins[input];
                }
                row.residual = grower.residuals[index];
                row.index = index as u32;
            }
            let histogram = histogram_of(&rows);
            roots.push(grower.grow(&mut rows, histogram, DEPTH));
        }
        Self { mean, roots }
    }

    pub fn predict(&self, inputs: &[f64]) -> f64 {
        let leaf = |mut node: &Node| loop {
            match node {
                Node::Leaf(value) => return f64::from(*value),
                Node::Split { input, edge, branches } => {
                    node = &branches[usize::from(inputs[*input] > *edge)]
                }
            }
        };
        self.mean + self.roots.iter().map(leaf).sum::<f64>()
    }
}

struct Grower {
    edges: Vec<Vec<f64>>,
    /// The inputs of the tree being grown.
    picks: [usize; INPUTS_PER_TREE],
    residuals: Vec<f32>,
}

impl Grower {
    fn grow(&mut self, rows: &mut [Row], mut histogram: Histogram, depth: usize) -> Node {
        let Some((pick, bin)) = best_split(&histogram) else {
            return self.leaf(rows);
        };
        // Swapping every row spares a branch that the processor could not predict.
        let mut lower = 0;
        for n in 0..rows.len() {
            let is_lower = usize::from(rows[n].bins[pick]) <= bin;
            rows.swap(lower, n);
            lower += usize::from(is_lower);
        }
        let (low, high) = rows.split_at_mut(lower);
        let branches = if depth == 1 {
            [self.leaf(low), self.leaf(high)]
        } else {
            // Only the smaller side is counted; the other is what remains.
            let low_is_smaller = low.len() < high.len();
            let mut other = histogram_of(if low_is_smaller { low } else { high });
            let cells = histogram.as_flattened_mut().as_flattened_mut();
            for (cell, part) in cells.iter_mut().zip(other.as_flattened().as_flattened()) {
                *cell -= part;
            }
            if low_is_smaller {
                std::mem::swap(&mut histogram, &mut other);
            }
            [self.grow(low, histogram, depth - 1), self.grow(high, other, depth - 1)]
        };
        let input = self.picks[pick];
        Node::Split { input, edge: self.edges[input][bin], branches: Box::new(branches) }
    }

    fn leaf(&mut self, rows: &[Row]) -> Node {
        let sum: f32 = rows.iter().map(|row| row.residual).sum();
        let value = LEARNING_RATE * sum / rows.len() as f32;
        for row in rows {
            self.residuals[row.index as usize] -= value;
        }
        Node::Leaf(value)
    }
}

/// The upper edges of all bins but the last, so that the bins are about equally full.
fn edges_of(inputs: &Matrix, input: usize) -> Vec<f64> {
    // A stride that shares no factor with 24 meets every hour of the day.
    let stride = inputs.height() / EDGE_ROWS / 6 * 6 + 1;
    let mut values: Vec<f64> = inputs.column(input).step_by(stride).collect();
    values.sort_unstable_by(f64::total_cmp);
    let mut edges: Vec<f64> = (1..BINS).map(|n| values[n * values.len() / BINS]).collect();
    edges.dedup();
    edges
}

fn histogram_of(rows: &[Row]) -> Histogram {
    let mut histogram = [[[0.0; 2]; BINS]; INPUTS_PER_TREE];
    for row in rows {
        for (cells, &bin) in histogram.iter_mut().zip(&row.bins) {
            let cell = &mut cells[usize::from(bin) % BINS];
            *cell = [cell[0] + row.residual, cell[1] + 1.0];
        }
    }
    histogram
}

/// The input, and the last bin of the lower side, that remove the most squared error.
fn best_split(histogram: &Histogram) -> Option<(usize, usize)> {
    let add = |total: [f32; 2], cell: &[f32; 2]| [total[0] + cell[0], total[1] + cell[1]];
    let [sum, count] = histogram[0].iter().fold([0.0; 2], add);
    let (mut best, mut best_score) = (None, sum * sum / count);
    for (pick, cells) in histogram.iter().enumerate() {
        let mut low = [0.0; 2];
        for (bin, cell) in cells.iter().enumerate() {
            low = add(low, cell);
            let high = [sum - low[0], count - low[1]];
            if high[1] < LEAST_LEAF_ROWS {
                break;
            }
            if low[1] >= LEAST_LEAF_ROWS {
                let score = low[0] * low[0] / low[1] + high[0] * high[0] / high[1];
                if score > best_score {
                    (best, best_score) = (Some((pick, bin)), score);
                }
            }
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_in_two_inputs_is_learnt_at_the_learning_rate() {
        let values: Vec<f64> =
            (0..1000).flat_map(|n| [f64::from(n % 10), f64::from(n / 10 % 10)]).collect();
        let inputs = Matrix { width: 2, values };
        let truth = |row: &[f64]| f64::from(row[0] > 2.0 && row[1] < 6.0);
        let targets: Vec<f64> = inputs.rows().map(truth).collect();
        let trees = Trees::fit(&inputs, &targets);
        // Every tree fits the step exactly, and so removes the same share of what is left.
        let left = (1.0 - f64::from(LEARNING_RATE)).powi(TREES as i32);
        for row in inputs.rows() {
            let expected = truth(row) - left * (truth(row) - 0.42);
            assert!((trees.predict(row) - expected).abs() < 1e-5);
        }
    }
}
