//! Double-λ in one process: the electricity control centre with a heating one for each network.
//! It takes one power balance, with or without losses, and networks that share nothing else.

use super::ecc::Ecc;
use super::hcc::Hcc;
use super::messages::HeatCentre;
use super::problem::{Problem, Solution};
use super::shortcut::Shortcut;
use super::stop::Stop;

/// One network's part in one round; in a system without networks, the round itself.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Round {
    /// From 1 in each step.
    pub round: usize,
    pub power_price: f64,
    pub power_residual_mw: f64,
    pub heat: Option<HeatRound>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct HeatRound {
    pub network: usize,
    pub heat_price: f64,
    pub heat_residual_mw: f64,
}

#[derive(Debug)]
pub(super) struct DoubleLambda {
    ecc: Ecc,
    hccs: Vec<Hcc>,
    shortcut: Option<Shortcut>,
}

impl DoubleLambda {
    pub fn new(problem: &Problem, tolerance_mw: f64, trace: bool) -> Self {
        let hccs = problem.networks.iter().map(|side| Hcc::new(side, tolerance_mw, trace));
        let shortcut = Shortcut::new(problem, tolerance_mw);
        Self { ecc: Ecc::new(&problem.power, tolerance_mw, trace), hccs: hccs.collect(), shortcut }
    }

    pub fn forget(&mut self) {
        self.ecc.forget();
        self.hccs.iter_mut().for_each(Hcc::forget);
        self.shortcut.iter_mut().for_each(Shortcut::forget);
    }

    /// Solves with each CHP unit on its hull, or on the piece it is confined to.
    #[inline]
    pub fn solve(&mut self, problem: &Problem, solution: &mut Solution) -> Result<(), Stop> {
        if self.shortcut.as_mut().is_some_and(|shortcut| shortcut.solve(problem, solution)) {
            self.log_as_round(solution);
            return Ok(());
        }
        self.search(problem, solution)?;
        self.shortcut.iter_mut().for_each(|shortcut| shortcut.learn(problem, solution));
        Ok(())
    }

    /// A direct solve announces one set of prices, at which all balances.
    #[inline]
    pub fn log_as_round(&mut self, solution: &Solution) {
        let log = self.ecc.log();
        log.count += 1;
        if let Some(trace) = &mut log.trace {
            trace.push((solution.power_price, 0.0));
            for (hcc, answer) in self.hccs.iter_mut().zip(&solution.networks) {
                hcc.trace.iter_mut().for_each(|trace| trace.push((answer.heat_price, 0.0)));
            }
        }
    }

    #[inline(never)]
    fn search(&mut self, problem: &Problem, solution: &mut Solution) -> Result<(), Stop> {
        self.open(problem);
        solution.power_price =
            self.ecc.clear(&problem.power, &mut self.hccs, &mut solution.offers_mw)?;
        self.write(solution);
        Ok(())
    }

    /// As [`Self::solve`], with one more network after the problem's own.
    pub fn solve_with(
        &mut self,
        problem: &Problem,
        other: &mut dyn HeatCentre,
        solution: &mut Solution,
    ) -> Result<(), Stop> {
        self.open(problem);
        let own = self.hccs.iter_mut().map(|hcc| hcc as &mut dyn HeatCentre);
        let mut centres: Vec<_> = own.chain([other as &mut dyn HeatCentre]).collect();
        solution.power_price =
            self.ecc.clear(&problem.power, &mut centres, &mut solution.offers_mw)?;
        self.write(solution);
        Ok(())
    }

    /// Lends the centre of the problem's one network to `serve`, which settles it.
    pub fn lend<T>(
        &mut self,
        problem: &Problem,
        serve: impl FnOnce(&mut dyn HeatCentre) -> T,
        solution: &mut Solution,
    ) -> T {
        self.open(problem);
        let served = serve(&mut self.hccs[0]);
        self.write(solution);
        served
    }

    #[inline]
    fn open(&mut self, problem: &Problem) {
        self.hccs.iter_mut().zip(&problem.networks).for_each(|(hcc, side)| hcc.open(side));
    }

    #[inline]
    fn write(&self, solution: &mut Solution) {
        self.hccs.iter().zip(&mut solution.networks).for_each(|(hcc, answer)| hcc.write(answer));
    }

    /// Counts the rounds since the last call and, while tracing, moves them to `rounds`.
    #[inline(always)]
    pub fn take_rounds(&mut self, rounds: &mut Vec<Round>) -> usize {
        if self.ecc.log().trace.is_some() {
            self.take_trace(rounds);
        }
        std::mem::take(&mut self.ecc.log().count)
    }

    fn take_trace(&mut self, rounds: &mut Vec<Round>) {
        if let Some(trace) = &mut self.ecc.log().trace {
            rounds.clear();
            for (i, (power_price, power_residual_mw)) in trace.drain(..).enumerate() {
                let round = Round { round: i + 1, power_price, power_residual_mw, heat: None };
                if self.hccs.is_empty() {
                    rounds.push(round);
                }
                rounds.extend(self.hccs.iter().enumerate().filter_map(|(network, hcc)| {
                    let &(heat_price, heat_residual_mw) = hcc.trace.as_ref()?.get(i)?;
                    let heat = Some(HeatRound { network, heat_price, heat_residual_mw });
                    Some(Round { heat, ..round })
                }));
            }
            self.hccs.iter_mut().filter_map(|hcc| hcc.trace.as_mut()).for_each(Vec::clear);
        }
    }
}
