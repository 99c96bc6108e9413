//! A step's least cost as a function of what one store gives.

use super::{Estimate, Simplex, Stages};
use crate::solve::schedule::curve::{Piece, thin};
use crate::solve::schedule::input::Plant;
use crate::units::{greater, lesser};

/// For each MWh moved, so that a store stays idle where moving gains nothing.
pub(super) const FRICTION: f64 = 1e-6;
/// A shorter piece is rounding.
pub(super) const NIL_MW: f64 = 1e-10;
/// Square costs give a curve hundreds of pieces, and it is thinned to this many.
const MOST_STRETCHES: usize = 32;
/// Stands for the cost of an hour that cannot be dispatched, in MWh of lack.
const HOPELESS_MWH: f64 = 1e3;

/// A step's cost by the MWh drawn from a store's level. Its pieces lie in a list that many curves
/// share, from the fastest charge to the fastest discharge. It is convex on each side of idling.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::solve::schedule) struct StageCurve {
    first: u32,
    idle: u32,
    end: u32,
    /// The first and the end of the pieces of [`Self::lacks`].
    lacks: [u32; 2],
    pub idle_cost: f64,
}

impl StageCurve {
    /// Once so many pieces have been put before those of its list.
    pub fn behind(self, pieces: usize) -> Self {
        let later = |own: u32| own + pieces as u32;
        let [first, idle, end] = [self.first, self.idle, self.end].map(later);
        Self { first, idle, end, lacks: self.lacks.map(later), ..self }
    }

    /// Without the sides that are closed.
    #[inline]
    pub fn open(self, [may_charge, may_discharge]: [bool; 2]) -> Self {
        let first = if may_charge { self.first } else { self.idle };
        Self { first, end: if may_discharge { self.end } else { self.idle }, ..self }
    }

    /// The pieces of charging and of discharging.
    #[inline]
    pub fn sides<'a>(&self, pieces: &'a [Piece]) -> (&'a [Piece], &'a [Piece]) {
        self.all(pieces).split_at((self.idle - self.first) as usize)
    }

    #[inline]
    pub fn all<'a>(&self, pieces: &'a [Piece]) -> &'a [Piece] {
        &pieces[self.first as usize..self.end as usize]
    }

    /// What the level after standing adds, as it gives less reserve: pieces from the floor up to
    /// where that is nil.
    #[inline]
    pub fn lacks<'a>(&self, pieces: &'a [Piece]) -> &'a [Piece] {
        &pieces[self.lacks[0] as usize..self.lacks[1] as usize]
    }

    /// Of [`Self::lacks`], so far above the floor.
    #[inline]
    pub fn lack_cost(&self, pieces: &[Piece], stock_mwh: f64) -> f64 {
        let add = |(sum, left): (f64, f64), piece: &Piece| {
            let held = lesser(left, piece.width);
            (sum - (piece.width - held) * piece.slope, left - held)
        };
        self.lacks(pieces).iter().fold((0.0, greater(stock_mwh, 0.0)), add).0
    }

    #[inline]
    pub fn cost(&self, pieces: &[Piece], drawn_mwh: f64) -> f64 {
        let (charging, discharging) = self.sides(pieces);
        let add = |(sum, left): (f64, f64), piece: &Piece| {
            let taken = lesser(left, piece.width);
            (sum + taken * piece.slope, left - taken)
        };
        if drawn_mwh < 0.0 {
            self.idle_cost - charging.iter().rev().fold((0.0, -drawn_mwh), add).0
        } else {
            self.idle_cost + discharging.iter().fold((0.0, drawn_mwh), add).0
        }
    }
}

pub(in crate::solve::schedule) struct Tracer<'a> {
    pub(super) plant: &'a Plant,
    pub(super) stages: &'a Stages,
    /// By store in the reserve, before the loaded step.
    pub(super) levels_mwh: Vec<f64>,
    pub simplex: Simplex<'a>,
    /// Of all the curves so far.
    pub pieces: Vec<Piece>,
    /// Each trace starts at the end where the last one stopped.
    rises: bool,
    /// Widths in MW, and slopes that are minus the prices.
    stretches: Vec<Piece>,
}

impl<'a> Tracer<'a> {
    pub fn new(plant: &'a Plant, stages: &'a Stages, copies: &[usize]) -> Self {
        let (simplex, levels_mwh) = (Simplex::new(stages, copies), vec![0.0; plant.stores.len()]);
        let (pieces, stretches) = Default::default();
        Self { plant, stages, levels_mwh, simplex, pieces, rises: true, stretches }
    }

    /// A step with these units on, and the stores held at these flows from these levels.
    #[inline]
    pub fn load(&mut self, step: usize, on: &[bool], flows_mw: &[f64], levels_mwh: &[f64]) {
        self.simplex.load(step, on);
        for (&column, &mw) in self.stages.stores.iter().zip(flows_mw) {
            self.hold(column, mw);
        }
        for &(s, column) in &self.stages.reserves {
            self.levels_mwh[s] = levels_mwh[s];
            self.hold(column, self.plant.stores[s].reserve_mw(levels_mwh[s]));
        }
    }

    /// Keeps a ramp's amount within a range.
    pub fn narrow(&mut self, ramp: usize, [lower, upper]: [f64; 2]) {
        let own = &mut self.simplex.variables[self.stages.ramps[ramp]];
        (own.lower, own.upper) = (lower, upper);
    }

    #[inline]
    pub(super) fn hold(&mut self, column: usize, mw: f64) {
        let own = &mut self.simplex.variables[column];
        (own.lower, own.upper) = (mw, mw);
    }

    /// The curve of the loaded step for one store, or with none just its cost.
    pub fn trace(&mut self, store: Option<usize>, estimate: Estimate) -> StageCurve {
        let before = self.pieces.len() as u32;
        if let Some((index, column)) = store.and_then(|s| Some((s, self.stages.reserve_of(s)?))) {
            self.hold_reserve(index, column, estimate);
        }
        let (step_h, first) = (self.plant.step_h, self.pieces.len() as u32);
        let lacks = [before, first];
        let hopeless = HOPELESS_MWH * self.simplex.lack_price;
        let Some(index) = store else {
            let cost = if self.simplex.solve() { self.simplex.cost() } else { hopeless };
            return StageCurve { first, idle: first, end: first, lacks, idle_cost: cost * step_h };
        };
        let (store, column) = (&self.plant.stores[index], self.stages.stores[index]);
        let range = &self.stages.columns[column];
        let (least_mw, most_mw) = (range.lower.at(0), range.upper.at(0));
        self.stretches.clear();
        let mut cost = hopeless;
        for _ in 0..2 {
            let rises = self.rises;
            self.rises = !rises;
            let (from_mw, to_mw) = if rises { (least_mw, most_mw) } else { (most_mw, least_mw) };
            self.hold(column, from_mw);
            if self.simplex.solve() {
                cost = self.simplex.cost();
                let mut left_mw = from_mw.abs();
                self.simplex.slide(column, to_mw - from_mw, |mw, price| {
                    cost += lesser(mw, left_mw) * if rises { -price } else { price };
                    left_mw -= lesser(mw, left_mw);
                    match self.stretches.last_mut() {
                        Some(last) if last.slope == -price || mw < NIL_MW => last.width += mw,
                        _ if mw >= NIL_MW => {
                            self.stretches.push(Piece { width: mw, slope: -price })
                        }
                        _ => {}
                    }
                });
                if !rises {
                    self.stretches.reverse();
                }
                break;
            }
        }
        if self.stretches.is_empty() {
            self.stretches.push(Piece { width: most_mw - least_mw, slope: 0.0 });
        }
        while self.stretches.len() > MOST_STRETCHES {
            thin(&mut self.stretches);
        }
        let (stored, drawn) = (store.charge_efficiency, store.discharge_efficiency);
        let (mut charge_mw, mut idle) = (-least_mw, first);
        for &Piece { width: mw, slope } in &self.stretches {
            let taken_mw = lesser(mw, charge_mw);
            charge_mw -= taken_mw;
            if taken_mw >= NIL_MW {
                let slope = (slope - store.charge_cost - FRICTION) / stored;
                self.pieces.push(Piece { width: taken_mw * step_h * stored, slope });
                idle += 1;
            }
            if mw - taken_mw >= NIL_MW {
                let slope = (slope + store.discharge_cost + FRICTION) * drawn;
                self.pieces.push(Piece { width: (mw - taken_mw) * step_h / drawn, slope });
            }
        }
        StageCurve { first, idle, end: self.pieces.len() as u32, lacks, idle_cost: cost * step_h }
    }
}
