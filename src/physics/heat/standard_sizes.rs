//! Pre-insulated single steel pipes in their standard sizes.
//!
//! The figures are isoplus's for its DRE pipes, as pandapipes 0.16 lists them in
//! `std_types/library/Pipe.csv`. That list gives DN 500 a wall of 11.3 mm, between 6.3 and 7.1 mm
//! for its neighbours; here it is 6.3 mm.

use std::f64::consts::PI;

const STEEL_J_PER_M3_K: f64 = 3.8e6;

#[derive(Debug)]
pub(crate) struct StandardSize {
    pub dn: u32,
    outer_mm: f64,
    inner_mm: f64,
    /// Of one pipe, by insulation series from 1.
    pub losses_w_per_m_k: &'static [f64],
}

const fn size(dn: u32, outer_mm: f64, inner_mm: f64, losses: &'static [f64]) -> StandardSize {
    StandardSize { dn, outer_mm, inner_mm, losses_w_per_m_k: losses }
}

/// The smallest first.
pub(crate) const STANDARD_SIZES: &[StandardSize] = &[
    size(20, 26.9, 21.7, &[0.1295, 0.1114, 0.1028]),
    size(25, 33.7, 27.3, &[0.1564, 0.1308, 0.1191]),
    size(32, 42.4, 36.0, &[0.1589, 0.142, 0.129]),
    size(40, 48.3, 41.9, &[0.181, 0.1593, 0.1432]),
    size(50, 60.3, 53.9, &[0.2013, 0.1763, 0.1557]),
    size(65, 76.1, 69.7, &[0.2325, 0.198, 0.1744]),
    size(80, 88.9, 82.5, &[0.2418, 0.2076, 0.1847]),
    size(100, 114.3, 107.1, &[0.2543, 0.2148, 0.1905]),
    size(125, 139.7, 132.5, &[0.288, 0.2459, 0.2138]),
    size(150, 168.3, 160.3, &[0.3369, 0.2794, 0.2343]),
    size(200, 219.1, 210.1, &[0.3686, 0.2953, 0.2472]),
    size(250, 273.0, 263.0, &[0.3637, 0.2914, 0.2468]),
    size(300, 323.9, 312.7, &[0.4126, 0.3284, 0.2698]),
    size(350, 355.6, 344.4, &[0.4009, 0.3169, 0.2605]),
    size(400, 406.4, 393.8, &[0.4222, 0.3277, 0.2684]),
    size(450, 457.0, 444.4, &[0.4242, 0.3299, 0.2703]),
    size(500, 508.0, 495.4, &[0.4149, 0.3249, 0.2669]),
    size(600, 610.0, 595.8, &[0.5002, 0.3748, 0.3065]),
    size(700, 711.0, 695.0, &[0.5665, 0.4238]),
    size(800, 813.0, 795.4, &[0.6372, 0.4732]),
    size(900, 914.0, 894.0, &[0.7027, 0.5221]),
    size(1000, 1016.0, 994.0, &[0.7742, 0.5733]),
];

impl StandardSize {
    pub fn inner_diameter_m(&self) -> f64 {
        self.inner_mm / 1e3
    }

    pub fn wall_j_per_m_k(&self) -> f64 {
        let area_mm2 = PI / 4.0 * (self.outer_mm - self.inner_mm) * (self.outer_mm + self.inner_mm);
        STEEL_J_PER_M3_K * area_mm2 / 1e6
    }
}
