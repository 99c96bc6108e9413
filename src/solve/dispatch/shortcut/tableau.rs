//! The dual simplex method on a small dense tableau, which is kept from one solve to the next.

use crate::solve::dispatch::tolerances::{
    LEAST_FRESH_PIVOT, PIVOTS_FOR_EACH_ROW, UPDATES_BEFORE_REFACTORISING,
};
use crate::solve::lanes::{LANES, Lanes};
use crate::units::{greater, lesser};

/// Keeps a reduced cost of 0 from being divided by.
const NEXT_TO_NIL: f64 = 1e-200;

/// So many columns side by side.
#[derive(Debug, Clone, Copy, Default)]
struct Columns {
    lower: Lanes,
    upper: Lanes,
    cost: Lanes,
    /// The cost in the first solve, and the most by which it has differed from that.
    first_cost: Lanes,
    drift: Lanes,
    /// The cost less the pay at the basis's prices.
    reduced: Lanes,
    /// 1 for a column that rests at a limit, and 0 for one in the basis.
    rests: Lanes,
    amount: Lanes,
}

/// Amounts between limits at linear costs, whose entries sum to a demand in each row.
///
/// Column `i` has an entry of 1 in row `i` alone, and is held at minus its demand. The caller's
/// columns follow those.
#[derive(Debug)]
pub(super) struct Tableau {
    columns: Vec<Columns>,
    /// Row by row: the entries as posed, and in terms of the basis.
    posed: Vec<Lanes>,
    entries: Vec<Lanes>,
    /// By row: its basic column, and that column's amount.
    basis: Vec<(usize, f64)>,
    last_basis: Vec<usize>,
    /// Since the entries were worked out from those posed; none if they must be again.
    updates: Option<usize>,
    is_first: bool,
}

#[inline(always)]
fn place(column: usize) -> (usize, usize) {
    (column / LANES, column % LANES)
}

impl Tableau {
    pub fn new(rows: usize, columns: usize) -> Self {
        let chunks = columns.div_ceil(LANES);
        let mut tableau = Self {
            columns: vec![Columns::default(); chunks],
            posed: vec![Lanes::NIL; rows * chunks],
            entries: vec![Lanes::NIL; rows * chunks],
            basis: (0..rows).map(|row| (row, 0.0)).collect(),
            last_basis: Vec::with_capacity(rows),
            updates: None,
            is_first: true,
        };
        (0..rows).for_each(|row| tableau.set_entry(row, row, 1.0));
        tableau
    }

    pub fn forget(&mut self) {
        self.drop_basis();
        self.is_first = true;
    }

    fn drop_basis(&mut self) {
        self.basis.iter_mut().enumerate().for_each(|(row, basic)| basic.0 = row);
        self.updates = None;
    }

    #[inline(always)]
    pub fn set_entry(&mut self, row: usize, column: usize, entry: f64) {
        let (chunk, lane) = place(column);
        let own = &mut self.posed[row * self.columns.len() + chunk].0[lane];
        if *own != entry {
            (*own, self.updates) = (entry, None);
        }
    }

    #[inline(always)]
    pub fn set_column(&mut self, column: usize, [lower, upper]: [f64; 2], cost: f64) {
        let (chunk, lane) = place(column);
        let own = &mut self.columns[chunk];
        (own.lower.0[lane], own.upper.0[lane], own.cost.0[lane]) = (lower, upper, cost);
    }

    #[inline(always)]
    pub fn set_demand(&mut self, row: usize, demand: f64) {
        self.set_column(row, [-demand; 2], 0.0);
    }

    #[inline(always)]
    pub fn amount(&self, column: usize) -> f64 {
        let (chunk, lane) = place(column);
        self.columns[chunk].amount.0[lane]
    }

    #[inline(always)]
    pub fn price(&self, row: usize) -> f64 {
        let (chunk, lane) = place(row);
        0.0 - self.columns[chunk].reduced.0[lane]
    }

    #[inline(always)]
    fn row(&self, row: usize) -> &[Lanes] {
        &self.entries[row * self.columns.len()..][..self.columns.len()]
    }

    /// Whether it found an optimum within a few pivots. An amount may be cut to its limit by `slack`.
    #[inline(always)]
    pub fn solve(&mut self, slack: f64) -> bool {
        if self.updates.is_none_or(|updates| updates > UPDATES_BEFORE_REFACTORISING) {
            self.refactorise();
        }
        if std::mem::take(&mut self.is_first) {
            self.columns
                .iter_mut()
                .for_each(|own| (own.first_cost, own.drift) = (own.cost, Lanes::NIL));
        }
        for own in &mut self.columns {
            own.drift = own.drift.max((own.cost - own.first_cost).abs());
            own.reduced = own.cost;
        }
        (0..self.basis.len()).for_each(|row| self.price_out(row));
        for _ in 0..PIVOTS_FOR_EACH_ROW * self.basis.len() {
            let Some((row, sign)) = self.worst_row(slack) else {
                for &(column, amount) in &self.basis {
                    let (chunk, lane) = place(column);
                    let own = &mut self.columns[chunk];
                    own.amount.0[lane] =
                        lesser(greater(amount, own.lower.0[lane]), own.upper.0[lane]);
                }
                return true;
            };
            let Some(column) = self.entering(row, sign) else { break };
            self.pivot(row, column);
            self.price_out(row);
        }
        self.drop_basis();
        false
    }

    /// Whether the amounts are the only best ones by more than `margin`, and the rows as posed close
    /// within `tolerance`. So are the prices, unless a basic amount is at a limit: its cost is then one
    /// of a range of right prices. That must be a cost that varies, such as a store's bid, since a
    /// penalty would mislead.
    #[inline(always)]
    pub fn is_clear(&self, margin: f64, tolerance: f64) -> bool {
        let (mut doubt, plenty) = (Lanes::NIL, Lanes::all(f64::MAX));
        for own in &self.columns {
            let (width, room) =
                (own.upper - own.lower, (own.amount - own.lower).min(own.upper - own.amount));
            let (gain, room) = (width.pick(own.reduced.abs(), plenty), own.drift.pick(width, room));
            doubt = doubt.max(Lanes::all(margin) - own.rests.pick(gain, room));
        }
        let mut is_clear = doubt.greatest() == 0.0;
        for row in self.posed.chunks_exact(self.columns.len()) {
            is_clear &= self.sum(row).abs() <= tolerance;
        }
        is_clear
    }

    #[inline(always)]
    fn sum(&self, row: &[Lanes]) -> f64 {
        let mut sum = Lanes::NIL;
        for (entry, own) in row.iter().zip(&self.columns) {
            sum += *entry * own.amount;
        }
        sum.sum()
    }

    /// Moves the prices until the row's basic column just breaks even.
    #[inline(always)]
    fn price_out(&mut self, row: usize) {
        let ((chunk, lane), chunks) = (place(self.basis[row].0), self.columns.len());
        let excess = Lanes::all(self.columns[chunk].reduced.0[lane]);
        for (own, entry) in self.columns.iter_mut().zip(&self.entries[row * chunks..]) {
            own.reduced -= excess * *entry;
        }
    }

    /// Rests each column at the limit that its price favours. Returns the row whose basic column
    /// is then furthest outside its limits, with 1 if above and −1 if below.
    #[inline(always)]
    fn worst_row(&mut self, slack: f64) -> Option<(usize, f64)> {
        for own in &mut self.columns {
            own.amount = own.reduced.pick(own.lower, own.upper) * own.rests;
        }
        let (mut most, mut worst) = (slack, (0, 0.0));
        for row in 0..self.basis.len() {
            let (amount, (chunk, lane)) = (-self.sum(self.row(row)), place(self.basis[row].0));
            let own = &self.columns[chunk];
            let (above, below) = (amount - own.upper.0[lane], own.lower.0[lane] - amount);
            self.basis[row].1 = amount;
            if greater(above, below) > most {
                (most, worst) = (greater(above, below), (row, 1.0_f64.copysign(above)));
            }
        }
        (most > slack).then_some(worst)
    }

    /// The resting column that breaks even first, as the prices move to relieve a row.
    #[inline(always)]
    fn entering(&mut self, row: usize, sign: f64) -> Option<usize> {
        let (chunks, mut most) = (self.columns.len(), Lanes::NIL);
        // The amounts are worked out anew after the pivot, so they can hold the rates.
        for (own, entry) in self.columns.iter_mut().zip(&self.entries[row * chunks..]) {
            let is_open = (own.upper - own.lower).pick(own.rests, Lanes::NIL);
            own.amount =
                Lanes::all(sign) * is_open * *entry / (own.reduced - Lanes::all(NEXT_TO_NIL));
            most = most.max(own.amount);
        }
        let (most, mut number) = (most.greatest(), Lanes::NIL);
        let mut numbers = Lanes(std::array::from_fn(|lane| lane as f64));
        for own in &self.columns {
            number = (Lanes::all(most) - own.amount).pick(number, numbers);
            numbers += Lanes::all(LANES as f64);
        }
        let column = number.greatest() as usize;
        let (chunk, lane) = place(column);
        (most > 0.0 && self.row(row)[chunk].0[lane].abs() > LEAST_FRESH_PIVOT).then_some(column)
    }

    #[inline(always)]
    fn pivot(&mut self, row: usize, column: usize) {
        let (chunks, (chunk, lane)) = (self.columns.len(), place(column));
        let (before, rest) = self.entries.split_at_mut(row * chunks);
        let (own, after) = rest.split_at_mut(chunks);
        let pivot = Lanes::all(own[chunk].0[lane]);
        own.iter_mut().for_each(|entry| *entry = *entry / pivot);
        for others in [before, after] {
            for other in others.chunks_exact_mut(chunks) {
                let factor = Lanes::all(other[chunk].0[lane]);
                other.iter_mut().zip(&*own).for_each(|(entry, own)| *entry -= factor * *own);
            }
        }
        let (left, left_lane) = place(std::mem::replace(&mut self.basis[row].0, column));
        self.columns[left].rests.0[left_lane] = 1.0;
        self.columns[chunk].rests.0[lane] = 0.0;
        self.updates = self.updates.map(|updates| updates + 1);
    }

    /// Starts from the rows' own columns, and takes in as much of the last basis as is independent.
    #[inline(always)]
    fn refactorise(&mut self) {
        let rows = self.basis.len();
        self.last_basis.clear();
        self.last_basis.extend(self.basis.iter().map(|basic| basic.0));
        self.drop_basis();
        self.entries.copy_from_slice(&self.posed);
        self.columns.iter_mut().for_each(|own| own.rests = Lanes::all(1.0));
        (0..rows).map(place).for_each(|(chunk, lane)| self.columns[chunk].rests.0[lane] = 0.0);
        for number in 0..rows {
            let column = self.last_basis[number];
            let (chunk, lane) = place(column);
            let size = |row: usize| self.row(row)[chunk].0[lane].abs();
            let free = (0..rows).filter(|&row| column >= rows && self.basis[row].0 == row);
            let best = free.max_by(|&a, &b| size(a).total_cmp(&size(b)));
            if let Some(row) = best.filter(|&row| size(row) > LEAST_FRESH_PIVOT) {
                self.pivot(row, column);
            }
        }
        self.updates = Some(0);
    }
}
