//! Fuels, and a unit's use of one.

use schemars::JsonSchema;
use serde::Deserialize;

use super::series::SeriesKeys;
use super::unit::Entity;
use crate::engine::devices::fuel::{FuelUse, Segment};
use crate::solve::dispatch::ChpCost;
use crate::units::Mw;

/// Flue-gas condensation on wet fuel reaches some 1.25 of the lower heating value.
const MAX_EFFICIENCY: f64 = 1.5;

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct Fuel {
    /// For a MWh of fuel; negative for a gate fee.
    pub price: SeriesKeys,
    /// Tonnes of CO₂ from a MWh of fuel.
    #[serde(default)]
    pub co2_t_per_mwh: f64,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct FuelUseKeys {
    /// The name of the fuel that it burns. It needs one of `efficiency`, `fuel_mw` and `fuel_curve`.
    pub fuel: Option<String>,
    /// Its power and heat together over its fuel, as a share.
    #[schemars(range(min = 0.01))]
    pub efficiency: Option<f64>,
    /// Its fuel as `p2·P² + p·P + ph·P·H + h2·H² + h·H + fixed`.
    pub fuel_mw: Option<FuelTerms>,
    /// Its fuel at part load, as points. They must span its range, and be convex.
    pub fuel_curve: Option<FuelCurve>,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default)]
pub(in crate::io::scenario) struct FuelTerms {
    /// For each MW² of power.
    pub p2: f64,
    /// For each MW of power.
    pub p: f64,
    /// For each MW of power times MW of heat.
    pub ph: f64,
    /// For each MW² of heat.
    pub h2: f64,
    /// For each MW of heat.
    pub h: f64,
    /// While it runs.
    pub fixed: f64,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::io::scenario) struct FuelCurve {
    /// Its power at each point, rising; for a fuel boiler, its heat.
    pub output_mw: Vec<Mw>,
    /// Its fuel at each point.
    pub fuel_mw: Vec<Mw>,
}

/// What a kind of plant makes, and the range of its power, or else of its heat.
#[derive(Debug, Clone, Copy)]
pub(super) struct Products {
    pub power: bool,
    pub heat: bool,
    pub range_mw: (f64, f64),
}

impl FuelUseKeys {
    pub(super) fn check(&self, entity: &mut dyn Entity, makes: Products) -> Option<FuelUse> {
        let forms = [
            ("efficiency", self.efficiency.is_some()),
            ("fuel_mw", self.fuel_mw.is_some()),
            ("fuel_curve", self.fuel_curve.is_some()),
        ];
        let given: Vec<&str> = forms.iter().filter(|form| form.1).map(|form| form.0).collect();
        match (&self.fuel, &given[..]) {
            (None, [key, ..]) => entity.error(key, "needs `fuel`, the name of the fuel"),
            (Some(_), []) => entity.error("fuel", "needs `efficiency`, `fuel_mw` or `fuel_curve`"),
            (Some(_), [one, other, ..]) => {
                entity.error(other, &format!("give either `{one}` or `{other}`, not both"));
            }
            _ => {}
        }
        let (fuel, (least_cost, step)) = entity.fuel(self.fuel.as_ref()?)?;
        let mut own =
            FuelUse { fuel, terms: ChpCost::default(), fixed_mw: 0.0, segments: [].into() };
        if let Some(efficiency) = self.efficiency {
            if efficiency > MAX_EFFICIENCY {
                let share = efficiency / 100.0;
                let cause = format!(
                    "{efficiency} is above {MAX_EFFICIENCY}; it is a share, so {efficiency}% is {share}"
                );
                entity.error("efficiency", &cause);
            }
            (own.terms.p, own.terms.h) = (1.0 / efficiency, 1.0 / efficiency);
        } else if let Some(&FuelTerms { p2, p, ph, h2, h, fixed }) = self.fuel_mw.as_ref() {
            (own.terms, own.fixed_mw) = (ChpCost { p2, p, ph, h2, h }, fixed);
            check_terms(entity, "fuel_mw", &own.terms, makes);
        } else if let Some(curve) = &self.fuel_curve {
            let read = curve.segments(makes.range_mw);
            let (fixed_mw, segments) =
                read.map_err(|cause| entity.error("fuel_curve", &cause)).ok()?;
            (own.fixed_mw, own.segments) = (fixed_mw, segments.into());
        }
        if let Some(axis) = entity.axis().filter(|_| least_cost < 0.0 && own.is_curved()) {
            let cause = format!(
                "a MWh of {} costs {least_cost} at {}, and a curved use of a fuel that earns money is not convex; give `efficiency`, or `fuel_mw` without square terms",
                own.fuel.name,
                axis.local_time_of(step)
            );
            entity.error("fuel", &cause);
        }
        Some(own)
    }
}

/// Refuses terms that are not convex, or that are for what the unit does not make.
pub(super) fn check_terms(entity: &mut dyn Entity, table: &str, terms: &ChpCost, makes: Products) {
    let ChpCost { p2, p, ph, h2, h } = *terms;
    let what = if table == "cost" { "cost" } else { "fuel use" };
    let (kind, mut error) = (entity.kind(), |key, cause: String| {
        entity.error(&format!("{table}.{key}"), &cause);
    });
    for (key, value) in [("p2", p2), ("h2", h2)].into_iter().filter(|&(_, value)| value < 0.0) {
        error(key, format!("the {what} is not convex: {value} is negative"));
    }
    let most = 2.0 * (p2 * h2).sqrt();
    if p2 >= 0.0 && h2 >= 0.0 && ph.abs() > most * (1.0 + 1e-12) {
        let cause = format!("{ph} is greater in size than 2·√(p2·h2) = {most}");
        error("ph", format!("the {what} is not convex: {cause}"));
    }
    for (keys, is_made, product) in [
        ([("p", p), ("p2", p2)], makes.power, "power"),
        ([("h", h), ("h2", h2)], makes.heat, "heat"),
    ] {
        for (key, _) in keys.into_iter().filter(|&(_, value)| value != 0.0 && !is_made) {
            error(key, format!("a {kind} makes no {product}"));
        }
    }
}

impl FuelCurve {
    /// The fuel at no output, along the first segment, and the segments from there.
    fn segments(&self, (least_mw, most_mw): (f64, f64)) -> Result<(f64, Vec<Segment>), String> {
        let (outputs, fuels) = (self.output_mw.len(), self.fuel_mw.len());
        if outputs != fuels || outputs < 2 {
            return Err(format!(
                "output_mw has {outputs} values and fuel_mw has {fuels}; it needs at least two points, each with both"
            ));
        }
        let points: Vec<_> =
            self.output_mw.iter().zip(&self.fuel_mw).map(|(x, y)| (x.0, y.0)).collect();
        let mut segments: Vec<Segment> = Vec::new();
        for (index, (&(from_mw, low_mw), &(to_mw, high_mw))) in
            points.iter().zip(&points[1..]).enumerate()
        {
            if to_mw <= from_mw {
                return Err(format!("output_mw must rise, but {to_mw} follows {from_mw}"));
            }
            let slope = (high_mw - low_mw) / (to_mw - from_mw);
            if let Some(last) = segments.last().filter(|last| slope < last.slope * (1.0 - 1e-9)) {
                return Err(format!(
                    "is not convex at point {} ({from_mw} MW from {low_mw} MW of fuel): one more MW takes {:.4} of fuel below it, but only {slope:.4} above; leave that point out",
                    index + 1,
                    last.slope
                ));
            }
            let width_mw = if index == 0 { to_mw } else { to_mw - from_mw };
            segments.push(Segment { width_mw, slope });
        }
        let (first, last_mw) = (points[0], points[outputs - 1].0);
        if first.0 > least_mw || last_mw < most_mw {
            return Err(format!(
                "goes from {} to {last_mw} MW, but the unit runs from {least_mw} to {most_mw} MW",
                first.0
            ));
        }
        Ok((first.1 - segments[0].slope * first.0, segments))
    }
}
