//! A unit's ramp limit from step to step of a plan.

use crate::solve::dispatch::{Optimum, Place, Problem, Program, Solution, Step};

/// A ramp's price under this share of a token price is the solver's noise.
const NOISE_TOKENS: f64 = 0.1;
/// How far a unit's price rises over one ramp's width, as a share of the ramp's price.
const STIFFNESS: f64 = 0.05;

#[derive(Debug, Clone)]
pub(crate) struct RampLink {
    pub place: Place,
    pub ramp_mw: f64,
    pub token_price: f64,
    /// By step: whether the limit ties it to the step before, which it does not if the unit's own
    /// limits change. The first step's offer has the limit in it already.
    pub holds: Vec<bool>,
}

/// A cost that makes a unit move early for a ramp to come. It is in no reported cost.
#[derive(Debug, Clone, Copy)]
pub(crate) struct RampPrice {
    place: Place,
    quadratic: f64,
    linear: f64,
}

impl RampPrice {
    pub fn add_to(&self, problem: &mut Problem) {
        if let Some(offer) = problem.offer_mut(self.place) {
            offer.quadratic += self.quadratic;
            offer.linear += self.linear;
        } else if let Place::Chp { network, chp } = self.place {
            let cost = &mut problem.networks[network].chps[chp].cost;
            cost.p2 += self.quadratic;
            cost.p += self.linear;
        }
    }
}

pub(super) struct Posed<'a> {
    link: &'a RampLink,
    /// By step: the row that ties the next step to it.
    rows: Vec<Option<usize>>,
}

impl RampLink {
    pub(super) fn pose(&self, program: &mut Program, steps: &[Step]) -> Posed<'_> {
        let tie = |t: usize| {
            let (now, next) =
                (steps[t].variable(self.place)?, steps.get(t + 1)?.variable(self.place)?);
            self.holds[t + 1].then(|| {
                let change = program.variable(0.0);
                program.between(vec![(change, 1.0)], -self.ramp_mw, self.ramp_mw);
                program.equal(vec![(next, 1.0), (now, -1.0), (change, -1.0)], 0.0)
            })
        };
        Posed { link: self, rows: (0..steps.len()).map(tie).collect() }
    }
}

impl Posed<'_> {
    pub fn read(&self, optimum: &Optimum, solutions: &[Solution]) -> Vec<RampPrice> {
        let RampLink { place, ramp_mw, token_price, .. } = *self.link;
        let read = |(row, solution): (&Option<usize>, &Solution)| {
            let price = row
                .map(|row| optimum.prices[row])
                .filter(|price| price.abs() > NOISE_TOKENS * token_price)
                .unwrap_or(0.0);
            // The price alone would leave a linear unit tied; the curve picks the planned output.
            let slope = STIFFNESS * price.abs() / ramp_mw.max(1e-3);
            RampPrice {
                place,
                quadratic: slope / 2.0,
                linear: price - slope * solution.mw_at(place),
            }
        };
        self.rows.iter().zip(solutions).map(read).collect()
    }
}
