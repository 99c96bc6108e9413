//! A step told in two rough numbers. Steps that agree in both mostly have one active set.

use crate::dispatch::problem::Problem;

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
        let free = problem.power.offers.iter().filter(|offer| offer.linear <= FREE_PRICE);
        Self {
            net_load: rough(free.fold(problem.power.load_mw, |mw, offer| mw - offer.max_mw)),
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
