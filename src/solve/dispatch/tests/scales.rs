//! The same random problems in other currencies and of other sizes, and with extreme prices.

use std::sync::Arc;

use super::random::{self, Kind};
use super::{TOLERANCE_MW, amounts, coupling, lines, solve_cold, systems};
use crate::solve::dispatch::*;
use crate::solve::region::{Point, Region};
use crate::testing::Dice;

fn draw(seed: u64, kind: Kind) -> Problem {
    let mut dice = Dice::new(seed);
    let mut problem = random::system(&mut dice, kind);
    if seed % 3 == 1 {
        coupling::couple(&mut dice, &mut problem);
    }
    random::vary(&mut dice, &mut problem);
    problem
}

/// With every price times `money` and every amount times `size`.
fn rescaled(problem: &Problem, money: f64, size: f64) -> Problem {
    let mut problem = problem.clone();
    let rescale = |offer: &mut Offer| {
        offer.min_mw *= if *offer == Offer::dump(-offer.linear) { 1.0 } else { size };
        offer.max_mw *= size;
        (offer.quadratic, offer.linear) = (offer.quadratic * money / size, offer.linear * money);
    };
    problem.power.load_mw *= size;
    problem.power.offers.iter_mut().chain(&mut problem.coupling.blocks).for_each(rescale);
    problem.coupling.demands_mw.iter_mut().for_each(|mw| *mw *= size);
    for side in &mut problem.networks {
        side.demand_mw *= size;
        side.offers.iter_mut().for_each(|heat| rescale(&mut heat.offer));
        for ChpOffer { region, limits, cost, .. } in side.chps.iter_mut() {
            let corners: Vec<Point> = region.outline().iter().map(|&at| at * size).collect();
            *region = Arc::new(Region::new(&corners).unwrap());
            for mw in [&mut limits.min_power_mw, &mut limits.max_power_mw, &mut limits.max_heat_mw]
            {
                *mw *= size;
            }
            [cost.p, cost.h] = [cost.p, cost.h].map(|price| price * money);
            [cost.p2, cost.ph, cost.h2] = [cost.p2, cost.ph, cost.h2].map(|own| own * money / size);
        }
    }
    problem
}

#[test]
fn neither_solver_depends_on_the_currency_or_the_size() {
    for seed in systems(90) {
        let problem = draw(seed, if seed % 5 == 0 { Kind::NonConvex } else { Kind::Convex });
        let cost = solve_cold(&problem, Solver::Lambda, "").objective(&problem);
        for (money, size) in [(1e-3, 1e-3), (1e-3, 1e2), (1e4, 1e-3), (1e4, 1e2)] {
            let mut other = rescaled(&problem, money, size);
            for solver in [Solver::Lambda, Solver::Qp] {
                let case = format!("seed {seed}, {solver:?}, money × {money}, size × {size}");
                let mut dispatcher = Dispatcher::new(&other, solver, TOLERANCE_MW, false);
                assert_eq!(dispatcher.solve(&mut other).expect(&case).solver, solver, "{case}");
                let own = dispatcher.solution().objective(&other) / (money * size);
                assert!(
                    (own - cost).abs() <= 1e-6 * cost.abs().max(100.0),
                    "{case}: {own}, {cost}"
                );
            }
        }
    }
}

#[test]
fn the_qp_tells_small_bids_apart_beside_any_penalty() {
    for penalty in [1e4, 1e6, 1e9] {
        let mut problem = Problem::default();
        problem.power.load_mw = 50.0;
        problem.power.offers = vec![
            Offer::flat(0.0, 50.0, penalty),
            Offer::dump(penalty / 10.0),
            Offer::flat(0.0, 80.0, 0.0),
            Offer { quadratic: 0.05, ..Offer::flat(0.0, 60.0, 30.0) },
            Offer::flat(0.0, 40.0, 0.001),
            Offer::flat(-20.0, 0.0, 0.0005),
        ];
        let got = amounts(&solve_cold(&problem, Solver::Qp, "bids"));
        let expected = [0.0, 0.0, 70.0, 0.0, 0.0, -20.0];
        assert!(got.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3), "{penalty}: {got:?}");
    }
}

/// As the fuzzy compromise seeks the most wind: no more shortfalls than at the least cost.
#[test]
fn both_solvers_answer_with_the_shortfalls_capped_and_wind_worth_a_million() {
    for seed in systems(60) {
        let (mut dice, mut problem) = (Dice::new(!seed), draw(seed, Kind::NonConvex));
        if seed % 2 == 0 {
            lines::wire(&mut dice, &mut problem);
            lines::spread_load(&mut dice, &mut problem);
        }
        for solver in [Solver::Lambda, Solver::Qp] {
            let (case, mut problem) = (format!("seed {seed}, {solver:?}"), problem.clone());
            let cheapest = solve_cold(&problem, solver, &case);
            let heat = |network| [0, 1].map(|offer| Place::Heat { network, offer });
            for place in (0..problem.networks.len()).flat_map(heat).chain([0, 1].map(Place::Power))
            {
                let (offer, mw) = (problem.offer_mut(place).unwrap(), cheapest.mw_at(place));
                *offer = offer.capped_at(mw);
            }
            problem
                .power
                .grid
                .iter_mut()
                .for_each(|grid| (0..2).for_each(|i| grid.pin(i, &cheapest.grid)));
            let wind = problem.power.offers[2..].iter_mut().filter(|offer| offer.linear <= 0.0);
            wind.for_each(|offer| offer.linear -= 1e6);
            let [own, default] = [solver, Solver::Lambda]
                .map(|solver| solve_cold(&problem, solver, &case).objective(&problem));
            // A millionth of a MW is worth 1 here.
            let allowed = 10.0 + 1e-7 * default.abs();
            assert!(own <= cheapest.objective(&problem) + allowed, "{case}");
            assert!((own - default).abs() <= allowed, "{case}: {own} against {default}");
        }
    }
}
