//! What batteries and tanks share: a level, and offers that keep within it.

use std::ops::Range;

use hecs::World;
use serde::{Deserialize, Serialize};

use crate::engine::strategy::{self, StoreOrder};
use crate::engine::world::{Spawner, StepContext, Systems, UnitId, each};
use crate::solve::dispatch::Offer;
use crate::units::{Hours, Mw, Mwh, greater, lesser};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Store {
    pub initial: Mwh,
    /// The least level at the run's end.
    pub last: Mwh,
    pub floor: Mwh,
    pub ceiling: Mwh,
    /// Infinite for no limit.
    pub max_charge: Mw,
    pub max_discharge: Mw,
    pub charge_efficiency: f64,
    pub discharge_efficiency: f64,
    /// The share of the level that is left after standing for one step.
    pub retention: f64,
}

/// The energy in a tank or battery at the end of the last step.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Level(pub Mwh);

/// What a store offers under store values, in place of its order's one price.
#[derive(Debug)]
pub(crate) struct ValueCurve {
    /// By rising price. Each sells from 0 or buys up to 0, or spans 0; together they give its flow.
    pub offers: Vec<Offer>,
}

impl ValueCurve {
    /// An order's price that leaves the curve to speak. If a controller sets another, that one holds.
    pub const NO_PRICE: f64 = f64::MAX;
}

impl Store {
    /// Adds the components of any store, and returns the places of its offers, which `offer` makes.
    pub(super) fn spawn(
        &self,
        spawner: &mut Spawner,
        mut offer: impl FnMut(&mut Spawner) -> usize,
    ) -> Range<usize> {
        let (first, count) = (offer(spawner), spawner.curve_offers.unwrap_or(1));
        (1..count).for_each(|_| _ = offer(spawner));
        if spawner.curve_offers.is_some() {
            spawner.add((ValueCurve { offers: vec![Offer::default(); count] },));
        }
        spawner.add((*self, Level(self.initial)));
        spawner.schedule(&SYSTEMS);
        first..first + count
    }

    /// After the standing losses of the step that starts at `level`.
    #[inline]
    pub fn standing(&self, level: &Level) -> Mwh {
        level.0 * self.retention
    }

    /// The level from which it can just reach its final one in so many steps.
    pub fn least_level(&self, steps: usize, step: Hours) -> Mwh {
        let gain = self.max_charge * step * self.charge_efficiency;
        let mut level = self.last;
        for _ in 0..steps {
            level = (level - gain) / self.retention;
            if level.0.is_nan() || level.0 <= 0.0 {
                return Mwh(0.0);
            }
        }
        Mwh(level.0.min(self.ceiling.0))
    }

    /// The most that it can give out for this long.
    #[inline]
    pub fn gives_mw(&self, standing: Mwh, time: Hours) -> f64 {
        let stock = (standing - self.floor) / time * self.discharge_efficiency;
        lesser(greater(stock.0, 0.0), self.max_discharge.0)
    }

    /// Tells the strategy what it holds and can do.
    #[inline]
    pub(super) fn show(&self, level: &Level, step: Hours, seen: &mut strategy::Store) {
        let standing = self.standing(level);
        let room = (self.ceiling - standing) / step / self.charge_efficiency;
        seen.level_mwh = standing.0;
        seen.takes_mw = lesser(greater(room.0, 0.0), self.max_charge.0);
        seen.gives_mw = self.gives_mw(standing, step);
    }
}

/// Shows `pose` each of a store's offers with its number, cut to the order and to `most_mw`.
#[inline]
pub(super) fn offer(
    (seen, order): (&strategy::Store, &StoreOrder),
    curve: Option<&ValueCurve>,
    most_mw: f64,
    mut pose: impl FnMut(usize, Offer),
) {
    let min_mw = -lesser(order.charge_mw, seen.takes_mw);
    let max_mw = lesser(lesser(order.discharge_mw, seen.gives_mw), most_mw);
    let whole = Offer { min_mw, max_mw, quadratic: order.price_per_mw / 2.0, linear: order.price };
    let Some(curve) = curve else { return pose(0, whole) };
    if order.price != ValueCurve::NO_PRICE {
        pose(0, whole);
        return (1..curve.offers.len()).for_each(|piece| pose(piece, Offer::default()));
    }
    // The cheapest pieces sell first, and the dearest buy first.
    let mut sold_mw = 0.0;
    let mut bought_mw = curve.offers.iter().fold(0.0, |sum, offer| sum + offer.min_mw);
    for (piece, offer) in curve.offers.iter().enumerate() {
        bought_mw -= offer.min_mw;
        let own_min_mw = greater(offer.min_mw, lesser(min_mw - bought_mw, 0.0));
        let own_max_mw = lesser(offer.max_mw, greater(max_mw - sold_mw, 0.0));
        pose(piece, Offer { min_mw: own_min_mw, max_mw: own_max_mw, ..*offer });
        sold_mw += offer.max_mw;
    }
}

static SYSTEMS: Systems = Systems { advance: Some(move_levels), ..Systems::NONE };

fn move_levels(world: &mut World, step: &mut StepContext) {
    each!(world, |id: &UnitId, store: &Store, level: &mut Level| {
        let row = &mut step.record.units[id.0];
        let given = Mw(row.power_mw + row.heat_mw) * step.length;
        let drawn = if given.0 > 0.0 {
            given / store.discharge_efficiency
        } else {
            given * store.charge_efficiency
        };
        // Emptying a store can overshoot by a rounding error.
        level.0 = Mwh((store.standing(level) - drawn).0.max(0.0));
        row.level_mwh = level.0.0;
    });
}
