//! The normal equations of a window, by Cholesky's method. Each step's own rows are eliminated for
//! a chunk of steps at once; the links that are left form a chain, which is taken step by step.

use std::collections::{BTreeMap, BTreeSet};

use super::program::Program;
use crate::solve::lanes::{LANES, Lanes};
use crate::units::greater;

/// Each is two of a variable's entries, and where their product goes.
type Products = Vec<(usize, usize, usize)>;

/// A pivot is at least this share of what it was before elimination.
const LEAST_PIVOT_SHARE: f64 = 1e-13;
const LEAST_PIVOT: f64 = 1e-40;

/// The elimination of one of a step's own rows. Numbers are places in a chunk's matrix.
struct Pivot {
    row: usize,
    diagonal: usize,
    /// The later rows that it meets, and where.
    neighbours: Vec<(usize, usize)>,
    /// Where each pair of them meets, pair by pair of their lower triangle.
    updates: Vec<usize>,
}

pub(super) struct Normal {
    own_rows: usize,
    links: usize,
    /// The lower triangle of the links comes first in a chunk's matrix.
    size: usize,
    pivots: Vec<Pivot>,
    /// By variable.
    pub products: Vec<Products>,
    /// By chunk: the matrix, and then its factors.
    factors: Vec<Lanes>,
    diagonals: Vec<Lanes>,
    /// What the last step of the chain passes on.
    carried: Vec<f64>,
}

#[inline(always)]
const fn triangle(row: usize, column: usize) -> usize {
    row * (row + 1) / 2 + column
}

/// Lets the compiler unroll the loops for the usual numbers of links.
macro_rules! unrolled {
    ($count:expr, |$links:ident| $work:block) => {
        match $count {
            1 => {
                let $links = 1;
                $work
            }
            2 => {
                let $links = 2;
                $work
            }
            3 => {
                let $links = 3;
                $work
            }
            $links => $work,
        }
    };
}

impl Normal {
    pub fn new(program: &Program) -> Self {
        let Program { own_rows, links, .. } = *program;
        let mut places: BTreeMap<(usize, usize), usize> = BTreeMap::new();
        let mut place = |a: usize, b: usize| {
            let (next, (row, column)) =
                (triangle(2 * links, 0) + places.len(), (a.max(b), a.min(b)));
            if column >= own_rows {
                return triangle(row - own_rows, column - own_rows);
            }
            *places.entry((row, column)).or_insert(next)
        };
        let mut meets = vec![BTreeSet::new(); program.rows()];
        let mut products = Vec::new();
        for variable in &program.variables {
            let rows = || variable.entries.iter().map(|entry| entry.0).enumerate();
            let pairs = rows().flat_map(|a| rows().map(move |b| (a, b)));
            pairs.clone().for_each(|((_, a), (_, b))| _ = meets[a].insert(b));
            let lower = pairs.filter(|(a, b)| a.1 >= b.1);
            products.push(lower.map(|(a, b)| (a.0, b.0, place(a.1, b.1))).collect());
        }
        let (mut left, mut pivots): (Vec<usize>, _) = ((0..own_rows).collect(), Vec::new());
        while let Some(i) = (0..left.len()).min_by_key(|&i| meets[left[i]].len()) {
            let row = left.remove(i);
            let later: Vec<usize> = meets[row].iter().copied().filter(|&own| own != row).collect();
            let mut updates = Vec::new();
            for (k, &a) in later.iter().enumerate() {
                meets[a].remove(&row);
                meets[a].extend(&later);
                updates.extend(later[..=k].iter().map(|&b| place(a, b)));
            }
            let neighbours = later.iter().map(|&other| (other, place(row, other))).collect();
            pivots.push(Pivot { row, diagonal: place(row, row), neighbours, updates });
        }
        let size = triangle(2 * links, 0) + places.len();
        let (factors, diagonals) =
            (vec![Lanes::NIL; size * program.chunks], vec![Lanes::NIL; own_rows]);
        let carried = vec![0.0; triangle(links, 0) + links];
        Self { own_rows, links, size, pivots, products, factors, diagonals, carried }
    }

    /// A chunk's matrix, emptied.
    #[inline(always)]
    pub fn cleared(&mut self, chunk: usize) -> (&mut [Lanes], &[Products]) {
        let matrix = &mut self.factors[chunk * self.size..][..self.size];
        matrix.fill(Lanes::NIL);
        (matrix, &self.products)
    }

    /// Chunks come in order. Diagonals are kept as their inverses.
    #[inline(always)]
    pub fn factorise(&mut self, chunk: usize) {
        let matrix = &mut self.factors[chunk * self.size..][..self.size];
        for (before, pivot) in self.diagonals.iter_mut().zip(&self.pivots) {
            *before = matrix[pivot.diagonal];
        }
        for (&before, pivot) in self.diagonals.iter().zip(&self.pivots) {
            let least = before * Lanes::all(LEAST_PIVOT_SHARE) + Lanes::all(LEAST_PIVOT);
            let inverse = Lanes::all(1.0) / matrix[pivot.diagonal].max(least);
            matrix[pivot.diagonal] = inverse;
            for (k, &(_, a)) in pivot.neighbours.iter().enumerate().rev() {
                let scaled = matrix[a] * inverse;
                let targets = &pivot.updates[triangle(k, 0)..][..=k];
                for (&target, &(_, b)) in targets.iter().zip(&pivot.neighbours) {
                    let product = scaled * matrix[b];
                    matrix[target] -= product;
                }
                matrix[a] = scaled;
            }
        }
        if chunk == 0 {
            self.carried.fill(0.0);
        }
        unrolled!(self.links, |links| {
            let matrix = &mut matrix[..triangle(2 * links, 0)];
            let carried = &mut self.carried[..triangle(links, 0)];
            for lane in 0..LANES {
                for (own, more) in matrix.iter_mut().zip(carried.iter()) {
                    own.0[lane] += more;
                }
                for k in 0..links {
                    let least = LEAST_PIVOT_SHARE * carried[triangle(k, k)].abs() + LEAST_PIVOT;
                    let pivot = matrix[triangle(k, k)].0[lane];
                    let inverse = 1.0 / greater(pivot.abs(), least);
                    matrix[triangle(k, k)].0[lane] = inverse;
                    for a in (k + 1..2 * links).rev() {
                        let scaled = matrix[triangle(a, k)].0[lane] * inverse;
                        for b in k + 1..=a {
                            matrix[triangle(a, b)].0[lane] -=
                                scaled * matrix[triangle(b, k)].0[lane];
                        }
                        matrix[triangle(a, k)].0[lane] = scaled;
                    }
                }
                for a in 0..links {
                    for b in 0..=a {
                        carried[triangle(a, b)] = matrix[triangle(links + a, links + b)].0[lane];
                    }
                }
            }
        });
    }

    /// The first half of a solve, on a chunk's right-hand sides. Chunks come in order.
    #[inline(always)]
    pub fn forward(&mut self, chunk: usize, sides: &mut [Lanes]) {
        let matrix = &self.factors[chunk * self.size..][..self.size];
        for pivot in &self.pivots {
            let own = sides[pivot.row];
            for &(row, place) in &pivot.neighbours {
                sides[row] -= matrix[place] * own;
            }
        }
        unrolled!(self.links, |links| {
            let (matrix, sides) =
                (&matrix[..triangle(2 * links, 0)], &mut sides[self.own_rows..][..2 * links]);
            let carried = &mut self.carried[triangle(links, 0)..][..links];
            if chunk == 0 {
                carried.fill(0.0);
            }
            for lane in 0..LANES {
                for k in 0..links {
                    let own = sides[k].0[lane] + carried[k];
                    sides[k].0[lane] = own;
                    for a in k + 1..2 * links {
                        sides[a].0[lane] -= matrix[triangle(a, k)].0[lane] * own;
                    }
                }
                for k in 0..links {
                    carried[k] = sides[links + k].0[lane];
                }
            }
        });
    }

    /// The second half, which leaves the rows' answers. Chunks come from the last to the first.
    #[inline(always)]
    pub fn backward(&mut self, chunk: usize, sides: &mut [Lanes]) {
        let matrix = &self.factors[chunk * self.size..][..self.size];
        let is_last = (chunk + 1) * self.size == self.factors.len();
        unrolled!(self.links, |links| {
            let (matrix, sides) =
                (&matrix[..triangle(2 * links, 0)], &mut sides[self.own_rows..][..2 * links]);
            let carried = &mut self.carried[triangle(links, 0)..][..links];
            if is_last {
                carried.fill(0.0);
            }
            for lane in (0..LANES).rev() {
                for k in 0..links {
                    sides[links + k].0[lane] = carried[k];
                }
                for k in (0..links).rev() {
                    let mut own = sides[k].0[lane] * matrix[triangle(k, k)].0[lane];
                    for a in (k + 1..2 * links).rev() {
                        own -= matrix[triangle(a, k)].0[lane] * sides[a].0[lane];
                    }
                    (sides[k].0[lane], carried[k]) = (own, own);
                }
            }
        });
        for pivot in self.pivots.iter().rev() {
            let mut own = sides[pivot.row] * matrix[pivot.diagonal];
            for &(row, place) in &pivot.neighbours {
                own -= matrix[place] * sides[row];
            }
            sides[pivot.row] = own;
        }
    }
}
