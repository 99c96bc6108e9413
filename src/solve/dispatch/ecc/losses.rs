//! Clearing the power market when the grid has losses.
//!
//! At a price of zero or below, losses are plain load, and one search finds the balance. Above
//! zero, each pass linearises the losses at the last pass's power, pays each listed unit by its
//! loss factor, and searches; the passes end when the factors no longer move the prices.

use super::market::Market;
use crate::solve::dispatch::curve::Curve;
use crate::solve::dispatch::messages::{HeatCentre, PenaltyFactor};
use crate::solve::dispatch::offer::Offer;
use crate::solve::dispatch::problem::{Connection, Losses, PowerSide};
use crate::solve::dispatch::search::Root;
use crate::solve::dispatch::stop::Stop;
use crate::solve::dispatch::tolerances::{
    LOSS_PRICE_ERROR, LOSS_STALLED_PASSES, LOSS_STALLED_PRICE_ERROR, MAX_LOSS_PASSES, NEARLY_FREE,
};

/// The damping's share of [`LossState::bound`] at a cold start.
const FIRST_DAMPING: f64 = 0.25;
const LEAST_DAMPING: f64 = 1e-6;
/// Passes after which an overshoot is answered with more damping for good.
const FREE_PASSES: usize = 8;

/// One entry in each list for each listed unit.
#[derive(Debug)]
pub(super) struct LossState {
    /// The power in the latest pass, which the next one starts from.
    power_mw: Vec<f64>,
    /// ∂loss/∂P at `power_mw`.
    marginal: Vec<f64>,
    /// The losses there; none while neither they nor `marginal` have been worked out.
    loss_mw: Option<f64>,
    penalties: Vec<PenaltyFactor>,
    /// Row sums of |B|: a diagonal matrix that curves at least as much as B in every direction.
    bound: Vec<f64>,
    damping: f64,
}

impl LossState {
    pub fn new(losses: &Losses) -> Self {
        let size = losses.connections.len();
        let bound = losses.matrix.rows().map(|row| row.iter().map(|b| b.abs()).sum());
        Self {
            power_mw: vec![0.0; size],
            marginal: vec![0.0; size],
            loss_mw: None,
            penalties: vec![PenaltyFactor::PLAIN; size],
            bound: bound.collect(),
            damping: FIRST_DAMPING,
        }
    }

    pub fn forget(&mut self) {
        self.power_mw.fill(0.0);
        self.loss_mw = None;
        self.damping = FIRST_DAMPING;
    }

    /// The curves of listed offers count delivered power; this gives the power at the unit.
    pub fn write_listed(&self, losses: &Losses, offers_mw: &mut [f64]) {
        for (connection, &mw) in losses.connections.iter().zip(&self.power_mw) {
            if let Connection::Offer(offer) = *connection {
                offers_mw[offer] = mw;
            }
        }
    }

    pub fn clear<C: HeatCentre>(
        &mut self,
        market: &mut Market,
        side: &PowerSide,
        losses: &Losses,
        centres: &mut [C],
    ) -> Result<Root, Stop> {
        let mut may_be_non_positive = true;
        let (mut least_damping, mut close_passes) = (LEAST_DAMPING, 0);
        for pass in 0..MAX_LOSS_PASSES {
            if may_be_non_positive && market.last.price <= NEARLY_FREE {
                match self.clear_as_load(market, side, losses, centres) {
                    Err(Stop::PriceIsPositive) => may_be_non_positive = false,
                    cleared => return cleared,
                }
            }
            let damped_at = market.last.price.max(NEARLY_FREE);
            let root = self.clear_by_factors(market, side, losses, centres, damped_at)?;
            let change = self.compare_with_anchors(losses, root.guess.price, damped_at);
            let error = change.price_error / root.guess.price.max(1.0);
            close_passes += usize::from(error <= LOSS_STALLED_PRICE_ERROR);
            let has_stalled = close_passes >= LOSS_STALLED_PASSES;
            let is_settled = error
                <= if has_stalled { LOSS_STALLED_PRICE_ERROR } else { LOSS_PRICE_ERROR }
                && change.loss_error_mw <= market.precision.balance_mw * 10.0;
            if is_settled && !(may_be_non_positive && root.guess.price <= NEARLY_FREE) {
                return Ok(root);
            }
            // Damping that matches the losses' curvature along the last move makes the next
            // pass a secant step (Barzilai and Borwein). Full damping always converges.
            if let Some(curvature) = change.curvature {
                if pass >= FREE_PASSES && curvature > 2.0 * self.damping {
                    least_damping = (4.0 * least_damping).max(self.damping).min(1.0);
                }
                self.damping = curvature.max(least_damping).min(1.0);
            }
        }
        Err(Stop::NoPrice)
    }

    fn clear_as_load<C: HeatCentre>(
        &mut self,
        market: &mut Market,
        side: &PowerSide,
        losses: &Losses,
        centres: &mut [C],
    ) -> Result<Root, Stop> {
        self.loss_mw = None;
        self.penalties.fill(PenaltyFactor::PLAIN);
        self.announce(market, side, losses, centres);
        let mut root = market.clear(centres, true, |curves, centres, price, slot| {
            for (mw, &connection) in self.power_mw.iter_mut().zip(&losses.connections) {
                *mw = quantity(connection, curves, centres, price, slot);
            }
            side.load_mw + losses.matrix.loss_mw(&self.power_mw)
        })?;
        if root.guess.price > 0.0 {
            return Err(Stop::PriceIsPositive);
        }
        if root.is_blend() {
            // Between the ends the losses sag below a straight line by w·(1 − w)·sag.
            let span_mw = &mut self.marginal;
            for (mw, &connection) in span_mw.iter_mut().zip(&losses.connections) {
                let (near, far) = ends(connection, &market.curves, centres, &root);
                *mw = far - near;
            }
            let sag = losses.matrix.loss_mw(span_mw);
            let residual = root.near.residual;
            let rise = root.far.residual - residual + sag;
            let radical = (rise * rise + 4.0 * sag * residual).sqrt();
            root.blend.weight = 2.0 * residual.abs() / (radical - rise * residual.signum());
        }
        self.take_power(market, losses, centres, &root);
        Ok(root)
    }

    fn clear_by_factors<C: HeatCentre>(
        &mut self,
        market: &mut Market,
        side: &PowerSide,
        losses: &Losses,
        centres: &mut [C],
        damped_at: f64,
    ) -> Result<Root, Stop> {
        let loss_mw = (self.loss_mw.take())
            .unwrap_or_else(|| losses.matrix.marginal(&self.power_mw, &mut self.marginal));
        for (i, penalty) in self.penalties.iter_mut().enumerate() {
            *penalty = PenaltyFactor {
                factor: 1.0 - self.marginal[i],
                damping: damped_at * self.damping * self.bound[i],
                anchor_mw: self.power_mw[i],
            };
        }
        self.announce(market, side, losses, centres);
        // At the anchors the factors take off twice the losses, so once is given back.
        let root = market.clear(centres, false, |_, _, _, _| side.load_mw - loss_mw)?;
        self.take_power(market, losses, centres, &root);
        Ok(root)
    }

    fn announce(
        &self,
        market: &mut Market,
        side: &PowerSide,
        losses: &Losses,
        centres: &mut [impl HeatCentre],
    ) {
        for (&connection, penalty) in losses.connections.iter().zip(&self.penalties) {
            match connection {
                Connection::Offer(i) => {
                    let offer = side.offers[i];
                    let (quadratic, linear) = penalty.damp(offer.quadratic, offer.linear);
                    market.curves[i] =
                        Curve::new(&Offer { quadratic, linear, ..offer }, penalty.factor);
                }
                Connection::Chp { network, chp } => {
                    centres[network].set_penalty_factor(chp, penalty)
                }
            }
        }
    }

    fn take_power(
        &mut self,
        market: &Market,
        losses: &Losses,
        centres: &[impl HeatCentre],
        root: &Root,
    ) {
        for (i, &connection) in losses.connections.iter().enumerate() {
            let (near, far) = ends(connection, &market.curves, centres, root);
            self.power_mw[i] = match connection {
                Connection::Offer(_) => root.blend.of(near, far) / self.penalties[i].factor,
                Connection::Chp { .. } => root.blend.of(near, far),
            };
        }
    }

    fn compare_with_anchors(&mut self, losses: &Losses, price: f64, damped_at: f64) -> Change {
        self.loss_mw = Some(losses.matrix.marginal(&self.power_mw, &mut self.marginal));
        let (mut price_error, mut loss_error_mw, mut bound_mw) = (0.0_f64, 0.0, 0.0);
        for (i, penalty) in self.penalties.iter().enumerate() {
            let moved_mw = self.power_mw[i] - penalty.anchor_mw;
            let factor_error = self.marginal[i] - (1.0 - penalty.factor);
            let damped = 2.0 * damped_at * self.damping * self.bound[i] * moved_mw;
            price_error = price_error.max((price * factor_error - damped).abs());
            loss_error_mw += moved_mw * factor_error / 2.0;
            bound_mw += self.bound[i] * moved_mw * moved_mw;
        }
        let curvature = (bound_mw > 0.0).then(|| loss_error_mw / bound_mw);
        Change { price_error, loss_error_mw, curvature }
    }
}

/// How a pass's result differs from the point at which it linearised the losses.
struct Change {
    /// The most by which a unit was paid wrongly at the margin.
    price_error: f64,
    loss_error_mw: f64,
    /// The losses' curvature along the move, as a share of the bound's.
    curvature: Option<f64>,
}

fn quantity(
    connection: Connection,
    curves: &[Curve],
    centres: &[impl HeatCentre],
    price: f64,
    slot: usize,
) -> f64 {
    match connection {
        Connection::Offer(offer) => curves[offer].quantity(price),
        Connection::Chp { network, chp } => centres[network].connection_mw(chp, slot),
    }
}

fn ends(
    connection: Connection,
    curves: &[Curve],
    centres: &[impl HeatCentre],
    root: &Root,
) -> (f64, f64) {
    let [near, far] =
        [root.near, root.far].map(|end| quantity(connection, curves, centres, end.price, end.slot));
    (near, far)
}
