//! Clears offers against several rows at once, each with a price: a dual active-set method.
//!
//! Every offer is bounded, so any prices are a valid start and the last answer is a warm one. A
//! linear offer whose jump the prices sit on is *held*: its amount is free, and the prices move only
//! so that it stays there. Each move is Newton's step among the prices that are left, taken exactly
//! as far as the dual function rises, across any kinks and jumps. When nothing is left to gain, a
//! held offer that would have to pass its limit is let go; if there is none, that is the optimum.

mod ascent;
mod basis;
mod roots;

use super::problem::Offer;
use super::search::Stop;
use super::tolerances::{INDEPENDENT_SHARE, MOVES_FOR_EACH_ROW};
use crate::vectors::{add_scaled, dot, largest, zeros};
use ascent::Ascent;
use basis::Basis;
pub(super) use roots::Roots;

/// Least cost such that, in each row, the offers' weighted sum lies in the row's range.
///
/// That sum is an offer too, of no cost: row `i`'s has the place `width + i`.
#[derive(Debug, Default)]
pub(super) struct Master {
    width: usize,
    pub offers: Vec<Offer>,
    /// Row by row, a weight for each of the first `width` offers.
    weights: Vec<f64>,
    /// By row: what a unit of its sum is paid.
    pub prices: Vec<f64>,
    pub held: Vec<usize>,
    pub amounts: Vec<f64>,
    /// For a linear offer, its pay less its price. For a quadratic one, the amount it would bring
    /// without limits. They move with the prices, and keep digits that the prices cannot.
    pulls: Vec<f64>,
    basis: Basis,
    ascent: Ascent,
    /// What each row lacks, before the held offers.
    lacking: Vec<f64>,
    column: Vec<f64>,
    by_held: Vec<f64>,
}

impl Master {
    pub fn new(width: usize) -> Self {
        Self { width, offers: vec![Offer::default(); width], ..Self::default() }
    }

    pub fn rows(&self) -> usize {
        self.prices.len()
    }

    /// Adds a row of zeros that does not bind, and returns its number.
    pub fn push_row(&mut self) -> usize {
        self.held.push(self.offers.len());
        self.offers.push(Offer::default());
        self.weights.resize(self.weights.len() + self.width, 0.0);
        self.prices.push(0.0);
        self.rows() - 1
    }

    /// Puts the last row in the place of this one.
    pub fn swap_remove_row(&mut self, row: usize) {
        let (width, last) = (self.width, self.rows() - 1);
        self.weights.copy_within(last * width.., row * width);
        self.weights.truncate(last * width);
        self.offers.swap_remove(width + row);
        self.prices.swap_remove(row);
        self.held.retain(|&offer| offer != width + row);
        self.held.iter_mut().filter(|offer| **offer == width + last).for_each(|o| *o = width + row);
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.weights[row * self.width..][..self.width]
    }

    /// The place of a row's sum among the offers.
    pub fn sum_of(&self, row: usize) -> usize {
        self.width + row
    }

    /// What a unit of each offer is paid at these prices.
    pub fn pay(&self, prices: &[f64], pay: &mut Vec<f64>) {
        zeros(pay, self.width);
        for (row, &price) in self.weights.chunks_exact(self.width).zip(prices) {
            add_scaled(pay, price, row);
        }
        pay.extend(prices.iter().map(|price| -price));
    }

    /// The sum of a row at the present amounts.
    pub fn sum(&self, row: usize) -> f64 {
        dot(&self.weights[row * self.width..][..self.width], &self.amounts)
    }

    fn load_column(&mut self, offer: usize) {
        zeros(&mut self.column, self.prices.len());
        match offer.checked_sub(self.width) {
            Some(row) => self.column[row] = -1.0,
            None => {
                let entries = self.weights[offer..].iter().step_by(self.width);
                self.column.iter_mut().zip(entries).for_each(|(to, from)| *to = *from);
            }
        }
    }

    /// From the present prices and held offers to the optimum, with each row met within `tolerance`.
    pub fn solve(&mut self, tolerance: f64) -> Result<(), Stop> {
        self.start();
        for _ in 0..MOVES_FOR_EACH_ROW * (self.rows() + 10) {
            self.held.iter().for_each(|&offer| self.amounts[offer] = 0.0);
            self.lacking.clear();
            for row in 0..self.rows() {
                self.lacking.push(self.amounts[self.width + row] - self.sum(row));
            }
            let tolerance = tolerance.max(16.0 * f64::EPSILON * largest(&self.amounts));
            if self.ascend(tolerance)? {
                continue;
            }
            self.basis.weights(&self.lacking, &mut self.by_held);
            let (mut worst, mut most) = (None, tolerance);
            for (place, (&offer, &amount)) in self.held.iter().zip(&self.by_held).enumerate() {
                self.amounts[offer] = self.offers[offer].limit(amount);
                let excess = (amount - self.amounts[offer]).abs();
                if excess > most {
                    (worst, most) = (Some(place), excess);
                }
            }
            let Some(place) = worst else {
                self.move_onto_jumps();
                return Ok(());
            };
            self.held.remove(place);
            self.basis.remove(place);
        }
        Err(Stop::NoPrice)
    }

    /// Moves the prices the shortest way to where each held offer is paid just its price.
    fn move_onto_jumps(&mut self) {
        self.by_held.clear();
        for place in 0..self.held.len() {
            let offer = self.held[place];
            self.load_column(offer);
            self.by_held.push(self.offers[offer].linear - dot(&self.column, &self.prices));
        }
        self.basis.shift(&mut self.prices, &mut self.by_held);
    }

    /// Keeps the held offers that can still be held, and finds what the others bring.
    fn start(&mut self) {
        self.basis.reset(self.rows());
        let mut held = std::mem::take(&mut self.held);
        // The rows' sums go first: they cost next to nothing to factorise.
        held.sort_unstable_by(|a, b| b.cmp(a));
        held.retain(|&place| {
            let offer = self.offers[place];
            self.load_column(place);
            offer.quadratic == 0.0
                && offer.max_mw > offer.min_mw
                && self.basis.push(&self.column, INDEPENDENT_SHARE.sqrt())
        });
        self.held = held;
        self.move_onto_jumps();

        let mut pulls = std::mem::take(&mut self.pulls);
        self.pay(&self.prices, &mut pulls);
        self.amounts.clear();
        for (pull, offer) in pulls.iter_mut().zip(&self.offers) {
            *pull -= offer.linear;
            self.amounts.push(if offer.quadratic > 0.0 {
                *pull /= 2.0 * offer.quadratic;
                offer.limit(*pull)
            } else if *pull > 0.0 {
                offer.max_mw
            } else {
                offer.min_mw
            });
        }
        self.pulls = pulls;
    }
}
