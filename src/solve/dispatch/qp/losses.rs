//! Grid losses in the reference, as a sequence of quadratic programs.

use super::solve_once;
use super::step::LossModel;
use crate::solve::dispatch::problem::{Losses, Problem, Solution};
use crate::solve::dispatch::tolerances::{MAX_QP_PASSES, QP_ZERO_PRICE};

pub(super) fn settle(
    problem: &Problem,
    losses: &Losses,
    settled_mw: f64,
    solution: &mut Solution,
) -> Result<(), String> {
    settle_as_load(problem, losses, settled_mw, solution)?;
    if solution.power_price > QP_ZERO_PRICE {
        settle_by_factors(problem, losses, settled_mw, solution)?;
    }
    Ok(())
}

fn listed_power(losses: &Losses, solution: &Solution) -> Vec<f64> {
    losses.connections.iter().map(|&connection| solution.power_at(connection)).collect()
}

/// Seeks the load that equals the losses it causes, unless the price there must be positive.
fn settle_as_load(
    problem: &Problem,
    losses: &Losses,
    settled_mw: f64,
    solution: &mut Solution,
) -> Result<(), String> {
    let caused_mw = |solution: &Solution| losses.matrix.loss_mw(&listed_power(losses, solution));
    let mut too_little = (0.0, solution.clone());
    let mut too_much = (f64::INFINITY, solution.clone());
    let (mut assumed_mw, mut last): (f64, Option<(f64, f64)>) = (0.0, None);
    for pass in 0..MAX_QP_PASSES {
        if too_much.0 - too_little.0 > settled_mw {
            solve_once(problem, LossModel::Load(assumed_mw), solution)?;
        } else {
            // Tied units that cause different losses leave a gap, which a mix of both ends fills.
            *solution = midway(&too_little.1, &too_much.1);
            assumed_mw = (too_little.0 + too_much.0) / 2.0;
        }
        let missing_mw = caused_mw(solution) - assumed_mw;
        if missing_mw.abs() <= settled_mw
            || (solution.power_price > QP_ZERO_PRICE && missing_mw > 0.0)
        {
            return Ok(());
        }
        let end = if missing_mw > 0.0 { &mut too_little } else { &mut too_much };
        *end = (assumed_mw, solution.clone());
        let secant = last.map(|(mw, missed)| {
            assumed_mw - missing_mw * (assumed_mw - mw) / (missing_mw - missed)
        });
        last = Some((assumed_mw, missing_mw));
        let must_bisect = pass > 8 && pass.is_multiple_of(2) && too_much.0.is_finite();
        assumed_mw = (secant.into_iter().chain([assumed_mw + missing_mw]))
            .find(|&mw| too_little.0 < mw && mw < too_much.0 && !must_bisect)
            .unwrap_or((too_little.0 + too_much.0) / 2.0);
    }
    Err(unsettled())
}

fn midway(first: &Solution, second: &Solution) -> Solution {
    let average = |values: &mut [f64], others: &[f64]| {
        values.iter_mut().zip(others).for_each(|(value, other)| *value = (*value + other) / 2.0);
    };
    let mut mix = first.clone();
    average(&mut mix.offers_mw, &second.offers_mw);
    average(&mut mix.blocks_mw, &second.blocks_mw);
    for (network, other) in mix.networks.iter_mut().zip(&second.networks) {
        average(&mut network.offers_mw, &other.offers_mw);
        for (point, &other) in network.chps.iter_mut().zip(&other.chps) {
            *point = (*point + other) * 0.5;
        }
    }
    mix
}

fn settle_by_factors(
    problem: &Problem,
    losses: &Losses,
    settled_mw: f64,
    solution: &mut Solution,
) -> Result<(), String> {
    for pass in 0..MAX_QP_PASSES {
        let power_mw = &listed_power(losses, solution);
        // At a tiny price the curvature drowns in the solver's rounding; more of it ends the drift.
        let price = solution.power_price.max(QP_ZERO_PRICE * 2f64.powi(pass.min(30) as i32));
        solve_once(problem, LossModel::Around { losses, power_mw, price }, solution)?;
        let moved_mw: Vec<f64> = listed_power(losses, solution)
            .iter()
            .zip(power_mw)
            .map(|(new, old)| new - old)
            .collect();
        if losses.matrix.loss_mw(&moved_mw) <= settled_mw / 10.0 {
            return Ok(());
        }
    }
    Err(unsettled())
}

fn unsettled() -> String {
    format!("the grid losses did not settle in {MAX_QP_PASSES} passes of the QP solver")
}
