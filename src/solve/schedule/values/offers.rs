//! A store's value curve as offers to one step's dispatch.

use super::Values;
use super::ranges::SAME_MWH;
use crate::solve::dispatch::Offer;
use crate::solve::schedule::input::Store;
use crate::units::{greater, lesser};

/// How many offers a store makes in a step.
pub(crate) const STORE_OFFERS: usize = 3;

/// Prices lean toward the planned level by this share of a token price, and this share of
/// themselves. That is more than a tie in the dispatch, and than the rounding of a kept curve.
const LEAN_TOKENS: f64 = 0.1;
const LEAN_SHARE: f64 = 1e-5;
/// The share of a stretch, nearest the planned level, that gets an offer of its own if one is left.
const NEAR_SHARE: f64 = 0.35;

impl Values {
    /// Their prices rise from the fastest charge to the fastest discharge, so no dispatch takes
    /// both a charge and a discharge. `level_mwh` is after standing losses.
    #[inline]
    pub fn offers(
        &self,
        store: &Store,
        (step_h, token_price): (f64, f64),
        level_mwh: f64,
        is_on_plan: bool,
    ) -> [Offer; STORE_OFFERS] {
        let [least, most] = store.reach_mwh(level_mwh, step_h);
        let aim = lesser(greater(level_mwh - self.planned_mwh(), least), most);
        let aim =
            [0.0, least, most].into_iter().find(|at| (aim - at).abs() < SAME_MWH).unwrap_or(aim);
        let least_lean = LEAN_TOKENS * token_price;
        let knots = knots([least, most], aim);
        let (mut worths, mut offers) = (knots, [Offer::default(); STORE_OFFERS]);
        worths.iter_mut().for_each(|own| *own = self.outline.worth(level_mwh - *own));
        for (i, offer) in offers.iter_mut().enumerate() {
            let (width, is_beyond) = (knots[i + 1] - knots[i], knots[i] >= aim);
            if width <= 0.0 {
                continue;
            }
            let mut value = if width > SAME_MWH {
                (worths[i] - worths[i + 1]) / width
            } else {
                self.outline.value(level_mwh - knots[i])
            };
            if is_on_plan {
                let [less, more] = self.margins.map(f64::from);
                value = if is_beyond { greater(value, more) } else { lesser(value, less) };
            }
            let lean = least_lean + LEAN_SHARE * value.abs();
            value += if is_beyond { lean } else { -lean };
            *offer = if knots[i] >= 0.0 {
                let price = value / store.discharge_efficiency + store.discharge_cost;
                Offer::flat(0.0, store.flow_mw(width, step_h), price)
            } else {
                let price = value * store.charge_efficiency - store.charge_cost;
                Offer::flat(store.flow_mw(-width, step_h), 0.0, price)
            };
        }
        // Where energy is a burden the prices may fall across idling. Those nearest the aim hold.
        let is_open = |offer: &Offer| offer.max_mw > offer.min_mw;
        let mut bound = if aim > 0.0 { f64::INFINITY } else { f64::NEG_INFINITY };
        for i in 0..STORE_OFFERS {
            let offer = &mut offers[if aim > 0.0 { STORE_OFFERS - 1 - i } else { i }];
            if is_open(offer) && aim > 0.0 {
                offer.linear = lesser(offer.linear, bound);
                bound = offer.linear - least_lean;
            } else if is_open(offer) {
                offer.linear = greater(offer.linear, bound);
                bound = offer.linear + least_lean;
            }
        }
        offers
    }
}

/// Where the offers meet, in MWh drawn: at idling and at the aim. If that leaves one over, the wider
/// stretch is split.
#[inline]
fn knots([least, most]: [f64; 2], aim: f64) -> [f64; STORE_OFFERS + 1] {
    let (lower, upper) = (lesser(aim, 0.0), greater(aim, 0.0));
    if least < lower && lower < upper && upper < most {
        return [least, lower, upper, most];
    }
    let middle = if least == lower { upper } else { lower };
    let split = |from: f64, to: f64| {
        from + (to - from) * if from >= aim { NEAR_SHARE } else { 1.0 - NEAR_SHARE }
    };
    if most - middle > middle - least {
        [least, middle, split(middle, most), most]
    } else {
        [least, split(least, middle), middle, most]
    }
}
