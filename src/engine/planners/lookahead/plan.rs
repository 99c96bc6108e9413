//! The least-cost plan over a window of steps: their dispatch problems in one QP, tied together by
//! store levels, ramps and the heat in pipes.
//!
//! A QP lets a store charge and discharge at once, and so burn unwanted wind in its losses. Where the
//! first solution does that, each store's direction is fixed by its net flow and it is solved again.

use clarabel::solver::DefaultSettings;

use super::preheat::PipeLink;
use super::ramps::{RampLink, RampPrice};
use super::stores::{StoreLink, StoreMove};
use crate::solve::dispatch::{Problem, Program, Solution, Step};

/// What is foreseen. Each CHP unit is taken on its convex hull.
#[derive(Debug, Clone, Default)]
pub(crate) struct Window {
    pub step_h: f64,
    /// With each boiler free, and each store free at no cost within its rates.
    pub problems: Vec<Problem>,
    pub stores: Vec<StoreLink>,
    pub ramps: Vec<RampLink>,
    pub pipes: Vec<PipeLink>,
    /// Nothing comes after it, so what is left in store is worth nothing.
    pub ends_run: bool,
}

/// By link, as in the window, and then by step.
#[derive(Debug, Clone, Default)]
pub(crate) struct Plan {
    pub stores: Vec<Vec<StoreMove>>,
    pub ramp_prices: Vec<Vec<RampPrice>>,
    /// How far to raise the supply temperature.
    pub preheat_k: Vec<Vec<f64>>,
}

pub(crate) fn plan(window: &Window) -> Result<Plan, String> {
    let (relaxed, losses_mw) = solve(window, None)?;
    let mut stores = window.stores.iter().zip(&relaxed.stores);
    if stores.all(|(link, moves)| link.can_follow(moves)) && losses_mw.iter().all(|&mw| mw == 0.0) {
        return Ok(relaxed);
    }
    Ok(solve(window, Some((&relaxed, &losses_mw)))?.0)
}

/// A plan, and the grid losses that it would cause in each step. `earlier` is a pair of the same
/// kind, which fixes the stores' directions and the losses.
fn solve(window: &Window, earlier: Option<(&Plan, &[f64])>) -> Result<(Plan, Vec<f64>), String> {
    let mut program = Program::default();
    let loss_mw = |t: usize| earlier.map_or(0.0, |(_, losses_mw)| losses_mw[t]);
    let steps: Vec<Step> = (window.problems.iter().enumerate())
        .map(|(t, problem)| Step::add_to(&mut program, problem, loss_mw(t)))
        .collect();
    let stores: Vec<_> = (window.stores.iter().enumerate())
        .map(|(i, link)| {
            let directions = earlier.map(|(plan, _)| &plan.stores[i][..]);
            link.pose(&mut program, &steps, window.step_h, window.ends_run, directions)
        })
        .collect();
    let ramps: Vec<_> = window.ramps.iter().map(|link| link.pose(&mut program, &steps)).collect();
    let pipes: Vec<_> =
        window.pipes.iter().map(|link| link.pose(&mut program, &steps, window.ends_run)).collect();

    // Refining each linear solve is seldom needed, and is a large part of the time.
    let quick = DefaultSettings {
        iterative_refinement_enable: false,
        max_iter: 60,
        ..DefaultSettings::default()
    };
    let careful = DefaultSettings { max_step_fraction: 0.8, ..DefaultSettings::default() };
    let optimum = program
        .solve_with([quick, DefaultSettings::default(), careful])
        .map_err(|cause| format!("the look-ahead found no plan: {cause}"))?;
    let read = |(step, problem): (&Step, &Problem)| {
        let mut solution = Solution::sized_for(problem);
        step.read(&optimum, problem, &mut solution);
        solution
    };
    let solutions: Vec<Solution> = steps.iter().zip(&window.problems).map(read).collect();
    let plan = Plan {
        stores: stores
            .iter()
            .map(|posed| posed.read(&optimum, &window.problems, &solutions))
            .collect(),
        ramp_prices: ramps.iter().map(|posed| posed.read(&optimum, &solutions)).collect(),
        preheat_k: pipes.iter().map(|posed| posed.read(&optimum)).collect(),
    };
    let losses_mw =
        solutions.iter().zip(&window.problems).map(|(solution, problem)| solution.loss_mw(problem));
    Ok((plan, losses_mw.collect()))
}
