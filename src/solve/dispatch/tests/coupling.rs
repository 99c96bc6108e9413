//! Heat links, part-load curves and a reserve on random systems, against the QP.

use super::random::{self, Kind};
use super::{TOLERANCE_MW, assert_feasible, assert_same_cost, lines, solve_cold, systems};
use crate::solve::dispatch::*;
use crate::testing::Dice;

/// Adds a further balance with a shortfall and a surplus of these prices.
fn further(coupling: &mut Coupling, demand_mw: f64, [lacking, spare]: [f64; 2]) -> Balance {
    let balance = Balance::Further(coupling.demands_mw.len());
    coupling.demands_mw.push(demand_mw);
    for block in [Offer::flat(0.0, 5000.0, lacking), Offer::dump(spare)] {
        add_block(coupling, block, &[(balance, 1.0)]);
    }
    balance
}

fn add_block(coupling: &mut Coupling, block: Offer, entries: &[(Balance, f64)]) {
    let place = Place::Block(coupling.blocks.len());
    coupling.blocks.push(block);
    let entries =
        entries.iter().map(|&(balance, coefficient)| Entry { place, balance, coefficient });
    coupling.entries.extend(entries);
}

pub fn couple(dice: &mut Dice, problem: &mut Problem) {
    let (networks, coupling) = (problem.networks.len(), &mut problem.coupling);
    for _ in 0..if networks > 1 { dice.count(1, 3) } else { 0 } {
        let from = dice.count(0, networks - 1);
        let to = (from + dice.count(1, networks - 1)) % networks;
        let (offer, efficiency) =
            (Offer::flat(0.0, dice.between(0.0, 80.0), 0.0), dice.pick(&[1.0, 0.97, 0.9]));
        for (from, to) in [(from, to), (to, from)].into_iter().take(dice.count(1, 2)) {
            let ends = [(Balance::Heat(from), -1.0), (Balance::Heat(to), efficiency)];
            add_block(coupling, offer, &ends);
        }
    }
    let mut places: Vec<_> = (2..problem.power.offers.len()).map(Place::Power).collect();
    for (network, side) in problem.networks.iter().enumerate() {
        places.extend((2..side.offers.len()).map(|offer| Place::Heat { network, offer }));
        for chp in 0..side.chps.len() {
            places.extend([Place::Chp { network, chp }, Place::ChpHeat { network, chp }]);
        }
    }
    let reserve = further(coupling, dice.between(-200.0, 20.0), [dice.pick(&[15.0, 900.0]), 0.0]);
    for place in places {
        if dice.chance(0.3) {
            let coefficient = dice.pick(&[-1.0, -1.0, -0.2, 1.0]);
            coupling.entries.push(Entry { place, balance: reserve, coefficient });
        } else if dice.chance(0.15) {
            let balance = further(coupling, 0.0, [200.0, 0.0]);
            coupling.entries.push(Entry { place, balance, coefficient: -1.0 });
            for price in [5.0, 9.0, 20.0] {
                let segment = Offer::flat(0.0, dice.between(0.0, 40.0), price);
                add_block(coupling, segment, &[(balance, 1.0)]);
            }
        }
    }
}

/// Runs `check` on six consecutive steps of each system.
fn for_coupled_steps(
    (kind, count): (Kind, u64),
    has_lines: bool,
    mut check: impl FnMut(&Problem, &Solution, &str),
) {
    for seed in systems(count) {
        let mut dice = Dice::new(seed);
        let mut problem = random::system(&mut dice, kind);
        couple(&mut dice, &mut problem);
        if has_lines {
            lines::wire(&mut dice, &mut problem);
        }
        let mut dispatcher = Dispatcher::new(&problem, Solver::Lambda, TOLERANCE_MW, false);
        for step in 0..6 {
            random::vary(&mut dice, &mut problem);
            lines::spread_load(&mut dice, &mut problem);
            if step % 3 == 2 {
                problem.coupling.entries.iter_mut().for_each(|entry| entry.coefficient *= 0.9);
                problem.power.offers[2..].iter_mut().for_each(|offer| offer.linear *= 1.2);
            }
            let case = format!("seed {seed}, step {step}");
            let effort = dispatcher.solve(&mut problem).expect(&case);
            assert_eq!(effort.solver, Solver::Lambda, "{case} was handed over");
            assert_feasible(&problem, dispatcher.solution(), &case);
            if has_lines {
                lines::flows_mw(&problem, dispatcher.solution(), &case);
            }
            check(&problem, dispatcher.solution(), &case);
        }
    }
}

fn as_dear_as_the_qp(problem: &Problem, solution: &Solution, case: &str) {
    let reference = solve_cold(problem, Solver::Qp, case);
    assert_same_cost(solution.objective(problem), reference.objective(problem), case);
}

#[test]
fn cost_equals_the_qp() {
    for_coupled_steps((Kind::Convex, 200), false, as_dear_as_the_qp);
    for_coupled_steps((Kind::NonConvex, 40), false, as_dear_as_the_qp);
}

#[test]
fn cost_equals_the_qp_with_lines() {
    for_coupled_steps((Kind::Convex, 60), true, as_dear_as_the_qp);
    for_coupled_steps((Kind::NonConvex, 15), true, as_dear_as_the_qp);
}

#[test]
fn cost_equals_the_qp_with_losses() {
    for_coupled_steps((Kind::WithLosses, 60), false, |problem, solution, case| {
        let mut problem = problem.clone();
        // Tied units can cause different losses where those are plain load.
        if solution.power_price <= 1e-6 {
            problem.power.load_mw += solution.loss_mw(&problem);
            problem.power.losses = None;
        }
        as_dear_as_the_qp(&problem, solution, case);
    });
}

#[test]
fn no_change_of_the_demands_costs_less_than_the_prices_say() {
    let mut dice = Dice::new(1);
    for_coupled_steps((Kind::Convex, 100), false, |problem, solution, case| {
        let mut other = problem.clone();
        let mut paid = 0.0;
        let mut change = |demand_mw: &mut f64, price: f64| {
            let mw = dice.between(-0.5, 0.0);
            (*demand_mw, paid) = (*demand_mw + mw, paid + price * mw);
        };
        change(&mut other.power.load_mw, solution.power_price);
        for (side, answer) in other.networks.iter_mut().zip(&solution.networks) {
            change(&mut side.demand_mw, answer.heat_price);
        }
        for (mw, &price) in other.coupling.demands_mw.iter_mut().zip(&solution.further_prices) {
            change(mw, price);
        }
        let cost = solve_cold(&other, Solver::Lambda, case).objective(&other);
        assert!(cost - solution.objective(problem) >= paid - 1e-4, "{case}");
    });
}

#[test]
fn the_warm_start_changes_no_output() {
    for_coupled_steps((Kind::Convex, 200), false, |problem, solution, case| {
        let [warm, cold] =
            [solution, &solve_cold(problem, Solver::Lambda, case)].map(super::amounts);
        let is_same = warm.iter().zip(&cold).all(|(a, b)| (a - b).abs() < 1e-3);
        assert!(is_same, "{case}\n{warm:?}\n{cold:?}");
    });
}

#[test]
fn only_the_first_step_allocates() {
    for (kind, seed) in (0..60).map(|seed| ([Kind::NonConvex, Kind::WithLosses][seed % 2], seed)) {
        let mut dice = Dice::new(seed as u64);
        let mut problem = random::system(&mut dice, kind);
        couple(&mut dice, &mut problem);
        let mut dispatcher = Dispatcher::new(&problem, Solver::Lambda, TOLERANCE_MW, false);
        for step in 0..10 {
            random::vary(&mut dice, &mut problem);
            let counted = allocation_counter::measure(|| _ = dispatcher.solve(&mut problem));
            assert!(step == 0 || counted.count_total == 0, "seed {seed}, step {step}");
        }
    }
}
