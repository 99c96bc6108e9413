//! Finds a set's formula, by solving its equations at three points and taking differences.

use std::ops::{Mul, Sub};

use super::{Condition, Entry, Formulas, FreeOffer, Linear, Part};
use crate::solve::dispatch::offer::Offer;
use crate::solve::dispatch::problem::{Problem, Solution};
use crate::solve::dispatch::shortcut::check::{SlackVisitor, visit};
use crate::solve::dispatch::shortcut::equations::Equations;
use crate::solve::dispatch::shortcut::memory::Number;
use crate::solve::dispatch::shortcut::outline::Outline;
use crate::solve::dispatch::shortcut::status::Status;
use crate::solve::dispatch::shortcut::violation::Violation;
use crate::solve::dispatch::tolerances::SURE_SLACK;

/// How far apart the points are. A power of two, so that dividing by it is exact.
const STRIDE_MW: f64 = 1024.0;

#[derive(Clone, Copy, PartialEq)]
enum Sample {
    Zero,
    Demand,
    Load,
}

impl<T: Copy + Sub<Output = T> + Mul<f64, Output = T>> Linear<T> {
    fn take(&mut self, sample: Sample, value: T) {
        match sample {
            Sample::Zero => self.at_zero = value,
            Sample::Demand => self.per_demand = (value - self.at_zero) * (1.0 / STRIDE_MW),
            Sample::Load => self.per_load = (value - self.at_zero) * (1.0 / STRIDE_MW),
        }
    }
}

impl Linear {
    fn always_holds(&self) -> bool {
        self.per_demand == 0.0 && self.per_load == 0.0 && self.at_zero > SURE_SLACK
    }
}

/// Notes each slack. Conditions come in the same order at every point.
struct SlackRecorder<'a> {
    sample: Sample,
    parts: &'a mut [Part],
    conditions: &'a mut Vec<Condition>,
    market: usize,
    next: usize,
}

impl SlackVisitor for SlackRecorder<'_> {
    fn enter(&mut self, market: usize, _margin: f64) {
        (self.market, self.parts[market].conditions) = (market, self.next..self.next);
    }

    fn slack(
        &mut self,
        slack: f64,
        violation: Violation,
        offer: Option<(usize, &Offer)>,
    ) -> Result<(), Violation> {
        if self.sample == Sample::Zero {
            let offer = offer.map(|(place, _)| place as u32);
            self.conditions.push(Condition { slack: Linear::default(), violation, offer });
        }
        self.conditions[self.next].slack.take(self.sample, slack);
        self.next += 1;
        self.parts[self.market].conditions.end = self.next;
        Ok(())
    }

    fn free(&mut self, _: &Offer, _: f64, _: Violation) -> Result<(), Violation> {
        Ok(())
    }
}

impl Formulas {
    /// `equations` has the set's freedoms, and `solution` all that it holds.
    #[inline(never)]
    pub fn derive(
        &mut self,
        set: Number,
        given: (&Problem, &[Status], &[Vec<Outline>]),
        equations: &mut Equations,
        solution: &mut Solution,
    ) {
        if self.conditions.len().max(self.offers.len()) + self.size > self.conditions.capacity() {
            self.forget();
        }
        let first = self.parts.len();
        let entry =
            self.sample_thrice(given, equations, solution).map(|()| Entry::At(first as u32));
        (self.entries[usize::from(set)], self.is_empty) = (entry.unwrap_or(Entry::Lacking), false);
    }

    fn sample_thrice(
        &mut self,
        (problem, statuses, outlines): (&Problem, &[Status], &[Vec<Outline>]),
        equations: &mut Equations,
        solution: &mut Solution,
    ) -> Result<(), Violation> {
        let (first_part, first_condition) = (self.parts.len(), self.conditions.len());
        equations.level_ranges();
        for sample in [Sample::Zero, Sample::Demand, Sample::Load] {
            let demand_mw = if sample == Sample::Demand { STRIDE_MW } else { 0.0 };
            let load_mw = match sample {
                Sample::Zero => 0.0,
                Sample::Demand => {
                    -STRIDE_MW * equations.networks.iter().map(|own| own.rise()).sum::<f64>()
                }
                Sample::Load => STRIDE_MW,
            };
            equations.solve(load_mw, |_| demand_mw, solution)?;
            if sample == Sample::Zero {
                self.lay_out(problem, equations)?;
            }
            let parts = &mut self.parts[first_part..];
            let networks =
                solution.networks.iter().map(|own| (own.heat_price, &own.offers_mw, &own.chps[..]));
            let markets =
                [(solution.power_price, &solution.offers_mw, &[][..])].into_iter().chain(networks);
            for (part, (price, offers_mw, points)) in parts.iter_mut().zip(markets) {
                part.price.take(sample, price);
                for offer in &mut self.offers[part.offers.clone()] {
                    offer.mw.take(sample, offers_mw[offer.place]);
                }
                for (line, &point) in self.points[part.first_point..].iter_mut().zip(points) {
                    line.take(sample, point);
                }
            }
            let conditions = &mut self.conditions;
            let mut recorder =
                SlackRecorder { sample, parts, conditions, market: 0, next: first_condition };
            visit(problem, statuses, outlines, |_| 1.0, solution, &mut recorder)?;
        }
        self.drop_what_always_holds(first_part, first_condition);
        Ok(())
    }

    /// An error if a CHP unit ties with others, since its share would not be linear.
    fn lay_out(&mut self, problem: &Problem, equations: &Equations) -> Result<(), Violation> {
        let chps = [0].into_iter().chain(problem.networks.iter().map(|side| side.chps.len()));
        for (market, chps) in [&equations.power].into_iter().chain(&equations.networks).zip(chps) {
            let start = self.offers.len();
            for (unit, is_tied) in market.free_units() {
                let violation = Violation::of_unit(market.first_unit + unit);
                match unit.checked_sub(chps) {
                    Some(place) => self.offers.push(FreeOffer {
                        mw: Linear::default(),
                        place,
                        is_tied,
                        violation,
                    }),
                    None if is_tied => return Err(Violation::SINGULAR),
                    None => {}
                }
            }
            self.parts.push(Part {
                rise: market.rise(),
                offers: start..self.offers.len(),
                is_tied: self.offers[start..].iter().any(|offer| offer.is_tied),
                first_point: self.points.len(),
                ..Part::default()
            });
            self.points.resize(self.points.len() + chps, Default::default());
        }
        Ok(())
    }

    fn drop_what_always_holds(&mut self, first_part: usize, mut kept: usize) {
        for part in &mut self.parts[first_part..] {
            let start = kept;
            for index in part.conditions.clone() {
                self.conditions[kept] = self.conditions[index];
                kept += usize::from(!self.conditions[kept].slack.always_holds());
            }
            part.conditions = start..kept;
        }
        self.conditions.truncate(kept);
    }
}
