//! Which curtailment prices to run, so that few runs show the whole front.

use rayon::prelude::*;

use crate::studies::variants::in_order;
use crate::{Error, Totals};

/// Below this a price only breaks ties.
const LEAST_PRICE: f64 = 0.01;
/// How often a gap is tried at another price, when its chord's price is not between its ends'.
const RETRIES: usize = 4;

#[derive(Debug, Clone, Copy)]
pub(super) struct Priced {
    pub price: f64,
    pub totals: Totals,
}

/// The price applies to sun as to wind.
pub(crate) fn curtailed_mwh(totals: &Totals) -> f64 {
    totals.wind_curtailed_mwh + totals.solar_curtailed_mwh
}

/// Whether `a` is below `b` by more than the solver's rounding, in totals of about `size`.
pub(super) fn is_below(a: f64, b: f64, size: f64) -> bool {
    a < b - 1e-4 - 1e-7 * size.abs()
}

fn offered_mwh(totals: &Totals) -> f64 {
    totals.wind_available_mwh + totals.solar_available_mwh
}

/// Whether `a` is better than `b` in fuel or in curtailment.
pub(super) fn has_advantage(a: &Totals, b: &Totals) -> bool {
    is_below(a.fuel_cost, b.fuel_cost, b.fuel_cost)
        || is_below(curtailed_mwh(a), curtailed_mwh(b), offered_mwh(b))
}

impl Priced {
    /// What the dispatch weighs against curtailment: fuel, and any CO₂, trade and shortfalls.
    pub fn cost(&self) -> f64 {
        self.totals.total_cost - self.price * self.curtailed()
    }

    fn curtailed(&self) -> f64 {
        curtailed_mwh(&self.totals)
    }

    fn repeats(&self, other: &Self) -> bool {
        !has_advantage(&self.totals, &other.totals) && !has_advantage(&other.totals, &self.totals)
    }

    fn has_shortfall_beyond(&self, other: &Self) -> bool {
        let each = |t: &Totals| {
            [t.unserved_power_mwh, t.unserved_heat_mwh, t.dumped_power_mwh, t.dumped_heat_mwh]
        };
        let size = offered_mwh(&self.totals);
        each(&other.totals).into_iter().zip(each(&self.totals)).any(|(a, b)| is_below(a, b, size))
    }
}

/// Two neighbouring points, at the nearest prices that are known to give them.
#[derive(Clone, Copy)]
struct Gap {
    low: Priced,
    high: Priced,
    retries: usize,
}

impl Gap {
    /// The price at which both ends are equally good. Any corner between them is better there.
    fn chord(&self) -> Option<f64> {
        let Self { low, high, .. } = self;
        Some(rounded((high.cost() - low.cost()) / (low.curtailed() - high.curtailed())))
            .filter(|&price| low.price < price && price < high.price)
    }

    /// Steps are dispatched one by one, so a front need not be convex, nor a chord's price in its gap.
    fn price(&self) -> f64 {
        self.chord().unwrap_or_else(|| rounded(self.low.price.midpoint(self.high.price)))
    }

    fn is_straight_through(&self, point: &Priced) -> bool {
        let Self { low, high, .. } = self;
        let share = (low.curtailed() - point.curtailed()) / (low.curtailed() - high.curtailed());
        let off = point.cost() - low.cost() - share * (high.cost() - low.cost());
        (0.0..=1.0).contains(&share) && !is_below(0.0, off.abs(), point.cost())
    }
}

/// To five digits, so that a price can be read out and typed in.
fn rounded(price: f64) -> f64 {
    format!("{price:.4e}").parse().unwrap_or(price)
}

type Run<'a> = &'a (dyn Fn(f64) -> Result<Priced, Error> + Sync);

/// Up to `most` distinct points by rising price, from 0 to at most `top_price`.
pub(super) fn search(run: Run, top_price: f64, most: usize) -> Result<Vec<Priced>, Error> {
    let (low, high) = rayon::join(|| run(0.0), || run(rounded(top_price)));
    let (low, mut high) = (low?, high?);
    // Wind that is dumped, or that displaces heat which is needed, has not been used.
    while high.has_shortfall_beyond(&low) {
        high = if high.price < LEAST_PRICE { low } else { run(rounded(high.price / 2.0))? };
    }
    if high.repeats(&low) {
        return Ok(vec![low]);
    }
    let width = |gap: &Gap| {
        let share = |of: fn(&Priced) -> f64| {
            (of(&gap.high) - of(&gap.low)) / (of(&high) - of(&low)).abs().max(1e-4)
        };
        share(Priced::cost).hypot(share(Priced::curtailed))
    };
    let (mut points, mut gaps) = (vec![low, high], vec![Gap { low, high, retries: RETRIES }]);
    while points.len() < most && !gaps.is_empty() {
        // Gaps of about the same width run side by side, whatever the number of threads.
        gaps.sort_by(|a, b| width(b).total_cmp(&width(a)));
        let wide = gaps.iter().filter(|gap| 1.5 * width(gap) >= width(&gaps[0])).count();
        let tried: Vec<Gap> = gaps.drain(..wide.min(most - points.len())).collect();
        let found = in_order(tried.par_iter().map(|gap| run(gap.price())))?;
        for (gap, point) in tried.into_iter().zip(found) {
            if points.iter().any(|known| point.repeats(known)) {
                let Some(retries) = gap.retries.checked_sub(1).filter(|_| gap.chord().is_none())
                else {
                    continue;
                };
                gaps.extend(point.repeats(&gap.low).then_some(Gap { low: point, retries, ..gap }));
                gaps.extend(point.repeats(&gap.high).then_some(Gap {
                    high: point,
                    retries,
                    ..gap
                }));
            } else if !gap.is_straight_through(&point) {
                points.push(point);
                gaps.extend([Gap { high: point, ..gap }, Gap { low: point, ..gap }]);
            }
        }
    }
    points.sort_by(|a, b| a.price.total_cmp(&b.price));
    Ok(points)
}
