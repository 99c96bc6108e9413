//! Many non-convex units: the bounds, the symmetry and the limit, against plain branching.

use std::sync::Arc;

use super::random::{self, Kind};
use super::{TOLERANCE_MW, assert_feasible, assert_same_cost, coupling, lines, systems};
use crate::solve::dispatch::branch::{Brancher, Relaxation};
use crate::solve::dispatch::direct::DirectMethods;
use crate::solve::dispatch::*;
use crate::solve::region::{Point, Region};
use crate::testing::Dice;

/// Without the networks' bounds.
struct Plain(DirectMethods);

impl Relaxation for Plain {
    type Error = Stop;

    fn solve(&mut self, problem: &Problem, solution: &mut Solution) -> Result<(), Stop> {
        self.0.solve(problem, solution)
    }
}

/// The cost and the gap.
fn branch_plainly(problem: &Problem, most_branches: usize) -> (f64, f64) {
    let (mut problem, mut solution) = (problem.clone(), Solution::sized_for(problem));
    // A limit that never binds makes each unit unlike the others.
    for (i, chp) in problem.networks.iter_mut().flat_map(|side| side.chps.iter_mut()).enumerate() {
        chp.limits.max_heat_mw = chp.limits.max_heat_mw.min(1e6 + i as f64);
    }
    let mut plain = Plain(DirectMethods::new(&problem, TOLERANCE_MW, false));
    let gap = Brancher::new(&problem, most_branches).solve(&mut problem, &mut solution, &mut plain);
    (solution.objective(&problem), gap.unwrap())
}

/// Each unit's least power bulges upward at low heat, which is where the demands put it.
fn notched(dice: &mut Dice, networks: usize, units: usize, are_alike: bool) -> Problem {
    let corners = [(0., 10.), (15., 19.), (35., 17.5), (50., 40.), (25., 42.5), (0., 50.)];
    let region = Arc::new(Region::new(&corners.map(|(h, p)| Point::new(h, p))).unwrap());
    let (mut problem, count) = (Problem::default(), (networks * units) as f64);
    problem.power.load_mw = count * dice.between(25.0, 40.0);
    let plant = Offer { quadratic: 0.2 / count, ..Offer::flat(0.0, 50.0 * count, 15.0) };
    problem.power.offers = vec![Offer::flat(0.0, 1e4, 1e4), Offer::dump(1e3), plant];
    for _ in 0..networks {
        let mut side =
            HeatSide { demand_mw: units as f64 * dice.between(8.0, 28.0), ..HeatSide::default() };
        side.offers = vec![Offer::flat(0.0, 1e4, 3e3).into(), Offer::dump(1e3).into()];
        for _ in 0..units {
            let (p, h) = if are_alike {
                (35.0, 5.0)
            } else {
                (dice.between(25.0, 40.0), dice.between(4.0, 7.0))
            };
            let cost = ChpCost { p2: 0.06, p, ph: 0.0, h2: 0.2, h };
            side.chps.push(ChpOffer { cost, ..ChpOffer::new(region.clone()) });
        }
        problem.networks.push(side);
    }
    problem
}

fn solve(mut problem: Problem, case: &str) -> (f64, Effort) {
    let mut dispatcher = Dispatcher::new(&problem, Solver::Lambda, TOLERANCE_MW, false);
    let effort = dispatcher.solve(&mut problem).expect(case);
    assert_feasible(&problem, dispatcher.solution(), case);
    (dispatcher.solution().objective(&problem), effort)
}

#[test]
fn bounds_and_symmetry_lose_no_optimum() {
    for seed in systems(120) {
        let (mut dice, case) = (Dice::new(seed), format!("seed {seed}"));
        let mut problem = match seed % 3 {
            0 => notched(&mut dice, 1, 6, true),
            1 => notched(&mut dice, 3, 2, seed % 2 == 0),
            _ => {
                let mut problem = random::system(&mut dice, Kind::NonConvex);
                (0..2).for_each(|_| {
                    problem.networks.extend(random::system(&mut dice, Kind::NonConvex).networks)
                });
                random::vary(&mut dice, &mut problem);
                problem
            }
        };
        if seed % 5 == 0 {
            coupling::couple(&mut dice, &mut problem);
        }
        if seed % 7 == 0 {
            lines::wire(&mut dice, &mut problem);
            lines::spread_load(&mut dice, &mut problem);
        }
        assert_same_cost(
            solve(problem.clone(), &case).0,
            branch_plainly(&problem, usize::MAX).0,
            &case,
        );
    }
}

#[test]
fn twenty_networks_and_twenty_like_units_are_proven_where_plain_branching_is_not() {
    for (networks, units) in [(20, 2), (1, 20)] {
        let problem = notched(&mut Dice::new(3), networks, units, networks == 1);
        let ((least, effort), (cost, gap)) =
            (solve(problem.clone(), "many"), branch_plainly(&problem, 2000));
        assert_eq!(effort.gap, 0.0);
        assert!(
            gap > 0.0 && cost - gap <= least + 1e-6 && least <= cost + 1e-6,
            "{least} {cost} {gap}"
        );
    }
}
