//! Double-λ against Clarabel, against enumeration, and against answers worked by hand.

mod branching;
mod by_hand;
mod coupling;
mod lines;
mod random;
mod scales;
mod shortcut;

use super::*;
use crate::solve::region::{Axis, Point, Shape, extent};
use crate::testing::Dice;
use random::Kind;

const TOLERANCE_MW: f64 = 1e-6;

/// The seeds of so many systems. `WINDHEAT_SYSTEMS` asks for more.
fn systems(count: u64) -> std::ops::Range<u64> {
    0..std::env::var("WINDHEAT_SYSTEMS").map_or(count, |n| n.parse().unwrap())
}

fn amounts(solution: &Solution) -> Vec<f64> {
    let mut amounts = solution.offers_mw.clone();
    for answer in &solution.networks {
        amounts.extend(&answer.offers_mw);
        amounts.extend(answer.chps.iter().flat_map(|point| [point.heat, point.power]));
    }
    amounts
}

/// Runs `check` on four consecutive steps of each system.
fn for_random_steps(kind: Kind, count: u64, mut check: impl FnMut(&Problem, &Solution, &str)) {
    for seed in systems(count) {
        let mut dice = Dice::new(seed);
        let mut problem = random::system(&mut dice, kind);
        let mut dispatcher = Dispatcher::new(&problem, Solver::Lambda, TOLERANCE_MW, false);
        for step in 0..4 {
            random::vary(&mut dice, &mut problem);
            let case = format!("seed {seed}, step {step}");
            let effort = dispatcher.solve(&mut problem).expect(&case);
            assert_eq!(effort.solver, Solver::Lambda, "{case} was handed over");
            assert_feasible(&problem, dispatcher.solution(), &case);
            check(&problem, dispatcher.solution(), &case);
        }
    }
}

fn solve_cold(problem: &Problem, solver: Solver, case: &str) -> Solution {
    let mut dispatcher = Dispatcher::new(problem, solver, TOLERANCE_MW, false);
    dispatcher.solve(&mut problem.clone()).expect(case);
    dispatcher.solution().clone()
}

fn assert_feasible(problem: &Problem, solution: &Solution, case: &str) {
    let mut power_mw = solution.offers_mw.iter().sum::<f64>() - solution.loss_mw(problem);
    let entered_mw = |balance| -> f64 {
        let entries = problem.coupling.entries.iter().filter(|entry| entry.balance == balance);
        entries.map(|entry| entry.coefficient * solution.mw_at(entry.place)).sum()
    };
    for (row, demand_mw) in problem.coupling.demands_mw.iter().enumerate() {
        assert!((entered_mw(Balance::Further(row)) - demand_mw).abs() <= TOLERANCE_MW, "{case}");
    }
    for (network, (side, answer)) in problem.networks.iter().zip(&solution.networks).enumerate() {
        let mut heat_mw = entered_mw(Balance::Heat(network));
        for (chp, &point) in side.chps.iter().zip(&answer.chps) {
            heat_mw += chp.delivery * point.heat;
            power_mw += point.power;
            let mut shape = Shape::sized_for(&chp.region);
            chp.region.cut(None, &chp.limits, &mut shape);
            let within = |axis, mw: f64| {
                let (least, most) = extent(shape.corners(), axis);
                least - 1e-7 <= mw && mw <= most + 1e-7
            };
            let is_left = |(a, b): (Point, Point)| (b - a).cross(point - a) >= -1e-6;
            assert!(within(Axis::Heat, point.heat) && within(Axis::Power, point.power), "{case}");
            assert!(Point::edges(shape.corners()).all(is_left), "{case}");
            assert!(chp.region.holds(point, chp.limits.scale, 1e-6), "{case}");
        }
        for (heat, mw) in side.offers.iter().zip(&answer.offers_mw) {
            heat_mw += heat.delivery * mw;
            power_mw -= heat.power_per_heat * mw;
        }
        assert!((heat_mw - side.demand_mw).abs() <= TOLERANCE_MW, "{case}: heat {heat_mw}");
    }
    let residual_mw = power_mw - problem.power.load_mw;
    assert!(residual_mw.abs() <= TOLERANCE_MW, "{case}: power off by {residual_mw}");
}

fn assert_same_cost(ours: f64, reference: f64, case: &str) {
    let allowed = 1e-6 * reference.abs().max(1.0);
    assert!((ours - reference).abs() <= allowed, "{case}: {ours} against {reference}");
}

#[test]
fn cost_equals_the_qp() {
    let (mut short, mut negative) = (0, 0);
    for_random_steps(Kind::Convex, 2500, |problem, solution, case| {
        let reference = solve_cold(problem, Solver::Qp, case);
        assert_same_cost(solution.objective(problem), reference.objective(problem), case);
        short += usize::from(solution.offers_mw[0] > 0.0);
        negative += usize::from(solution.power_price < 0.0);
    });
    assert!(short > 500 && negative > 500, "{short} short, {negative} negative");
}

#[test]
fn cost_equals_the_qp_with_losses_at_either_sign_of_price() {
    let (mut positive, mut non_positive) = (0, 0);
    for_random_steps(Kind::WithLosses, 1500, |problem, solution, case| {
        let reference = if solution.power_price > 0.0 {
            positive += 1;
            solve_cold(problem, Solver::Qp, case)
        } else {
            // Here losses are plain load. Tied units can cause different losses at equal cost,
            // so the QP is given the losses of this answer, which `assert_feasible` has checked.
            non_positive += 1;
            let mut plain = problem.clone();
            plain.power.load_mw += solution.loss_mw(problem);
            plain.power.losses = None;
            solve_cold(&plain, Solver::Qp, case)
        };
        assert_same_cost(solution.objective(problem), reference.objective(problem), case);
    });
    assert!(positive > 1000 && non_positive > 1000, "{positive} and {non_positive}");
}

/// The least cost over every choice of one piece for each non-convex unit, each by Clarabel.
fn enumerate(problem: &Problem, case: &str) -> f64 {
    for (n, side) in problem.networks.iter().enumerate() {
        for (c, chp) in side.chps.iter().enumerate() {
            if chp.piece.is_some() || chp.region.pieces().is_empty() {
                continue;
            }
            let mut shape = Shape::sized_for(&chp.region);
            let costs = (0..chp.region.pieces().len()).filter_map(|piece| {
                chp.region.cut(Some(piece), &chp.limits, &mut shape);
                let mut confined = problem.clone();
                confined.networks[n].chps[c].piece = Some(piece);
                (!shape.corners().is_empty()).then(|| enumerate(&confined, case))
            });
            return costs.fold(f64::INFINITY, f64::min);
        }
    }
    solve_cold(problem, Solver::Qp, case).objective(problem)
}

#[test]
fn non_convex_regions_match_enumeration_of_their_pieces() {
    let mut dearer_than_hull = 0;
    for_random_steps(Kind::NonConvex, 600, |problem, solution, case| {
        let cost = solution.objective(problem);
        assert_same_cost(cost, enumerate(problem, case), case);
        let mut on_hull = solution.clone();
        qp::solve(problem, TOLERANCE_MW, &mut on_hull).expect(case);
        dearer_than_hull += usize::from(cost > on_hull.objective(problem) + 0.01);
    });
    assert!(dearer_than_hull > 100, "{dearer_than_hull}");
}

#[test]
fn the_order_of_offers_and_the_warm_start_change_no_amount() {
    for_random_steps(Kind::Convex, 2500, |problem, solution, case| {
        let mut mirrored = problem.clone();
        mirrored.power.offers.reverse();
        mirrored.networks.reverse();
        for side in &mut mirrored.networks {
            side.chps.reverse();
            side.offers.reverse();
        }
        let other = solve_cold(&mirrored, Solver::Lambda, case);
        let same = |a: &f64, b: &f64| (a - b).abs() < 1e-3;
        let mirrors = |a: &[f64], b: &[f64]| a.iter().zip(b.iter().rev()).all(|(a, b)| same(a, b));
        assert!(mirrors(&solution.offers_mw, &other.offers_mw), "{case}\n{solution:?}\n{other:?}");
        for (a, b) in solution.networks.iter().zip(other.networks.iter().rev()) {
            assert!(mirrors(&a.offers_mw, &b.offers_mw), "{case}\n{a:?}\n{b:?}");
            for (a, b) in a.chps.iter().zip(b.chps.iter().rev()) {
                assert!(same(&a.heat, &b.heat) && same(&a.power, &b.power), "{case}\n{a:?}\n{b:?}");
            }
        }
    });
}
