//! What a plan is made from. Steps count from the start of the run, and costs are per hour unless
//! they say otherwise.

use crate::solve::dispatch::{Place, Problem};
use crate::units::{greater, lesser};

/// What ties one step to the next.
#[derive(Debug, Clone, Default)]
pub(crate) struct Plant {
    pub step_h: f64,
    /// Of the whole run.
    pub steps: usize,
    pub stores: Vec<Store>,
    pub units: Vec<SwitchingUnit>,
    pub ramps: Vec<Ramp>,
    /// The weight of each quantile of the forecast error. They sum to 1; none for a sure forecast.
    pub quantile_weights: Vec<f64>,
    /// For each MWh by which a store misses its final level: above any fuel, below unserved load.
    pub shortfall_price: f64,
    /// A price that is next to nothing.
    pub token_price: f64,
}

impl Plant {
    /// The store whose part in the reserve is this amount.
    pub(super) fn reserve_at(&self, place: Place) -> Option<usize> {
        self.stores.iter().position(|store| store.reserve.is_some_and(|own| own.place == place))
    }
}

/// The steps as they are expected.
pub(crate) trait Forecast {
    /// A step at a quantile of the forecast error, or as forecast. Every switching unit is on, and
    /// no ramp limit or store's offer is open.
    fn pose(&mut self, step: usize, quantile: Option<usize>) -> &mut Problem;

    /// Asked after that step has been posed.
    fn running(&self, step: usize, unit: usize) -> Running;
}

/// A switching unit in one step.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Running {
    /// What being on costs, beside the unit's offers.
    pub fixed_cost: f64,
    /// Off holds whatever the unit's minimum time; on waits until that has passed.
    pub forced: Option<bool>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Store {
    /// Its offers, which count alike in every balance. Positive amounts are discharge.
    pub places: Vec<Place>,
    /// It discharges no further than this, though it may start or leak below.
    pub floor_mwh: f64,
    pub ceiling_mwh: f64,
    /// Infinite for no limit.
    pub max_charge_mw: f64,
    pub max_discharge_mw: f64,
    pub charge_efficiency: f64,
    pub discharge_efficiency: f64,
    /// The share of the level that is left after standing for one step, before the step's flow.
    pub retention: f64,
    /// For each MWh taken and given at its port.
    pub charge_cost: f64,
    pub discharge_cost: f64,
    /// The least level at the run's end.
    pub final_mwh: f64,
    pub reserve: Option<Reserve>,
}

/// A store's part in the reserve: the power that it could give for some time from its level.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reserve {
    /// The amount that stands for this power.
    pub place: Place,
    pub hours: f64,
}

impl Store {
    /// What its level must hold for each MW that it counts as reserve.
    #[inline]
    pub(super) fn mwh_per_reserve_mw(&self) -> f64 {
        self.reserve.map_or(f64::INFINITY, |own| own.hours / self.discharge_efficiency)
    }

    /// The reserve that a level after standing could give at any rate.
    #[inline]
    pub(super) fn stock_mw(&self, level_mwh: f64) -> f64 {
        greater(level_mwh - self.floor_mwh, 0.0) / self.mwh_per_reserve_mw()
    }

    /// In a step that starts at this level.
    #[inline]
    pub(super) fn reserve_mw(&self, level_mwh: f64) -> f64 {
        lesser(self.stock_mw(level_mwh * self.retention), self.max_discharge_mw)
    }

    /// How far a level lies outside its limits.
    pub(super) fn excess_mwh(&self, level_mwh: f64) -> f64 {
        (self.floor_mwh - level_mwh).max(level_mwh - self.ceiling_mwh).max(0.0)
    }

    /// Further than leaking for a while would take it.
    pub(super) fn is_far_outside(&self, level_mwh: f64) -> bool {
        self.excess_mwh(level_mwh) > 0.01 * self.ceiling_mwh
    }

    /// What a flow at the port takes out of the level in one step.
    #[inline]
    pub(super) fn drawn_mwh(&self, mw: f64, step_h: f64) -> f64 {
        step_h * if mw > 0.0 { mw / self.discharge_efficiency } else { mw * self.charge_efficiency }
    }

    /// The inverse of [`Self::drawn_mwh`].
    #[inline]
    pub(super) fn flow_mw(&self, drawn_mwh: f64, step_h: f64) -> f64 {
        if drawn_mwh > 0.0 {
            drawn_mwh * self.discharge_efficiency / step_h
        } else {
            drawn_mwh / (self.charge_efficiency * step_h)
        }
    }

    /// The least and the most that can be drawn in one step from this level, after standing.
    #[inline]
    pub(super) fn reach_mwh(&self, level_mwh: f64, step_h: f64) -> [f64; 2] {
        let room = greater(self.ceiling_mwh - level_mwh, 0.0);
        let stock = greater(level_mwh - self.floor_mwh, 0.0);
        [
            -lesser(room, self.max_charge_mw * self.charge_efficiency * step_h),
            lesser(stock, self.max_discharge_mw / self.discharge_efficiency * step_h),
        ]
    }

    /// The least and the most flow from any level up to `top_mwh`.
    pub(super) fn range_mw(&self, top_mwh: f64, step_h: f64) -> [f64; 2] {
        let drawn = [self.reach_mwh(0.0, step_h)[0], self.reach_mwh(top_mwh, step_h)[1]];
        drawn.map(|mwh| self.flow_mw(mwh, step_h))
    }

    #[inline]
    pub(super) fn throughput_cost(&self, mw: f64) -> f64 {
        if mw > 0.0 { mw * self.discharge_cost } else { -mw * self.charge_cost }
    }
}

/// A unit that can be off. Its times are in whole steps.
#[derive(Debug, Clone, Default)]
pub(crate) struct SwitchingUnit {
    /// All that is nil while it is off. Either place of a CHP unit stands for both.
    pub places: Vec<Place>,
    /// For one start.
    pub start_cost: f64,
    pub cold_start_cost: f64,
    /// A start is cold after more steps off than this; never, if there is none.
    pub cold_after: Option<usize>,
    pub min_up: usize,
    pub min_down: usize,
}

impl SwitchingUnit {
    pub fn start_cost_after(&self, steps_off: usize) -> f64 {
        let is_cold = self.cold_after.is_some_and(|steps| steps_off > steps);
        if is_cold { self.cold_start_cost } else { self.start_cost }
    }

    /// Whether its minimum time has passed.
    pub fn may_switch(&self, clock: Clock) -> bool {
        clock.steps >= if clock.is_on { self.min_up } else { self.min_down }
    }
}

/// Whether a unit is on, and for how many steps it has been so.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Clock {
    pub is_on: bool,
    /// `usize::MAX` for long ago.
    pub steps: usize,
}

impl Clock {
    /// One step later, having been on or off in it.
    pub fn after(self, is_on: bool) -> Self {
        Self { is_on, steps: if is_on == self.is_on { self.steps.saturating_add(1) } else { 1 } }
    }
}

/// A limit on how far an amount moves from one step to the next. It binds no start or stop.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Ramp {
    pub place: Place,
    pub mw_per_step: f64,
}

/// How things stand before a step, and before its standing losses.
#[derive(Debug, Clone, Default)]
pub(crate) struct State {
    pub levels_mwh: Vec<f64>,
    pub clocks: Vec<Clock>,
    /// For each ramp, the last step's amount; none if there was none, or the unit was off.
    pub outputs_mw: Vec<Option<f64>>,
}
