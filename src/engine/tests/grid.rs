//! Whole steps of the paper's plant on random grids.

use crate::engine::systems::{BusId, BusState, LineFlow, LineId, Simulation, audit_grid};
use crate::solve::dispatch::{Dispatcher, Solver};
use crate::testing::Dice;
use crate::{Error, Scenario};

const UNITS: &str = "generator.Gr1 wind.Gr3 wind.Gr4 chp.Gc1 chp.Gc2 chp.Gc3 chp.Gc4 chp.Gc5 \
    electric_boiler.EB1 electric_boiler.EB2 battery.EES";

fn paper_grid(overrides: &[String]) -> Simulation {
    let overrides: Vec<&str> = overrides.iter().map(String::as_str).collect();
    let scenario = Scenario::load("scenarios/paper/grid.toml", &overrides).unwrap();
    Simulation::new(scenario.model, Solver::Lambda, false)
}

/// Moves units about, closes loops, and makes the wind miss its forecast.
fn shuffled(dice: &mut Dice) -> Vec<String> {
    let mut overrides = vec!["grid.ac_check=false".to_owned()];
    for unit in UNITS.split_whitespace() {
        overrides.extend(dice.chance(0.3).then(|| format!("{unit}.bus={}", dice.count(1, 14))));
    }
    for line in 0..dice.count(0, 5) {
        let (from, to, max_mw) = (dice.count(1, 7), dice.count(8, 14), dice.between(20.0, 200.0));
        overrides.push(format!(
            "line.tie{line}={{from={from},to={to},reactance_pu=0.2,max_mw={max_mw}}}"
        ));
    }
    let actual_mw: Vec<f64> = (0..24).map(|_| dice.between(0.0, 350.0)).collect();
    overrides.push(format!("wind.Gr3.actual_mw={actual_mw:?}"));
    let second = "electric_boiler.pump={network='DHN1',max_mw=15,efficiency=3,direct_mw=5,bus=6}";
    overrides.extend(dice.chance(0.5).then(|| second.to_owned()));
    overrides.extend(dice.chance(0.3).then(|| "dispatch.curtailment_price=0".to_owned()));
    overrides
}

#[test]
fn every_step_passes_the_audit_and_costs_what_the_qp_finds() {
    let (mut congested, mut short) = (0, 0);
    for seed in 0..40 {
        let mut simulation = paper_grid(&shuffled(&mut Dice::new(seed)));
        for step in 0..24 {
            let case = format!("seed {seed}, step {step}");
            simulation.step().expect(&case);
            assert_eq!(simulation.context.record.system.effort.solver, Solver::Lambda, "{case}");
            let mut problem = simulation.context.market.problem.clone();
            let mut reference = Dispatcher::new(&problem, Solver::Qp, 1e-6, false);
            reference.solve(&mut problem).expect(&case);
            let [ours, theirs] = [&simulation.context.market.dispatcher, &reference]
                .map(|by| by.solution().objective(&problem));
            assert!(
                (ours - theirs).abs() <= 1e-6 * theirs.abs().max(1e3),
                "{case}: {ours}, {theirs}"
            );
            congested +=
                usize::from(simulation.context.market.dispatcher.solution().grid.is_congested);
            short += usize::from(simulation.context.record.system.unserved_power_mw > 0.0);
        }
    }
    assert!(congested > 500 && short > 50, "{congested} congested, {short} short");
}

#[test]
fn the_fuzzy_objective_keeps_the_limits_too() {
    for seed in 0..40 {
        let mut overrides = shuffled(&mut Dice::new(seed));
        overrides.push("dispatch.objective=fuzzy".into());
        let mut simulation = paper_grid(&overrides);
        for step in 0..24 {
            simulation.step().unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            assert_eq!(
                simulation.context.record.system.effort.solver,
                Solver::Lambda,
                "seed {seed}, step {step}"
            );
        }
    }
}

#[test]
fn once_its_lines_have_bound_a_step_allocates_nothing() {
    let mut simulation = paper_grid(&["time.duration=30d".into()]);
    let mut run = |steps| (0..steps).for_each(|_| simulation.step().unwrap());
    run(72);
    assert_eq!(allocation_counter::measure(|| run(600)).count_total, 0);
}

fn audit_after(spoil: impl FnOnce(&mut Simulation)) -> Result<(), Error> {
    let mut simulation = paper_grid(&[]);
    simulation.step().unwrap();
    spoil(&mut simulation);
    let Simulation { world, model, context, .. } = &mut simulation;
    audit_grid(world, model, &mut context.record)
}

#[test]
fn the_audit_finds_power_on_the_wrong_bus_and_an_overloaded_line() {
    assert_eq!(audit_after(|_| {}), Ok(()));
    let moved = audit_after(|simulation| {
        simulation.context.record.units[0].power_mw += 1e-4;
        simulation.context.record.units[1].power_mw -= 1e-4;
    });
    assert!(moved.unwrap_err().to_string().contains("the balance of bus 1 off"));
    // Every bus balances: 400 MW more come from the first one, and are dumped at the other end.
    let overloaded = audit_after(|simulation| {
        let line = simulation.model.grid.as_ref().unwrap().layout().lines[0].clone();
        for (_, flow) in simulation
            .world
            .query_mut::<(&LineId, &mut LineFlow)>()
            .into_iter()
            .filter(|(id, _)| id.0 == 0)
        {
            flow.mw += 400.0;
        }
        for (id, state) in simulation.world.query_mut::<(&BusId, &mut BusState)>() {
            state.unserved_mw += if id.0 == line.from { 400.0 } else { 0.0 };
            state.dumped_mw += if id.0 == line.to { 400.0 } else { 0.0 };
        }
    });
    assert!(overloaded.unwrap_err().to_string().contains("line 1-13 overloaded"));
}
