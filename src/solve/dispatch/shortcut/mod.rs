//! A way round the price search, for a step whose active set has been met before.
//!
//! With the active set known, the optimum is one small linear solve, and a check proves it. First
//! comes the set of the last step that was like this one. If it fails, the set that helped after the
//! same fault before is tried.

mod cell;
mod check;
mod equations;
mod formula;
mod losses;
mod memory;
mod outline;
mod pose;
mod stance;
mod terms;

use super::problem::{Connection, Problem, Solution};
use super::tolerances::{HEAT_BALANCE_SHARE, MAX_GUESSES, POWER_BALANCE_SHARE, STEADY_SOLVES};
use cell::Cell;
use check::{Judge, inspect};
use equations::Equations;
use formula::{Entry, Formulas};
use losses::LossPasses;
pub(crate) use memory::Memory;
use memory::Number;
use pose::{find_freedoms, hold_offers};
use stance::Stance;
use terms::Terms;

/// Why an active set is not that of the optimum: which unit objects, in which way, and how much.
#[derive(Debug, Clone, Copy)]
struct Fault(u32);

impl Fault {
    /// Its equations have no answer, or many.
    const SINGULAR: Self = Self(0);
    /// With losses: the passes do not end, or the price asks for the other rule of payment.
    const UNSETTLED: Self = Self(1);
    const PRICE_SIGN: Self = Self(2);

    #[inline(always)]
    fn of_unit(unit: usize) -> Self {
        Self((unit as u32 + 1) << 4)
    }

    #[inline(always)]
    fn way(self, way: usize) -> Self {
        Self(self.0 ^ way as u32)
    }

    /// With the slack's exponent and the bit after it, which tell sizes half as large again apart.
    #[inline(always)]
    fn by(self, slack: f64) -> Self {
        Self(self.0 | ((slack.to_bits() >> 51) as u32) << 20)
    }

    #[inline(always)]
    fn of_any_size(self) -> Self {
        Self(self.0 & ((1 << 20) - 1))
    }
}

#[derive(Debug)]
pub(super) struct Shortcut {
    memory: Memory,
    /// The last step's set, and this step's guesses that failed.
    last: Option<Number>,
    failed: Vec<(Number, Fault)>,
    terms: Terms,
    formulas: Formulas,
    equations: Equations,
    losses: Option<LossPasses>,
    /// Working space, by network and by unit.
    demands_mw: Vec<f64>,
    stances: Vec<Stance>,
}

impl Shortcut {
    /// None with losses at the networks of other processes.
    pub fn new(problem: &Problem, tolerance_mw: f64) -> Option<Self> {
        let (units, losses) = (stance::count(problem), problem.power.losses.as_ref());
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
            terms: Terms::new(problem),
            formulas: Formulas::sized_for(problem),
            losses: losses.map(|losses| LossPasses::new(losses, &equations, units, balance_mw)),
            equations,
            demands_mw: vec![0.0; problem.networks.len()],
            stances: Vec::with_capacity(units),
        })
    }

    /// From here on, answers depend on nothing earlier than the memory.
    pub fn forget(&mut self) {
        self.last = None;
    }

    pub fn unlearn(&mut self) {
        self.memory.clear();
        self.formulas.forget();
        self.forget();
    }

    pub fn memory(&self) -> &Memory {
        &self.memory
    }

    /// False if what was stored is no memory of such a problem.
    pub fn restore(&mut self, stored: &Memory) -> bool {
        self.formulas.forget();
        self.memory.restore(stored)
    }

    /// Whether `solution` is now the optimum. If not, the search's must be given to [`Self::learn`].
    #[inline]
    pub fn solve(&mut self, problem: &Problem, solution: &mut Solution) -> bool {
        self.failed.clear();
        let Some(last) = self.last else { return false };
        let cell = Cell::of(problem);
        let mut set = self.memory.set_in(cell).unwrap_or(last);
        let is_steady = self.follow_terms(problem);
        self.memory.steady = if is_steady { self.memory.steady.saturating_add(1) } else { 0 };
        while let Err(fault) = self.attempt(set, problem, solution) {
            self.failed.push((set, fault));
            let Some(next) = self.next_guess(cell, last) else { return false };
            set = next;
        }
        self.memory.count_hit();
        self.end_on(set, cell);
        true
    }

    #[inline(never)]
    fn next_guess(&self, cell: Cell, last: Number) -> Option<Number> {
        let &(set, fault) = self.failed.last().filter(|_| self.failed.len() < MAX_GUESSES)?;
        let nearby = cell.neighbours().into_iter().filter_map(|cell| self.memory.set_in(cell));
        let mut guesses = self.memory.next(set, fault).chain(nearby).chain([last]);
        guesses.find(|next| self.failed.iter().all(|(set, _)| set != next))
    }

    #[inline(always)]
    fn follow_terms(&mut self, problem: &Problem) -> bool {
        let is_steady = self.terms.follow(problem);
        if !is_steady {
            self.formulas.forget();
        }
        is_steady
    }

    #[inline(always)]
    fn end_on(&mut self, set: Number, cell: Cell) {
        self.last = Some(set);
        self.memory.note(cell, set);
        for &(failed, fault) in &self.failed {
            self.memory.link(failed, fault, set);
        }
    }

    #[inline(always)]
    fn attempt(
        &mut self,
        set: Number,
        problem: &Problem,
        solution: &mut Solution,
    ) -> Result<(), Fault> {
        let load_mw =
            hold_offers(problem, self.memory.stances(set), &mut self.demands_mw, solution);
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
    ) -> Result<(), Fault> {
        let (stances, outlines) = (self.memory.stances(set), &self.terms.outlines[..]);
        find_freedoms(problem, stances, outlines, &mut self.equations, solution)?;
        self.formulas.derive(set, (problem, stances, outlines), &mut self.equations, solution);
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
    ) -> Result<(), Fault> {
        let (stances, outlines) = (self.memory.stances(set), &self.terms.outlines);
        find_freedoms(problem, stances, outlines, &mut self.equations, solution)?;
        if let (Some(losses), Some(passes)) = (&problem.power.losses, &mut self.losses)
            && self.memory.had_positive_price(set)
        {
            let check = |passes: &LossPasses, solution: &Solution| {
                let factor = |unit| passes.factor(unit);
                inspect(problem, stances, outlines, factor, solution, &mut Judge::default())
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
            inspect(problem, stances, outlines, |_| 1.0, solution, &mut Judge::default())
        })
    }

    pub fn learn(&mut self, problem: &Problem, solution: &Solution) {
        if !self.memory.count_miss() {
            self.last = None;
            return;
        }
        if self.last.is_none() {
            self.follow_terms(problem);
        }
        if self.memory.is_full() {
            self.memory.drop_sets();
            self.formulas.forget();
            self.failed.clear();
        }
        if let (Some(losses), Some(passes)) = (&problem.power.losses, &mut self.losses) {
            passes.measure(losses, solution);
        }
        stance::read(problem, solution, &self.terms.outlines, &mut self.stances);
        let is_positive = self.losses.is_some() && solution.power_price > 0.0;
        let set = self.memory.keep(&self.stances, is_positive);
        if let Some(&(failed, fault)) = self.failed.last() {
            self.memory.link(failed, fault.of_any_size(), set);
        }
        self.end_on(set, Cell::of(problem));
    }
}

/// Calls `solve` with the losses that it is to add to the load, until they are those it causes.
#[inline(always)]
fn with_losses_as_load(
    problem: &Problem,
    passes: &mut Option<LossPasses>,
    solution: &mut Solution,
    mut solve: impl FnMut(f64, &mut Solution) -> Result<(), Fault>,
) -> Result<(), Fault> {
    match (&problem.power.losses, passes) {
        (Some(losses), Some(passes)) => passes.as_load(losses, solution, solve),
        _ => solve(0.0, solution),
    }
}
