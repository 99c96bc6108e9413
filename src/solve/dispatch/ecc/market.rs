//! One search for the power price, in rounds with the heating control centres.

use crate::solve::dispatch::curve::Curve;
use crate::solve::dispatch::messages::HeatCentre;
use crate::solve::dispatch::search::{Guess, Hidden, Precision, Reply, Root, SLOTS, search};
use crate::solve::dispatch::stop::Stop;

/// The centre's own offers, and what it keeps from one search to the next.
#[derive(Debug)]
pub(super) struct Market {
    pub curves: Vec<Curve>,
    pub last: Guess,
    pub precision: Precision,
    pub log: RoundLog,
}

#[derive(Debug)]
pub(in crate::solve::dispatch) struct RoundLog {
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
    pub fn clear<C: HeatCentre>(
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
        self.last = root.guess;
        Ok(root)
    }
}
