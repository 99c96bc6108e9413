use std::sync::Arc;

use super::*;
use crate::physics::grid::LossMatrix;
use crate::solve::region::Region;

fn power_only(load_mw: f64, offers: &[Offer]) -> Problem {
    let mut problem = Problem::default();
    problem.power.load_mw = load_mw;
    problem.power.offers = offers.to_vec();
    problem
}

fn list_two(problem: &mut Problem, first: f64, second: f64) {
    let matrix = LossMatrix::new(&[vec![first, 0.0], vec![0.0, second]]);
    let connections = vec![Connection::Offer(0), Connection::Offer(1)];
    problem.power.losses = Some(Losses { matrix, connections });
}

fn assert_near(values: &[f64], expected: &[f64], within: f64) {
    let near = values.iter().zip(expected).all(|(a, b)| (a - b).abs() <= within);
    assert!(near, "{values:?} against {expected:?}");
}

#[test]
fn tied_offers_share_by_width() {
    let problem =
        power_only(110.0, &[Offer::flat(10.0, 110.0, 30.0), Offer::flat(0.0, 300.0, 30.0)]);
    for solver in [Solver::Lambda, Solver::Qp] {
        let solution = solve_cold(&problem, solver, "tie");
        assert_near(&solution.offers_mw, &[35.0, 75.0], 1e-7);
        assert_near(&[solution.power_price], &[30.0], 1e-7);
    }
}

#[test]
fn a_generator_shares_with_a_chp_whose_tie_nobody_announced() {
    let mut problem = power_only(100.0, &[Offer::flat(0.0, 300.0, 30.0)]);
    let region = Region::new(&[Point::new(0.0, 0.0), Point::new(0.0, 100.0)]).unwrap();
    let cost = ChpCost { p: 30.0, ..ChpCost::default() };
    let chps = vec![ChpOffer { cost, ..ChpOffer::new(Arc::new(region)) }];
    problem.networks.push(HeatSide { chps: chps.into(), ..HeatSide::default() });
    let solution = solve_cold(&problem, Solver::Lambda, "hidden tie");
    assert_near(&[solution.offers_mw[0], solution.networks[0].chps[0].power], &[75.0, 25.0], 1e-7);
}

#[test]
fn linear_units_at_one_price_split_to_equalise_marginal_losses() {
    // 100 and 50 MW both have a marginal loss of 0.02, and lose 1 + 0.5 MW.
    let mut problem = power_only(148.5, &[Offer::flat(0.0, 500.0, 49.0); 2]);
    list_two(&mut problem, 1e-4, 2e-4);
    for solver in [Solver::Lambda, Solver::Qp] {
        let solution = solve_cold(&problem, solver, "losses");
        assert_near(&solution.offers_mw, &[100.0, 50.0], 1e-3);
        assert_near(&[solution.power_price], &[50.0], 1e-4);
    }
}

#[test]
fn curtailed_wind_does_not_seek_losses() {
    // Pro rata, 100 MW each lose 1 + 4 MW. Seeking losses would favour the second farm.
    let mut problem = power_only(195.0, &[Offer::flat(0.0, 300.0, -100.0); 2]);
    list_two(&mut problem, 1e-4, 4e-4);
    for solver in [Solver::Lambda, Solver::Qp] {
        assert_near(&solve_cold(&problem, solver, "glut").offers_mw, &[100.0, 100.0], 1e-5);
    }
}

#[test]
fn a_link_carries_cheap_heat_and_a_reserve_holds_the_cheap_generator_back() {
    let mut problem =
        power_only(90.0, &[Offer::flat(0.0, 100.0, 20.0), Offer::flat(0.0, 99.0, 50.0)]);
    let network = |demand_mw, offers: &[Offer]| HeatSide {
        demand_mw,
        offers: offers.iter().map(|&offer| offer.into()).collect(),
        ..HeatSide::default()
    };
    problem.networks.push(network(10.0, &[Offer::flat(0.0, 100.0, 8.0)]));
    problem
        .networks
        .push(network(40.0, &[Offer::flat(0.0, 100.0, 30.0), Offer::flat(0.0, 60.0, 0.0)]));
    let entry = |place, balance, coefficient| Entry { place, balance, coefficient };
    // 80% of the heat sent arrives. The first generator keeps 25 MW: 100 - output - spare = 25.
    problem.coupling = Coupling {
        blocks: vec![Offer::flat(100.0, 100.0, 0.0), Offer::flat(0.0, 100.0, 0.0)],
        demands_mw: vec![25.0],
        entries: vec![
            entry(Place::Heat { network: 1, offer: 1 }, Balance::Heat(0), -1.25),
            entry(Place::Block(0), Balance::Further(0), 1.0),
            entry(Place::Power(0), Balance::Further(0), -1.0),
            entry(Place::Block(1), Balance::Further(0), -1.0),
        ],
        ..Coupling::default()
    };
    for solver in [Solver::Lambda, Solver::Qp] {
        let solution = solve_cold(&problem, solver, "coupled");
        let [sender, receiver] = &solution.networks[..] else { unreachable!() };
        assert_near(&solution.offers_mw, &[75.0, 15.0], 1e-7);
        assert_near(&[sender.offers_mw[0], receiver.offers_mw[1]], &[60.0, 40.0], 1e-7);
        assert_near(&[receiver.heat_price, solution.further_prices[0]], &[10.0, 30.0], 1e-7);
        assert_near(&solution.blocks_mw, &[100.0, 0.0], 1e-7);
    }
}
