//! An offer seen from the market: how much it brings at each price.

use super::offer::{HeatOffer, Offer};

/// `least` up to the price `start`, `most` from the price `end` on, and a ramp between them.
/// A linear offer has `start == end`: a jump.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Curve {
    least: f64,
    most: f64,
    start: f64,
    end: f64,
    /// MW for each unit of price on the ramp; 0 for a jump.
    slope: f64,
}

impl Curve {
    /// The curve of an offer of which the share `weight` counts in the balance, and is paid.
    #[inline]
    pub fn new(offer: &Offer, weight: f64) -> Self {
        let price_at = |mw: f64| {
            let marginal = offer.linear + 2.0 * offer.quadratic * mw;
            if weight == 1.0 { marginal } else { marginal / weight }
        };
        let (least, most) = (offer.min_mw * weight, offer.max_mw * weight);
        let (start, end) = (price_at(offer.min_mw), price_at(offer.max_mw));
        let slope = if end > start { (most - least) / (end - start) } else { 0.0 };
        Self { least, most, start, end, slope }
    }

    /// An offer's curve in the heat market, when the power it draws has this price.
    #[inline]
    pub fn of_heat(heat: &HeatOffer, power_price: f64) -> Self {
        let linear = heat.offer.linear + power_price * heat.power_per_heat;
        Self::new(&Offer { linear, ..heat.offer }, heat.delivery)
    }

    #[inline]
    pub fn quantity(&self, price: f64) -> f64 {
        if price <= self.start {
            self.least
        } else if price >= self.end {
            self.most
        } else {
            self.least + (price - self.start) * self.slope
        }
    }

    #[inline]
    pub fn slope(&self, price: f64) -> f64 {
        if self.start < price && price < self.end { self.slope } else { 0.0 }
    }

    /// The cost of what it brings at `price`, up to a constant.
    pub fn cost(&self, price: f64) -> f64 {
        let mw = self.quantity(price);
        if self.slope == 0.0 {
            mw * self.start
        } else {
            mw * (self.start + (mw / 2.0 - self.least) / self.slope)
        }
    }
}

/// Where a walk along the curves ends.
pub(super) enum Reached {
    Slope(f64),
    Jump(f64),
}

/// Newton's step: from `price`, the price at which the curves and a further `other_slope` MW for
/// each unit of price cancel `residual`. It crosses the curves' kinks and jumps in price order.
#[inline]
pub(super) fn walk(curves: &[Curve], price: f64, residual: f64, other_slope: f64) -> Reached {
    // Prices are mirrored for a walk downward, so that one loop serves both ways.
    let rising = residual < 0.0;
    let sign = if rising { 1.0 } else { -1.0 };
    // A jump at the very price has not been taken yet, so it lies ahead of a walk upward.
    let mut at = if rising { price.next_down() } else { -price };
    let mut missing = residual.abs();
    loop {
        let (mut slope, mut next, mut jump) = (other_slope, f64::INFINITY, 0.0);
        for curve in curves.iter().filter(|curve| curve.most > curve.least) {
            let (near, far) =
                if rising { (curve.start, curve.end) } else { (-curve.end, -curve.start) };
            if far <= at {
                continue;
            }
            let kink = if near <= at {
                slope += curve.slope;
                far
            } else {
                near
            };
            if kink < next {
                (next, jump) = (kink, 0.0);
            }
            if kink == next && near == far {
                jump += curve.most - curve.least;
            }
        }
        if next == f64::INFINITY {
            // Past the last kink the slope may be nil, so the step only grows with the price.
            let step = (missing / slope).min(4.0 * at.abs().max(1.0));
            return Reached::Slope(sign * (at + step));
        }
        let on_the_way = slope * (next - at);
        if on_the_way >= missing {
            return Reached::Slope(sign * (at + missing / slope));
        }
        missing -= on_the_way + jump;
        if missing <= 0.0 {
            return Reached::Jump(sign * next);
        }
        at = next;
    }
}
