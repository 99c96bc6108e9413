//! Whole steps on random scenarios: against the QP, and against the rules of the model.

mod grid;
mod random;
mod strategies;
mod values;

use std::sync::Arc;

use crate::engine::devices::battery::Battery;
use crate::engine::devices::tank::Tank;
use crate::engine::devices::thermal::ThermalUnit;
use crate::engine::model::{Device, Model, Store};
use crate::engine::systems::{Simulation, UnitRow};
use crate::solve::dispatch::{Dispatcher, Problem};
use crate::testing::{Dice, load_text};
use crate::{Error, Scenario, Solver};
use random::{Draft, STEPS};

fn for_random_scenarios(count: u64, mut check: impl FnMut(&mut Dice, Draft, &str)) {
    for seed in 0..count {
        let mut dice = Dice::new(seed);
        let draft = random::scenario(&mut dice);
        let case = format!("seed {seed}\n{}", draft.text());
        check(&mut dice, draft, &case);
    }
}

fn start(draft: &Draft) -> Simulation {
    Simulation::new(load_text(&draft.text()).model, Solver::Lambda, false)
}

/// The step's cost from the QP's objective: plus the constants, and less the stores' tiny bids.
fn cost_by_qp(simulation: &Simulation, case: &str) -> f64 {
    let (model, record) = (&simulation.model, &simulation.context.record);
    let mut problem = simulation.context.market.problem.clone();
    let mut reference = Dispatcher::new(&problem, Solver::Qp, 1e-6, false);
    reference.solve(&mut problem).expect(case);
    let mut per_hour = reference.solution().objective(&problem);
    for (unit, row) in model.units.iter().zip(&record.units) {
        per_hour += match &unit.device {
            Device::Wind(plant) | Device::Solar(plant) => {
                model.settings.curtailment_price * plant.actual_mw.at(record.step)
            }
            Device::Generator(own) => {
                own.thermal.fixed * own.thermal.service.available.at(record.step)
            }
            Device::Battery(_) => -0.001 * row.power_mw,
            Device::Tank(..) => -0.001 * row.heat_mw.max(0.0),
            _ => 0.0,
        };
    }
    for port in &simulation.context.ports {
        if let Device::ElectricBoiler(boiler) = &model.units[port.unit.0].device {
            per_hour += 0.002 * port.feed_mw / boiler.efficiency.at(record.step);
        }
    }
    per_hour * model.step_length().0
}

#[test]
fn every_step_costs_what_the_qp_finds() {
    let (mut situations, mut short, mut negative) = ([0; 4], 0, 0);
    for_random_scenarios(2000, |_, draft, case| {
        let mut simulation = start(&draft);
        for step in 0..STEPS {
            simulation.step().expect(case);
            let (system, expected) =
                (simulation.context.record.system, cost_by_qp(&simulation, case));
            assert_eq!(system.effort.solver, Solver::Lambda, "step {step} of {case}");
            let error = (system.total_cost - expected).abs() / expected.abs().max(1.0);
            assert!(
                error <= 1e-6,
                "{} against {expected} in step {step} of {case}",
                system.total_cost
            );
            situations[(system.situation + 1) as usize] += 1;
            short += usize::from(system.unserved_power_mw > 0.0);
            negative += usize::from(system.power_price < 0.0);
        }
    });
    assert!(situations.iter().all(|&steps| steps > 100), "{situations:?}");
    assert!(short > 500 && negative > 500, "{short} short, {negative} negative");
}

const SLACK: f64 = 1e-6;

fn check_store(
    store: &Store,
    [before, after]: [f64; 2],
    mw: f64,
    situation: i8,
    step_h: f64,
) -> bool {
    let standing = before * store.retention;
    let moved =
        if mw > 0.0 { mw / store.discharge_efficiency } else { mw * store.charge_efficiency };
    (after - (standing - moved * step_h)).abs() < SLACK
        && after >= standing.min(store.floor.0) - SLACK
        && after <= standing.max(store.ceiling.0) + SLACK
        && (-store.max_charge.0 - SLACK..=store.max_discharge.0 + SLACK).contains(&mw)
        && (mw <= 0.0 || situation == -1)
        && (mw >= 0.0 || situation >= 1)
}

/// A ramp holds unless the unit's availability changes, and a unit that is off does nothing.
fn check_burner(fuel: &ThermalUnit, step: usize, [before_mw, mw]: [f64; 2], row: &UnitRow) -> bool {
    let available = fuel.service.available.at(step);
    let is_steady = step > 0 && fuel.service.available.at(step - 1) == available;
    fuel.ramp.is_none_or(|ramp| !is_steady || (mw - before_mw).abs() <= ramp.0 + SLACK)
        && (available > 0.0 || [row.power_mw, row.heat_mw, row.cost] == [0.0; 3])
}

#[test]
fn stores_ramps_and_ratings_hold_and_heat_is_conserved() {
    for_random_scenarios(2000, |_, draft, case| {
        let mut simulation = start(&draft);
        let (model, step_h) = (simulation.model.clone(), simulation.model.step_length().0);
        for step in 0..STEPS {
            let (units, networks) = (
                simulation.context.record.units.clone(),
                simulation.context.record.networks.clone(),
            );
            simulation.step().expect(case);
            let record = &simulation.context.record;
            for ((unit, last), row) in model.units.iter().zip(&units).zip(&record.units) {
                let holds = match &unit.device {
                    Device::Battery(Battery { store, .. }) | Device::Tank(Tank { store, .. }) => {
                        let levels = [
                            if step == 0 { store.initial.0 } else { last.level_mwh },
                            row.level_mwh,
                        ];
                        check_store(
                            store,
                            levels,
                            row.power_mw + row.heat_mw,
                            record.system.situation,
                            step_h,
                        )
                    }
                    Device::Generator(_) | Device::Chp(_) => check_burner(
                        unit.device.thermal().unwrap(),
                        step,
                        [last.power_mw, row.power_mw],
                        row,
                    ),
                    Device::FuelBoiler(own) => {
                        check_burner(&own.thermal, step, [last.heat_mw, row.heat_mw], row)
                    }
                    Device::ElectricBoiler(boiler) => {
                        (0.0..=boiler.max.0 + SLACK).contains(&-row.power_mw)
                            && (row.heat_mw + row.power_mw * boiler.efficiency.at(step)).abs()
                                < SLACK
                    }
                    Device::Wind(plant) | Device::Solar(plant) => {
                        (0.0..=plant.actual_mw.at(step)).contains(&row.power_mw)
                    }
                    Device::Exchange(link) => (-link.max_export_mw.at(step)
                        ..=link.max_import_mw.at(step))
                        .contains(&row.power_mw),
                    _ => false,
                };
                assert!(holds, "{} in step {step}: {last:?} then {row:?}\n{case}", unit.name);
            }
            for (last, row) in networks.iter().zip(&record.networks).filter(|_| step > 0) {
                let used_mw =
                    row.demand_mw - row.unserved_heat_mw + row.dumped_heat_mw + row.loss_mw;
                let kept_mw = (row.stored_mwh - last.stored_mwh) / step_h;
                assert!(
                    (row.source_heat_mw - used_mw - kept_mw).abs() < SLACK,
                    "step {step} of {case}"
                );
            }
        }
    });
}

fn costs_and_curtailment(draft: &Draft, case: &str) -> Vec<f64> {
    let mut simulation = start(draft);
    let step = |_| {
        simulation.step().expect(case);
        [
            simulation.context.record.system.total_cost,
            simulation.context.record.system.wind.curtailed_mw,
        ]
    };
    (0..STEPS).flat_map(step).collect()
}

#[test]
fn the_order_and_the_names_of_entities_change_nothing() {
    for_random_scenarios(1000, |dice, mut draft, case| {
        let expected = costs_and_curtailment(&draft, case);
        dice.shuffle(&mut draft.entities);
        assert_eq!(costs_and_curtailment(&draft, case), expected, "{case}");
        // The model is sorted by name, so only new names give it a new order.
        for (place, line) in draft.entities.iter_mut().enumerate() {
            *line = line.replacen(".u", &format!(".{place:02}u"), 1);
        }
        for (got, expected) in costs_and_curtailment(&draft, case).iter().zip(expected) {
            assert!(
                (got - expected).abs() <= 1e-6 * expected.abs().max(100.0),
                "{got}, {expected}: {case}"
            );
        }
    });
}

fn allocations(model: Arc<Model>) -> u64 {
    let steps = model.axis.steps;
    let mut simulation = Simulation::new(model, Solver::Lambda, false);
    // hecs notes which archetypes a query matches when it first meets that query.
    simulation.step().unwrap();
    allocation_counter::measure(|| (1..steps).for_each(|_| simulation.step().unwrap())).count_total
}

#[test]
fn a_step_allocates_nothing() {
    for file in [
        "paper/s2.toml",
        "paper/s3.toml",
        "paper/s3-pipes.toml",
        "town/town.toml",
        "textbook/four-unit.toml",
    ] {
        let keys = ["time.duration=60d", "dispatch.strategy=situation"];
        let scenario = Scenario::load(format!("scenarios/{file}"), &keys).unwrap();
        assert_eq!(allocations(scenario.model), 0, "{file}");
    }
    for_random_scenarios(300, |_, draft, case| {
        assert_eq!(allocations(load_text(&draft.text()).model), 0, "{case}");
    });
}
