//! Random dispatch problems that are hard on a price search: linear costs, ties, zero widths,
//! heat pumps, shortages and gluts.

use std::sync::Arc;

use crate::physics::grid::LossMatrix;
use crate::solve::dispatch::*;
use crate::solve::region::{Limits, Point, Region};
use crate::testing::Dice;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Convex,
    WithLosses,
    NonConvex,
}

/// Often one of a few round prices, so that offers tie.
fn price(dice: &mut Dice) -> f64 {
    if dice.chance(0.5) { dice.pick(&[0.0, 20.0, 30.0, 45.0]) } else { dice.between(-5.0, 90.0) }
}

fn width(dice: &mut Dice, most: f64) -> f64 {
    if dice.chance(0.15) { 0.0 } else { dice.between(1.0, most) }
}

fn plant(dice: &mut Dice) -> Offer {
    let min_mw = if dice.chance(0.5) { 0.0 } else { dice.between(0.0, 40.0) };
    let quadratic = if dice.chance(0.5) { 0.0 } else { 10f64.powf(dice.between(-4.0, -0.5)) };
    Offer { min_mw, max_mw: min_mw + width(dice, 200.0), quadratic, linear: price(dice) }
}

fn chp(dice: &mut Dice, kind: Kind) -> ChpOffer {
    let p = Point::new;
    let mut corners = match dice.count(0, 4) {
        _ if kind == Kind::NonConvex && dice.chance(0.7) => dice.star_outline(),
        0 => vec![p(0.0, 0.0), p(90.0, dice.pick(&[45.0, 50.0]))],
        1 => vec![
            p(dice.between(0.0, 30.0), dice.between(0.0, 30.0)),
            p(dice.between(40.0, 150.0), 70.0),
        ],
        2 => vec![p(0.0, 30.0), p(40.0, 20.0), p(160.0, 80.0), p(0.0, 120.0)],
        3 => vec![p(0.0, 10.0), p(80.0, 10.0), p(80.0, 90.0), p(0.0, 90.0)],
        _ => Region::new(&dice.star_outline()).unwrap().hull().to_vec(),
    };
    if dice.chance(0.5) {
        corners.reverse();
    }
    let mut offer = ChpOffer::new(Arc::new(Region::new(&corners).unwrap()));
    (offer.cost.p, offer.cost.h) = (price(dice), price(dice) / 4.0);
    if dice.chance(0.5) {
        let mut curvature = || if dice.chance(0.2) { 0.0 } else { dice.between(0.001, 0.06) };
        (offer.cost.p2, offer.cost.h2) = (curvature(), curvature());
        // At ±1 the cost has a flat valley.
        let coupling =
            if dice.chance(0.3) { dice.pick(&[-1.0, 0.0, 1.0]) } else { dice.between(-1.0, 1.0) };
        offer.cost.ph = coupling * 2.0 * (offer.cost.p2 * offer.cost.h2).sqrt();
    }
    offer
}

fn delivery(dice: &mut Dice) -> f64 {
    if dice.chance(0.8) { 1.0 } else { dice.between(0.85, 1.0) }
}

fn network(dice: &mut Dice, kind: Kind) -> HeatSide {
    let mut side = HeatSide::default();
    side.offers.push(Offer::flat(0.0, 0.0, 3000.0).into());
    side.offers.push(Offer::dump(dice.pick(&[1000.0, 1000.0, 5.0])).into());
    for _ in 0..dice.count(0, if kind == Kind::NonConvex { 2 } else { 4 }) {
        let twin = side.chps.last().filter(|_| dice.chance(0.25)).cloned();
        side.chps
            .push(twin.unwrap_or_else(|| ChpOffer { delivery: delivery(dice), ..chp(dice, kind) }));
    }
    for _ in 0..dice.count(0, 2) {
        side.offers.push(HeatOffer { delivery: delivery(dice), ..plant(dice).into() });
    }
    for _ in 0..dice.count(0, 2) {
        let power_per_heat = 1.0 / dice.pick(&[1.0, 0.98, 0.98, 2.5, 4.0]);
        let offer = Offer::flat(0.0, width(dice, 80.0), 0.0);
        side.offers.push(HeatOffer { offer, delivery: delivery(dice), power_per_heat });
    }
    for _ in 0..dice.count(0, 2) {
        side.offers.push(Offer::flat(0.0, width(dice, 60.0), 0.001).into());
    }
    side
}

fn losses(dice: &mut Dice, problem: &Problem, listable: usize) -> Option<Losses> {
    let mut connections: Vec<_> = (2..listable).map(Connection::Offer).collect();
    for (network, side) in problem.networks.iter().enumerate() {
        connections.extend((0..side.chps.len()).map(|chp| Connection::Chp { network, chp }));
    }
    connections.retain(|_| dice.chance(0.85));
    let size = connections.len();
    // B = R·Rᵀ is positive semidefinite, and singular when R has few columns.
    let columns = if dice.chance(0.3) { dice.count(1, 3) } else { size + 2 };
    let scale = (dice.pick(&[1e-5, 5e-5, 1e-4]) / columns as f64).sqrt();
    let root: Vec<Vec<f64>> = (0..size)
        .map(|_| (0..columns).map(|_| scale * dice.between(-0.5, 1.0)).collect())
        .collect();
    let product = |a: &Vec<f64>, b: &Vec<f64>| a.iter().zip(b).map(|(a, b)| a * b).sum();
    let rows: Vec<Vec<f64>> =
        root.iter().map(|a| root.iter().map(|b| product(a, b)).collect()).collect();
    (size > 0).then(|| Losses { matrix: LossMatrix::new(&rows), connections })
}

pub fn system(dice: &mut Dice, kind: Kind) -> Problem {
    let mut problem = Problem::default();
    let offers = &mut problem.power.offers;
    offers.extend([Offer::flat(0.0, 0.0, 10_000.0), Offer::dump(1000.0)]);
    for _ in 0..dice.count(0, 5) {
        offers.push(plant(dice));
    }
    let curtailment_price = dice.pick(&[0.0, 20.0, 101.48]);
    for _ in 0..dice.count(0, 3) {
        offers.push(Offer::flat(0.0, width(dice, 300.0), -curtailment_price));
    }
    let listable = offers.len();
    for _ in 0..dice.count(0, 3) {
        let mw = width(dice, 50.0);
        let trade = Offer::flat(-mw, width(dice, 50.0), dice.between(-60.0, 120.0));
        let stores = [(0.0, mw, 0.001), (-mw, 0.0, 0.001), (-mw, 0.0, 0.002)];
        let (min_mw, max_mw, bid) = dice.pick(&stores);
        offers.push(if dice.chance(0.25) { trade } else { Offer::flat(min_mw, max_mw, bid) });
    }
    let most_networks = if kind == Kind::NonConvex { 2 } else { 3 };
    problem.networks = (0..dice.count(0, most_networks)).map(|_| network(dice, kind)).collect();
    if kind == Kind::WithLosses {
        problem.power.losses = losses(dice, &problem, listable);
    }
    problem
}

/// New demands and limits for the same system: its next step.
pub fn vary(dice: &mut Dice, problem: &mut Problem) {
    let mut capacity_mw: f64 = problem.power.offers[2..].iter().map(|offer| offer.max_mw).sum();
    for side in &mut problem.networks {
        capacity_mw += 100.0 * side.chps.len() as f64;
        let sources = side.chps.len() + side.offers.len() - 2;
        side.demand_mw =
            if dice.chance(0.05) { 0.0 } else { dice.between(-5.0, 80.0 * sources as f64 + 10.0) };
        side.offers[0].offer.max_mw = side.demand_mw.max(0.0);
        for chp in side.chps.iter_mut() {
            chp.limits = Limits::NONE;
            if dice.chance(0.1) {
                chp.limits.scale = dice.pick(&[0.0, 0.5]);
            }
            if dice.chance(0.15) {
                let (last_mw, ramp_mw) = (dice.between(0.0, 150.0), width(dice, 40.0));
                (chp.limits.min_power_mw, chp.limits.max_power_mw) =
                    (last_mw - ramp_mw, last_mw + ramp_mw);
            }
            if dice.chance(0.1) {
                chp.limits.max_heat_mw = width(dice, 120.0);
            }
        }
    }
    problem.power.load_mw =
        if dice.chance(0.03) { 0.0 } else { dice.between(0.0, 1.1 * capacity_mw + 10.0) };
    problem.power.offers[0].max_mw = problem.power.load_mw;
}
