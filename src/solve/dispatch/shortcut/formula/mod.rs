//! An active set's answer and conditions in closed form, which hold while the coefficients stay the same.
//!
//! In a network, each is linear in two numbers: the heat demand that the held offers leave, and the
//! load that they leave, to which each network's demand adds by its `rise`. So three solves slope all.

use std::ops::{Add, Mul, Range};

use super::check::{Checker, SlackVisitor, margin};
use super::equations::Share;
use super::memory::{MOST_SETS, Number};
use super::violation::Violation;
use crate::solve::dispatch::offer::Offer;
use crate::solve::dispatch::problem::{Problem, Solution};
use crate::solve::region::Point;

mod derive;

/// The lists have room for this many formulas of the greatest size, and so for more of the usual.
const ROOM: usize = 96;

#[derive(Debug, Clone, Copy, Default)]
struct Linear<T = f64> {
    at_zero: T,
    per_demand: T,
    per_load: T,
}

impl<T: Copy + Add<Output = T> + Mul<f64, Output = T>> Linear<T> {
    #[inline(always)]
    fn at(&self, [demand_mw, load_mw]: [f64; 2]) -> T {
        self.at_zero + self.per_demand * demand_mw + self.per_load * load_mw
    }
}

/// A slack that must be clear of zero, unless the offer in this place is closed.
#[derive(Debug, Clone, Copy)]
struct Condition {
    slack: Linear,
    violation: Violation,
    offer: Option<u32>,
}

#[derive(Debug, Clone, Copy)]
struct FreeOffer {
    /// Of offers that tie, only the sum counts.
    mw: Linear,
    place: usize,
    is_tied: bool,
    violation: Violation,
}

/// What a formula says of one market.
#[derive(Debug, Clone, Default)]
struct Part {
    price: Linear,
    /// The rise of its price with the power price.
    rise: f64,
    conditions: Range<usize>,
    offers: Range<usize>,
    is_tied: bool,
    first_point: usize,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Entry {
    Unknown,
    /// The set has none, and must be solved each time.
    Lacking,
    /// The place of its part for the power market. The networks' follow.
    At(u32),
}

#[derive(Debug)]
pub(super) struct Formulas {
    entries: [Entry; MOST_SETS],
    parts: Vec<Part>,
    conditions: Vec<Condition>,
    offers: Vec<FreeOffer>,
    /// Of each CHP unit.
    points: Vec<Linear<Point>>,
    /// The most that one formula takes of `conditions`, which is no less than of the other lists.
    size: usize,
    is_empty: bool,
}

impl Formulas {
    pub fn sized_for(problem: &Problem) -> Self {
        let sides = || problem.networks.iter();
        let chps = || sides().flat_map(|side| &side.chps);
        let offers =
            problem.power.offers.len() + sides().map(|side| side.offers.len()).sum::<usize>();
        let size = offers + chps().map(|chp| chp.region.most_corners()).sum::<usize>();
        Self {
            entries: [Entry::Unknown; MOST_SETS],
            parts: Vec::with_capacity(MOST_SETS * (problem.networks.len() + 1)),
            conditions: Vec::with_capacity(ROOM * size),
            offers: Vec::with_capacity(ROOM * size),
            points: Vec::with_capacity(MOST_SETS * chps().count()),
            size,
            is_empty: true,
        }
    }

    #[inline]
    pub fn forget(&mut self) {
        if !std::mem::replace(&mut self.is_empty, true) {
            self.entries.fill(Entry::Unknown);
            self.parts.clear();
            self.conditions.clear();
            self.offers.clear();
            self.points.clear();
        }
    }

    #[inline(always)]
    pub fn entry(&self, set: Number) -> Entry {
        self.entries[usize::from(set)]
    }

    /// Completes a solution whose offers are held, if every condition holds.
    #[inline(always)]
    pub fn apply(
        &self,
        first: u32,
        problem: &Problem,
        (mut load_mw, demands_mw): (f64, &[f64]),
        solution: &mut Solution,
    ) -> Result<(), Violation> {
        let count = demands_mw.len();
        let (power, parts) =
            (&self.parts[first as usize], &self.parts[first as usize + 1..][..count]);
        let (sides, answers) = (&problem.networks[..count], &mut solution.networks[..count]);
        for network in 0..count {
            load_mw += parts[network].rise * demands_mw[network];
        }
        let (power_price, offers) = (power.price.at([0.0, load_mw]), &problem.power.offers);
        let checker = Checker { margin: margin(power_price, 0.0) };
        self.settle(
            power,
            [0.0, load_mw],
            checker,
            |place| &offers[place],
            &mut solution.offers_mw,
        )?;
        for network in 0..count {
            let (part, answer, offers) =
                (&parts[network], &mut answers[network], &sides[network].offers);
            let left = [demands_mw[network], load_mw];
            answer.heat_price = part.price.at(left);
            let checker = Checker { margin: margin(power_price, answer.heat_price) };
            self.settle(part, left, checker, |place| &offers[place].offer, &mut answer.offers_mw)?;
        }
        solution.power_price = power_price;
        for network in 0..count {
            let left = [demands_mw[network], load_mw];
            // A loop that may end early is not vectorised, which would take longer for a few units.
            for (point, place) in answers[network].chps.iter_mut().zip(parts[network].first_point..)
            {
                *point = self.points.get(place).ok_or(Violation::SINGULAR)?.at(left);
            }
        }
        Ok(())
    }

    /// Writes one market's free offers, and checks them and its conditions.
    #[inline(always)]
    fn settle<'a>(
        &self,
        part: &Part,
        left: [f64; 2],
        mut checker: Checker,
        offer: impl Fn(usize) -> &'a Offer,
        offers_mw: &mut [f64],
    ) -> Result<(), Violation> {
        let free = &self.offers[part.offers.clone()];
        let tie = part.is_tied.then(|| {
            let tied = || free.iter().filter(|own| own.is_tied);
            let mw = tied().map(|own| own.mw.at(left)).sum();
            Share::new(mw, tied().map(|own| offer(own.place).range_mw()))
        });
        for own in free {
            let offer = offer(own.place);
            offers_mw[own.place] = match &tie {
                Some(share) if own.is_tied => share.of(offer.range_mw()),
                _ => own.mw.at(left),
            };
            checker.free(offer, offers_mw[own.place], own.violation)?;
        }
        for condition in &self.conditions[part.conditions.clone()] {
            let slack = condition.slack.at(left);
            if slack > checker.margin {
                continue;
            }
            let place = condition.offer.map(|place| place as usize);
            checker.slack(slack, condition.violation, place.map(|place| (place, offer(place))))?;
        }
        Ok(())
    }
}
