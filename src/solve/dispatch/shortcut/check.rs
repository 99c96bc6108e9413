//! Whether every unit does best at the prices. With the balances met, that proves the optimum.
//!
//! A unit must also be clear of any limit that does not hold it, and clearly gain from each that does.
//! So the amounts are the only ones, and close calls are left to the search. The prices are too,
//! unless a closed offer sets one: that is then one of a range of right prices.

use super::Fault;
use super::outline::Outline;
use super::stance::{Face, Stance};
use crate::solve::dispatch::offer::Offer;
use crate::solve::dispatch::problem::{Problem, Solution};
use crate::solve::dispatch::tolerances::CLEAR_SHARE;
use crate::solve::region::Point;

/// Markets are counted from the power market, and a market's units from its first.
pub(super) trait Inspector {
    fn enter(&mut self, market: usize, margin: f64);

    /// A price or an amount that must exceed the margin, unless it is that of a closed offer.
    fn slack(
        &mut self,
        slack: f64,
        fault: Fault,
        offer: Option<(usize, &Offer)>,
    ) -> Result<(), Fault>;

    /// An amount that must be clear of its offer's limits. The fault is that of too little.
    fn free(&mut self, offer: &Offer, mw: f64, fault: Fault) -> Result<(), Fault>;
}

/// Stops at the first condition that fails.
#[derive(Default)]
pub(super) struct Judge {
    pub margin: f64,
}

impl Inspector for Judge {
    #[inline(always)]
    fn enter(&mut self, _market: usize, margin: f64) {
        self.margin = margin;
    }

    #[inline(always)]
    fn slack(
        &mut self,
        slack: f64,
        fault: Fault,
        offer: Option<(usize, &Offer)>,
    ) -> Result<(), Fault> {
        let holds = slack > self.margin || offer.is_some_and(|(_, offer)| offer.is_closed());
        if holds { Ok(()) } else { Err(fault.by(slack)) }
    }

    #[inline(always)]
    fn free(&mut self, offer: &Offer, mw: f64, fault: Fault) -> Result<(), Fault> {
        if offer.is_closed() && mw == offer.min_mw {
            return Ok(());
        }
        self.slack(mw - offer.min_mw, fault, None)?;
        self.slack(offer.max_mw - mw, fault.way(1), None)
    }
}

/// For prices and for MW alike.
#[inline(always)]
pub(super) fn margin(power_price: f64, heat_price: f64) -> f64 {
    CLEAR_SHARE * (10.0 + power_price.abs() + heat_price.abs())
}

/// Shows every condition to the inspector. `factor` gives a unit's loss factor.
#[inline]
pub(super) fn inspect(
    problem: &Problem,
    stances: &[Stance],
    outlines: &[Vec<Outline>],
    factor: impl Fn(usize) -> f64,
    solution: &Solution,
    inspector: &mut impl Inspector,
) -> Result<(), Fault> {
    let (power_price, mut first) = (solution.power_price, problem.power.offers.len());
    inspector.enter(0, margin(power_price, 0.0));
    let (own, offers_mw) = (&stances[..first], &solution.offers_mw[..first]);
    for (unit, offer) in problem.power.offers.iter().enumerate() {
        let at = (offers_mw[unit], power_price * factor(unit));
        inspect_offer((unit, offer), own[unit], at, Fault::of_unit(unit), inspector)?;
    }
    for (network, (side, answer)) in problem.networks.iter().zip(&solution.networks).enumerate() {
        inspector.enter(network + 1, margin(power_price, answer.heat_price));
        let count = side.chps.len();
        let (own, points) = (&stances[first..][..count], &answer.chps[..count]);
        let outlines = &outlines[network][..count];
        for (place, chp) in side.chps.iter().enumerate() {
            let (unit, point) = (first + place, points[place]);
            let paid = Point::new(answer.heat_price * chp.delivery, power_price * factor(unit));
            let at = (point, chp.cost.gradient(point) - paid);
            inspect_chp(&outlines[place], own[place].face(), at, Fault::of_unit(unit), inspector)?;
        }
        first += count;
        let count = side.offers.len();
        let (own, offers_mw) = (&stances[first..][..count], &answer.offers_mw[..count]);
        for (place, heat) in side.offers.iter().enumerate() {
            let at = (offers_mw[place], heat.price_at(answer.heat_price, power_price));
            let fault = Fault::of_unit(first + place);
            inspect_offer((place, &heat.offer), own[place], at, fault, inspector)?;
        }
        first += count;
    }
    Ok(())
}

#[inline(always)]
fn inspect_offer(
    (place, offer): (usize, &Offer),
    stance: Stance,
    (mw, price): (f64, f64),
    fault: Fault,
    inspector: &mut impl Inspector,
) -> Result<(), Fault> {
    let gain = price - offer.linear - 2.0 * offer.quadratic * mw;
    match stance {
        Stance::LEAST => inspector.slack(-gain, fault, Some((place, offer))),
        Stance::MOST => inspector.slack(gain, fault, Some((place, offer))),
        _ => inspector.free(offer, mw, fault),
    }
}

/// `gradient` is that of the cost less the pay. Along a unit's freedoms the equations made it 0.
#[inline(always)]
fn inspect_chp(
    Outline { sides, .. }: &Outline,
    face: Face,
    (point, gradient): (Point, Point),
    fault: Fault,
    inspector: &mut impl Inspector,
) -> Result<(), Fault> {
    let mut slack = |slack: f64, way: usize| inspector.slack(slack, fault.way(way), None);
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
