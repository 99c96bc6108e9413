//! A dual active-set method. With linear costs alone it is the dual simplex method with long steps.
//!
//! Every amount is bounded, so any prices are a valid start and the last answer is a warm one. The
//! prices move only so that each basic offer stays paid just its price. Each move is Newton's step
//! among the prices that are left, taken exactly as far as the dual function rises, across any kinks
//! and jumps. When nothing is left to gain, a basic offer that would have to pass its limit leaves
//! the basis; if there is none, that is the optimum.

use super::ascent::{Ascent, End};
use super::basis::Basis;
use super::iterate::{Iterate, Status};
use super::separable::{Matrix, Separable};
use crate::solve::dispatch::stop::Stop;
use crate::solve::dispatch::tolerances::{
    BASIC_PRICE_ERROR, LEAST_FRESH_PIVOT, MOVES_FOR_EACH_ROW, NIL_RATE, POWER_BALANCE_SHARE,
    UPDATES_BEFORE_REFACTORISING,
};
use crate::units::greater;
use crate::vectors::{add_scaled, dot, largest};

#[derive(Debug)]
pub(super) struct DualMethod {
    pub iterate: Iterate,
    basis: Basis,
    /// The version of the matrix that the basis is of.
    factorised: Option<u64>,
    ascent: Ascent,
    /// What each row lacks before the basic offers, and the same in terms of the basis.
    lacking: Vec<f64>,
    by_place: Vec<f64>,
}

impl DualMethod {
    pub fn with_capacity(rows: usize, columns: usize) -> Self {
        Self {
            iterate: Iterate::with_capacity(rows, columns),
            basis: Basis::with_capacity(rows),
            factorised: None,
            ascent: Ascent::with_capacity(rows, columns),
            lacking: Vec::with_capacity(rows),
            by_place: Vec::with_capacity(rows),
        }
    }

    pub fn forget(&mut self) {
        self.iterate.prices.clear();
        self.iterate.statuses.clear();
        self.factorised = None;
    }

    /// Drops a row and a column from the warm start, and puts the last of each in its place.
    pub fn swap_remove(&mut self, row: usize, column: usize) {
        self.iterate.prices.swap_remove(row);
        self.iterate.statuses.swap_remove(column);
    }

    /// From the last answer to the optimum. Columns from `first_slack` on start in the basis.
    pub fn solve(
        &mut self,
        program: Separable,
        first_slack: usize,
        tolerance_mw: f64,
    ) -> Result<(), Stop> {
        self.start(program, first_slack);
        match self.iterate(program, tolerance_mw) {
            Err(Stop::NoPrice) => {
                self.forget();
                self.start(program, first_slack);
                self.iterate(program, tolerance_mw)
            }
            solved => solved,
        }
    }

    /// The basic columns that move when this one does.
    pub fn displaced_by(&self, matrix: &Matrix, column: usize) -> impl Iterator<Item = usize> {
        self.basis.columns().filter_map(move |(place, basic)| {
            (matrix.dot(column, self.basis.direction(place)).abs() > NIL_RATE).then_some(basic)
        })
    }

    fn start(&mut self, program: Separable, first_slack: usize) {
        let Separable { matrix, offers, .. } = program;
        let Iterate { prices, statuses, .. } = &mut self.iterate;
        if self.factorised != Some(matrix.version)
            || self.basis.updates > matrix.rows + UPDATES_BEFORE_REFACTORISING
        {
            prices.resize(matrix.rows, 0.0);
            statuses.resize(statuses.len().max(first_slack), Status::AtMin);
            statuses.resize(offers.len(), Status::Basic);
            self.basis.reset(matrix.rows);
            // The slacks go first: they cost next to nothing to factorise.
            for (column, status) in statuses.iter_mut().enumerate().rev() {
                if *status == Status::Basic && !self.basis.enter(matrix, column, LEAST_FRESH_PIVOT)
                {
                    *status = Status::AtMin;
                }
            }
            self.factorised = Some(matrix.version);
        }
        for place in 0..matrix.rows {
            let Some(column) = self.basis.places[place] else { continue };
            if offers[column].quadratic > 0.0 || offers[column].is_closed() {
                (self.basis.places[place], statuses[column]) = (None, Status::AtMin);
            } else {
                let underpaid = offers[column].linear - matrix.dot(column, prices);
                add_scaled(prices, underpaid, self.basis.direction(place));
            }
        }
        self.iterate.reply(program);
    }

    /// Meets each row far within `tolerance_mw`, unless only its rounding leaves room to meet them.
    fn iterate(&mut self, program: Separable, tolerance_mw: f64) -> Result<(), Stop> {
        let mut least_aim_mw = POWER_BALANCE_SHARE * tolerance_mw;
        for _ in 0..MOVES_FOR_EACH_ROW * (program.matrix.rows + 10) {
            let rounding_mw = self.find_lacking(program);
            let aim_mw = least_aim_mw.max(rounding_mw);
            let mut vacant = self.basis.places.iter().zip(&self.by_place).filter(|p| p.0.is_none());
            if vacant.all(|(_, mw)| mw.abs() <= aim_mw / 4.0) && !self.release(program, aim_mw) {
                return self.verify(program, (tolerance_mw / 2.0).max(4.0 * rounding_mw));
            }
            match self.ascent.step(program, &self.basis, &self.by_place, &mut self.iterate, aim_mw)
            {
                End::Slope => {}
                End::Jump(column) if self.basis.enter(program.matrix, column, 0.0) => {
                    self.iterate.statuses[column] = Status::Basic;
                }
                End::Endless { slope } if slope > tolerance_mw + rounding_mw => {
                    return Err(Stop::NoBalance);
                }
                End::Endless { .. } if aim_mw < tolerance_mw => {
                    least_aim_mw = 4.0 * aim_mw;
                    self.iterate.reply(program);
                }
                End::Jump(_) | End::Endless { .. } => break,
            }
        }
        Err(Stop::NoPrice)
    }

    /// Returns how much of it may be rounding.
    fn find_lacking(&mut self, Separable { matrix, demands, .. }: Separable) -> f64 {
        let Iterate { amounts, statuses, .. } = &self.iterate;
        demands.clone_into(&mut self.lacking);
        let mut most = 0.0;
        for (column, (&amount, &status)) in amounts.iter().zip(statuses).enumerate() {
            if status != Status::Basic && amount != 0.0 {
                matrix.add_column(&mut self.lacking, -amount, column);
                most = greater(amount.abs(), most);
            }
        }
        self.by_place.clear();
        let places = 0..matrix.rows;
        self.by_place.extend(places.map(|place| dot(self.basis.direction(place), &self.lacking)));
        16.0 * f64::EPSILON * most
    }

    /// Gives the basic offers their amounts. The one that is furthest past a limit, if any is,
    /// leaves the basis at that limit.
    fn release(&mut self, Separable { offers, .. }: Separable, aim_mw: f64) -> bool {
        let Iterate { amounts, statuses, margins, .. } = &mut self.iterate;
        let (mut worst, mut most) = (None, aim_mw);
        for (place, column) in self.basis.columns() {
            amounts[column] = offers[column].limit(self.by_place[place]);
            let excess = (self.by_place[place] - amounts[column]).abs();
            if excess > most {
                (worst, most) = (Some((place, column)), excess);
            }
        }
        let Some((place, column)) = worst else { return false };
        self.by_place[place] -= amounts[column];
        statuses[column] = if self.by_place[place] > 0.0 { Status::AtMax } else { Status::AtMin };
        (self.basis.places[place], margins[column]) = (None, 0.0);
        true
    }

    /// Checks, without the inverse, that the rows are met and the basic offers paid their prices.
    fn verify(&mut self, program: Separable, tolerance_mw: f64) -> Result<(), Stop> {
        let Iterate { prices, amounts, .. } = &self.iterate;
        let price_error = BASIC_PRICE_ERROR * (1.0 + largest(prices));
        let mut is_paid = true;
        for (_, column) in self.basis.columns() {
            program.matrix.add_column(&mut self.lacking, -amounts[column], column);
            let pay = program.matrix.dot(column, prices);
            is_paid &= (pay - program.offers[column].linear).abs() <= price_error;
        }
        let is_met = self.lacking.iter().all(|mw| mw.abs() <= tolerance_mw);
        if is_paid && is_met { Ok(()) } else { Err(Stop::NoPrice) }
    }
}
