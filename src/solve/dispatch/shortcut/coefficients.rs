//! Whether a step differs from the one before in more than demands and the limits of linear offers.

use super::outline::Outline;
use crate::solve::dispatch::offer::{HeatOffer, Offer};
use crate::solve::dispatch::problem::{ChpCost, ChpOffer, Problem};
use crate::solve::dispatch::stamped::Stamp;

#[derive(Debug)]
pub(super) struct Coefficients {
    /// By network and CHP unit.
    pub outlines: Vec<Vec<Outline>>,
    offers: Vec<OfferCoefficients>,
    networks: Vec<NetworkCoefficients>,
}

#[derive(Debug)]
struct NetworkCoefficients {
    chps: Vec<ChpCoefficients>,
    /// Of the list that they were last taken from or compared with.
    stamp: Stamp,
    offers: Vec<(OfferCoefficients, [f64; 2])>,
}

type ChpCoefficients = ([[f64; 2]; 5], Option<usize>);

#[derive(Debug, Clone, Copy)]
struct OfferCoefficients(Offer);

impl OfferCoefficients {
    #[inline(always)]
    fn compare(&self, offer: &Offer, difference: &mut Difference) {
        difference.add([self.0.quadratic, self.0.linear], [offer.quadratic, offer.linear]);
        if self.0.quadratic.to_bits() != 0 {
            difference.add(self.0.range_mw(), offer.range_mw());
        }
    }
}

/// The bits in which any of some pairs of numbers differ. It takes no branch.
#[derive(Default)]
struct Difference([u64; 2]);

impl Difference {
    #[inline(always)]
    fn add(&mut self, one: [f64; 2], other: [f64; 2]) {
        self.0 = std::array::from_fn(|i| self.0[i] | (one[i].to_bits() ^ other[i].to_bits()));
    }
}

impl Coefficients {
    pub fn new(problem: &Problem) -> Self {
        let outlines = problem.networks.iter().map(|side| side.chps.iter().map(Outline::new));
        let networks = problem.networks.iter().map(|side| NetworkCoefficients {
            chps: side.chps.iter().map(chp_coefficients).collect(),
            stamp: side.chps.stamp(),
            offers: side.offers.iter().map(heat_coefficients).collect(),
        });
        Self {
            outlines: outlines.map(Iterator::collect).collect(),
            offers: problem.power.offers.iter().copied().map(OfferCoefficients).collect(),
            networks: networks.collect(),
        }
    }

    /// Takes on the problem's coefficients, and returns whether it had them already.
    #[inline(always)]
    pub fn follow(&mut self, problem: &Problem) -> bool {
        let mut difference = Difference::default();
        for (own, offer) in self.offers.iter().zip(&problem.power.offers) {
            own.compare(offer, &mut difference);
        }
        for (own, side) in self.networks.iter_mut().zip(&problem.networks) {
            if own.stamp != side.chps.stamp() {
                own.stamp = side.chps.stamp();
                for ((pairs, piece), chp) in own.chps.iter().zip(&side.chps) {
                    difference.0[0] |= u64::from(*piece != chp.piece);
                    pairs
                        .iter()
                        .zip(chp_coefficients(chp).0)
                        .for_each(|(&own, now)| difference.add(own, now));
                }
            }
            for ((own, weights), heat) in own.offers.iter().zip(&side.offers) {
                own.compare(&heat.offer, &mut difference);
                difference.add(*weights, heat_coefficients(heat).1);
            }
        }
        let is_same = difference.0 == [0; 2];
        if !is_same {
            self.take(problem);
        }
        is_same
    }

    #[inline(never)]
    fn take(&mut self, problem: &Problem) {
        self.offers.iter_mut().zip(&problem.power.offers).for_each(|(own, offer)| own.0 = *offer);
        let networks = self.networks.iter_mut().zip(&mut self.outlines);
        for ((own, outlines), side) in networks.zip(&problem.networks) {
            own.offers
                .iter_mut()
                .zip(&side.offers)
                .for_each(|(own, heat)| *own = heat_coefficients(heat));
            for ((own, outline), chp) in own.chps.iter_mut().zip(outlines).zip(&side.chps) {
                *own = chp_coefficients(chp);
                outline.fit(chp);
            }
        }
    }
}

#[inline(always)]
fn chp_coefficients(ChpOffer { limits, piece, cost, delivery, .. }: &ChpOffer) -> ChpCoefficients {
    let ChpCost { p2, p, ph, h2, h } = *cost;
    let (least, most) = (limits.min_power_mw, limits.max_power_mw);
    ([[limits.scale, least], [most, limits.max_heat_mw], [p2, p], [ph, h2], [h, *delivery]], *piece)
}

#[inline(always)]
fn heat_coefficients(heat: &HeatOffer) -> (OfferCoefficients, [f64; 2]) {
    (OfferCoefficients(heat.offer), [heat.delivery, heat.power_per_heat])
}
