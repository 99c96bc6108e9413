//! Whether every unit does best at the prices. With the balances met, that proves the optimum.
//!
//! A unit must also be clear of any limit that does not hold it, and clearly gain from each that does.
//! So the amounts are the only ones, and close calls are left to the search. The prices are too,
//! unless a closed offer sets one: that is then one of a range of right prices.

use super::outline::Outline;
use super::status::{Face, Status};
use super::violation::Violation;
use crate::solve::dispatch::offer::Offer;
use crate::solve::dispatch::problem::{Problem, Solution};
use crate::solve::dispatch::tolerances::CLEAR_SHARE;
use crate::solve::region::Point;

/// Markets are counted from the power market, and a market's units from its first.
pub(super) trait SlackVisitor {
    fn enter(&mut self, market: usize, margin: f64);

    /// A price or an amount that must exceed the margin, unless it is that of a closed offer.
    fn slack(
        &mut self,
        slack: f64,
        violation: Violation,
        offer: Option<(usize, &Offer)>,
    ) -> Result<(), Violation>;

    /// An amount that must be clear of its offer's limits. The violation is that of too little.
    fn free(&mut self, offer: &Offer, mw: f64, violation: Violation) -> Result<(), Violation>;
}

/// Stops at the first condition that fails.
#[derive(Default)]
pub(super) struct Checker {
    pub margin: f64,
}

impl SlackVisitor for Checker {
    #[inline(always)]
    fn enter(&mut self, _market: usize, margin: f64) {
        self.margin = margin;
    }

    #[inline(always)]
    fn slack(
        &mut self,
        slack: f64,
        violation: Violation,
        offer: Option<(usize, &Offer)>,
    ) -> Result<(), Violation> {
        let holds = slack > self.margin || offer.is_some_and(|(_, offer)| offer.is_closed());
        if holds { Ok(()) } else { Err(violation.by(slack)) }
    }

    #[inline(always)]
    fn free(&mut self, offer: &Offer, mw: f64, violation: Violation) -> Result<(), Violation> {
        if offer.is_closed() && mw == offer.min_mw {
            return Ok(());
        }
        self.slack(mw - offer.min_mw, violation, None)?;
        self.slack(offer.max_mw - mw, violation.way(1), None)
    }
}

/// For prices and for MW alike.
#[inline(always)]
pub(super) fn margin(power_price: f64, heat_price: f64) -> f64 {
    CLEAR_SHARE * (10.0 + power_price.abs() + heat_price.abs())
}

/// Shows every condition to the visitor. `factor` gives a unit's loss factor.
#[inline]
pub(super) fn visit(
    problem: &Problem,
    statuses: &[Status],
    outlines: &[Vec<Outline>],
    factor: impl Fn(usize) -> f64,
    solution: &Solution,
    visitor: &mut impl SlackVisitor,
) -> Result<(), Violation> {
    let (power_price, mut first) = (solution.power_price, problem.power.offers.len());
    visitor.enter(0, margin(power_price, 0.0));
    let (own, offers_mw) = (&statuses[..first], &solution.offers_mw[..first]);
    for (unit, offer) in problem.power.offers.iter().enumerate() {
        let at = (offers_mw[unit], power_price * factor(unit));
        visit_offer((unit, offer), own[unit], at, Violation::of_unit(unit), visitor)?;
    }
    for (network, (side, answer)) in problem.networks.iter().zip(&solution.networks).enumerate() {
        visitor.enter(network + 1, margin(power_price, answer.heat_price));
        let count = side.chps.len();
        let (own, points) = (&statuses[first..][..count], &answer.chps[..count]);
        let outlines = &outlines[network][..count];
        for (place, chp) in side.chps.iter().enumerate() {
            let (unit, point) = (first + place, points[place]);
            let paid = Point::new(answer.heat_price * chp.delivery, power_price * factor(unit));
            let at = (point, chp.cost.gradient(point) - paid);
            visit_chp(&outlines[place], own[place].face(), at, Violation::of_unit(unit), visitor)?;
        }
        first += count;
        let count = side.offers.len();
        let (own, offers_mw) = (&statuses[first..][..count], &answer.offers_mw[..count]);
        for (place, heat) in side.offers.iter().enumerate() {
            let at = (offers_mw[place], heat.price_at(answer.heat_price, power_price));
            let violation = Violation::of_unit(first + place);
            visit_offer((place, &heat.offer), own[place], at, violation, visitor)?;
        }
        first += count;
    }
    Ok(())
}

#[inline(always)]
fn visit_offer(
    (place, offer): (usize, &Offer),
    status: Status,
    (mw, price): (f64, f64),
    violation: Violation,
    visitor: &mut impl SlackVisitor,
) -> Result<(), Violation> {
    let gain = price - offer.linear - 2.0 * offer.quadratic * mw;
    match status {
        Status::AT_MIN => visitor.slack(-gain, violation, Some((place, offer))),
        Status::AT_MAX => visitor.slack(gain, violation, Some((place, offer))),
        _ => visitor.free(offer, mw, violation),
    }
}

/// `gradient` is that of the cost less the pay. Along a unit's freedoms the equations made it 0.
#[inline(always)]
fn visit_chp(
    Outline { sides, .. }: &Outline,
    face: Face,
    (point, gradient): (Point, Point),
    violation: Violation,
    visitor: &mut impl SlackVisitor,
) -> Result<(), Violation> {
    let mut slack = |slack: f64, way: usize| visitor.slack(slack, violation.way(way), None);
    match face {
        Face::Corner(_) if sides.len() == 1 => Ok(()),
        Face::Corner(side) => {
            slack(gradient.dot(sides[side].along), 0)?;
            slack(-gradient.dot(sides[side].arriving), 1)
        }
        Face::Edge(side) => {
            let side = &sides[side];
            let gone = (point - side.corner).dot(side.along);
            slack(gone, 0)?;
            slack(side.length_mw * side.along.dot(side.along) - gone, 1)?;
            if sides.len() == 2 { Ok(()) } else { slack(side.along.cross(gradient), 2) }
        }
        Face::Inside => (sides.iter().enumerate())
            .try_for_each(|(way, side)| slack(side.along.cross(point - side.corner), way)),
    }
}
