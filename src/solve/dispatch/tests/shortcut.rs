//! The shortcut against the search, which a dispatcher that has met no step must use.

use super::*;

const STEPS: usize = 150;

/// Demands and the limits of linear offers wander, so that active sets come back. Some offers close.
fn wander(dice: &mut Dice, first: &Problem, problem: &mut Problem) {
    let mut vary = |offer: &mut Offer, first: &Offer| {
        let share = if dice.chance(0.1) { 0.0 } else { dice.between(0.7, 1.0) };
        if first.quadratic == 0.0 {
            offer.min_mw = first.min_mw.max(share * first.min_mw);
            offer.max_mw = first.min_mw.max(share * first.max_mw);
        }
    };
    let offers = problem.power.offers.iter_mut().zip(&first.power.offers);
    offers.skip(2).for_each(|(offer, first)| vary(offer, first));
    for (side, first) in problem.networks.iter_mut().zip(&first.networks) {
        let offers = side.offers.iter_mut().zip(&first.offers);
        offers.skip(2).for_each(|(heat, first)| vary(&mut heat.offer, &first.offer));
    }
    for (side, first) in problem.networks.iter_mut().zip(&first.networks) {
        side.demand_mw = first.demand_mw * dice.between(0.8, 1.0);
    }
    problem.power.load_mw = first.power.load_mw * dice.between(0.7, 1.0);
}

/// Changes a cost, a coefficient or a region.
fn change_one_number(dice: &mut Dice, problem: &mut Problem) {
    let (factor, place) = (dice.between(0.8, 0.99), dice.count(0, problem.power.offers.len() - 1));
    let network = dice.count(0, problem.networks.len());
    let Some(side) = problem.networks.get_mut(network) else {
        let offer = &mut problem.power.offers[place];
        match dice.count(0, 2) {
            0 => offer.linear *= factor,
            1 => offer.quadratic *= factor,
            _ if offer.quadratic > 0.0 => offer.min_mw *= factor,
            _ => {}
        }
        return;
    };
    let (offer, chp) = (dice.count(2, side.offers.len().max(2)), dice.count(0, side.chps.len()));
    *match (dice.count(0, 7), side.offers.get_mut(offer), side.chps.get_mut(chp)) {
        (0, Some(heat), _) => &mut heat.delivery,
        (1, Some(heat), _) => &mut heat.power_per_heat,
        (2, Some(heat), _) => &mut heat.offer.linear,
        (3, _, Some(chp)) => &mut chp.delivery,
        (4, _, Some(chp)) => &mut chp.limits.scale,
        (5, _, Some(chp)) => &mut chp.cost.ph,
        (6, _, Some(chp)) => &mut chp.cost.h,
        (_, _, Some(chp)) => &mut chp.cost.p,
        _ => return,
    } *= factor;
}

/// Returns the share of the steps that took one round.
fn compare_with_search(
    kind: Kind,
    systems: u64,
    same: impl Fn(&Problem, [&Solution; 2], &str),
) -> f64 {
    let mut quick = 0;
    for seed in 0..systems {
        let mut dice = Dice::new(seed);
        let mut first = random::system(&mut dice, kind);
        random::vary(&mut dice, &mut first);
        let mut problem = first.clone();
        let mut dispatcher = Dispatcher::new(&problem, Solver::Lambda, TOLERANCE_MW, false);
        for step in 0..STEPS {
            wander(&mut dice, &first, &mut problem);
            if step > STEPS / 2 {
                change_one_number(&mut dice, &mut problem);
            }
            let case = format!("seed {seed}, step {step}");
            let effort = dispatcher.solve(&mut problem).expect(&case);
            assert_eq!(effort.solver, Solver::Lambda, "{case} was handed over");
            quick += usize::from(effort.rounds == 1);
            assert_feasible(&problem, dispatcher.solution(), &case);
            let searched = solve_cold(&problem, Solver::Lambda, &case);
            same(&problem, [dispatcher.solution(), &searched], &case);
        }
    }
    quick as f64 / (systems as usize * STEPS) as f64
}

fn assert_as_dear(problem: &Problem, [ours, searched]: [&Solution; 2], case: &str) {
    assert_same_cost(ours.objective(problem), searched.objective(problem), case);
}

#[test]
fn it_gives_the_amounts_of_the_search() {
    let quick = compare_with_search(Kind::Convex, 400, |problem, both, case| {
        assert_as_dear(problem, both, case);
        let [ours, searched] = both.map(amounts);
        let is_same = ours.iter().zip(&searched).all(|(a, b)| (a - b).abs() < 1e-3);
        assert!(is_same, "{case}\n{ours:?}\n{searched:?}");
    });
    assert!(quick > 0.6, "{quick}");
}

#[test]
fn it_gives_the_cost_of_the_search_with_losses_and_with_branches() {
    let quick = compare_with_search(Kind::WithLosses, 150, |problem, both, case| {
        // At other prices, tied units may cause different losses.
        if both.iter().any(|solution| solution.power_price > 0.0) {
            assert_as_dear(problem, both, case);
        }
    });
    assert!(quick > 0.5, "{quick}");
    compare_with_search(Kind::NonConvex, 60, assert_as_dear);
}

#[test]
fn with_linear_costs_that_change_in_every_step_it_gives_the_answer_of_the_search() {
    let (systems, mut quick) = (200, 0);
    for seed in 0..systems {
        let mut dice = Dice::new(seed);
        let mut first = random::system(&mut dice, Kind::Convex);
        random::vary(&mut dice, &mut first);
        let mut problem = first.clone();
        let mut dispatcher = Dispatcher::new(&problem, Solver::Lambda, TOLERANCE_MW, false);
        for step in 0..40 {
            let heat = problem.networks.iter_mut().flat_map(|side| &mut side.offers[2..]);
            for offer in problem.power.offers[2..].iter_mut().chain(heat.map(|own| &mut own.offer))
            {
                (offer.quadratic, offer.linear) = (0.0, dice.between(-20.0, 90.0));
            }
            for chp in problem.networks.iter_mut().flat_map(|side| side.chps.iter_mut()) {
                let (p, h) = (dice.between(20.0, 60.0), dice.between(0.0, 30.0));
                chp.cost = ChpCost { p, h, ..ChpCost::default() };
                chp.limits.scale = dice.pick(&[0.0, 0.5, 1.0, 1.0, 1.0, 1.0]);
            }
            wander(&mut dice, &first, &mut problem);
            let case = format!("seed {seed}, step {step}");
            quick += u64::from(dispatcher.solve(&mut problem).expect(&case).rounds == 1);
            assert_feasible(&problem, dispatcher.solution(), &case);
            let both = [dispatcher.solution(), &solve_cold(&problem, Solver::Lambda, &case)];
            assert_as_dear(&problem, both, &case);
        }
    }
    // Guesses alone settle few of these.
    assert!(quick > systems * 40 * 2 / 3, "{quick}");
}

#[test]
fn after_forgetting_steps_have_the_bits_of_a_cold_start() {
    for (kind, seed) in (0..60).map(|seed| ([Kind::Convex, Kind::WithLosses][seed % 2], seed)) {
        let mut dice = Dice::new(seed as u64);
        let mut first = random::system(&mut dice, kind);
        random::vary(&mut dice, &mut first);
        let mut problem = first.clone();
        let [mut used, mut fresh] =
            [(); 2].map(|()| Dispatcher::new(&problem, Solver::Lambda, TOLERANCE_MW, false));
        for step in 0..80 {
            wander(&mut dice, &first, &mut problem);
            if step == 40 {
                used.forget();
            }
            let rounds = used.solve(&mut problem).unwrap().rounds;
            if step >= 40 {
                assert_eq!(fresh.solve(&mut problem).unwrap().rounds, rounds, "seed {seed}");
                assert_eq!(used.solution(), fresh.solution(), "seed {seed}");
            }
        }
    }
}
