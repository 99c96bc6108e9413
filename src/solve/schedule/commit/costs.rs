//! The stage curves of a window for any pattern of units that are on, each traced once.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use crate::solve::schedule::stage::{Estimate, StageCurve, Tracer};
use crate::solve::schedule::window::{Schedule, Window};

/// How the stores are seen while units are switched.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct View {
    /// The one whose level is followed.
    pub store: Option<usize>,
    /// The share of its range by which each other may leave its planned flow, at its planned value.
    pub leeway: f64,
}

/// Keys are random already.
#[derive(Default)]
struct Unhashed(u64);

impl Hasher for Unhashed {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |key, &byte| key.rotate_left(8) ^ u64::from(byte));
    }

    fn write_u64(&mut self, key: u64) {
        self.0 = key;
    }
}

/// The finaliser of SplitMix64: sums of its results serve as keys of sets of numbers.
pub(super) fn scatter(number: u64) -> u64 {
    let mut bits = number.wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

pub(super) struct Costs<'a> {
    window: &'a Window<'a>,
    pub tracer: Tracer<'a>,
    pub view: View,
    /// How many it has traced.
    pub traces: usize,
    /// For each unit, a key that it shares with those that offer the same.
    kinds: &'a [u64],
    known: HashMap<u64, StageCurve, BuildHasherDefault<Unhashed>>,
}

impl<'a> Costs<'a> {
    pub fn new(window: &'a Window<'a>, kinds: &'a [u64]) -> Self {
        let stores = &window.stages.stores;
        let twice = stores.iter().filter(|_| stores.len() > 1).flat_map(|&column| [column; 2]);
        let tracer = Tracer::new(window.plant, window.stages, &twice.collect::<Vec<_>>());
        Self {
            window,
            tracer,
            view: View { store: None, leeway: 0.0 },
            traces: 0,
            kinds,
            known: HashMap::default(),
        }
    }

    /// For another view, or after the other stores' flows have changed.
    pub fn forget(&mut self) {
        self.known.clear();
        self.tracer.pieces.clear();
    }

    #[inline]
    pub fn stage(&mut self, schedule: &Schedule, t: usize, on: &[bool]) -> StageCurve {
        let kinds = self.kinds.iter().zip(on).map(|(kind, &is_on)| kind * u64::from(is_on));
        let key = kinds.fold(scatter(!(t as u64)), u64::wrapping_add);
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let levels_mwh = self.window.levels_before(schedule, t);
        self.tracer.load(self.window.steps.start + t, on, &schedule.flows_mw[t], levels_mwh);
        if self.window.plant.stores.len() > 1 {
            self.loosen(schedule, t);
        }
        let stage = self.tracer.trace(self.view.store, Estimate::Hopeful);
        self.known.insert(key, stage);
        self.traces += 1;
        stage
    }

    /// Puts an offer to charge and one to discharge in the place of each other store's flow, and lets it
    /// count with more reserve.
    fn loosen(&mut self, schedule: &Schedule, t: usize) {
        let (stages, variables) = (self.window.stages, &mut self.tracer.simplex.variables);
        for (s, store) in self.window.plant.stores.iter().enumerate() {
            let (column, copy) = (&stages.columns[stages.stores[s]], stages.columns.len() + 2 * s);
            let mut range_mw = [0.0; 2];
            if Some(s) != self.view.store && self.view.leeway > 0.0 {
                let (least, most) = (column.lower.at(0), column.upper.at(0));
                let (mw, leeway_mw) = (schedule.flows_mw[t][s], self.view.leeway * (most - least));
                range_mw = [(mw - leeway_mw).max(least), (mw + leeway_mw).min(most)];
                let own = &mut variables[stages.stores[s]];
                (own.lower, own.upper) = (0.0, 0.0);
                if let Some(column) = stages.reserve_of(s) {
                    let (own, most_mw) =
                        (&mut variables[column], stages.columns[column].upper.at(0));
                    own.upper += self.view.leeway * (most_mw - own.upper);
                }
            }
            let value = schedule.values[t][s];
            let bid = value * store.charge_efficiency - store.charge_cost;
            let ask = value / store.discharge_efficiency + store.discharge_cost;
            let [charge, discharge] =
                [range_mw.map(|mw| mw.min(0.0)), range_mw.map(|mw| mw.max(0.0))];
            for (own, (range, price)) in
                variables[copy..].iter_mut().zip([(charge, bid), (discharge, ask)])
            {
                (own.lower, own.upper, own.linear) = (range[0], range[1], price);
            }
        }
    }
}
