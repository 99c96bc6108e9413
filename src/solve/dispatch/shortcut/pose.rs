//! From an active set to what it holds, and the ways in which it leaves units free to move.

use super::equations::{Equations, Freedom, Market};
use super::outline::Outline;
use super::status::{Face, Status};
use super::violation::Violation;
use crate::solve::dispatch::offer::Offer;
use crate::solve::dispatch::problem::{ChpOffer, Problem, Solution};
use crate::solve::dispatch::tolerances::FLAT_SHARE;
use crate::solve::region::Point;

/// Puts each offer at the limit that holds it, or at 0. Returns the load that this leaves, and
/// writes the demand that it leaves in each network.
#[inline(always)]
pub(super) fn hold_offers(
    problem: &Problem,
    statuses: &[Status],
    demands_mw: &mut [f64],
    solution: &mut Solution,
) -> f64 {
    let (offers, mut load_mw) = (&problem.power.offers, problem.power.load_mw);
    let (own, mut statuses) = statuses.split_at(offers.len());
    for ((offer, &status), mw) in offers.iter().zip(own).zip(&mut solution.offers_mw[..own.len()]) {
        *mw = status.holds_at(offer);
        load_mw -= *mw;
    }
    for (network, side) in problem.networks.iter().enumerate() {
        let (own, mut demand_mw);
        ((own, statuses), demand_mw) =
            (statuses[side.chps.len()..].split_at(side.offers.len()), side.demand_mw);
        let offers_mw = &mut solution.networks[network].offers_mw[..own.len()];
        for ((heat, &status), mw) in side.offers.iter().zip(own).zip(offers_mw) {
            *mw = status.holds_at(&heat.offer);
            demand_mw -= heat.delivery * *mw;
            load_mw += heat.power_per_heat * *mw;
        }
        demands_mw[network] = demand_mw;
    }
    load_mw
}

/// Lists the freedoms, and puts each CHP unit where it is held or where its freedoms start.
#[inline]
pub(super) fn find_freedoms(
    problem: &Problem,
    statuses: &[Status],
    outlines: &[Vec<Outline>],
    equations: &mut Equations,
    solution: &mut Solution,
) -> Result<(), Violation> {
    let Equations { power, networks, .. } = equations;
    power.freedoms.clear();
    power.held_mw = 0.0;
    for (unit, (offer, &status)) in problem.power.offers.iter().zip(statuses).enumerate() {
        if status.frees_offer() {
            power.free_offer(offer, Point::new(0.0, 1.0), 0.0, unit);
        }
    }
    for (network, (side, market)) in problem.networks.iter().zip(networks).enumerate() {
        let chps = side.chps.len();
        let (chp_statuses, offer_statuses) = statuses[market.first_unit..].split_at(chps);
        let (points, outlines) =
            (&mut solution.networks[network].chps[..chps], &outlines[network][..chps]);
        market.freedoms.clear();
        market.held_mw = 0.0;
        for (unit, chp) in side.chps.iter().enumerate() {
            points[unit] =
                (market.place_chp(chp, &outlines[unit], chp_statuses[unit].face(), unit))
                    .ok_or(Violation::SINGULAR)?;
            market.held_mw += chp.delivery * points[unit].heat;
            power.held_mw += points[unit].power;
        }
        for (place, (heat, &status)) in side.offers.iter().zip(offer_statuses).enumerate() {
            if status.frees_offer() {
                let along = Point::new(1.0, -heat.power_per_heat);
                market.free_offer(&heat.offer, along, heat.delivery, chps + place);
            }
        }
    }
    Ok(())
}

impl Market {
    #[inline(always)]
    fn free_offer(&mut self, offer: &Offer, along: Point, delivery: f64, unit: usize) {
        let (cost, range_mw) = ([offer.linear, 2.0 * offer.quadratic], offer.range_mw());
        self.freedoms.push(Freedom::new(unit, along, delivery, cost, range_mw));
    }

    /// None if the outline has no such face.
    #[inline(always)]
    fn place_chp(
        &mut self,
        chp: &ChpOffer,
        outline: &Outline,
        face: Face,
        unit: usize,
    ) -> Option<Point> {
        let cost = &chp.cost;
        let mut free = |from: Point, along: Point, range_mw: [f64; 2]| {
            let apart = cost.h2 * along.heat * along.heat + cost.p2 * along.power * along.power;
            let stiffness = 2.0 * (apart + cost.ph * along.heat * along.power);
            let stiffness = if stiffness > FLAT_SHARE * apart { stiffness } else { 0.0 };
            let cost = [cost.gradient(from).dot(along), stiffness];
            self.freedoms.push(Freedom::new(unit, along, chp.delivery, cost, range_mw));
        };
        match face {
            Face::Corner(side) => Some(outline.sides.get(side)?.corner),
            Face::Edge(side) => {
                let side = outline.sides.get(side)?;
                free(side.corner, side.along, [0.0, side.length_mw]);
                Some(side.corner)
            }
            Face::Inside => {
                // Along either of these, the marginal cost along the other stays as it is.
                let shear = if cost.h2 > 0.0 { -cost.ph / (2.0 * cost.h2) } else { 0.0 };
                free(Point::default(), Point::new(1.0, 0.0), Freedom::NO_RANGE);
                free(Point::default(), Point::new(shear, 1.0), Freedom::NO_RANGE);
                Some(Point::default())
            }
        }
    }
}
