//! Congested steps on random grids, against the QP in angles.

use std::sync::Arc;

use super::random::{self, Kind};
use super::{TOLERANCE_MW, assert_feasible, assert_same_cost, solve_cold};
use crate::physics::grid::{Bus, DcFlow, Layout, Line};
use crate::solve::dispatch::*;
use crate::testing::Dice;

/// A tree with some more lines, often of equal reactances and round limits, so that much ties.
fn layout(dice: &mut Dice) -> Layout {
    let size = dice.count(2, 12);
    let mut lines: Vec<Line> = Vec::new();
    for i in 1..size + dice.count(0, size) {
        let to = if i < size { i } else { dice.count(1, size - 1) };
        let reactance_pu = if dice.chance(0.5) { 0.1 } else { 10f64.powf(dice.between(-3.0, 0.0)) };
        let mut line = Line::new(String::new(), dice.count(0, to - 1), to, reactance_pu);
        let limit_mw =
            if dice.chance(0.5) { dice.pick(&[40.0, 100.0]) } else { dice.between(10.0, 250.0) };
        line.range_mw =
            dice.chance(0.7).then_some((if dice.chance(0.05) { 0.0 } else { -limit_mw }, limit_mw));
        if dice.chance(0.1) {
            line.tap = dice.between(0.9, 1.1);
        }
        lines.push(line);
    }
    // A shift drives no more than this round a loop, which two-way limits allow.
    if dice.chance(0.3) && lines.iter().all(|line| line.range_mw.is_none_or(|range| range.0 < 0.0))
    {
        let line = dice.count(0, lines.len() - 1);
        lines[line].shift_deg = (dice.between(-0.08, 0.08) * lines[line].reactance_pu).to_degrees();
    }
    let buses = (0..size).map(|bus| Bus::new(bus.to_string())).collect();
    Layout { base_mva: 100.0, buses, lines, reference: dice.count(0, size - 1) }
}

pub fn wire(dice: &mut Dice, problem: &mut Problem) {
    let flow = Arc::new(DcFlow::new(layout(dice)).unwrap());
    let size = flow.layout.buses.len();
    let shortfall = |offer| (0..size).map(move |bus| Part { offer, bus, share: 1.0 / size as f64 });
    let mut parts: Vec<Part> = shortfall(0).chain(shortfall(1)).collect();
    let place = |offer| Part { offer, bus: dice.count(0, size - 1), share: 1.0 };
    parts.extend((2..problem.power.offers.len()).map(place));
    problem.power.offers[1].min_mw = -3000.0 * size as f64;
    let mut feeders = Vec::new();
    for side in &mut problem.networks {
        let mut buses: Vec<usize> = (0..size).collect();
        dice.shuffle(&mut buses);
        buses.truncate(dice.pick(&[1, 2, 6]));
        let mut connection = || dice.count(0, buses.len() - 1);
        side.chp_connections = side.chps.iter().map(|_| connection()).collect();
        let draws = side.offers.iter().map(|heat| heat.power_per_heat > 0.0);
        side.offer_connections = draws.map(|draws| draws.then(&mut connection)).collect();
        feeders.push(buses);
    }
    problem.power.grid = Some(GridSide { flow, loads_mw: vec![0.0; size], parts, feeders });
}

pub fn spread_load(dice: &mut Dice, problem: &mut Problem) {
    let Some(GridSide { loads_mw, parts, .. }) = &mut problem.power.grid else { return };
    let weight = |bus| if bus == 0 { 1.0 } else { dice.pick(&[0.0, 1.0, 0.37, 1.9]) };
    let weights: Vec<f64> = (0..loads_mw.len()).map(weight).collect();
    for ((mw, unserved), weight) in loads_mw.iter_mut().zip(parts).zip(&weights) {
        unserved.share = weight / weights.iter().sum::<f64>();
        *mw = unserved.share * problem.power.load_mw;
    }
}

/// Checks each bus's balance and each line's limit, and returns the flows.
pub fn flows_mw(problem: &Problem, solution: &Solution, case: &str) -> Vec<f64> {
    let (grid, angles) = (problem.power.grid.as_ref().unwrap(), &solution.grid.angles_rad);
    let mut net_mw: Vec<f64> = grid.loads_mw.iter().map(|mw| -mw).collect();
    grid.parts.iter().zip(&solution.grid.parts_mw).for_each(|(part, mw)| net_mw[part.bus] += mw);
    for ((side, answer), buses) in
        problem.networks.iter().zip(&solution.networks).zip(&grid.feeders)
    {
        for (point, &at) in answer.chps.iter().zip(&side.chp_connections) {
            net_mw[buses[at]] += point.power;
        }
        for ((heat, mw), at) in
            side.offers.iter().zip(&answer.offers_mw).zip(&side.offer_connections)
        {
            at.iter().for_each(|&at| net_mw[buses[at]] -= heat.power_per_heat * mw);
        }
    }
    let flow = |line: &Line| {
        let across = angles[line.from] - angles[line.to] - line.shift_deg.to_radians();
        let mw = 100.0 * across / (line.reactance_pu * line.tap);
        net_mw[line.from] -= mw;
        net_mw[line.to] += mw;
        assert!(line.overload_mw(mw) <= TOLERANCE_MW, "{case}: {mw} on {line:?}");
        mw
    };
    let flows_mw = grid.flow.layout.lines.iter().map(flow).collect();
    assert!(net_mw.iter().all(|mw| mw.abs() <= TOLERANCE_MW), "{case}: {net_mw:?}");
    flows_mw
}

/// Runs `check` on four consecutive steps of each system, and returns how many were congested.
fn for_random_grids(
    (kind, systems): (Kind, u64),
    prepare: impl Fn(&mut Dice, &mut Problem),
    mut check: impl FnMut(&Problem, &Solution, &str),
) -> usize {
    let (mut congested, mut rounds, mut handed_over) = (0, Vec::new(), Vec::new());
    for seed in super::systems(systems) {
        let mut dice = Dice::new(seed);
        let mut problem = random::system(&mut dice, kind);
        prepare(&mut dice, &mut problem);
        wire(&mut dice, &mut problem);
        let mut dispatcher = Dispatcher::new(&problem, Solver::Lambda, TOLERANCE_MW, false);
        for step in 0..4 {
            random::vary(&mut dice, &mut problem);
            spread_load(&mut dice, &mut problem);
            let case = format!("seed {seed}, step {step}");
            let effort = dispatcher.solve(&mut problem).expect(&case);
            assert_feasible(&problem, dispatcher.solution(), &case);
            flows_mw(&problem, dispatcher.solution(), &case);
            check(&problem, dispatcher.solution(), &case);
            congested += usize::from(dispatcher.solution().grid.is_congested);
            rounds.push(effort.rounds);
            handed_over.extend((effort.solver == Solver::Qp).then_some(case));
        }
    }
    rounds.sort_unstable();
    let (steps, mean) = (rounds.len(), rounds.iter().sum::<usize>() as f64 / rounds.len() as f64);
    println!(
        "{steps} steps, {congested} congested; rounds: mean {mean:.1}, most {}",
        rounds[steps - 1]
    );
    println!("{} handed over: {handed_over:?}", handed_over.len());
    assert!(handed_over.is_empty());
    congested
}

#[test]
fn cost_equals_the_qp_in_angles() {
    let same_cost = |problem: &Problem, solution: &Solution, case: &str| {
        let reference = solve_cold(problem, Solver::Qp, case);
        assert_same_cost(solution.objective(problem), reference.objective(problem), case);
    };
    assert!(for_random_grids((Kind::Convex, 600), |_, _| {}, same_cost) > 1500);
    assert!(for_random_grids((Kind::NonConvex, 100), |_, _| {}, same_cost) > 200);
}

/// Parts every tie within a network, whose split is not defined. The grid's own ties stay,
/// but for those between offers of different prices, which the QP does not share.
fn curve_chp_costs(dice: &mut Dice, problem: &mut Problem) {
    problem
        .power
        .offers
        .iter_mut()
        .for_each(|offer| offer.linear *= 1.0 + (offer.linear * 1e3).sin().powi(2) / 100.0);
    for side in &mut problem.networks {
        for chp in side.chps.iter_mut() {
            chp.cost.p2 += dice.between(0.01, 0.05);
            chp.cost.h2 += dice.between(0.01, 0.05);
        }
        for heat in &mut side.offers[2..] {
            heat.power_per_heat *= dice.between(0.9, 1.1);
            heat.offer.linear += dice.between(0.1, 1.0);
        }
    }
}

/// What the sharing of ties minimises. Clarabel now and then stalls short of that.
fn unevenness(problem: &Problem, solution: &Solution) -> f64 {
    let parts = problem.power.grid.iter().flat_map(|grid| &grid.parts);
    let parts = parts.map(|part| part.of(&problem.power.offers)).zip(&solution.grid.parts_mw);
    let open = parts.filter(|(offer, _)| offer.max_mw > offer.min_mw);
    open.map(|(offer, mw)| (mw - offer.min_mw).powi(2) / (offer.max_mw - offer.min_mw)).sum()
}

#[test]
fn flows_equal_the_qp_in_angles_also_where_offers_tie() {
    let mut stalled = 0;
    let congested =
        for_random_grids((Kind::Convex, 400), curve_chp_costs, |problem, solution, case| {
            let reference = solve_cold(problem, Solver::Qp, case);
            let [ours, theirs] =
                [solution, &reference].map(|answer| flows_mw(problem, answer, case));
            let worst = ours.iter().zip(&theirs).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            // Clarabel's answer is no nearer than this where the cost is nearly flat.
            if worst > 0.05 {
                assert!(
                    unevenness(problem, solution) < unevenness(problem, &reference),
                    "{case}: {worst}"
                );
                stalled += 1;
            }
        });
    assert!(congested > 900 && stalled * 500 < congested, "{stalled} of {congested}");
}

#[test]
fn less_load_at_a_bus_saves_no_more_than_its_price() {
    for_random_grids(
        (Kind::Convex, 150),
        |_, _| {},
        |problem, solution, case| {
            let mut less = problem.clone();
            let grid = less.power.grid.as_mut().unwrap();
            let bus = grid.loads_mw.len() / 2;
            grid.loads_mw[bus] -= 0.5;
            less.power.load_mw -= 0.5;
            let saved = solution.objective(problem)
                - solve_cold(&less, Solver::Lambda, case).objective(&less);
            assert!(saved <= 0.5 * solution.grid.prices[bus] + 1e-3, "{case}: saves {saved}");
        },
    );
}

#[test]
fn after_forgetting_a_step_has_the_bits_of_a_cold_start() {
    for seed in 0..300 {
        let mut dice = Dice::new(seed);
        let mut problem = random::system(&mut dice, Kind::Convex);
        wire(&mut dice, &mut problem);
        let mut dispatcher = Dispatcher::new(&problem, Solver::Lambda, TOLERANCE_MW, false);
        for _ in 0..3 {
            random::vary(&mut dice, &mut problem);
            spread_load(&mut dice, &mut problem);
            dispatcher.forget();
            dispatcher.solve(&mut problem).unwrap();
            assert_eq!(
                dispatcher.solution(),
                &solve_cold(&problem, Solver::Lambda, ""),
                "seed {seed}"
            );
        }
    }
}
