//! Loads, fuels and units. Each kind of unit checks its own keys, through [`Entity`].

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Checker;
use crate::engine::devices::fuel::Fuel;
use crate::engine::model::{NetworkId, Profile, Series, TimeAxis, Unit};
use crate::io::scenario::findings::suggestion;
use crate::io::scenario::keys::{Document, Entity, SeriesKeys, UnitKeys};
use crate::io::scenario::quantity::Quantity;

/// Each with its least cost over the run, and the step of that.
type Fuels<'a> = BTreeMap<&'a str, (Arc<Fuel>, (f64, usize))>;

struct UnitChecker<'a, 'b> {
    checker: &'a mut Checker<'b>,
    fuels: &'a Fuels<'a>,
    kind: &'static str,
    name: &'a str,
}

impl Checker<'_> {
    pub(super) fn loads(&mut self, document: &Document) -> Vec<Profile> {
        (document.load.iter())
            .map(|(name, keys)| {
                self.series(&["load", name, "demand_mw"], &keys.demand_mw, Quantity::POWER)
            })
            .collect()
    }

    pub(super) fn units(&mut self, document: &Document, co2_price: &Series) -> Vec<Unit> {
        let mut fuels = Fuels::new();
        for (name, keys) in &document.fuel {
            let price = self.series(&["fuel", name, "price"], &keys.price, Quantity::PRICE);
            let fuel = Fuel { name: name.clone(), price, co2_t_per_mwh: keys.co2_t_per_mwh };
            let steps = 0..self.axis.as_ref().map_or(0, |axis| axis.steps);
            let costs = steps.map(|step| (fuel.cost(step, co2_price.at(step)), step));
            let least = costs.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
            fuels.insert(name, (Arc::new(fuel), least));
        }
        let unit = |(kind, name, keys): (_, &str, &dyn UnitKeys)| {
            let device =
                keys.device(&mut UnitChecker { checker: self, fuels: &fuels, kind, name })?;
            Some(Unit { name: name.to_owned(), device })
        };
        document.units().into_iter().filter_map(unit).collect()
    }
}

impl<'a> UnitChecker<'a, '_> {
    fn path<'k>(&self, key: &'k str) -> Vec<&'k str>
    where
        'a: 'k,
    {
        [self.kind, self.name].into_iter().chain(key.split_terminator('.')).collect()
    }
}

impl Entity for UnitChecker<'_, '_> {
    fn kind(&self) -> &'static str {
        self.kind
    }

    fn axis(&self) -> Option<&TimeAxis> {
        self.checker.axis.as_ref()
    }

    fn error(&mut self, key: &str, cause: &str) {
        self.checker.error(&self.path(key), cause);
    }

    fn series(&mut self, key: &str, keys: &SeriesKeys, quantity: Quantity) -> Profile {
        self.checker.series(&self.path(key), keys, quantity)
    }

    fn series_or(
        &mut self,
        key: &str,
        keys: &Option<SeriesKeys>,
        default: f64,
        quantity: Quantity,
    ) -> Profile {
        self.checker.series_or(&self.path(key), keys, default, quantity)
    }

    fn keep(&mut self, key: &str, series: Series, quantity: Quantity) -> Profile {
        self.checker.keep(&self.path(key), series, quantity)
    }

    fn network(&mut self, key: &str, name: &str) -> Option<NetworkId> {
        self.checker.network_at(&self.path(key), name)
    }

    fn fuel(&mut self, name: &str) -> Option<(Arc<Fuel>, (f64, usize))> {
        // A fuel that was dropped for its own errors has been reported.
        if self.checker.tree.get("fuel").and_then(|fuels| fuels.get(name)).is_none() {
            let hint = suggestion(name, self.fuels.keys().copied());
            self.error("fuel", &format!("there is no fuel named {name:?}{hint}"));
        }
        self.fuels.get(name).cloned()
    }

    fn not_above(&mut self, low: (&str, f64), high: (&str, f64)) {
        self.checker.not_above([self.kind, self.name], low, high);
    }

    fn part_of(&mut self, part: (&str, f64), size: (&str, f64)) -> f64 {
        self.checker.part_of([self.kind, self.name], part, size)
    }
}
