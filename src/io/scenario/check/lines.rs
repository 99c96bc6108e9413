//! `[bus]` and `[line]` tables, laid over the buses and lines of a case file if there is one.

use std::collections::HashMap;

use super::Checker;
use crate::io::matpower::MIN_REACTANCE_PU;
use crate::io::scenario::findings::suggestion;
use crate::io::scenario::keys::{self, BusName, Document};
use crate::physics::grid::{Bus, Line};

/// The buses, and the place of each name among them.
pub(super) struct Buses {
    pub list: Vec<Bus>,
    places: HashMap<String, usize>,
}

fn set(value: &mut f64, given: Option<f64>) {
    *value = given.unwrap_or(*value);
}

impl Checker<'_> {
    pub(super) fn buses(&mut self, document: &Document, mut list: Vec<Bus>) -> Buses {
        let mut places: HashMap<_, _> = list.iter().map(|bus| bus.name.clone()).zip(0..).collect();
        for (name, _) in self.names.iter().filter(|(_, kind)| **kind == "bus") {
            places.entry(name.clone()).or_insert_with(|| {
                list.push(Bus::new(name.clone()));
                list.len() - 1
            });
        }
        for (name, keys) in &document.bus {
            let Some(&place) = places.get(name) else { continue };
            let bus = &mut list[place];
            bus.set_point_pu = keys.voltage_pu.or(bus.set_point_pu);
            set(&mut bus.range_pu.0, keys.min_voltage_pu);
            set(&mut bus.range_pu.1, keys.max_voltage_pu);
            set(&mut bus.range_mvar.0, keys.min_mvar);
            set(&mut bus.range_mvar.1, keys.max_mvar);
            set(&mut bus.shunt_mvar, keys.shunt_mvar);
            let (entity, Bus { range_pu: pu, range_mvar: mvar, .. }) = (["bus", name], bus);
            self.not_above(entity, ("min_voltage_pu", pu.0), ("max_voltage_pu", pu.1));
            self.not_above(entity, ("min_mvar", mvar.0), ("max_mvar", mvar.1));
        }
        Buses { list, places }
    }

    pub(super) fn bus(&mut self, path: &[&str], name: &BusName, buses: &Buses) -> Option<usize> {
        let name = name.text();
        let found = buses.places.get(&name).copied();
        if found.is_none() {
            let hint = match buses.list.is_empty() {
                true => "; give `[bus.NAME]` tables, or `grid.matpower`".into(),
                false => suggestion(&name, buses.list.iter().map(|bus| bus.name.as_str())),
            };
            self.error(path, format!("there is no bus named {name:?} in service{hint}"));
        }
        found
    }

    pub(super) fn lines(
        &mut self,
        document: &Document,
        mut lines: Vec<Line>,
        buses: &Buses,
    ) -> Vec<Line> {
        let places: HashMap<_, usize> =
            lines.iter().map(|line| line.name.clone()).zip(0..).collect();
        for (name, keys) in &document.line {
            if let Some(&place) = places.get(name) {
                self.line(&mut lines[place], keys, buses);
            } else if keys.from.is_some() && keys.to.is_some() && keys.reactance_pu.is_some() {
                let mut line = Line::new(name.clone(), 0, 0, 0.0);
                self.line(&mut line, keys, buses);
                lines.push(line);
            } else {
                let mut cause = "a line needs `from`, `to` and `reactance_pu`".to_owned();
                if !places.is_empty() {
                    let known = lines[..places.len()].iter().map(|line| line.name.as_str());
                    cause += ", and the case file has none of this name in service";
                    cause += &suggestion(name, known);
                }
                self.error(&["line", name], cause);
            }
        }
        lines
    }

    fn line(&mut self, line: &mut Line, keys: &keys::Line, buses: &Buses) {
        let name = &line.name;
        let mut end = |key, given: &Option<BusName>, old| match given {
            Some(bus) => self.bus(&["line", name, key], bus, buses),
            None => Some(old),
        };
        if let (Some(from), Some(to)) =
            (end("from", &keys.from, line.from), end("to", &keys.to, line.to))
        {
            (line.from, line.to) = (from, to);
            if from == to {
                self.error(&["line", name, "to"], "the line joins a bus to itself");
            }
        }
        set(&mut line.reactance_pu, keys.reactance_pu);
        set(&mut line.resistance_pu, keys.resistance_pu);
        set(&mut line.charging_pu, keys.charging_pu);
        set(&mut line.tap, keys.tap);
        set(&mut line.shift_deg, keys.shift_deg);
        if line.reactance_pu.abs() < MIN_REACTANCE_PU {
            let cause =
                "must not be 0, or the line's flow is not determined; make its two buses one";
            self.error(&["line", name, "reactance_pu"], cause);
        }
        if let Some(limit) = keys.max_mw {
            line.range_mw = (limit.0 > 0.0).then_some((-limit.0, limit.0));
        }
        match &mut line.range_mw {
            Some((least_mw, _)) => set(least_mw, keys.min_mw),
            None if keys.min_mw.is_some() => {
                self.error(&["line", name, "min_mw"], "needs a `max_mw` above 0 beside it");
            }
            None => {}
        }
    }
}
