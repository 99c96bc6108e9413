//! Which limits hold each unit. One status for each unit is an active set.
//!
//! Units are counted in one order: the power offers, then each network's CHP units and offers.

use super::outline::Outline;
use crate::solve::dispatch::offer::Offer;
use crate::solve::dispatch::problem::{Problem, Solution};
use crate::solve::dispatch::tolerances::AT_LIMIT_MW;
use crate::solve::region::Point;

/// Limits and faces are numbered alike. An offer takes any but the first two to mean free.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Status(u16);

/// Where a CHP unit is, by the sides of its outline.
pub(super) enum Face {
    Corner(usize),
    Edge(usize),
    Inside,
}

impl Status {
    pub const AT_MIN: Self = Self(0);
    pub const AT_MAX: Self = Self(1);
    pub const FREE: Self = Self(u16::MAX);

    #[inline(always)]
    pub fn face(self) -> Face {
        match self {
            Self::FREE => Face::Inside,
            Self(code) if code & 1 == 0 => Face::Corner(usize::from(code >> 1)),
            Self(code) => Face::Edge(usize::from(code >> 1)),
        }
    }

    #[inline(always)]
    pub fn frees_offer(self) -> bool {
        self.0 > Self::AT_MAX.0
    }

    /// The limit that holds an offer, or 0. It takes no branch, which each new set would mispredict.
    #[inline(always)]
    pub fn holds_at(self, offer: &Offer) -> f64 {
        static MASKS: [[u64; 2]; 3] = [[u64::MAX, 0], [0, u64::MAX], [0, 0]];
        let [least, most] = MASKS[usize::from(self.0.min(2))];
        f64::from_bits(offer.min_mw.to_bits() & least | offer.max_mw.to_bits() & most)
    }

    pub fn code(self) -> u64 {
        self.0.into()
    }

    /// An offer that is closed now takes the side that it would take if it opened.
    fn of_offer(offer: &Offer, mw: f64, price: f64) -> Self {
        match (mw - offer.min_mw <= AT_LIMIT_MW, offer.max_mw - mw <= AT_LIMIT_MW) {
            (false, false) => Self::FREE,
            (true, false) => Self::AT_MIN,
            (true, true) if price <= offer.linear => Self::AT_MIN,
            (_, true) => Self::AT_MAX,
        }
    }

    fn of_chp(outline: &Outline, point: Point) -> Self {
        for (side, code) in outline.sides.iter().zip((0..u16::MAX).step_by(2)) {
            let offset = point - side.corner;
            if side.along.cross(offset).abs() <= AT_LIMIT_MW {
                let mw = offset.heat.abs() + offset.power.abs();
                if mw <= AT_LIMIT_MW {
                    return Self(code);
                } else if mw < side.length_mw - AT_LIMIT_MW {
                    return Self(code + 1);
                }
            }
        }
        Self::FREE
    }
}

pub(super) fn count(problem: &Problem) -> usize {
    let heat = problem.networks.iter().map(|side| side.chps.len() + side.offers.len());
    problem.power.offers.len() + heat.sum::<usize>()
}

/// The active set of a solution.
pub(super) fn read(
    problem: &Problem,
    solution: &Solution,
    outlines: &[Vec<Outline>],
    statuses: &mut Vec<Status>,
) {
    let power_price = solution.power_price;
    let offers = problem.power.offers.iter().zip(&solution.offers_mw);
    statuses.clear();
    statuses.extend(offers.map(|(offer, &mw)| Status::of_offer(offer, mw, power_price)));
    for ((side, answer), outlines) in problem.networks.iter().zip(&solution.networks).zip(outlines)
    {
        let chps = outlines.iter().zip(&answer.chps);
        statuses.extend(chps.map(|(outline, &point)| Status::of_chp(outline, point)));
        statuses.extend(side.offers.iter().zip(&answer.offers_mw).map(|(heat, &mw)| {
            Status::of_offer(&heat.offer, mw, heat.price_at(answer.heat_price, power_price))
        }));
    }
}
