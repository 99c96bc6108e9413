//! Where the offers of a problem meet a grid with lines, and the grid's part of the answer.

use std::sync::Arc;

use super::offer::Offer;
use super::tolerances::QP_ZERO_PRICE;
use crate::physics::grid::DcFlow;

/// What the electricity control centre knows of its buses and lines.
#[derive(Debug, Clone)]
pub(crate) struct GridSide {
    pub flow: Arc<DcFlow>,
    /// By bus. They sum to the problem's load.
    pub loads_mw: Vec<f64>,
    pub parts: Vec<Part>,
    /// For each network, the bus of each of its connections.
    pub feeders: Vec<Vec<usize>>,
}

impl GridSide {
    /// Shares an offer among its parts as this answer did, so that capping it caps each part.
    pub fn pin(&mut self, offer: usize, answer: &GridSolution) {
        let parts = self.parts.iter().zip(&answer.parts_mw);
        let total_mw: f64 = parts.filter(|(part, _)| part.offer == offer).map(|(_, mw)| mw).sum();
        for (part, mw) in self.parts.iter_mut().zip(&answer.parts_mw) {
            if part.offer == offer && total_mw != 0.0 {
                part.share = mw / total_mw;
            }
        }
    }
}

/// A power offer at one bus. Most offers are one part. A flat offer that stands for many, such as
/// unserved load, has a part at each of their buses, and its parts' shares sum to 1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Part {
    pub offer: usize,
    pub bus: usize,
    pub share: f64,
}

impl Part {
    pub(super) fn of(&self, offers: &[Offer]) -> Offer {
        let whole = offers[self.offer];
        Offer { min_mw: whole.min_mw * self.share, max_mw: whole.max_mw * self.share, ..whole }
    }
}

/// Empty for a problem without a grid.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct GridSolution {
    pub parts_mw: Vec<f64>,
    pub angles_rad: Vec<f64>,
    pub prices: Vec<f64>,
    /// Whether the prices differ by bus.
    pub is_congested: bool,
}

impl GridSolution {
    pub(super) fn sized_for(grid: &GridSide) -> Self {
        Self {
            parts_mw: vec![0.0; grid.parts.len()],
            angles_rad: vec![0.0; grid.loads_mw.len()],
            prices: vec![0.0; grid.loads_mw.len()],
            is_congested: false,
        }
    }

    pub(super) fn note_congestion(&mut self) {
        let first = self.prices[0];
        let margin = QP_ZERO_PRICE * first.abs().max(1.0);
        self.is_congested = self.prices.iter().any(|price| (price - first).abs() > margin);
    }

    /// Sums the parts into their offers, and returns the mean price of the load, or of the buses
    /// if there is no load.
    pub(super) fn gather(&self, grid: &GridSide, offers: &[Offer], offers_mw: &mut [f64]) -> f64 {
        offers_mw.fill(0.0);
        for (part, mw) in grid.parts.iter().zip(&self.parts_mw) {
            offers_mw[part.offer] += mw;
        }
        offers_mw.iter_mut().zip(offers).for_each(|(mw, offer)| *mw = offer.limit(*mw));
        let has_load = grid.loads_mw.iter().any(|&mw| mw > 0.0);
        let (mut paid, mut total) = (0.0, 0.0);
        for (price, mw) in self.prices.iter().zip(&grid.loads_mw) {
            let weight = if has_load { mw.max(0.0) } else { 1.0 };
            (paid, total) = (paid + weight * price, total + weight);
        }
        paid / total
    }
}
