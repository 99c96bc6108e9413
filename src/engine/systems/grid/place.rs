//! Puts the step's possible shortfalls on their buses.

use crate::engine::world::{DUMPED_SLOT, UNSERVED_SLOT};
use crate::solve::dispatch::{GridSide, Part, Problem};
use crate::solve::region::{Axis, extent};

/// A bus can go short of no more than it must draw, and dump no more than is pressed on it.
/// Otherwise a shortfall could stand in for a plant or a load, to push power against a full line.
pub(crate) fn place_shortfalls(Problem { power, networks, .. }: &mut Problem) {
    let Some(GridSide { loads_mw, parts, feeders, .. }) = &mut power.grid else { return };
    // Each share holds MW until all are summed.
    let (unserved, rest) = parts.split_at_mut(loads_mw.len());
    let (dumped, units) = rest.split_at_mut(loads_mw.len());
    for ((unserved, dumped), &mw) in unserved.iter_mut().zip(&mut *dumped).zip(&*loads_mw) {
        (unserved.share, dumped.share) = (mw.max(0.0), (-mw).max(0.0));
    }
    let dump_price = power.offers[DUMPED_SLOT].linear;
    for part in units {
        let offer = &power.offers[part.offer];
        let would_dump = offer.linear + 2.0 * offer.quadratic * offer.min_mw <= dump_price;
        unserved[part.bus].share += (-offer.max_mw).max(0.0);
        dumped[part.bus].share += if would_dump { offer.max_mw } else { offer.min_mw }.max(0.0);
    }
    for (side, buses) in networks.iter().zip(&*feeders) {
        for (chp, &connection) in side.chps.iter().zip(&side.chp_connections) {
            dumped[buses[connection]].share +=
                extent(chp.region.hull(), Axis::Power).1 * chp.limits.scale;
        }
        for (heat, connection) in side.offers.iter().zip(&side.offer_connections) {
            if let Some(connection) = *connection {
                unserved[buses[connection]].share += heat.offer.min_mw * heat.power_per_heat;
            }
        }
    }
    power.offers[UNSERVED_SLOT].max_mw = to_shares(unserved);
    power.offers[DUMPED_SLOT].min_mw = -to_shares(dumped);
}

/// Returns the sum by which it divided.
fn to_shares(parts: &mut [Part]) -> f64 {
    let total: f64 = parts.iter().map(|part| part.share).sum();
    if total > 0.0 {
        let factor = 1.0 / total;
        parts.iter_mut().for_each(|part| part.share *= factor);
    }
    total
}
