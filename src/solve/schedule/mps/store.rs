//! A store in the program: its level, its ways, and its part in the reserve.

use super::file::Sense;
use super::{Export, Named};
use crate::solve::schedule::input::Store;

/// Whether it takes integers to keep it to one way in a step, or from passing its limits.
pub(super) fn has_ways(store: &Store, start_mwh: f64) -> bool {
    store.charge_efficiency * store.discharge_efficiency < 1.0
        || store.excess_mwh(start_mwh) > 0.0
        || (store.floor_mwh > 0.0 && store.retention < 1.0)
}

impl Export<'_> {
    /// `rows` are the first of each step.
    pub(super) fn store(&mut self, s: usize, rows: &[usize]) {
        let (store, step_h) = (&self.plant.stores[s], self.plant.step_h);
        let (name, column) =
            ((self.name)(Named::Store(s)), &self.stages.columns[self.stages.stores[s]]);
        let word = |word: &str| format!("{name}.{word}");
        let (charge_mw, discharge_mw) = (-column.lower.at(0), column.upper.at(0));
        let (mut idle_mwh, mut last) = (self.start.levels_mwh[s], None);
        // It discharges no further than its floor, but may leak on from there.
        let mut least_mwh = store.floor_mwh.min(idle_mwh * store.retention);
        for (t, first) in rows.iter().enumerate() {
            idle_mwh *= store.retention;
            least_mwh *= if t == 0 { 1.0 } else { store.retention };
            self.reserve(s, t, last, least_mwh);
            let range = [least_mwh, store.ceiling_mwh.max(idle_mwh)];
            let level = self.file.variable(&word("level_mwh"), t, range, 0.0);
            let charge = self.file.variable(
                &word("charge_mw"),
                t,
                [0.0, charge_mw],
                store.charge_cost * step_h,
            );
            let discharge = self.file.variable(
                &word("discharge_mw"),
                t,
                [0.0, discharge_mw],
                store.discharge_cost * step_h,
            );
            for (row, coefficient) in &column.entries {
                self.file.enter(first + row, charge, -coefficient.at(t));
                self.file.enter(first + row, discharge, coefficient.at(t));
            }
            let flows = [
                (charge, store.drawn_mwh(-1.0, step_h)),
                (discharge, store.drawn_mwh(1.0, step_h)),
            ];
            let terms = flows
                .into_iter()
                .chain([(level, 1.0)])
                .chain(last.map(|own| (own, -store.retention)));
            self.file.row(
                &word("energy"),
                t,
                Sense::Equal,
                if t == 0 { idle_mwh } else { 0.0 },
                terms,
            );
            last = Some(level);
            let (under_mwh, over_mwh) = (store.floor_mwh - range[0], range[1] - store.ceiling_mwh);
            if store.charge_efficiency * store.discharge_efficiency < 1.0
                || under_mwh + over_mwh > 0.0
            {
                let gives = self.file.binary(&word("discharges"), t, [0.0, 1.0]);
                self.file.row(
                    &word("discharging"),
                    t,
                    Sense::AtMost,
                    0.0,
                    [(discharge, 1.0), (gives, -discharge_mw)],
                );
                self.file.row(
                    &word("charging"),
                    t,
                    Sense::AtMost,
                    charge_mw,
                    [(charge, 1.0), (gives, charge_mw)],
                );
                for (own, sense, mwh, limit) in [
                    ("floor", Sense::AtLeast, under_mwh, range[0]),
                    ("ceiling", Sense::AtMost, over_mwh, store.ceiling_mwh),
                ] {
                    if mwh > 0.0 {
                        self.file.row(&word(own), t, sense, limit, [(level, 1.0), (gives, -mwh)]);
                    }
                }
            }
        }
        if let Some(level) = last.filter(|_| store.final_mwh > 0.0) {
            let t = rows.len() - 1;
            let short = self.file.variable(
                &word("short_mwh"),
                t,
                [0.0, store.final_mwh],
                self.plant.shortfall_price,
            );
            self.file.row(
                &word("final"),
                t,
                Sense::AtLeast,
                store.final_mwh,
                [(level, 1.0), (short, 1.0)],
            );
        }
    }

    /// Its reserve needs energy above the floor. `last` is the variable of its level before the
    /// step, which is at least `least_mwh` after standing.
    fn reserve(&mut self, s: usize, t: usize, last: Option<usize>, least_mwh: f64) {
        let Some(column) = self.stages.reserve_of(s) else { return };
        let Some(reserve) = self.columns[t][column] else { return };
        let (store, name) = (&self.plant.stores[s], (self.name)(Named::Store(s)));
        let (stock, counts) = (format!("{name}.stock"), format!("{name}.counts"));
        let Some(last) = last else {
            let most_mw = store.reserve_mw(self.start.levels_mwh[s]);
            self.file.row(&stock, t, Sense::AtMost, most_mw, [(reserve, 1.0)]);
            return;
        };
        // Under its floor it counts with nothing.
        let under_mwh = store.floor_mwh - least_mwh;
        let is_above = (under_mwh > 0.0).then(|| self.file.binary(&counts, t, [0.0, 1.0]));
        let terms = [(reserve, store.mwh_per_reserve_mw()), (last, -store.retention)];
        let terms = terms.into_iter().chain(is_above.map(|own| (own, under_mwh)));
        self.file.row(&stock, t, Sense::AtMost, -least_mwh, terms);
        if let Some(is_above) = is_above {
            let terms = [(reserve, 1.0), (is_above, -self.stages.columns[column].upper.at(t))];
            self.file.row(&format!("{name}.counting"), t, Sense::AtMost, 0.0, terms);
        }
    }
}
