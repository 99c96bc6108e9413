//! Whether a step differs from the one before in more than demands and the limits of linear offers.

use super::outline::Outline;
use crate::dispatch::problem::{ChpCost, ChpOffer, HeatOffer, Offer, Problem};

#[derive(Debug)]
pub(super) struct Terms {
    /// By network and CHP unit.
    pub outlines: Vec<Vec<Outline>>,
    offers: Vec<OfferTerms>,
    networks: Vec<NetworkTerms>,
}

#[derive(Debug)]
struct NetworkTerms {
    chps: Vec<([f64; 10], Option<usize>)>,
    offers: Vec<(OfferTerms, [f64; 2])>,
}

#[derive(Debug, Clone, Copy)]
struct OfferTerms(Offer);

impl OfferTerms {
    #[inline(always)]
    fn are_those_of(&self, offer: &Offer) -> bool {
        let costs = |offer: &Offer| [offer.quadratic, offer.linear];
        is_alike(&costs(&self.0), &costs(offer))
            && (offer.quadratic.to_bits() == 0 || is_alike(&self.0.range_mw(), &offer.range_mw()))
    }
}

impl Terms {
    pub fn new(problem: &Problem) -> Self {
        let outlines = problem.networks.iter().map(|side| side.chps.iter().map(Outline::new));
        let networks = problem.networks.iter().map(|side| NetworkTerms {
            chps: side.chps.iter().map(chp_terms).collect(),
            offers: side.offers.iter().map(heat_terms).collect(),
        });
        Self {
            outlines: outlines.map(Iterator::collect).collect(),
            offers: problem.power.offers.iter().copied().map(OfferTerms).collect(),
            networks: networks.collect(),
        }
    }

    #[inline]
    pub fn are_those_of(&self, problem: &Problem) -> bool {
        let is_same_chp = |((numbers, piece), chp): (&([f64; 10], _), &ChpOffer)| {
            is_alike(numbers, &chp_terms(chp).0) && *piece == chp.piece
        };
        let is_same_heat = |((own, weights), heat): (&(OfferTerms, _), &HeatOffer)| {
            own.are_those_of(&heat.offer) && is_alike(weights, &heat_terms(heat).1)
        };
        self.offers.iter().zip(&problem.power.offers).all(|(own, offer)| own.are_those_of(offer))
            && self.networks.iter().zip(&problem.networks).all(|(own, side)| {
                own.chps.iter().zip(&side.chps).all(is_same_chp)
                    && own.offers.iter().zip(&side.offers).all(is_same_heat)
            })
    }

    pub fn take(&mut self, problem: &Problem) {
        self.offers.iter_mut().zip(&problem.power.offers).for_each(|(own, offer)| own.0 = *offer);
        let networks = self.networks.iter_mut().zip(&mut self.outlines);
        for ((own, outlines), side) in networks.zip(&problem.networks) {
            own.offers.iter_mut().zip(&side.offers).for_each(|(own, heat)| *own = heat_terms(heat));
            for ((own, outline), chp) in own.chps.iter_mut().zip(outlines).zip(&side.chps) {
                *own = chp_terms(chp);
                outline.fit(chp);
            }
        }
    }
}

#[inline(always)]
fn chp_terms(
    ChpOffer { limits, piece, cost, delivery, .. }: &ChpOffer,
) -> ([f64; 10], Option<usize>) {
    let ChpCost { p2, p, ph, h2, h } = *cost;
    let (least, most) = (limits.min_power_mw, limits.max_power_mw);
    ([limits.scale, least, most, limits.max_heat_mw, p2, p, ph, h2, h, *delivery], *piece)
}

#[inline(always)]
fn heat_terms(heat: &HeatOffer) -> (OfferTerms, [f64; 2]) {
    (OfferTerms(heat.offer), [heat.delivery, heat.power_per_heat])
}

/// To the bit, and without branches.
#[inline(always)]
fn is_alike<const N: usize>(one: &[f64; N], other: &[f64; N]) -> bool {
    (0..N).fold(0, |bits, i| bits | (one[i].to_bits() ^ other[i].to_bits())) == 0
}
