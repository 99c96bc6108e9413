//! One move of the master's prices: its direction, and how far the dual function rises along it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Master, Roots};
use crate::solve::dispatch::search::Stop;
use crate::solve::dispatch::tolerances::{INDEPENDENT_SHARE, TIE_TRACE};
use crate::vectors::{add_scaled, dot, largest, zeros};

/// Working space.
#[derive(Debug, Default)]
pub(super) struct Ascent {
    /// In terms of the basis's free vectors: the gradient, and then the direction.
    reduced: Vec<f64>,
    curvature: Vec<f64>,
    roots: Roots,
    spare: Vec<f64>,
    direction: Vec<f64>,
    /// How fast each offer's pay rises along the direction.
    rates: Vec<f64>,
    /// The bits of the distance, which order as it does; the offer; and whether it starts to ramp.
    events: Vec<Reverse<(u64, usize, bool)>>,
}

impl Master {
    /// Moves the prices, if the held offers cannot make up what the rows lack.
    pub(super) fn ascend(&mut self, tolerance: f64) -> Result<bool, Stop> {
        let reduced = &mut self.ascent.reduced;
        reduced.clear();
        reduced.extend(self.basis.free().map(|vector| dot(vector, &self.lacking)));
        if largest(reduced) <= tolerance / 4.0 {
            return Ok(false);
        }
        let mut ascent = std::mem::take(&mut self.ascent);
        let rise = self.aim(&mut ascent, tolerance / 8.0);
        let end = self.walk(&mut ascent, rise, tolerance / 64.0);
        if let Some((distance, _)) = end {
            add_scaled(&mut self.prices, distance, &ascent.direction);
            for (i, (offer, &rate)) in self.offers.iter().zip(&ascent.rates).enumerate() {
                if offer.quadratic > 0.0 {
                    self.pulls[i] += distance * rate / (2.0 * offer.quadratic);
                    self.amounts[i] = offer.limit(self.pulls[i]);
                } else {
                    self.pulls[i] += distance * rate;
                }
            }
        }
        self.ascent = ascent;
        if let (_, Some(offer)) = end.ok_or(Stop::NoRoom)? {
            self.load_column(offer);
            if !self.basis.push(&self.column, 0.0) {
                return Err(Stop::NoPrice);
            }
            self.held.push(offer);
            self.pulls[offer] = 0.0;
        }
        Ok(true)
    }

    /// After [`Stop::NoRoom`], moves the prices the way that would draw what the rows lack.
    pub fn press(&mut self, distance: f64) {
        add_scaled(&mut self.prices, distance, &self.ascent.direction);
    }

    /// Finds Newton's direction, or one in which nothing curves, scaled to a largest entry of 1.
    /// Returns the slope of the dual function along it.
    fn aim(&mut self, ascent: &mut Ascent, tolerance: f64) -> f64 {
        let Ascent { reduced, curvature, roots, spare, direction, rates, .. } = ascent;
        let size = reduced.len();
        zeros(curvature, size * size);
        for place in 0..self.width {
            let (offer, pull) = (self.offers[place], self.pulls[place]);
            let is_on_ramp = offer.quadratic > 0.0 && offer.max_mw > offer.min_mw;
            if !(is_on_ramp && offer.min_mw <= pull && pull <= offer.max_mw) {
                continue;
            }
            self.load_column(place);
            spare.clear();
            spare.extend(self.basis.free().map(|vector| dot(vector, &self.column)));
            if largest(spare) > INDEPENDENT_SHARE {
                for (row, entry) in curvature.chunks_exact_mut(size).zip(&*spare) {
                    add_scaled(row, entry / (2.0 * offer.quadratic), spare);
                }
            }
        }
        let scale = largest(curvature);
        roots.factorise(curvature, size, scale);
        curvature[..size].copy_from_slice(reduced);
        roots.solve(reduced, tolerance, spare);
        zeros(direction, self.rows());
        for (vector, &weight) in self.basis.free().zip(&*reduced) {
            add_scaled(direction, weight, vector);
        }
        let length = largest(direction);
        direction.iter_mut().for_each(|entry| *entry /= length);
        self.pay(direction, rates);
        self.held.iter().for_each(|&offer| rates[offer] = 0.0);
        dot(reduced, &curvature[..size]) / length
    }

    /// How far the dual function rises from this slope, and the offer on whose jump it stops. The
    /// jumps on the way are taken. None if it rises without end: the rows cannot be met.
    fn walk(
        &mut self,
        Ascent { rates, events, .. }: &mut Ascent,
        mut slope: f64,
        flat: f64,
    ) -> Option<(f64, Option<usize>)> {
        if slope.is_nan() || slope <= 0.0 {
            return None;
        }
        let (mut bend, mut ramps) = (0.0, 0);
        events.clear();
        for (i, (offer, &rate)) in self.offers.iter().zip(&*rates).enumerate() {
            if rate.abs() <= INDEPENDENT_SHARE || offer.max_mw <= offer.min_mw {
                continue;
            }
            let (near, far) = if rate > 0.0 {
                (offer.min_mw, offer.max_mw)
            } else {
                (offer.max_mw, offer.min_mw)
            };
            let mut note = |distance: f64, starts| {
                events.push(Reverse(((distance.max(0.0) + 0.0).to_bits(), i, starts)));
            };
            if offer.quadratic == 0.0 {
                if self.amounts[i] == near {
                    // Moves of no length could go round for ever among tied offers. So one that is
                    // already on its jump is set back by a trace, which differs from offer to offer.
                    if self.pulls[i] * rate >= 0.0 {
                        let spread = 1.0 + (i as f64 * std::f64::consts::SQRT_2).fract();
                        let trace = TIE_TRACE * offer.linear.abs().max(1.0) * spread;
                        self.pulls[i] = -trace.copysign(rate);
                    }
                    note(-self.pulls[i] / rate, false);
                }
                continue;
            }
            let speed = rate / (2.0 * offer.quadratic);
            let [start, end] = [near, far].map(|limit| (limit - self.pulls[i]) / speed);
            if start > 0.0 {
                note(start, true);
            } else if end > 0.0 {
                (bend, ramps) = (bend + rate * speed, ramps + 1);
                note(end, false);
            }
        }
        let mut ahead = BinaryHeap::from(std::mem::take(events));
        let mut at = 0.0;
        let end = loop {
            let Some(Reverse((bits, i, starts))) = ahead.pop() else { break None };
            let (next, offer, rate) = (f64::from_bits(bits), self.offers[i], rates[i]);
            if bend * (next - at) >= slope {
                break Some((at + slope / bend, None));
            }
            (slope, at) = (slope - bend * (next - at), next);
            let far = if rate > 0.0 { offer.max_mw } else { offer.min_mw };
            if offer.quadratic == 0.0 {
                slope -= rate.abs() * (offer.max_mw - offer.min_mw);
                if slope <= flat {
                    break Some((at, Some(i)));
                }
                self.amounts[i] = far;
                continue;
            }
            let speed = rate / (2.0 * offer.quadratic);
            if starts {
                (bend, ramps) = (bend + rate * speed, ramps + 1);
                ahead.push(Reverse((((far - self.pulls[i]) / speed).to_bits(), i, false)));
            } else if slope <= flat {
                break Some((at, None));
            } else {
                ramps -= 1;
                bend = if ramps == 0 { 0.0 } else { bend - rate * speed };
            }
        };
        *events = ahead.into_vec();
        end
    }
}
