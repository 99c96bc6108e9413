//! One move of the prices: its direction, and how far the dual function rises along it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::basis::Basis;
use super::cholesky::Cholesky;
use super::iterate::{Iterate, Status};
use super::separable::Separable;
use crate::solve::dispatch::offer::Offer;
use crate::solve::dispatch::tolerances::{LOST_SLOPE_SHARE, NIL_RATE, TIE_TRACE};
use crate::vectors::{add_scaled, largest, zeros};

/// Where a move ends.
pub(super) enum End {
    Slope,
    /// On the price of this linear offer.
    Jump(usize),
    /// Nowhere: the rows cannot be met, by about this much.
    Endless {
        slope: f64,
    },
}

/// Working space.
#[derive(Debug)]
pub(super) struct Ascent {
    /// The basis's vacant places, and in their terms the gradient, which becomes the direction.
    vacant: Vec<usize>,
    reduced: Vec<f64>,
    hessian: Vec<f64>,
    cholesky: Cholesky,
    spare: Vec<f64>,
    direction: Vec<f64>,
    /// How fast each offer's pay rises along the direction.
    rates: Vec<f64>,
    /// The bits of the distance, which order as it does; the offer; and whether it starts to ramp.
    breakpoints: Vec<Reverse<(u64, usize, bool)>>,
}

impl Ascent {
    pub fn with_capacity(rows: usize, columns: usize) -> Self {
        Self {
            vacant: Vec::with_capacity(rows),
            reduced: Vec::with_capacity(rows),
            hessian: Vec::with_capacity(rows * rows),
            cholesky: Cholesky::with_capacity(rows),
            spare: Vec::with_capacity(rows),
            direction: Vec::with_capacity(rows),
            rates: Vec::with_capacity(columns),
            breakpoints: Vec::with_capacity(columns),
        }
    }

    /// `lacking` is what the rows lack, in terms of the basis.
    pub fn step(
        &mut self,
        program: Separable,
        basis: &Basis,
        lacking: &[f64],
        iterate: &mut Iterate,
        tolerance: f64,
    ) -> End {
        let slope = self.aim(program, basis, lacking, iterate, tolerance / 8.0);
        if slope.is_nan() || slope <= 0.0 {
            return End::Endless { slope: 0.0 };
        }
        let ramps = self.find_breakpoints(program, iterate);
        let flat = tolerance / 64.0 + 16.0 * f64::EPSILON * slope;
        let (distance, end) = self.search_line(program.offers, iterate, ramps, slope, flat);
        add_scaled(&mut iterate.prices, distance, &self.direction);
        let own = iterate.margins.iter_mut().zip(&mut iterate.amounts);
        for ((offer, &rate), (margin, amount)) in program.offers.iter().zip(&self.rates).zip(own) {
            if offer.quadratic > 0.0 {
                *margin += distance * rate / (2.0 * offer.quadratic);
                *amount = offer.limit(*margin);
            } else {
                *margin += distance * rate;
            }
        }
        end
    }

    /// Finds Newton's direction, or one in which nothing curves, scaled to a largest entry of 1.
    /// Returns the slope of the dual function along it.
    fn aim(
        &mut self,
        Separable { matrix, offers, .. }: Separable,
        basis: &Basis,
        lacking: &[f64],
        iterate: &Iterate,
        tolerance: f64,
    ) -> f64 {
        let Self { vacant, reduced, hessian, cholesky, spare, direction, .. } = self;
        vacant.clear();
        vacant.extend((0..matrix.rows).filter(|&place| basis.places[place].is_none()));
        let gradient =
            |&place: &usize| Some(lacking[place]).filter(|mw| mw.abs() > tolerance / 8.0);
        reduced.clear();
        reduced.extend(vacant.iter().map(|place| gradient(place).unwrap_or(0.0)));
        let size = vacant.len();
        hessian.clear();
        for (column, (offer, &margin)) in offers.iter().zip(&iterate.margins).enumerate() {
            let is_on_ramp = offer.quadratic > 0.0 && !offer.is_closed();
            if size > 1 && is_on_ramp && offer.min_mw <= margin && margin <= offer.max_mw {
                hessian.resize(size * size, 0.0);
                spare.clear();
                spare.extend(vacant.iter().map(|&at| matrix.dot(column, basis.direction(at))));
                if largest(spare) > NIL_RATE {
                    for (row, entry) in hessian.chunks_exact_mut(size).zip(&*spare) {
                        add_scaled(row, entry / (2.0 * offer.quadratic), spare);
                    }
                }
            }
        }
        if !hessian.is_empty() {
            cholesky.factorise(hessian, size);
            let tolerance = tolerance.max(LOST_SLOPE_SHARE * largest(reduced));
            cholesky.solve(reduced, tolerance, spare);
        }
        zeros(direction, matrix.rows);
        let mut slope = 0.0;
        for (&place, &weight) in vacant.iter().zip(&*reduced) {
            add_scaled(direction, weight, basis.direction(place));
            slope += weight * lacking[place];
        }
        let length = largest(direction);
        direction.iter_mut().for_each(|entry| *entry /= length);
        slope / length
    }

    /// Lists the next kink or jump of each offer along the direction. Returns how fast the slope
    /// falls at the start, and how many offers are on their ramps there.
    fn find_breakpoints(&mut self, program: Separable, iterate: &mut Iterate) -> (f64, usize) {
        let (mut bend, mut ramps) = (0.0, 0);
        self.breakpoints.clear();
        zeros(&mut self.rates, program.offers.len());
        for (i, offer) in program.offers.iter().enumerate() {
            if iterate.statuses[i] == Status::Basic || offer.is_closed() {
                continue;
            }
            let (rate, margin) = (program.matrix.dot(i, &self.direction), &mut iterate.margins[i]);
            self.rates[i] = rate;
            if rate.abs() <= NIL_RATE {
                continue;
            }
            let mut note = |distance: f64, starts| {
                self.breakpoints.push(Reverse(((distance.max(0.0) + 0.0).to_bits(), i, starts)));
            };
            if offer.quadratic > 0.0 {
                let speed = rate / (2.0 * offer.quadratic);
                let [start, end] = limits_along(offer, rate).map(|mw| (mw - *margin) / speed);
                if start > 0.0 {
                    note(start, true);
                } else if end > 0.0 {
                    (bend, ramps) = (bend + rate * speed, ramps + 1);
                    note(end, false);
                }
            } else if (iterate.statuses[i] == Status::AtMin) == (rate > 0.0) {
                // Moves of no length could go round for ever among tied offers. So one that is
                // already on its jump is set back by a trace, which differs from offer to offer.
                if *margin * rate >= 0.0 {
                    let spread = 1.0 + (i * 37 % 101) as f64 / 101.0;
                    *margin = -(TIE_TRACE * (1.0 + offer.linear.abs()) * spread).copysign(rate);
                }
                note(-*margin / rate, false);
            }
        }
        (bend, ramps)
    }

    /// How far the dual function rises from this slope. The jumps on the way are taken.
    fn search_line(
        &mut self,
        offers: &[Offer],
        iterate: &mut Iterate,
        (mut bend, mut ramps): (f64, usize),
        mut slope: f64,
        flat: f64,
    ) -> (f64, End) {
        let mut ahead = BinaryHeap::from(std::mem::take(&mut self.breakpoints));
        let (mut at, first_slope) = (0.0, slope);
        let end = loop {
            let Some(Reverse((bits, i, starts))) = ahead.pop() else {
                // What is left of a steep slope may be its rounding, which the next move is free of.
                let is_rounding = slope <= LOST_SLOPE_SHARE * first_slope;
                break if is_rounding { (at, End::Slope) } else { (0.0, End::Endless { slope }) };
            };
            let (next, offer, rate) = (f64::from_bits(bits), &offers[i], self.rates[i]);
            if bend * (next - at) >= slope {
                break (at + slope / bend, End::Slope);
            }
            (slope, at) = (slope - bend * (next - at), next);
            let [_, far] = limits_along(offer, rate);
            if offer.quadratic == 0.0 {
                slope -= rate.abs() * (offer.max_mw - offer.min_mw);
                if slope <= flat {
                    break (at, End::Jump(i));
                }
                iterate.amounts[i] = far;
                iterate.statuses[i] = if rate > 0.0 { Status::AtMax } else { Status::AtMin };
                continue;
            }
            let speed = rate / (2.0 * offer.quadratic);
            if starts {
                (bend, ramps) = (bend + rate * speed, ramps + 1);
                ahead.push(Reverse((((far - iterate.margins[i]) / speed).to_bits(), i, false)));
            } else if slope <= flat {
                break (at, End::Slope);
            } else {
                ramps -= 1;
                bend = if ramps == 0 { 0.0 } else { bend - rate * speed };
            }
        };
        self.breakpoints = ahead.into_vec();
        end
    }
}

/// The limit that an offer leaves and the one that it reaches, as its pay moves at this rate.
#[inline]
fn limits_along(offer: &Offer, rate: f64) -> [f64; 2] {
    if rate > 0.0 { [offer.min_mw, offer.max_mw] } else { [offer.max_mw, offer.min_mw] }
}
