use super::rig::Rig;
use crate::physics::heat::Network;
use crate::physics::heat::tolerance::{MAX_PARCELS, SOURCE_HEAT};

/// Runs random networks from their steady state, shaken every third step, and calls `check` with
/// each step's rig.
fn each_step(seeds: u64, mut check: impl FnMut(&mut Rig, String)) {
    for seed in 0..seeds {
        let mut rig = Rig::random(seed, false);
        rig.settle();
        for step in 0..60 {
            if step % 3 == 0 {
                rig.shake();
            }
            check(&mut rig, format!("seed {seed}, step {step}"));
        }
    }
}

#[test]
fn energy_closes_and_little_waits_in_the_plants() {
    let mut misses = 0;
    each_step(200, |rig, place| {
        let (before_j, held_j) = (rig.stored_j(), rig.memory.held_j);
        let outcome = rig.step();
        let step_s = rig.conditions.step_s;
        let loss_w: f64 = rig.water.iter().map(|water| water.loss_w).sum();
        let net_j = (outcome.given_w - outcome.delivered_w - loss_w) * step_s;
        let error = (rig.stored_j() - before_j - net_j) / before_j;
        assert!(error.abs() < 1e-9, "{place}: {error}");
        let flow_kg_s = rig.network.hydraulics.total_kg_s;
        let allowed_w = 2.0 * SOURCE_HEAT * outcome.given_w.abs() + 0.01 * flow_kg_s;
        let grown_j = rig.memory.held_j.abs() - held_j.abs();
        misses += usize::from(grown_j > allowed_w * step_s);
    });
    // Where a cold slug gives the consumers' flows two solutions, the heat taken up jumps with the
    // supply temperature and the search cannot hit it. That must stay under one step in 1,000.
    assert!(misses < 12, "{misses}");
}

#[test]
fn flows_meet_demand_or_a_limit_and_exceed_none() {
    each_step(200, |rig, place| {
        rig.step();
        for (pipe, water) in rig.layout.pipes.iter().zip(&rig.water) {
            let over = water.flow_kg_s.abs() / pipe.size.max_flow_kg_s - 1.0;
            assert!(over < 1e-9, "{place}");
            assert!(water.supply.parcel_count() <= MAX_PARCELS, "{place}");
        }
        for consumer in &rig.network.consumers {
            let served = Some(consumer.delivered_w) == consumer.draw.demand_w;
            let limited = consumer.draw.fixed_flow_kg_s.is_some()
                || consumer.flow_kg_s < consumer.wanted_kg_s
                || consumer.flow_kg_s == consumer.draw.max_flow_kg_s;
            assert!(served || limited, "{place}: {consumer:?}");
        }
    });
}

#[test]
fn no_water_is_colder_than_the_ground_has_been() {
    each_step(200, |rig, place| {
        for temperature_c in rig.step().nodes_c.into_iter().flatten() {
            assert!(temperature_c >= 5.0, "{place}: {temperature_c}");
        }
    });
}

#[test]
fn pressure_drops_sum_to_nothing_around_every_loop() {
    each_step(60, |rig, place| {
        rig.step();
        if !rig.layout.limited_mains.is_empty() {
            return;
        }
        let drop_pa = |pipe: usize| {
            let flow_kg_s = rig.water[pipe].flow_kg_s;
            (rig.layout.pipes[pipe].pressure_drop_pa(flow_kg_s)).copysign(flow_kg_s)
        };
        let mut pressure_pa = vec![0.0; rig.layout.nodes()];
        for branch in &rig.layout.branches {
            pressure_pa[branch.child] =
                pressure_pa[branch.parent] - branch.sign * drop_pa(branch.pipe);
        }
        let largest_pa = pressure_pa.iter().fold(1.0, |a, p| p.abs().max(a));
        for &chord in &rig.layout.chords {
            let pipe = &rig.layout.pipes[chord];
            let error_pa = pressure_pa[pipe.from] - pressure_pa[pipe.to] - drop_pa(chord);
            assert!(error_pa.abs() < 1e-6 * largest_pa, "{place}: {error_pa}");
        }
    });
}

#[test]
fn a_steady_start_stays_as_it_is() {
    for seed in 0..200 {
        let mut rig = Rig::random(seed, false);
        (rig.met, rig.obeys_limits) = (1.0, true);
        rig.settle();
        let first = rig.step();
        for _ in 0..60 {
            rig.step();
        }
        let last = rig.step();
        let nodes = first.nodes_c.iter().zip(&last.nodes_c);
        let drift_k = nodes.fold(0.0, |most, (a, b)| (a[0] - b[0]).abs().max(most));
        assert!(drift_k < 0.01, "seed {seed}: {drift_k} K");
    }
}

#[test]
fn swapping_ends_changes_only_the_sign_of_the_flow() {
    for seed in 0..100 {
        let mut rigs = [Rig::random(seed, false), Rig::random(seed, true)];
        rigs.iter_mut().for_each(Rig::settle);
        for _ in 0..20 {
            rigs.iter_mut().for_each(Rig::shake);
            let [plain, swapped] = rigs.each_mut().map(Rig::step);
            assert_eq!(plain.nodes_c, swapped.nodes_c, "seed {seed}");
            for (index, (a, b)) in rigs[0].water.iter().zip(&rigs[1].water).enumerate() {
                let sign = if index % 2 == 0 { -1.0 } else { 1.0 };
                assert_eq!(a.flow_kg_s, sign * b.flow_kg_s, "seed {seed}");
            }
        }
    }
}

#[test]
fn saved_water_and_memory_resume_bit_for_bit() {
    for seed in 0..40 {
        let mut rigs = [Rig::random(seed, false), Rig::random(seed, false)];
        for _ in 0..20 {
            let resumed = &mut rigs[1];
            let saved = serde_json::to_string(&(&resumed.water, &resumed.memory)).unwrap();
            (resumed.water, resumed.memory) = serde_json::from_str(&saved).unwrap();
            resumed.network = Network::new(resumed.layout.clone());
            rigs.iter_mut().for_each(Rig::shake);
            let [whole, resumed] = rigs.each_mut().map(Rig::step);
            assert_eq!(whole.nodes_c, resumed.nodes_c, "seed {seed}");
            assert_eq!(rigs[0].water, rigs[1].water, "seed {seed}");
        }
    }
}

#[test]
fn what_is_kept_from_sweep_to_sweep_changes_no_bit() {
    for seed in 0..150 {
        let mut rigs = [false, true].map(|is_forgetful| {
            let mut rig = Rig::random(seed, false);
            rig.network.is_forgetful = is_forgetful;
            rig.settle();
            rig
        });
        for step in 0..30 {
            let [kept, anew] = rigs.each_mut().map(|rig| {
                if step % 3 == 0 {
                    rig.shake();
                }
                let outcome = rig.step();
                (outcome.delivered_w, outcome.nodes_c, &rig.water, &rig.memory)
            });
            assert!(kept == anew, "seed {seed}, step {step}");
        }
    }
}
