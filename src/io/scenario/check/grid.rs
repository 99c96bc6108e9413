//! The grid as a whole: which bus everything is on, and whether the lines join them all.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::lines::Buses;
use super::pipes::pump_name;
use super::{Checker, case_file};
use crate::engine::model::grid::PowerGrid;
use crate::engine::model::{Device, Unit};
use crate::io::matpower::Case;
use crate::io::scenario::keys::{BusName, Document};
use crate::io::scenario::quantity::Quantity;
use crate::physics::grid::{DcFlow, Layout, groups};
use crate::text::count;

const BASE_MVA: f64 = 100.0;
const MAX_LOAD_SCALE: f64 = 1e4;

impl Checker<'_> {
    /// None without buses. The generators of a case file are put before the other units.
    pub(super) fn grid(&mut self, document: &Document, units: &mut Vec<Unit>) -> Option<PowerGrid> {
        let keys = &document.grid;
        let case = match &keys.matpower {
            Some(path) => self.case_file(path)?,
            None => Case { base_mva: keys.base_mva.unwrap_or(BASE_MVA), ..Case::default() },
        };
        let own_buses_from = case.buses.len();
        let mut buses = self.buses(document, case.buses);
        let lines = self.lines(document, case.lines, &buses);
        self.refuse_misplaced_keys(document, !buses.list.is_empty());
        let mut unit_buses: Vec<_> = case.generators.iter().map(|block| Some(block.bus)).collect();
        let all = document.units().into_iter();
        let bus_keys: BTreeMap<_, _> =
            all.filter_map(|(_, name, keys)| Some((name, keys.bus()?))).collect();
        for unit in &*units {
            if matches!(unit.device, Device::Pump(_)) {
                unit_buses.push(self.pump_bus(document, &unit.name, &buses));
                continue;
            }
            let given = bus_keys.get(unit.name.as_str());
            unit_buses.push(
                given.and_then(|bus| self.site([unit.device.kind(), &unit.name], bus, &buses)),
            );
        }
        units.splice(..0, case.generators.iter().map(case_file::generator));
        let load_sites = document.load.iter().map(|(name, load)| {
            let mvar_per_mw = (load.power_factor.powi(-2) - 1.0).sqrt();
            (self.site(["load", name], &load.bus, &buses).unwrap_or(0), mvar_per_mw)
        });
        let load_sites = load_sites.collect();
        let path = ["grid", "reference_bus"];
        let chosen = keys.reference_bus.as_ref().and_then(|name| self.bus(&path, name, &buses));
        let scales = Quantity::between(0.0, MAX_LOAD_SCALE);
        let load_scale = self.series_or(&["grid", "load_scale"], &keys.load_scale, 1.0, scales);
        // After an error, lines may be missing, and what looked like islands would mislead.
        if buses.list.is_empty() || self.findings.has_errors() {
            return None;
        }

        let mut largest = (0, 0.0);
        for (unit, bus) in units.iter().zip(&unit_buses) {
            let Some((bus, firm_mw)) = bus.zip(firm_mw(&unit.device)) else { continue };
            if bus >= own_buses_from {
                buses.list[bus].set_point_pu.get_or_insert(1.0);
            }
            if firm_mw > largest.1 {
                largest = (bus, firm_mw);
            }
        }
        let reference = chosen.or(case.reference).unwrap_or(largest.0);
        buses.list[reference].set_point_pu.get_or_insert(1.0);
        let case_mw = (buses.list.iter())
            .fold((0.0, 0.0), |sums, bus| (sums.0 + bus.load_mw, sums.1 + bus.shunt_mw));
        let layout = Layout { base_mva: case.base_mva, buses: buses.list, lines, reference };
        let path: &[&str] = if keys.matpower.is_some() { &["grid", "matpower"] } else { &["bus"] };
        let flow = connected(layout).and_then(DcFlow::new).map_err(|cause| self.error(path, cause));
        let (flow, ac_check) = (Arc::new(flow.ok()?), keys.ac_check);
        let case_mvar_per_mw = case.generators.iter().map(|block| block.mvar_per_mw).collect();
        Some(PowerGrid {
            flow,
            unit_buses,
            load_sites,
            case_mvar_per_mw,
            load_scale,
            case_mw,
            ac_check,
        })
    }

    fn refuse_misplaced_keys(&mut self, document: &Document, has_buses: bool) {
        let keys = &document.grid;
        let has_case = keys.matpower.is_some();
        for (key, is_misplaced, cause) in [
            (
                "losses",
                keys.losses.is_some() && has_buses,
                "cannot be combined with buses and lines; `ac_check` gives the losses of such a grid",
            ),
            ("ac_check", keys.ac_check && !has_buses, "needs buses and lines, or `matpower`"),
            ("base_mva", keys.base_mva.is_some() && !has_buses, "needs buses and lines"),
            ("base_mva", keys.base_mva.is_some() && has_case, "comes from the case file"),
            (
                "load_scale",
                keys.load_scale.is_some() && !has_case,
                "scales the loads of `matpower`; a `[load]` takes `scale` in its series",
            ),
        ] {
            if is_misplaced {
                self.error(&["grid", key], cause);
            }
        }
    }

    fn pump_bus(&mut self, document: &Document, name: &str, buses: &Buses) -> Option<usize> {
        let (network, keys) =
            document.heat_network.iter().find(|(own, _)| pump_name(own) == name)?;
        if keys.pumps.pump_bus.is_none() && !buses.list.is_empty() {
            self.error(
                &["heat_network", network],
                "the key `pump_bus` is missing; the scenario has buses",
            );
        }
        self.bus(&["heat_network", network, "pump_bus"], keys.pumps.pump_bus.as_ref()?, buses)
    }

    fn site(
        &mut self,
        [kind, name]: [&str; 2],
        bus: &Option<BusName>,
        buses: &Buses,
    ) -> Option<usize> {
        if bus.is_none() && !buses.list.is_empty() {
            self.error(&[kind, name], "the key `bus` is missing; the scenario has buses");
        }
        self.bus(&[kind, name, "bus"], bus.as_ref()?, buses)
    }
}

/// The size of a unit that holds its bus's voltage.
fn firm_mw(device: &Device) -> Option<f64> {
    match device {
        Device::Generator(own) => Some(own.range.max.0),
        Device::Chp(own) => Some(own.most_power_mw()),
        Device::Exchange(_) => Some(f64::INFINITY),
        _ => None,
    }
}

fn connected(layout: Layout) -> Result<Layout, String> {
    const SHOWN: usize = 8;
    let mut islands = groups(layout.buses.len(), layout.lines.iter());
    islands.sort_by_key(|island| std::cmp::Reverse(island.len()));
    if islands.len() == 1 {
        return Ok(layout);
    }
    let more = |items: usize| if items > SHOWN { ", …" } else { "" };
    let named = islands.iter().skip(1).take(SHOWN).map(|island| {
        let names: Vec<&str> =
            island.iter().take(SHOWN).map(|&bus| &*layout.buses[bus].name).collect();
        format!("[{}{}]", names.join(", "), more(island.len()))
    });
    Err(format!(
        "the grid falls into {}; no line in service joins these buses to bus {}: {}{}. Join them, \
         or run each island as a scenario of its own",
        count(islands.len(), "island"),
        layout.buses[islands[0][0]].name,
        named.collect::<Vec<_>>().join(", "),
        more(islands.len() - 1),
    ))
}
