//! Pressure drop by Darcy–Weisbach, with Colebrook's friction factor.

use std::f64::consts::{LN_10, PI};

use super::properties::{Fluid, PipeSize};

/// Between these Reynolds numbers the friction factor is interpolated, which keeps the pressure
/// drop continuous and rising, so that loops have one solution.
const LAMINAR_BELOW: f64 = 2000.0;
const TURBULENT_ABOVE: f64 = 4000.0;

#[derive(Debug, Clone)]
pub(super) struct Friction {
    /// The drop is this times the friction factor times the flow squared.
    resistance: f64,
    reynolds_per_kg_s: f64,
    /// Roughness over 3.7 diameters.
    roughness: f64,
    /// Where the flow turns turbulent.
    highest_factor: f64,
}

pub(super) struct PressureDrop {
    /// Signed like the flow.
    pub drop_pa: f64,
    /// Its derivative by the flow; always positive.
    pub slope: f64,
}

impl Friction {
    pub fn new(size: &PipeSize, fluid: &Fluid) -> Self {
        let diameter_m = size.inner_diameter_m;
        let square_m2 = diameter_m * diameter_m;
        let fifth_power = diameter_m * (square_m2 * square_m2);
        let mut own = Self {
            resistance: 8.0 * size.length_m / (PI * PI * fluid.density_kg_m3 * fifth_power),
            reynolds_per_kg_s: 4.0 / (PI * diameter_m * fluid.viscosity_pa_s),
            roughness: size.roughness_mm * 1e-3 / (3.7 * diameter_m),
            highest_factor: 0.0,
        };
        own.highest_factor = own.colebrook(TURBULENT_ABOVE).0;
        own
    }

    /// No less than the size of the drop, and far quicker to find.
    #[inline]
    pub fn bound_pa(&self, flow_kg_s: f64) -> f64 {
        let flow_kg_s = flow_kg_s.abs();
        self.resistance
            * flow_kg_s
            * (self.highest_factor * flow_kg_s + 64.0 / self.reynolds_per_kg_s)
    }

    pub fn at(&self, flow_kg_s: f64) -> PressureDrop {
        let reynolds = flow_kg_s.abs() * self.reynolds_per_kg_s;
        if reynolds <= LAMINAR_BELOW {
            let slope = self.resistance * 64.0 / self.reynolds_per_kg_s;
            return PressureDrop { drop_pa: slope * flow_kg_s, slope };
        }
        let (factor, exponent) = if reynolds >= TURBULENT_ABOVE {
            self.colebrook(reynolds)
        } else {
            let laminar = 64.0 / LAMINAR_BELOW;
            let rise = (self.highest_factor - laminar) / (TURBULENT_ABOVE - LAMINAR_BELOW);
            let factor = laminar + rise * (reynolds - LAMINAR_BELOW);
            (factor, 2.0 + rise * reynolds / factor)
        };
        let per_flow = self.resistance * factor * flow_kg_s.abs();
        PressureDrop { drop_pa: per_flow * flow_kg_s, slope: per_flow * exponent }
    }

    /// The friction factor, and the power of the flow with which the drop grows there.
    fn colebrook(&self, reynolds: f64) -> (f64, f64) {
        const SCALE: f64 = 2.0 / LN_10;
        let viscous = 2.51 / reynolds;
        // Newton's method on 1/sqrt(factor), from one substitution of a typical value.
        let mut root = -SCALE * libm::log(self.roughness + viscous * 7.0);
        let mut gain = 0.0;
        for _ in 0..2 {
            let inner = self.roughness + viscous * root;
            gain = SCALE * viscous / inner;
            root -= (root + SCALE * libm::log(inner)) / (1.0 + gain);
        }
        (1.0 / (root * root), 2.0 / (1.0 + gain))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn friction(roughness: f64) -> Friction {
        let roughness = roughness / 3.7;
        let own =
            Friction { resistance: 1.0, reynolds_per_kg_s: 1.0, roughness, highest_factor: 0.0 };
        Friction { highest_factor: own.colebrook(TURBULENT_ABOVE).0, ..own }
    }

    #[test]
    fn the_factor_solves_colebrooks_equation() {
        for roughness in [0.0, 1e-5, 1e-3, 0.05] {
            for reynolds in [4e3, 1e4, 1e5, 1e6, 1e8] {
                let root = friction(roughness).colebrook(reynolds).0.sqrt();
                let right = -2.0 * (roughness / 3.7 + 2.51 / (reynolds * root)).log10();
                assert!((1.0 / root - right).abs() < 1e-6, "{roughness} {reynolds}");
            }
        }
    }

    #[test]
    fn the_slope_is_the_derivative_in_every_regime() {
        let friction = friction(1e-3);
        for flow in [-1e5, 0.0, 500.0, 3000.0, 5000.0, 1e6] {
            let rise = friction.at(flow + 0.5).drop_pa - friction.at(flow - 0.5).drop_pa;
            assert!((rise / friction.at(flow).slope - 1.0).abs() < 1e-4, "{flow}");
            assert!(friction.bound_pa(flow) >= friction.at(flow).drop_pa.abs(), "{flow}");
        }
    }
}
