//! Plans, run by the dispatch, against Clarabel's optimum of the whole run and against enumeration.

mod plants;
mod reference;
mod rig;

use super::*;
use crate::solve::dispatch::Offer;
use plants::{Recipe, plant};
use reference::{least_cost, least_cost_of_text};
use rig::Rig;

const DAYS: Recipe = Recipe {
    steps: 48,
    step_h: 1.0,
    stores: 0,
    switching_units: 0,
    has_squares: false,
    has_ramps: false,
};

#[test]
fn several_stores_find_nearly_all_their_worth() {
    let share = |seed: u64| {
        let recipe = Recipe {
            step_h: [1.0, 1.0, 0.25, 4.0, 24.0][seed as usize % 5],
            stores: 1 + seed as usize % 4,
            has_squares: seed.is_multiple_of(3),
            has_ramps: seed % 7 == 3,
            ..DAYS
        };
        let (mut rig, on) = (plant(seed, recipe), vec![Vec::new(); recipe.steps]);
        rig.plant.stores.iter_mut().for_each(|store| store.final_mwh = 0.0);
        let without = least_cost(&mut plant(seed, Recipe { stores: 0, ..recipe }), &on);
        let (least, plan) = (least_cost(&mut rig, &on), rig.plan());
        let share = (without - rig.run(&plan).cost) / (without - least);
        // Only a store that leaks below its floor can do better than the program.
        let leaks = rig.plant.stores.iter().any(|own| own.floor_mwh > 0.0 && own.retention < 1.0);
        assert!(share >= 0.96 && (leaks || share < 1.0 + 1e-5), "{share} for seed {seed}");
        share
    };
    let mean = (0..20).map(share).sum::<f64>() / 20.0;
    assert!(mean >= 0.985, "{mean}");
}

#[test]
fn a_long_run_in_parts_loses_next_to_nothing_with_quick_stores_or_a_slow_one() {
    for seed in 0..4 {
        let recipe = Recipe { steps: 1000, step_h: 2.0, stores: 2, ..DAYS };
        let (mut rig, on) = (plant(seed, recipe), vec![Vec::new(); recipe.steps]);
        for store in &mut rig.plant.stores {
            (store.final_mwh, store.floor_mwh, store.retention) = (0.0, 0.0, 1.0);
        }
        if seed % 2 == 1 {
            // Its rates would let it be quick, but the plant cannot fill it so fast.
            let store = &mut rig.plant.stores[0];
            (store.ceiling_mwh, store.max_charge_mw, store.max_discharge_mw) = (2e4, 1e3, 1e3);
            (store.charge_efficiency, store.discharge_efficiency) = (1.0, 1.0);
        }
        let without = least_cost(&mut plant(seed, Recipe { stores: 0, ..recipe }), &on);
        let (least, plan) = (least_cost(&mut rig, &on), rig.plan());
        let share = (without - rig.run(&plan).cost) / (without - least);
        assert!((0.99..1.0 + 1e-5).contains(&share), "{share} for seed {seed}");
    }
}

#[test]
fn final_levels_are_reached() {
    for seed in 0..20 {
        let mut rig = plant(seed, Recipe { steps: 24, stores: 3, ..DAYS });
        for (store, level_mwh) in rig.plant.stores.iter_mut().zip(&rig.start.levels_mwh) {
            store.final_mwh = level_mwh + 0.5;
        }
        let plan = rig.plan();
        for (level_mwh, store) in rig.run(&plan).levels_mwh.iter().zip(&rig.plant.stores) {
            assert!(*level_mwh >= store.final_mwh, "{level_mwh} for seed {seed}");
        }
    }
}

/// Each way to switch the units, by step and unit, with the cost of its starts if it is allowed.
fn switchings(rig: &Rig) -> Vec<(Vec<Vec<bool>>, Option<f64>)> {
    let (steps, units) = (rig.plant.steps, rig.plant.units.len());
    let one = |bits: usize| {
        let on: Vec<Vec<bool>> = (0..steps)
            .map(|t| (0..units).map(|u| bits >> (t * units + u) & 1 == 1).collect())
            .collect();
        let mut cost = Some(0.0);
        for (u, unit) in rig.plant.units.iter().enumerate() {
            let Clock { is_on: mut was_on, steps: mut age } = rig.start.clocks[u];
            for (t, is_on) in on.iter().map(|own| own[u]).enumerate() {
                let is_out = rig.running(t, u).forced == Some(false);
                let is_early =
                    is_on != was_on && age < if was_on { unit.min_up } else { unit.min_down };
                let is_cold = unit.cold_after.is_some_and(|hot| age > hot);
                let start_cost = if is_cold { unit.cold_start_cost } else { unit.start_cost };
                cost = cost.filter(|_| if is_out { !is_on } else { !is_early });
                cost = cost.map(|cost| cost + if is_on && !was_on { start_cost } else { 0.0 });
                (was_on, age) = (is_on, if is_on == was_on { age.saturating_add(1) } else { 1 });
            }
        }
        (on, cost)
    };
    (0..1 << (steps * units)).map(one).collect()
}

#[test]
fn the_smallest_plants_are_switched_as_enumeration_finds_and_exported_as_they_are() {
    let (mut allowed, mut refused) = (0, 0);
    for seed in 0..6 {
        let recipe =
            Recipe { steps: 3, step_h: 4.0, stores: seed as usize % 3, switching_units: 2, ..DAYS };
        let mut rig = plant(seed, recipe);
        for store in &mut rig.plant.stores {
            // Then the program needs no integers for them.
            (store.charge_efficiency, store.discharge_efficiency, store.floor_mwh) =
                (1.0, 1.0, 0.0);
        }
        if seed % 2 == 1 {
            rig.runnings[0] =
                Box::new(|t| Running { fixed_cost: 5.0, forced: (t == 1).then_some(false) });
        }
        let (plant, start, mut text) = (rig.plant.clone(), rig.start.clone(), Vec::new());
        write_mps(&plant, &mut rig, &start, (&|named| format!("{named:?}"), 0.0), &mut text)
            .unwrap();
        let (text, mut least) = (String::from_utf8(text).unwrap(), f64::INFINITY);
        for (on, start_costs) in switchings(&rig) {
            let cost = start_costs.map(|starts| starts + least_cost(&mut rig, &on));
            let cells = (0..3).flat_map(|t| [(t, 0), (t, 1)]);
            let fixed = cells.map(|(t, u)| (format!("Unit_{u}_.on[{t}]"), f64::from(on[t][u])));
            match (cost, least_cost_of_text(&text, &fixed.collect::<Vec<_>>())) {
                (Some(a), Some(b)) if (a - b).abs() < 1e-5 * a.abs() => allowed += 1,
                (None, None) => refused += 1,
                differing => panic!("{differing:?} for {on:?} of seed {seed}"),
            }
            least = least.min(cost.unwrap_or(least));
        }
        let plan = rig.plan();
        let cost = rig.run(&plan).cost;
        assert!((cost - least).abs() < 1e-5 * least.abs(), "{cost}, {least} for seed {seed}");
    }
    assert!(allowed > 50 && refused > 50, "{allowed}, {refused}");
}

#[test]
fn three_units_without_a_store_are_switched_as_enumeration_finds() {
    for seed in 0..8 {
        let mut rig = plant(seed, Recipe { steps: 5, step_h: 3.0, switching_units: 3, ..DAYS });
        let pattern = |bits: usize| (0..3).map(|u| bits >> u & 1 == 1).collect::<Vec<_>>();
        let costs: Vec<Vec<f64>> =
            (0..5).map(|t| (0..8).map(|bits| rig.step_cost(t, &pattern(bits))).collect()).collect();
        let total = |(on, starts): (Vec<Vec<bool>>, Option<f64>)| {
            let bits = |on: &[bool]| (0..3).map(|u| usize::from(on[u]) << u).sum::<usize>();
            Some(starts? + on.iter().zip(&costs).map(|(on, own)| own[bits(on)]).sum::<f64>())
        };
        let least = switchings(&rig).into_iter().filter_map(total).fold(f64::INFINITY, f64::min);
        let plan = rig.plan();
        let cost = rig.run(&plan).cost;
        assert!((cost - least).abs() < 1e-6 * least.abs(), "{cost}, {least} for seed {seed}");
    }
}

#[test]
fn minimum_times_hold_across_the_parts_of_a_long_run() {
    for seed in 0..3 {
        let recipe = Recipe { steps: 200, step_h: 3.0, stores: 1, switching_units: 2, ..DAYS };
        let mut rig = plant(seed, recipe);
        rig.runnings[0] =
            Box::new(|t| Running { fixed_cost: 5.0, forced: (t % 29 == 0).then_some(false) });
        let plan = rig.plan();
        // The run checks each switch.
        rig.run(&plan);
        assert!((1..200).any(|t| plan.on(t) != plan.on(t - 1)));
    }
}

#[test]
fn a_value_is_the_price_that_the_energy_will_displace() {
    // Power costs 10, then 30, then 50 for 4 MW: the first 5 MWh in store serve that, the next the 30.
    let mut rig = Rig::new(3, 1.0, |_| 4.0);
    rig.power(|t| Offer::flat(0.0, 100.0, [10.0, 30.0, 50.0][t]));
    let battery = Store {
        ceiling_mwh: 20.0,
        max_charge_mw: 1e-3,
        max_discharge_mw: 9.0,
        charge_efficiency: 1.0,
        discharge_efficiency: 0.8,
        retention: 1.0,
        ..Store::default()
    };
    rig.store(None, 7.5, battery);
    let plan = rig.plan();
    for (level_mwh, value) in [(2.0, 40.0), (8.0, 24.0), (16.0, 0.0)] {
        assert!((plan.value(0, 0, level_mwh) - value).abs() < 1e-3, "at {level_mwh} MWh");
    }
}

#[test]
fn a_reserve_needs_energy_in_the_plan_and_in_the_export() {
    // 3 MW for an hour at 80% keep 3.75 MWh back, so the dear step gets 80% of the other 6.25.
    let mut rig = Rig::new(3, 1.0, |_| 10.0);
    rig.power(|t| Offer::flat(0.0, 100.0, [50.0, 100.0, 90.0][t]));
    let balance = rig.reserve(1000.0, |_| 3.0);
    rig.block(|_| Offer::flat(0.0, 100.0, 0.0), &[(balance, -1.0)]);
    let place = rig.block(|_| Offer::default(), &[(balance, 1.0)]);
    let battery = Store {
        ceiling_mwh: 10.0,
        max_discharge_mw: 20.0,
        charge_efficiency: 1.0,
        discharge_efficiency: 0.8,
        retention: 1.0,
        reserve: Some(Reserve { place, hours: 1.0 }),
        ..Store::default()
    };
    rig.store(None, 10.0, battery);
    rig.plant.stores[0].places.clone().into_iter().for_each(|own| rig.enter(own, balance, -1.0));
    let (plant, start, mut text) = (rig.plant.clone(), rig.start.clone(), Vec::new());
    write_mps(&plant, &mut rig, &start, (&|named| format!("{named:?}"), 0.0), &mut text).unwrap();
    let exported = least_cost_of_text(&String::from_utf8(text).unwrap(), &[]).unwrap();
    for cost in [exported, rig.plan().cost()] {
        assert!((cost - (500.0 + 5.0 * 100.0 + 900.0)).abs() < 1.0, "{cost}");
    }
}
