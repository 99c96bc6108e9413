//! The electricity control centre: moves the power price until power balances. It reaches a heat
//! network through [`HeatCentre`], and in no other way.

mod losses;
mod market;

use super::curve::Curve;
use super::messages::HeatCentre;
use super::problem::PowerSide;
use super::search::{Guess, Precision};
use super::stop::Stop;
use super::tolerances::{POWER_BALANCE_SHARE, POWER_PRICE_MARGIN};
use losses::LossState;
use market::{Market, RoundLog};

#[derive(Debug)]
pub(super) struct Ecc {
    market: Market,
    losses: Option<LossState>,
}

impl Ecc {
    pub fn new(side: &PowerSide, tolerance_mw: f64, trace: bool) -> Self {
        let precision = Precision {
            balance_mw: tolerance_mw * POWER_BALANCE_SHARE,
            relative_margin: POWER_PRICE_MARGIN,
            price_scale: 1.0,
        };
        let log = RoundLog { count: 0, trace: trace.then(Vec::new) };
        let curves = vec![Curve::default(); side.offers.len()];
        Self {
            market: Market { curves, last: Guess::COLD, precision, log },
            losses: side.losses.as_ref().map(LossState::new),
        }
    }

    pub fn forget(&mut self) {
        self.market.last = Guess::COLD;
        self.losses.iter_mut().for_each(LossState::forget);
    }

    pub fn log(&mut self) -> &mut RoundLog {
        &mut self.market.log
    }

    /// Clears one step: settles with the centres, writes the amount of each own offer, and
    /// returns the power price.
    #[inline]
    pub fn clear(
        &mut self,
        side: &PowerSide,
        centres: &mut [impl HeatCentre],
        offers_mw: &mut [f64],
    ) -> Result<f64, Stop> {
        for (curve, offer) in self.market.curves.iter_mut().zip(&side.offers) {
            *curve = Curve::new(offer, 1.0);
        }
        let root = match (&side.losses, &mut self.losses) {
            (Some(losses), Some(state)) => state.clear(&mut self.market, side, losses, centres)?,
            _ => self.market.clear(centres, false, |_, _, _, _| side.load_mw)?,
        };
        for (mw, curve) in offers_mw.iter_mut().zip(&self.market.curves) {
            *mw = root.quantity(curve);
        }
        if let (Some(losses), Some(state)) = (&side.losses, &self.losses) {
            state.write_listed(losses, offers_mw);
        }
        for (mw, offer) in offers_mw.iter_mut().zip(&side.offers) {
            *mw = offer.limit(*mw);
        }
        centres.iter_mut().for_each(|centre| centre.settle(&root.blend));
        Ok(root.guess.price)
    }
}
