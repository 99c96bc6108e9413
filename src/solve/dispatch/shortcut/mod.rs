//! A way round the price search, for a step whose active set has been met before.
//!
//! With the active set known, the optimum is one small linear solve, and a check proves it. Any cost,
//! limit or demand may have changed since. First comes the set of the last step that was like this
//! one. If it fails, the set that helped after the same violation before is tried.
//! Where linear costs have changed since the last step, `linear` first pivots from that step's set.

mod cell;
mod check;
mod coefficients;
mod equations;
mod formula;
mod linear;
mod losses;
mod memory;
mod outline;
mod pose;
mod status;
mod tableau;
mod violation;

use super::problem::{Connection, Problem, Solution};
use super::tolerances::{HEAT_BALANCE_SHARE, MAX_GUESSES, POWER_BALANCE_SHARE, STEADY_SOLVES};
use cell::Cell;
use check::{Checker, visit};
use coefficients::Coefficients;
use equations::Equations;
use formula::{Entry, Formulas};
use linear::LinearStep;
use losses::LossIteration;
use memory::{Memory, Number};
use pose::{find_freedoms, hold_offers};
use status::Status;
use violation::Violation;

#[derive(Debug)]
pub(super) struct Shortcut {
    memory: Memory,
    /// The last step's set, and this step's guesses that failed.
    last: Option<Number>,
    failed: Vec<(Number, Violation)>,
    coefficients: Coefficients,
    formulas: Formulas,
    equations: Equations,
    losses: Option<LossIteration>,
    linear: Option<LinearStep>,
    /// Working space, by network and by unit.
    demands_mw: Vec<f64>,
    statuses: Vec<Status>,
}

impl Shortcut {
    /// None with losses at the networks of other processes.
    pub fn new(problem: &Problem, tolerance_mw: f64) -> Option<Self> {
        let (units, losses) = (status::count(problem), problem.power.losses.as_ref());
        let is_elsewhere = |connection: &Connection| matches!(*connection, Connection::Chp { network, .. } if network >= problem.networks.len());
        let has_others = losses.is_some_and(|losses| losses.connections.iter().any(is_elsewhere));
        if has_others {
            return None;
        }
        let equations = Equations::sized_for(problem, tolerance_mw * HEAT_BALANCE_SHARE);
        let balance_mw = tolerance_mw * POWER_BALANCE_SHARE;
        Some(Self {
            memory: Memory::new(units),
            last: None,
            failed: Vec::with_capacity(MAX_GUESSES),
            coefficients: Coefficients::new(problem),
            formulas: Formulas::sized_for(problem),
            losses: losses.map(|losses| LossIteration::new(losses, &equations, units, balance_mw)),
            linear: LinearStep::new(problem, tolerance_mw * HEAT_BALANCE_SHARE),
            equations,
            demands_mw: vec![0.0; problem.networks.len()],
            statuses: Vec::with_capacity(units),
        })
    }

    /// The last bits of an answer depend on the way that led to it, so all that was learnt goes.
    pub fn forget(&mut self) {
        self.memory.clear();
        self.formulas.forget();
        self.linear.iter_mut().for_each(LinearStep::forget);
        self.last = None;
    }

    /// Whether `solution` is now the optimum. If not, the search's must be given to [`Self::learn`].
    #[inline]
    pub fn solve(&mut self, problem: &Problem, solution: &mut Solution) -> bool {
        self.failed.clear();
        let Some(last) = self.last else { return false };
        let is_steady = self.follow_coefficients(problem);
        self.memory.steady = if is_steady { self.memory.steady.saturating_add(1) } else { 0 };
        if !is_steady
            && let Some(linear) = &mut self.linear
            && linear.solve(problem, &self.coefficients.outlines, solution)
        {
            return true;
        }
        let cell = Cell::of(problem);
        let mut set = self.memory.set_in(cell).unwrap_or(last);
        while let Err(violation) = self.attempt(set, problem, solution) {
            self.failed.push((set, violation));
            let Some(next) = self.next_guess(cell, last) else { return false };
            set = next;
        }
        self.memory.count_hit();
        self.end_on(set, cell);
        true
    }

    #[inline(never)]
    fn next_guess(&self, cell: Cell, last: Number) -> Option<Number> {
        let &(set, violation) = self.failed.last().filter(|_| self.failed.len() < MAX_GUESSES)?;
        let nearby = cell.neighbours().into_iter().filter_map(|cell| self.memory.set_in(cell));
        let mut guesses = self.memory.next(set, violation).chain(nearby).chain([last]);
        guesses.find(|next| self.failed.iter().all(|(set, _)| set != next))
    }

    #[inline(always)]
    fn follow_coefficients(&mut self, problem: &Problem) -> bool {
        let is_steady = self.coefficients.follow(problem);
        if !is_steady {
            self.formulas.forget();
        }
        is_steady
    }

    #[inline(always)]
    fn end_on(&mut self, set: Number, cell: Cell) {
        self.last = Some(set);
        self.memory.note(cell, set);
        for &(failed, violation) in &self.failed {
            self.memory.link(failed, violation, set);
        }
    }

    #[inline(always)]
    fn attempt(
        &mut self,
        set: Number,
        problem: &Problem,
        solution: &mut Solution,
    ) -> Result<(), Violation> {
        let load_mw =
            hold_offers(problem, self.memory.statuses(set), &mut self.demands_mw, solution);
        if self.memory.steady >= STEADY_SOLVES && !self.memory.had_positive_price(set) {
            if self.formulas.entry(set) == Entry::Unknown {
                self.derive(set, problem, solution)?;
            }
            if let Entry::At(first) = self.formulas.entry(set) {
                return with_losses_as_load(
                    problem,
                    &mut self.losses,
                    solution,
                    #[inline(always)]
                    |loss_mw, solution| {
                        let left = (load_mw + loss_mw, &self.demands_mw[..]);
                        self.formulas.apply(first, problem, left, solution)
                    },
                );
            }
        }
        self.work_out(set, problem, load_mw, solution)
    }

    #[inline(never)]
    fn derive(
        &mut self,
        set: Number,
        problem: &Problem,
        solution: &mut Solution,
    ) -> Result<(), Violation> {
        let (statuses, outlines) = (self.memory.statuses(set), &self.coefficients.outlines[..]);
        find_freedoms(problem, statuses, outlines, &mut self.equations, solution)?;
        self.formulas.derive(set, (problem, statuses, outlines), &mut self.equations, solution);
        Ok(())
    }

    /// Without a formula.
    #[inline(never)]
    fn work_out(
        &mut self,
        set: Number,
        problem: &Problem,
        load_mw: f64,
        solution: &mut Solution,
    ) -> Result<(), Violation> {
        let (statuses, outlines) = (self.memory.statuses(set), &self.coefficients.outlines);
        find_freedoms(problem, statuses, outlines, &mut self.equations, solution)?;
        if let (Some(losses), Some(passes)) = (&problem.power.losses, &mut self.losses)
            && self.memory.had_positive_price(set)
        {
            let check = |passes: &LossIteration, solution: &Solution| {
                let factor = |unit| passes.factor(unit);
                visit(problem, statuses, outlines, factor, solution, &mut Checker::default())
            };
            let left = (load_mw, &self.demands_mw[..]);
            return passes.by_factors(losses, &mut self.equations, left, solution, check);
        }
        with_losses_as_load(problem, &mut self.losses, solution, |loss_mw, solution| {
            self.equations.solve(
                load_mw + loss_mw,
                |network| self.demands_mw[network],
                solution,
            )?;
            visit(problem, statuses, outlines, |_| 1.0, solution, &mut Checker::default())
        })
    }

    pub fn learn(&mut self, problem: &Problem, solution: &Solution) {
        if !self.memory.count_miss() {
            self.last = None;
            return;
        }
        if self.last.is_none() {
            self.follow_coefficients(problem);
        }
        if self.memory.is_full() {
            self.memory.drop_sets();
            self.formulas.forget();
            self.failed.clear();
        }
        if let (Some(losses), Some(passes)) = (&problem.power.losses, &mut self.losses) {
            passes.measure(losses, solution);
        }
        status::read(problem, solution, &self.coefficients.outlines, &mut self.statuses);
        let is_positive = self.losses.is_some() && solution.power_price > 0.0;
        let set = self.memory.keep(&self.statuses, is_positive);
        if let Some(&(failed, violation)) = self.failed.last() {
            self.memory.link(failed, violation.of_any_size(), set);
        }
        self.end_on(set, Cell::of(problem));
    }
}

/// Calls `solve` with the losses that it is to add to the load, until they are those it causes.
#[inline(always)]
fn with_losses_as_load(
    problem: &Problem,
    passes: &mut Option<LossIteration>,
    solution: &mut Solution,
    mut solve: impl FnMut(f64, &mut Solution) -> Result<(), Violation>,
) -> Result<(), Violation> {
    match (&problem.power.losses, passes) {
        (Some(losses), Some(passes)) => passes.as_load(losses, solution, solve),
        _ => solve(0.0, solution),
    }
}
