//! The price search that both levels of double-λ share: the root of a rising, piecewise linear
//! residual with jumps.
//!
//! A market has *known* offers, whose curves the search can read, and a *hidden* part that it can
//! only ask. A jump is probed a hair to each side, and the answer is the blend of the two replies
//! that meets demand. Both replies are optimal at prices a hair apart, so the blend is within
//! that hair times the jump of the dual bound; and all that ties on the jump shares pro rata.

use std::ops::{Add, Mul, Sub};

use super::curve::{Curve, Reached, walk};
use super::stop::Stop;
use super::tolerances::{MAX_PROBES, PROBES_BEFORE_BISECTING, RUNAWAY_PRICE};

/// A hidden part remembers this many replies: one for each end of the bracket, and the newest.
pub(crate) const SLOTS: usize = 3;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Reply {
    pub quantity: f64,
    /// The rise of `quantity` with the price; never negative.
    pub slope: f64,
}

pub(super) trait Hidden {
    /// The reply at `price`, to be remembered in `slot`.
    fn ask(&mut self, price: f64, slot: usize) -> Result<Reply, Stop>;

    /// The cost of a remembered reply, up to a constant.
    fn cost(&self, slot: usize) -> f64;

    /// What is left over when `supply` has met the demand, at the reply just remembered in `slot`.
    fn residual(&mut self, price: f64, slot: usize, supply: f64) -> Result<f64, Stop>;
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Segment {
    Slope,
    KnownJump,
    HiddenJump,
}

/// A price, and what the residual is thought to do there.
#[derive(Debug, Clone, Copy)]
pub(super) struct Guess {
    pub price: f64,
    pub segment: Segment,
}

impl Guess {
    /// Zero is a common price for an offer, so it is approached as a jump.
    pub const COLD: Self = Self { price: 0.0, segment: Segment::KnownJump };
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Precision {
    pub balance_mw: f64,
    pub relative_margin: f64,
    /// The margin of a smaller price is that of this one.
    pub price_scale: f64,
}

impl Precision {
    #[inline]
    fn margin(&self, price: f64) -> f64 {
        self.relative_margin * price.abs().max(self.price_scale)
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Probe {
    pub price: f64,
    pub slot: usize,
    pub residual: f64,
    supply: f64,
    hidden_slope: f64,
}

/// Two remembered replies, mixed: `weight` of the far one and the rest of the near one.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Blend {
    pub near: usize,
    pub far: usize,
    pub weight: f64,
}

impl Blend {
    pub const ONLY_FIRST: Self = Self { near: 0, far: 0, weight: 0.0 };

    #[inline]
    pub fn of<T>(&self, near: T, far: T) -> T
    where
        T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
    {
        near + (far - near) * self.weight
    }
}

/// The clearing price and the probes that meet demand at it: the same one twice, on a slope.
#[derive(Debug, Clone, Copy)]
pub(super) struct Root {
    pub guess: Guess,
    pub near: Probe,
    pub far: Probe,
    pub blend: Blend,
}

impl Root {
    #[inline]
    fn new(guess: Guess, near: Probe, far: Probe, weight: f64) -> Self {
        let blend = Blend { near: near.slot, far: far.slot, weight };
        let price = match guess.segment {
            Segment::Slope => blend.of(near.price, far.price),
            _ => guess.price,
        };
        Self { guess: Guess { price, ..guess }, near, far, blend }
    }

    pub fn is_blend(&self) -> bool {
        self.near.slot != self.far.slot
    }

    #[inline]
    pub fn quantity(&self, curve: &Curve) -> f64 {
        let near = curve.quantity(self.near.price);
        if self.is_blend() { self.blend.of(near, curve.quantity(self.far.price)) } else { near }
    }
}

/// The dearest probe that fell short and the cheapest that had too much; at ∓∞ until found.
struct Bracket {
    short: Probe,
    long: Probe,
}

/// `guide` is the curves, and any jumps of the hidden part that are known. It only aims the probes.
#[inline(always)]
pub(super) fn search(
    curves: &[Curve],
    guide: &[Curve],
    hidden: &mut impl Hidden,
    start: Guess,
    precision: &Precision,
) -> Result<Root, Stop> {
    let open = |price, slot| Probe { price, slot, ..Probe::default() };
    let mut bracket = Bracket { short: open(f64::NEG_INFINITY, 1), long: open(f64::INFINITY, 2) };
    let mut slot = 0;
    let mut guess = start;
    let mut price = match guess.segment {
        Segment::Slope => guess.price,
        // The side toward zero, since beyond a shortfall's price lies an unlimited offer.
        _ => guess.price - precision.margin(guess.price).copysign(guess.price),
    };
    for count in 1..=MAX_PROBES {
        let reply = hidden.ask(price, slot)?;
        let supply = reply.quantity + curves.iter().map(|c| c.quantity(price)).sum::<f64>();
        let residual = hidden.residual(price, slot, supply)?;
        let here = Probe { price, slot, residual, supply, hidden_slope: reply.slope };
        if residual.abs() <= precision.balance_mw {
            return Ok(Root::new(guess, here, here, 0.0));
        }
        let end = if residual < 0.0 { &mut bracket.short } else { &mut bracket.long };
        slot = std::mem::replace(end, here).slot;
        if bracket.width() <= 4.0 * precision.margin(price) {
            return Ok(bracket.blend(guess));
        }

        let place = |guess: Guess| Some((guess, bracket.place(guess, &here, precision)?));
        let is_closed = bracket.width().is_finite();
        let mut next = None;
        if count == 1 && guess.segment == Segment::HiddenJump {
            next = place(guess);
        }
        if !(is_closed && count > PROBES_BEFORE_BISECTING && count.is_multiple_of(2)) {
            next = next.or_else(|| place(newton(guide, &here)));
            if next.is_none() && is_closed {
                next = place(bracket.chord(curves, hidden));
            }
        }
        (guess, price) = next.unwrap_or_else(|| {
            let price = (bracket.short.price + bracket.long.price) / 2.0;
            (Guess { price, segment: Segment::Slope }, price)
        });
        if price.abs() > RUNAWAY_PRICE {
            return Err(Stop::NoBalance);
        } else if price.is_nan() {
            break;
        }
    }
    Err(Stop::NoPrice)
}

#[inline]
fn newton(curves: &[Curve], from: &Probe) -> Guess {
    match walk(curves, from.price, from.residual, from.hidden_slope) {
        Reached::Slope(price) => Guess { price, segment: Segment::Slope },
        Reached::Jump(price) => Guess { price, segment: Segment::KnownJump },
    }
}

impl Bracket {
    fn width(&self) -> f64 {
        self.long.price - self.short.price
    }

    fn blend(&self, guess: Guess) -> Root {
        // Measuring from the nearer end keeps the digits when the other is an unlimited offer.
        let (near, far) = if -self.short.residual <= self.long.residual {
            (self.short, self.long)
        } else {
            (self.long, self.short)
        };
        Root::new(guess, near, far, near.residual / (near.residual - far.residual))
    }

    /// The price to probe for a guess, if that would tell something new.
    #[inline]
    fn place(&self, guess: Guess, from: &Probe, precision: &Precision) -> Option<f64> {
        let margin = precision.margin(guess.price);
        let onward = margin.copysign(-from.residual);
        let is_new = |price: &f64| {
            self.short.price + margin / 2.0 < *price && *price < self.long.price - margin / 2.0
        };
        match guess.segment {
            Segment::Slope if (guess.price - from.price).abs() < margin => {
                Some(from.price + 2.0 * onward).filter(is_new)
            }
            Segment::Slope => Some(guess.price).filter(is_new),
            _ => [guess.price - onward, guess.price + onward].into_iter().find(is_new),
        }
    }

    /// The price of the one jump that would explain the costs at both ends. Where the ends are
    /// flat this is the chord (cost_hi − cost_lo)/(quantity_hi − quantity_lo).
    fn chord(&self, curves: &[Curve], hidden: &impl Hidden) -> Guess {
        let (short, long) = (&self.short, &self.long);
        let slope_at =
            |end: &Probe| end.hidden_slope + curves.iter().map(|c| c.slope(end.price)).sum::<f64>();
        let known_cost: f64 = curves.iter().map(|c| c.cost(long.price) - c.cost(short.price)).sum();
        let cost = known_cost + (hidden.cost(long.slot) - hidden.cost(short.slot));
        let (gain, width) = (long.supply - short.supply, self.width());
        let excess = cost - short.price * gain;

        // With each end's slope carried on to a jump at `offset` from the short end,
        // excess = a·offset² + b·offset + long_slope·width²/2.
        let (short_slope, long_slope) = (slope_at(short), slope_at(long));
        let a = (long_slope - short_slope) / 2.0;
        let b = gain - long_slope * width;
        let c = excess - long_slope * width * width / 2.0;
        let sloped = 2.0 * c / (b + (b * b + 4.0 * a * c).sqrt());
        let offset = if (0.0..=width).contains(&sloped) && b + 2.0 * a * sloped > 0.0 {
            sloped
        } else {
            (excess / gain).max(0.0).min(width)
        };
        Guess { price: short.price + offset, segment: Segment::HiddenJump }
    }
}
