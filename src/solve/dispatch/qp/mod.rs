//! The reference: the same step through Clarabel. It shares no search code with double-λ.

mod grid;
mod program;
mod row;
mod scale;
mod step;

use std::time::{Duration, Instant};

use clarabel::solver::{DefaultSettings, IPSolver};

use super::loss_passes::{LossModel, LossPasses};
use super::offer::Offer;
use super::problem::{Connection, Place, Problem, Solution};
use super::stop::Failure;
use super::tolerances::MAX_QP_PASSES;

pub(crate) use program::{LinearForm, Optimum, Program};
pub(crate) use step::Step;

const INFEASIBLE: &str = "PrimalInfeasible";
const OVERLOADED: &str = "no dispatch keeps every line within its limits, not even with load unserved; \
                          a phase shift may drive more round a loop than one of its lines can carry";

impl Failure for String {
    fn infeasible(problem: &Problem) -> Self {
        match problem.power.grid {
            Some(_) => OVERLOADED.into(),
            None => format!("the QP solver stopped with the status {INFEASIBLE}"),
        }
    }

    fn is_infeasible(&self) -> bool {
        self.ends_with(INFEASIBLE) || self == OVERLOADED
    }
}

/// Solves with each CHP unit on its hull, or on the piece it is confined to.
pub(super) fn solve(
    problem: &Problem,
    tolerance_mw: f64,
    solution: &mut Solution,
) -> Result<(), String> {
    let mut solve =
        |model: LossModel, solution: &mut Solution| solve_once(problem, model, solution);
    match LossPasses::new(problem, tolerance_mw).settle(problem, solution, &mut solve)? {
        true => Ok(()),
        false => Err(format!(
            "the grid losses did not settle in {MAX_QP_PASSES} passes of the QP solver"
        )),
    }
}

/// For the benchmark: how long Clarabel takes, at its default settings, to set up and then to
/// solve one QP of this step without losses.
pub(crate) fn time_clarabel(problem: &Problem) -> Result<(Duration, Duration), String> {
    let step = Step::new(problem, LossModel::Load(0.0));
    let start = Instant::now();
    let mut solver = step.program.solver([1.0; 2], DefaultSettings::default())?;
    let set_up = start.elapsed();
    solver.solve();
    Ok((set_up, start.elapsed() - set_up))
}

fn solve_once(
    problem: &Problem,
    loss_model: LossModel,
    solution: &mut Solution,
) -> Result<(), String> {
    let solved = Step::new(problem, loss_model).solve(problem, solution);
    solved
        .map_err(|error| if error.is_infeasible() { String::infeasible(problem) } else { error })?;
    let has_factor = |i: usize| match loss_model {
        LossModel::Load(_) => false,
        LossModel::Around { losses, .. } => losses
            .connections
            .iter()
            .any(|c| matches!(*c, Connection::Offer(listed) if listed == i)),
    };
    let offers = &problem.power.offers;
    let entries = |place| problem.coupling.entries_of(place).collect::<Vec<_>>();
    match &problem.power.grid {
        Some(grid) => grid::share_ties(problem, grid, solution),
        None => share_ties(&mut solution.offers_mw, |i| {
            (offers[i], (!has_factor(i)).then(|| entries(Place::Power(i))))
        }),
    }
    for (network, (side, answer)) in problem.networks.iter().zip(&mut solution.networks).enumerate()
    {
        share_ties(&mut answer.offers_mw, |i| {
            let heat = side.offers[i];
            let own = (heat.delivery, heat.power_per_heat, side.offer_connections.get(i));
            (heat.offer, Some((own, entries(Place::Heat { network, offer: i }))))
        });
    }
    Ok(())
}

/// An interior-point solver splits a tie in its own way; the model splits it pro rata.
/// `offer` gives each offer, and the terms on which it is paid if it can tie at all.
fn share_ties<T: PartialEq>(amounts_mw: &mut [f64], offer: impl Fn(usize) -> (Offer, Option<T>)) {
    let key = |i: usize| {
        let (offer, terms) = offer(i);
        terms.filter(|_| offer.quadratic == 0.0).map(|terms| (offer.linear, terms))
    };
    let mut is_shared = vec![false; amounts_mw.len()];
    for first in 0..amounts_mw.len() {
        if is_shared[first] || key(first).is_none() {
            continue;
        }
        let tied: Vec<usize> =
            (first..amounts_mw.len()).filter(|&i| key(i) == key(first)).collect();
        // Measured down from the maxima, which are never unlimited.
        let spare_mw: f64 = tied.iter().map(|&i| offer(i).0.max_mw - amounts_mw[i]).sum();
        let width = |i: usize| offer(i).0.max_mw - offer(i).0.min_mw;
        let total_mw: f64 = tied.iter().map(|&i| width(i)).sum();
        for &i in tied.iter().filter(|_| tied.len() > 1 && total_mw > 0.0) {
            amounts_mw[i] = offer(i).0.limit(offer(i).0.max_mw - spare_mw * (width(i) / total_mw));
            is_shared[i] = true;
        }
    }
}
