//! The part of a model that puts its units and loads on buses.

use std::sync::Arc;

use crate::engine::time::Profile;
use crate::physics::grid::{DcFlow, Layout};

#[derive(Debug, Clone)]
pub(crate) struct PowerGrid {
    pub flow: Arc<DcFlow>,
    /// By unit; none for one that makes and draws no power.
    pub unit_buses: Vec<Option<usize>>,
    /// For each of the model's loads, its bus and the Mvar that it draws with each MW.
    pub load_sites: Vec<(usize, f64)>,
    /// For each unit of the case file, which come first, the Mvar that go with each MW.
    pub case_mvar_per_mw: Vec<f64>,
    /// A factor on the loads of the case file.
    pub load_scale: Profile,
    /// The sums of the case file's loads and shunts.
    pub case_mw: (f64, f64),
    pub ac_check: bool,
}

impl PowerGrid {
    pub fn layout(&self) -> &Layout {
        &self.flow.layout
    }

    /// What the case file's loads and shunts draw.
    pub fn case_load_mw(&self, step: usize) -> f64 {
        self.case_mw.0 * self.load_scale.at(step) + self.case_mw.1
    }

    /// Writes each bus's load, with its shunt.
    pub fn loads_mw(&self, loads: &[Profile], step: usize, loads_mw: &mut [f64]) {
        let scale = self.load_scale.at(step);
        for (mw, bus) in loads_mw.iter_mut().zip(&self.layout().buses) {
            *mw = bus.drawn_mw(scale);
        }
        for (load, &(bus, _)) in loads.iter().zip(&self.load_sites) {
            loads_mw[bus] += load.at(step);
        }
    }
}
