//! Units that burn fuel.

use std::sync::Arc;

use super::Checker;
use crate::engine::model::TimeAxis;
use crate::engine::model::{Device, Output, ThermalUnit};
use crate::io::scenario::keys::{self, Fuelled, HeatTerms, PowerTerms};
use crate::io::scenario::limits::MAX_REGION_CORNERS;
use crate::io::scenario::quantity::Quantity;
use crate::solve::region::{Point, Region};
use crate::units::Mw;

/// The cost terms of any kind of plant; none for what it does not make.
struct Terms<'a> {
    power: Option<&'a PowerTerms>,
    heat: Option<&'a HeatTerms>,
    ph: f64,
    fixed: f64,
}

impl Checker<'_> {
    pub(super) fn generator(&mut self, name: &str, keys: &keys::Generator) -> Device {
        let entity = ["generator", name];
        let terms =
            Terms { power: Some(&keys.cost.power), heat: None, ph: 0.0, fixed: keys.cost.fixed };
        Device::Generator(
            self.output(entity, &keys.output),
            self.fuel(entity, &terms, &keys.fuelled),
        )
    }

    pub(super) fn fuel_boiler(&mut self, name: &str, keys: &keys::FuelBoiler) -> Option<Device> {
        let entity = ["fuel_boiler", name];
        let terms =
            Terms { power: None, heat: Some(&keys.cost.heat), ph: 0.0, fixed: keys.cost.fixed };
        let (output, fuel) =
            (self.output(entity, &keys.output), self.fuel(entity, &terms, &keys.fuelled));
        Some(Device::FuelBoiler(self.network(entity, &keys.site.network)?, output, fuel))
    }

    pub(super) fn chp(&mut self, name: &str, keys: &keys::Chp) -> Option<Device> {
        let (entity, cost) = (["chp", name], &keys.cost);
        let terms = Terms {
            power: Some(&cost.power),
            heat: Some(&cost.heat),
            ph: cost.ph,
            fixed: cost.fixed,
        };
        let fuel = self.fuel(entity, &terms, &keys.fuelled);
        let region =
            region(&keys.region).map_err(|cause| self.error(&["chp", name, "region"], cause));
        Some(Device::Chp(self.network(entity, &keys.site.network)?, Arc::new(region.ok()?), fuel))
    }

    fn output(&mut self, entity: [&str; 2], keys: &keys::Output) -> Output {
        self.not_above(entity, ("min_mw", keys.min_mw.0), ("max_mw", keys.max_mw.0));
        Output { min: keys.min_mw, max: keys.max_mw }
    }

    fn fuel(&mut self, [kind, name]: [&str; 2], terms: &Terms, keys: &Fuelled) -> ThermalUnit {
        let (p2, p) = terms.power.map_or((0.0, &None), |power| (power.p2, &power.p));
        let (h2, h) = terms.heat.map_or((0.0, &None), |heat| (heat.h2, &heat.h));
        for (key, value) in [("p2", p2), ("h2", h2)].into_iter().filter(|&(_, value)| value < 0.0) {
            self.error(
                &[kind, name, "cost", key],
                format!("the cost is not convex: {value} is negative"),
            );
        }
        let most = 2.0 * (p2 * h2).sqrt();
        if p2 >= 0.0 && h2 >= 0.0 && terms.ph.abs() > most * (1.0 + 1e-12) {
            let cause = format!(
                "the cost is not convex: {} is greater in size than 2·√(p2·h2) = {most}",
                terms.ph
            );
            self.error(&[kind, name, "cost", "ph"], cause);
        }
        let co2 = &keys.co2_t_per_mwh;
        for (key, rate, is_made, what) in [
            ("p", co2.p, terms.power.is_some(), "power"),
            ("h", co2.h, terms.heat.is_some(), "heat"),
        ] {
            if rate != 0.0 && !is_made {
                self.error(
                    &[kind, name, "co2_t_per_mwh", key],
                    format!("a {kind} makes no {what}"),
                );
            }
        }
        let step_h = self.axis.as_ref().map_or(1.0, TimeAxis::step_h);
        ThermalUnit {
            p2,
            p: self.series_or(&[kind, name, "cost", "p"], p, 0.0, Quantity::PRICE),
            ph: terms.ph,
            h2,
            h: self.series_or(&[kind, name, "cost", "h"], h, 0.0, Quantity::PRICE),
            fixed: terms.fixed,
            available: self.series_or(
                &[kind, name, "available"],
                &keys.available,
                1.0,
                Quantity::between(0.0, 1.0),
            ),
            ramp: keys.ramp_mw_per_h.map(|rate| Mw(rate * step_h)),
            co2_t_per_mwh_power: co2.p,
            co2_t_per_mwh_heat: co2.h,
        }
    }
}

fn region(keys: &keys::Corners) -> Result<Region, String> {
    let (heat, power) = (keys.heat_mw.len(), keys.power_mw.len());
    if heat != power {
        return Err(format!(
            "heat_mw has {heat} values and power_mw has {power}; each corner needs both"
        ));
    }
    if !(2..=MAX_REGION_CORNERS).contains(&heat) {
        return Err(format!("needs from 2 to {MAX_REGION_CORNERS} corners, not {heat}"));
    }
    let corners =
        keys.heat_mw.iter().zip(&keys.power_mw).map(|(heat, power)| Point::new(heat.0, power.0));
    Region::new(&corners.collect::<Vec<_>>())
}
