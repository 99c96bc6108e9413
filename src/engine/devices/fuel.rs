//! Fuels, and how much of one a unit burns.

use std::sync::Arc;

use crate::engine::time::Profile;
use crate::solve::dispatch::ChpCost;
use crate::solve::region::Point;

#[derive(Debug)]
pub(crate) struct Fuel {
    pub name: String,
    /// These two are for a MWh of fuel.
    pub price: Profile,
    pub co2_t_per_mwh: f64,
}

impl Fuel {
    /// Of a MWh, with its CO₂.
    pub fn cost(&self, step: usize, co2_price: f64) -> f64 {
        self.price.at(step) + co2_price * self.co2_t_per_mwh
    }
}

/// MW of fuel: a convex quadratic in power and heat, a fixed part, and the segments of a table.
#[derive(Debug, Clone)]
pub(crate) struct FuelUse {
    pub fuel: Arc<Fuel>,
    pub terms: ChpCost,
    pub fixed_mw: f64,
    /// By rising slope. They add up to the unit's power, or to its heat if it makes no power.
    pub segments: Arc<[Segment]>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Segment {
    pub width_mw: f64,
    /// Fuel for each MW of output.
    pub slope: f64,
}

impl FuelUse {
    /// Whether its cost would not be convex at a negative price.
    pub fn is_curved(&self) -> bool {
        self.terms.p2 > 0.0 || self.terms.h2 > 0.0 || self.segments.len() > 1
    }

    /// At `point`, with this `share` of the unit running and `output_mw` on its table.
    pub(super) fn mw(&self, point: Point, output_mw: f64, share: f64) -> f64 {
        let (mut fuel_mw, mut rest_mw) = (self.terms.at(point) + self.fixed_mw * share, output_mw);
        for segment in &*self.segments {
            let mw = rest_mw.min(segment.width_mw * share);
            (fuel_mw, rest_mw) = (fuel_mw + segment.slope * mw, rest_mw - mw);
        }
        fuel_mw
    }
}
