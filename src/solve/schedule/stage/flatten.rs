//! From the dispatch problems of a forecast to columns and rows.

use std::ops::Range;

use super::chp::{self, Outputs};
use super::wires::Wires;
use super::writer::{Entries, Writer};
use super::{Label, Lines, Stages};
use crate::solve::dispatch::{Balance, Offer, Place, Problem};
use crate::solve::schedule::input::{Forecast, Plant, Ramp, State};
use crate::solve::schedule::table::Table;

/// What stays the same about one amount of the problem.
#[derive(Default)]
struct Role {
    owner: Option<usize>,
    /// The store whose first offer it is, and that whose part in the reserve.
    store: Option<usize>,
    reserve: Option<usize>,
    /// Its places among the problem's entries.
    entries: Vec<usize>,
    outputs: Outputs,
}

struct Flattener<'a> {
    plant: &'a Plant,
    start: &'a State,
    wires: Wires,
    roles: Vec<(Place, Role)>,
    /// Of the heat and the power of a CHP unit.
    sides: [Entries; 2],
}

pub(super) fn flatten(
    plant: &Plant,
    forecast: &mut dyn Forecast,
    steps: Range<usize>,
    start: &State,
    (quantile, lines): (Option<usize>, Lines),
) -> Result<Stages, String> {
    let wires = Wires::survey(plant, forecast, steps.clone(), lines)?;
    let roles = roles(plant, forecast.pose(steps.start, quantile));
    let mut flattener = Flattener { plant, start, wires, roles, sides: Default::default() };
    // A step that needs more rows for a CHP unit than those before it starts the reading anew.
    'reading: loop {
        let mut writer = Writer::default();
        let mut forced = Table::new(steps.len(), plant.units.len(), None);
        for step in steps.clone() {
            (writer.step, writer.columns, writer.rows) = (step - steps.start, 0, 0);
            let problem = forecast.pose(step, quantile);
            if flattener.grows(problem) && writer.step > 0 {
                continue 'reading;
            }
            flattener.wires.linearise_losses(problem)?;
            flattener.write(problem, &mut writer);
            for unit in 0..plant.units.len() {
                let running = forecast.running(step, unit);
                forced[writer.step][unit] = running.forced;
                let size = f64::from(running.fixed_cost != 0.0);
                let offer = Offer::flat(size, size, running.fixed_cost);
                writer.column(Label::FixedCost(unit), Some(unit), offer);
            }
        }
        let mut stages = Stages { forced, ..writer.stages };
        let column_of = |place: Place| {
            let found = stages.columns.iter().position(|own| own.label == Label::Amount(place));
            found.ok_or_else(|| format!("the plan has no amount at {place:?}"))
        };
        let stores = plant.stores.iter().map(|store| column_of(store.places[0]));
        let ramps = plant.ramps.iter().map(|ramp| column_of(ramp.place));
        (stages.stores, stages.ramps) =
            (stores.collect::<Result<_, _>>()?, ramps.collect::<Result<_, _>>()?);
        let counting =
            plant.stores.iter().enumerate().filter_map(|(s, own)| Some((s, own.reserve?)));
        let reserves = counting.map(|(s, own)| Ok((s, column_of(own.place)?)));
        stages.reserves = reserves.collect::<Result<_, String>>()?;
        let problem = forecast.pose(steps.start, quantile);
        let mut chps = problem.networks.iter().flat_map(|side| &side.chps);
        stages.has_hulls = chps.any(|chp| !chp.region.pieces().is_empty());
        let region = |(number, ramp): (usize, &Ramp)| match ramp.place {
            Place::Chp { network, chp } => {
                Some((number, problem.networks[network].chps[chp].region.clone()))
            }
            _ => None,
        };
        let regions = plant.ramps.iter().enumerate().filter_map(region);
        stages.ramped_regions = regions.filter(|(_, own)| !own.pieces().is_empty()).collect();
        stages.has_losses = problem.power.losses.is_some();
        return Ok(stages);
    }
}

fn roles(plant: &Plant, problem: &Problem) -> Vec<(Place, Role)> {
    let mut places: Vec<Place> = (0..problem.power.offers.len()).map(Place::Power).collect();
    for (network, side) in problem.networks.iter().enumerate() {
        places.extend((0..side.chps.len()).map(|chp| Place::Chp { network, chp }));
        places.extend((0..side.offers.len()).map(|offer| Place::Heat { network, offer }));
    }
    places.extend((0..problem.coupling.blocks.len()).map(Place::Block));
    places.retain(|place| !plant.stores.iter().any(|store| store.places[1..].contains(place)));
    let role = |place: Place| {
        let is_own = |other: &Place| match *other {
            Place::ChpHeat { network, chp } => place == Place::Chp { network, chp },
            other => place == other,
        };
        let entries = problem.coupling.entries.iter().enumerate();
        Role {
            owner: plant.units.iter().position(|unit| unit.places.iter().any(is_own)),
            store: plant.stores.iter().position(|store| store.places[0] == place),
            reserve: plant.reserve_at(place),
            entries: entries.filter(|(_, entry)| is_own(&entry.place)).map(|(i, _)| i).collect(),
            outputs: Outputs {
                power: plant.ramps.iter().any(|ramp| ramp.place == place),
                ..Outputs::default()
            },
        }
    };
    places.into_iter().map(|place| (place, role(place))).collect()
}

impl Flattener<'_> {
    fn grows(&mut self, problem: &Problem) -> bool {
        let mut grows = false;
        for (place, role) in &mut self.roles {
            if let Place::Chp { network, chp } = *place {
                grows |= role.outputs.include(&problem.networks[network].chps[chp]);
            }
        }
        grows
    }

    fn write(&mut self, problem: &Problem, writer: &mut Writer) {
        let Self { plant, start, wires, roles, sides } = self;
        wires.write_rows(problem, writer);
        let first_heat = writer.rows;
        for (network, side) in problem.networks.iter().enumerate() {
            writer.row(Label::Heat(network), side.demand_mw);
        }
        let first_further = writer.rows;
        for (row, &demand_mw) in problem.coupling.demands_mw.iter().enumerate() {
            writer.row(Label::Further(row), demand_mw);
        }
        for (place, role) in roles.iter() {
            let couple = |place: Place, entries: &mut Entries| {
                let own = role.entries.iter().map(|&i| &problem.coupling.entries[i]);
                entries.extend(own.filter(|entry| entry.place == place).map(|entry| {
                    match entry.balance {
                        Balance::Heat(network) => (first_heat + network, entry.coefficient),
                        Balance::Further(row) => (first_further + row, entry.coefficient),
                    }
                }));
            };
            let mut offer = match *place {
                Place::Power(offer) => problem.power.offers[offer],
                Place::Block(block) => problem.coupling.blocks[block],
                Place::Heat { network, offer } => {
                    let heat = &problem.networks[network].offers[offer];
                    writer.entries.push((first_heat + network, heat.delivery));
                    wires.connect(problem, *place, -heat.power_per_heat, &mut writer.entries);
                    heat.offer
                }
                Place::Chp { network, chp } | Place::ChpHeat { network, chp } => {
                    let unit = &problem.networks[network].chps[chp];
                    sides.iter_mut().for_each(Vec::clear);
                    sides[0].push((first_heat + network, unit.delivery));
                    couple(Place::ChpHeat { network, chp }, &mut sides[0]);
                    wires.connect(problem, *place, 1.0, &mut sides[1]);
                    couple(*place, &mut sides[1]);
                    chp::write(writer, (network, chp), unit, role.outputs, role.owner, sides);
                    continue;
                }
            };
            let top_mwh = |s: usize| plant.stores[s].ceiling_mwh.max(start.levels_mwh[s]);
            if let Some(s) = role.store {
                let [min_mw, max_mw] = plant.stores[s].range_mw(top_mwh(s), plant.step_h);
                offer = Offer::flat(min_mw, max_mw, 0.0);
            } else if let Some(s) = role.reserve {
                offer = Offer::flat(0.0, plant.stores[s].reserve_mw(top_mwh(s)), 0.0);
            }
            if let Place::Power(index) = *place {
                if wires.write_parts(problem, index, role.owner, writer, couple) {
                    continue;
                }
                wires.connect(problem, *place, 1.0, &mut writer.entries);
            }
            couple(*place, &mut writer.entries);
            writer.column(Label::Amount(*place), role.owner, offer);
        }
    }
}
