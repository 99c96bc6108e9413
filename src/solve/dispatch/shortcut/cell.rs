//! A step told in two rough numbers. Steps that agree in both mostly have one active set.

use crate::solve::dispatch::offer::Offer;
use crate::solve::dispatch::problem::{PowerSide, Problem};

/// A number's size is told to about 2%.
const KEPT_BITS: u32 = 5;
/// Wind, sun and stores ask no more than this for a MWh.
const FREE_PRICE: f64 = 0.01;

#[derive(Debug, Clone, Copy)]
pub(super) struct Cell {
    /// The load that free power leaves, and the sum of all heat demands.
    net_load: u32,
    heat_demand: u32,
}

impl Cell {
    #[inline(always)]
    pub fn of(problem: &Problem) -> Self {
        let rough = |mw: f64| (mw.to_bits() >> (f64::MANTISSA_DIGITS - 1 - KEPT_BITS)) as u32;
        let free_mw = |offer: &Offer| if offer.linear <= FREE_PRICE { offer.max_mw } else { 0.0 };
        let PowerSide { offers, load_mw, .. } = &problem.power;
        Self {
            net_load: rough(offers.iter().fold(*load_mw, |mw, offer| mw - free_mw(offer))),
            heat_demand: rough(problem.networks.iter().map(|side| side.demand_mw).sum()),
        }
    }

    /// With a little more and a little less net load.
    pub fn neighbours(self) -> [Self; 2] {
        [1, -1].map(|more| Self { net_load: self.net_load.wrapping_add_signed(more), ..self })
    }

    #[inline(always)]
    pub fn code(self) -> u64 {
        u64::from(self.heat_demand) << 20 ^ u64::from(self.net_load)
    }
}
