//! The electricity control centre: moves the power price until power balances. It reaches a heat
//! network through [`HeatCentre`] and [`GridCentre`], and in no other way.

mod lines;
mod losses;

use super::curve::Curve;
use super::messages::{GridCentre, HeatCentre};
use super::problem::{PowerSide, Solution};
use super::search::{Aim, Hidden, Precision, Reply, Root, SLOTS, Stop, search};
use super::tolerances::{POWER_BALANCE_SHARE, POWER_PRICE_MARGIN};
use lines::Lines;
use losses::LossState;

#[derive(Debug)]
pub(super) struct Ecc {
    market: Market,
    losses: Option<LossState>,
    lines: Option<Box<Lines>>,
}

/// The centre's own offers, and what it keeps from one search to the next.
#[derive(Debug)]
struct Market {
    curves: Vec<Curve>,
    last: Aim,
    precision: Precision,
    log: RoundLog,
}

#[derive(Debug)]
pub(super) struct RoundLog {
    pub count: usize,
    /// The power price and the power residual of each round, while tracing.
    pub trace: Option<Vec<(f64, f64)>>,
}

/// The networks, which are the hidden part of the power market.
struct Rounds<'a, C, D> {
    centres: &'a mut [C],
    log: &'a mut RoundLog,
    costs: [f64; SLOTS],
    /// What supply has to meet, given the centres, the price and the slot of their plans.
    demand_mw: D,
    /// Gives up at the first sign that the price is above zero.
    non_positive: bool,
}

impl<C: HeatCentre, D: FnMut(&[C], f64, usize) -> f64> Hidden for Rounds<'_, C, D> {
    #[inline]
    fn ask(&mut self, price: f64, slot: usize) -> Result<Reply, Stop> {
        let (mut reply, mut cost) = (Reply::default(), 0.0);
        for centre in self.centres.iter_mut() {
            let quote = centre.quote(price, slot)?;
            reply.quantity += quote.power_mw;
            reply.slope += quote.slope;
            cost += quote.cost;
        }
        self.costs[slot] = cost;
        Ok(reply)
    }

    fn cost(&self, slot: usize) -> f64 {
        self.costs[slot]
    }

    #[inline]
    fn residual(&mut self, price: f64, slot: usize, supply: f64) -> Result<f64, Stop> {
        let residual = supply - (self.demand_mw)(self.centres, price, slot);
        self.log.count += 1;
        if let Some(trace) = &mut self.log.trace {
            trace.push((price, residual));
        }
        if self.non_positive && price > 0.0 && residual < 0.0 {
            return Err(Stop::PriceIsPositive);
        }
        Ok(residual)
    }
}

impl Market {
    #[inline]
    fn clear<C: HeatCentre>(
        &mut self,
        centres: &mut [C],
        non_positive: bool,
        mut demand_mw: impl FnMut(&[Curve], &[C], f64, usize) -> f64,
    ) -> Result<Root, Stop> {
        let curves = &self.curves;
        let mut rounds = Rounds {
            centres,
            log: &mut self.log,
            costs: [0.0; SLOTS],
            demand_mw: |centres: &[C], price, slot| demand_mw(curves, centres, price, slot),
            non_positive,
        };
        let root = search(curves, curves, &mut rounds, self.last, &self.precision)?;
        self.last = root.aim;
        Ok(root)
    }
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
            market: Market { curves, last: Aim::COLD, precision, log },
            losses: side.losses.as_ref().map(LossState::new),
            lines: side.grid.as_ref().map(|grid| Box::new(Lines::new(grid, tolerance_mw))),
        }
    }

    pub fn forget(&mut self) {
        self.market.last = Aim::COLD;
        self.losses.iter_mut().for_each(LossState::forget);
        self.lines.iter_mut().for_each(|lines| lines.forget());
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
        Ok(root.aim.price)
    }

    /// After [`Self::clear`]: if there are lines, brings the step within their limits.
    #[inline]
    pub fn relieve(
        &mut self,
        side: &PowerSide,
        centres: &mut [impl GridCentre],
        solution: &mut Solution,
    ) -> Result<(), Stop> {
        match (&side.grid, &mut self.lines) {
            (Some(grid), Some(lines)) => {
                lines.clear((grid, &side.offers), centres, &mut self.market.log, solution)
            }
            _ => Ok(()),
        }
    }
}
