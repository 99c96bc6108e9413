//! The dual simplex method on one stage, each solve warm from the last. Every column is bounded,
//! so any basis will do to start from. A square is taken as straight pieces.

use super::{Label, Stages, Track};
use crate::units::{greater, lesser};

/// The straight pieces of a column with a square.
const PIECES: u32 = 32;
const SMALLEST_PIVOT: f64 = 1e-9;
const SLACK_MW: f64 = 1e-9;
/// Added to every reduced cost in the ratio test, so that of two that tie the larger pivot wins.
const TIE_PRICE: f64 = 1e-9;
/// The inverse is worked out anew after so many updates.
const FRESH_PIVOTS: usize = 500;
/// What a balance lacks when no offer is left costs this many times the dearest offer.
const LACK_FACTOR: f64 = 10.0;

/// A column in one step.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::solve::schedule) struct Variable {
    pub lower: f64,
    pub upper: f64,
    pub linear: f64,
    quadratic: f64,
    /// Out of the basis, the end of a piece at which it rests; in it, its piece.
    knot: u32,
    is_basic: bool,
    /// Its entries.
    first: u32,
    end: u32,
    /// What a unit of it fetches at the rows' prices.
    price: f64,
    /// The cost of a unit more, and the saving of a unit less; infinite where it cannot move.
    rising: f64,
    falling: f64,
    /// Its entry in the row of the last pivot.
    pivot: f64,
}

impl Variable {
    #[inline]
    fn pieces(&self) -> u32 {
        if self.quadratic > 0.0 { PIECES } else { 1 }
    }

    #[inline]
    fn at(&self, knot: u32) -> f64 {
        if self.quadratic > 0.0 {
            self.lower + (self.upper - self.lower) * (f64::from(knot) / f64::from(PIECES))
        } else if knot == 0 {
            self.lower
        } else {
            self.upper
        }
    }

    #[inline]
    fn slope(&self, piece: u32) -> f64 {
        if self.quadratic > 0.0 {
            self.linear + self.quadratic * (self.at(piece) + self.at(piece + 1))
        } else {
            self.linear
        }
    }

    #[inline]
    fn rest_at(&mut self, knot: u32) {
        let is_open = self.upper > self.lower;
        (self.knot, self.is_basic) = (knot, false);
        self.rising =
            if is_open && knot < self.pieces() { self.slope(knot) } else { f64::INFINITY };
        self.falling = if is_open && knot > 0 { self.slope(knot - 1) } else { f64::NEG_INFINITY };
    }

    /// Rests where its price makes it want to be.
    #[inline]
    fn follow_price(&mut self) {
        self.rest_at(self.knot.min(self.pieces()));
        while self.price > self.rising + TIE_PRICE {
            self.rest_at(self.knot + 1);
        }
        while self.price < self.falling - TIE_PRICE {
            self.rest_at(self.knot - 1);
        }
    }
}

/// A row's basic variable, with the ends of its piece.
#[derive(Debug, Clone, Copy, Default)]
struct Basic {
    column: usize,
    value: f64,
    least: f64,
    most: f64,
}

pub(in crate::solve::schedule) struct Simplex<'a> {
    stages: &'a Stages,
    /// The stages' columns, then the copies, then one for each row.
    pub variables: Vec<Variable>,
    entries: Vec<(usize, f64)>,
    /// The columns that a step or a switch changes, and the entries that vary, with their columns.
    changing: Vec<usize>,
    varying: Vec<(usize, usize, &'a Track)>,
    demands: Vec<f64>,
    basis: Vec<Basic>,
    /// Row by row.
    inverse: Vec<f64>,
    pivots: usize,
    row: Vec<f64>,
    column: Vec<f64>,
    pub lack_price: f64,
}

impl<'a> Simplex<'a> {
    /// `copies` are columns to have once more, with limits and costs that the caller sets.
    pub fn new(stages: &'a Stages, copies: &[usize]) -> Self {
        let rows = stages.rows.len();
        let lack_price = LACK_FACTOR * stages.dearest_price;
        let (mut variables, mut entries) = (Vec::new(), Vec::new());
        let (mut changing, mut varying) = (Vec::new(), Vec::new());
        for (j, own) in (0..stages.columns.len()).chain(copies.iter().copied()).enumerate() {
            let (column, first) = (&stages.columns[own], entries.len() as u32);
            for (row, track) in &column.entries {
                varying.extend(track.varies().then_some((entries.len(), j, track)));
                entries.push((*row, track.at(0)));
            }
            let mut variable = Variable { first, end: entries.len() as u32, ..Variable::default() };
            let tracks = [&column.lower, &column.upper, &column.linear, &column.quadratic];
            if j == own {
                [variable.lower, variable.upper, variable.linear, variable.quadratic] =
                    tracks.map(|track| track.at(0));
                let is_set = column.owner.is_some() || stages.ramps.contains(&j);
                changing.extend((is_set || tracks.iter().any(|track| track.varies())).then_some(j));
            }
            variables.push(variable);
        }
        let far_mw = variables.iter().map(|own| own.upper - own.lower).fold(1.0, f64::max);
        for (i, row) in stages.rows.iter().enumerate() {
            let first = entries.len() as u32;
            entries.push((i, 1.0));
            let upper = if matches!(row.label, Label::Detail(..)) { 0.0 } else { far_mw };
            let (end, linear) = (first + 1, if upper > 0.0 { lack_price } else { 0.0 });
            variables.push(Variable { upper, linear, first, end, ..Variable::default() });
        }
        Self {
            stages,
            variables,
            entries,
            changing,
            varying,
            demands: vec![0.0; rows],
            basis: Vec::new(),
            inverse: vec![0.0; rows * rows],
            pivots: FRESH_PIVOTS,
            row: vec![0.0; rows],
            column: vec![0.0; rows],
            lack_price,
        }
    }

    /// Takes a step's numbers. The caller then sets the stores' columns, and may narrow the ramps'.
    #[inline]
    pub fn load(&mut self, step: usize, on: &[bool]) {
        for &j in &self.changing {
            let (column, own) = (&self.stages.columns[j], &mut self.variables[j]);
            (own.lower, own.upper) = if column.owner.is_none_or(|unit| on[unit]) {
                (column.lower.at(step), column.upper.at(step))
            } else {
                (0.0, 0.0)
            };
            (own.linear, own.quadratic) = (column.linear.at(step), column.quadratic.at(step));
        }
        for &(entry, column, track) in &self.varying {
            if self.entries[entry].1 != track.at(step) && self.variables[column].is_basic {
                self.pivots = FRESH_PIVOTS;
            }
            self.entries[entry].1 = track.at(step);
        }
        for (demand, row) in self.demands.iter_mut().zip(&self.stages.rows) {
            *demand = row.demand.at(step);
        }
    }

    /// False if the rows cannot be met.
    pub fn solve(&mut self) -> bool {
        self.solve_warm() || {
            self.basis.clear();
            self.pivots = FRESH_PIVOTS;
            self.solve_warm()
        }
    }

    fn solve_warm(&mut self) -> bool {
        if self.pivots >= FRESH_PIVOTS {
            self.invert();
        }
        self.price();
        for _ in 0..self.most_pivots() {
            let (mut worst, mut leaving) = (SLACK_MW, None);
            for (i, basic) in self.basis.iter().enumerate() {
                let beyond = greater(basic.value - basic.most, basic.least - basic.value);
                if beyond > worst {
                    (worst, leaving) = (beyond, Some((i, basic.value > basic.most)));
                }
            }
            match leaving {
                None => return true,
                Some((i, upward)) if !self.exchange(i, upward) => return worst < 1e3 * SLACK_MW,
                Some(_) => {}
            }
        }
        false
    }

    fn most_pivots(&self) -> usize {
        8 * PIECES as usize * self.variables.len()
    }

    /// Starts from the rows' own columns, and takes in as much of the last basis as is independent.
    fn invert(&mut self) {
        let (rows, first) = (self.demands.len(), self.variables.len() - self.demands.len());
        let wanted: Vec<usize> = self.basis.drain(..).map(|basic| basic.column).collect();
        self.basis.extend((first..first + rows).map(|column| Basic { column, ..Basic::default() }));
        self.inverse.fill(0.0);
        self.inverse.iter_mut().step_by(rows + 1).for_each(|one| *one = 1.0);
        for &column in wanted.iter().filter(|&&column| column < first) {
            self.transform(column);
            let is_free =
                |&i: &usize| self.basis[i].column >= first && !wanted.contains(&(first + i));
            let size = |i: usize| self.column[i].abs();
            let best = (0..rows).filter(is_free).max_by(|&a, &b| size(a).total_cmp(&size(b)));
            if let Some(i) = best.filter(|&i| size(i) > 1e3 * SMALLEST_PIVOT) {
                self.basis[i].column = column;
                self.eliminate(i);
            }
        }
        self.variables.iter_mut().for_each(|variable| variable.is_basic = false);
        self.basis.iter().for_each(|basic| self.variables[basic.column].is_basic = true);
        self.pivots = 0;
    }

    /// Works out the prices of the basis, where the other variables rest, and the basic values.
    #[inline]
    fn price(&mut self) {
        let rows = self.demands.len();
        self.row.fill(0.0);
        for (basic, inverse) in self.basis.iter_mut().zip(self.inverse.chunks_exact(rows)) {
            let own = &mut self.variables[basic.column];
            own.knot = own.knot.min(own.pieces() - 1);
            (own.rising, own.falling) = (f64::INFINITY, f64::NEG_INFINITY);
            (basic.least, basic.most) = (own.at(own.knot), own.at(own.knot + 1));
            let slope = own.slope(own.knot);
            self.row.iter_mut().zip(inverse).for_each(|(price, a)| *price += slope * a);
        }
        self.column.copy_from_slice(&self.demands);
        for own in &mut self.variables {
            let entries = &self.entries[own.first as usize..own.end as usize];
            own.price = entries.iter().fold(0.0, |sum, &(row, a)| sum + a * self.row[row]);
            if !own.is_basic {
                own.follow_price();
                let value = own.at(own.knot);
                if value != 0.0 {
                    entries.iter().for_each(|&(row, a)| self.column[row] -= a * value);
                }
            }
        }
        for (basic, inverse) in self.basis.iter_mut().zip(self.inverse.chunks_exact(rows)) {
            basic.value = inverse.iter().zip(&self.column).fold(0.0, |sum, (a, b)| sum + a * b);
        }
    }

    /// How the basic values fall with a unit of this variable.
    #[inline]
    fn transform(&mut self, column: usize) {
        let own = &self.variables[column];
        let entries = &self.entries[own.first as usize..own.end as usize];
        let rows = self.inverse.chunks_exact(self.demands.len());
        for (each, inverse) in self.column.iter_mut().zip(rows) {
            *each = entries.iter().fold(0.0, |sum, &(row, a)| sum + a * inverse[row]);
        }
    }

    /// Updates the inverse for the transformed column taking the place of row `i`'s variable.
    #[inline]
    fn eliminate(&mut self, i: usize) {
        let (rows, scale) = (self.demands.len(), 1.0 / self.column[i]);
        for (own, a) in self.row.iter_mut().zip(&self.inverse[i * rows..]) {
            *own = a * scale;
        }
        for (k, (inverse, &each)) in
            self.inverse.chunks_exact_mut(rows).zip(&self.column).enumerate()
        {
            if k == i {
                inverse.iter_mut().zip(&self.row).for_each(|(a, b)| *a = *b);
            } else if each != 0.0 {
                inverse.iter_mut().zip(&self.row).for_each(|(a, b)| *a -= each * b);
            }
        }
        self.pivots += 1;
    }

    /// Row `i`'s variable stops at an end of its piece, and the cheapest that can takes over.
    #[inline]
    fn exchange(&mut self, i: usize, upward: bool) -> bool {
        let (rows, Basic { column: leaving, value, least, most }) =
            (self.demands.len(), self.basis[i]);
        let (sign, excess) = if upward { (1.0, value - most) } else { (-1.0, value - least) };
        let own = &mut self.variables[leaving];
        own.rest_at(own.knot + u32::from(upward));
        let inverse = &self.inverse[i * rows..][..rows];
        let (mut best, mut entering) = ((f64::MAX, 1.0), None);
        for (j, own) in self.variables.iter_mut().enumerate() {
            let entries = &self.entries[own.first as usize..own.end as usize];
            own.pivot = sign * entries.iter().fold(0.0, |sum, &(row, a)| sum + a * inverse[row]);
            let gap =
                if own.pivot > 0.0 { own.rising - own.price } else { own.price - own.falling };
            let (gap, size) = (greater(gap, 0.0) + TIE_PRICE, own.pivot.abs());
            if size > SMALLEST_PIVOT && gap * best.1 < best.0 * size {
                (best, entering) = ((gap, size), Some(j));
            }
        }
        let Some(entering) = entering else {
            let own = &mut self.variables[leaving];
            (own.knot, own.is_basic) = (own.knot - u32::from(upward), true);
            return false;
        };
        let rise = (best.0 - TIE_PRICE) / best.1;
        self.variables.iter_mut().for_each(|own| own.price += rise * own.pivot);
        self.transform(entering);
        let moved = excess / self.column[i];
        self.basis.iter_mut().zip(&self.column).for_each(|(basic, a)| basic.value -= moved * a);
        let own = &mut self.variables[entering];
        let value = own.at(own.knot) + moved;
        own.knot -= u32::from(own.pivot < 0.0);
        (own.is_basic, own.rising, own.falling) = (true, f64::INFINITY, f64::NEG_INFINITY);
        let (least, most) = (own.at(own.knot), own.at(own.knot + 1));
        self.basis[i] = Basic { column: entering, value, least, most };
        if entering != leaving {
            self.eliminate(i);
        }
        true
    }

    /// Of the last solve, for an hour.
    #[inline]
    pub fn cost(&self) -> f64 {
        let resting = self.variables.iter().filter(|own| !own.is_basic).map(|own| {
            let value = own.at(own.knot);
            (own.linear + own.quadratic * value) * value
        });
        let basic = self.basis.iter().map(|&Basic { column, value, least, most }| {
            let own = &self.variables[column];
            own.linear * value + own.quadratic * ((least + most) * value - least * most)
        });
        resting.sum::<f64>() + basic.sum::<f64>()
    }

    /// Of a column, in the last solve.
    pub fn amount(&self, column: usize) -> f64 {
        let (own, basic) =
            (&self.variables[column], self.basis.iter().find(|own| own.column == column));
        basic.map_or_else(|| own.at(own.knot), |basic| basic.value)
    }

    /// What a unit of a column fetches.
    pub fn price_of(&self, column: usize) -> f64 {
        self.variables[column].price
    }

    /// After a solve in which `column` was fixed, moves it by `distance` and keeps the rest optimal.
    /// `piece` is shown each stretch's length and the column's price on it.
    #[inline]
    pub fn slide(&mut self, column: usize, distance: f64, mut piece: impl FnMut(f64, f64)) {
        let (sign, mut left) = (distance.signum(), distance.abs());
        if let Some(i) = self.basis.iter().position(|basic| basic.column == column) {
            let _ = self.exchange(i, true) || self.exchange(i, false);
        }
        for _ in 0..self.most_pivots() {
            self.transform(column);
            let (mut length, mut blocked) = (left, None);
            for (i, (basic, &each)) in self.basis.iter().zip(&self.column).enumerate() {
                let upward = sign * each < 0.0;
                let room =
                    if upward { basic.most - basic.value } else { basic.value - basic.least };
                if each.abs() > SMALLEST_PIVOT && room < length * each.abs() {
                    (length, blocked) = (greater(room, 0.0) / each.abs(), Some((i, upward)));
                }
            }
            let moved = self.basis.iter_mut().zip(&self.column);
            moved.for_each(|(basic, each)| basic.value -= sign * length * each);
            piece(lesser(length, left), self.variables[column].price);
            left -= length;
            match blocked {
                None => return,
                Some((i, upward)) if !self.exchange(i, upward) => break,
                Some(_) => {}
            }
        }
        piece(left, -sign * self.lack_price);
    }
}
