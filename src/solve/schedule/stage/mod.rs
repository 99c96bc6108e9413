//! The steps of a plan as one small program in bounded columns and equality rows, of which only
//! the numbers change from step to step.

mod chp;
mod flatten;
mod reserve;
mod simplex;
mod trace;
mod wires;
mod writer;

use std::ops::Range;
use std::sync::Arc;

pub(super) use reserve::Estimate;
pub(super) use simplex::Simplex;
pub(super) use trace::{StageCurve, Tracer};

use super::input::{Forecast, Plant, State};
use super::table::Table;
use crate::solve::dispatch::Place;
use crate::solve::region::Region;

/// A limit beyond this is none.
pub(super) const NO_LIMIT_MW: f64 = 1e12;

/// A number for each step, kept once while it does not change.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Track(Vec<f64>);

impl Track {
    #[inline]
    pub fn at(&self, step: usize) -> f64 {
        self.0[step.min(self.0.len() - 1)]
    }

    pub fn varies(&self) -> bool {
        self.0.len() > 1
    }

    pub fn is_nil(&self) -> bool {
        self.0 == [0.0]
    }

    /// Steps come in order.
    #[inline]
    fn push(&mut self, step: usize, value: f64) {
        match self.0[..] {
            [only] if only == value => {}
            [only] => {
                self.0.resize(step, only);
                self.0.push(value);
            }
            _ => self.0.push(value),
        }
    }

    /// In one of so many steps.
    pub fn set(&mut self, step: usize, steps: usize, value: f64) {
        self.0.resize(steps, self.at(steps));
        self.0[step] = value;
    }

    /// The greatest size of a value that is a limit.
    pub fn largest(&self) -> f64 {
        self.0
            .iter()
            .map(|value| value.abs())
            .filter(|&size| size < NO_LIMIT_MW)
            .fold(0.0, f64::max)
    }
}

/// What a column or a row stands for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Label {
    Amount(Place),
    /// A helping column or row of an amount: the word for its kind, and its number among those.
    Detail(Place, &'static str, usize),
    FixedCost(usize),
    Power,
    Heat(usize),
    Further(usize),
    Line(usize),
}

/// Any amount `x` from `lower` to `upper`, at `quadratic·x² + linear·x` an hour.
#[derive(Debug, Clone)]
pub(super) struct Column {
    pub label: Label,
    /// The switching unit with which it is nil.
    pub owner: Option<usize>,
    pub lower: Track,
    pub upper: Track,
    pub linear: Track,
    pub quadratic: Track,
    /// Rows and coefficients. A row may come twice.
    pub entries: Vec<(usize, Track)>,
}

#[derive(Debug, Clone)]
pub(super) struct Row {
    pub label: Label,
    pub demand: Track,
}

/// How much of a grid with lines the stages hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Lines {
    /// The few that stores could load to their limits, which may be overloaded at a high price.
    Critical,
    All,
}

/// Its steps count from the first that was read.
#[derive(Debug, Clone, Default)]
pub(super) struct Stages {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// The column of each store's net flow, and of each ramp's amount.
    pub stores: Vec<usize>,
    pub ramps: Vec<usize>,
    /// Each store that counts toward the reserve, and the column of its part.
    pub reserves: Vec<(usize, usize)>,
    /// By step and switching unit.
    pub forced: Table<Option<bool>>,
    /// Whether a CHP region that is not convex stands as its hull, and losses as their tangent.
    pub has_hulls: bool,
    pub has_losses: bool,
    /// The ramps of CHP units with such a region, of which each corner has a column.
    pub ramped_regions: Vec<(usize, Arc<Region>)>,
    /// By step and ramp: the amounts that keep to the pieces of regions to which it is confined, now
    /// and later. Its rows are empty while no unit is.
    pub confined_mw: Table<[f64; 2]>,
    /// The highest price of any amount in a balance.
    pub dearest_price: f64,
}

impl Stages {
    pub fn read(
        plant: &Plant,
        forecast: &mut dyn Forecast,
        steps: Range<usize>,
        start: &State,
        (quantile, lines): (Option<usize>, Lines),
    ) -> Result<Self, String> {
        let mut stages = flatten::flatten(plant, forecast, steps, start, (quantile, lines))?;
        stages.prune();
        let amounts = stages.columns.iter().filter(|own| matches!(own.label, Label::Amount(_)));
        stages.dearest_price = amounts.map(|own| own.linear.largest()).fold(1.0, f64::max);
        Ok(stages)
    }

    /// Drops the entries and columns that are nil throughout.
    fn prune(&mut self) {
        let mut kept = Vec::new();
        for (old, mut column) in std::mem::take(&mut self.columns).into_iter().enumerate() {
            let mut is_named = false;
            let reserves = self.reserves.iter_mut().map(|own| &mut own.1);
            let named = self.stores.iter_mut().chain(&mut self.ramps).chain(reserves);
            for place in named.filter(|at| **at == old) {
                (*place, is_named) = (kept.len(), true);
            }
            if is_named || !(column.lower.is_nil() && column.upper.is_nil()) {
                column.entries.retain(|(_, coefficient)| !coefficient.is_nil());
                kept.push(column);
            }
        }
        self.columns = kept;
    }

    /// Gives every column a limit, which is too far away to bind.
    pub fn bounded(mut self) -> Self {
        let weight = |column: &Column| {
            let most = column.entries.iter().map(|(_, a)| a.largest()).fold(0.0, f64::max);
            most * column.lower.largest().max(column.upper.largest())
        };
        let demand_mw: f64 = self.rows.iter().map(|row| row.demand.largest()).sum();
        let far_mw = 2.0 * (1.0 + demand_mw + self.columns.iter().map(weight).sum::<f64>());
        for column in &mut self.columns {
            for mw in column.lower.0.iter_mut().chain(&mut column.upper.0) {
                if mw.abs() >= NO_LIMIT_MW {
                    *mw = far_mw.copysign(*mw);
                }
            }
        }
        self
    }

    /// The column of a store's part in the reserve.
    #[inline]
    pub fn reserve_of(&self, store: usize) -> Option<usize> {
        self.reserves.iter().find(|own| own.0 == store).map(|own| own.1)
    }

    /// The columns of a CHP unit's corners, in their order.
    pub fn corners(&self, unit: Place) -> impl Iterator<Item = usize> {
        let is_corner =
            move |label| matches!(label, Label::Detail(own, chp::CORNER, _) if own == unit);
        (0..self.columns.len()).filter(move |&column| is_corner(self.columns[column].label))
    }

    /// The least and most change of a ramp's amount into `step`, from one within `before_mw`.
    /// Where its range moves faster than the ramp, the range holds.
    pub fn change_mw(
        &self,
        plant: &Plant,
        ramp: usize,
        step: usize,
        before_mw: [f64; 2],
    ) -> [f64; 2] {
        let ([lower, upper], limit) = (self.range_mw(ramp, step), plant.ramps[ramp].mw_per_step);
        [(upper - before_mw[1]).min(-limit), (lower - before_mw[0]).max(limit)]
    }

    /// Of a ramp's amount, while its unit is on.
    pub fn range_mw(&self, ramp: usize, step: usize) -> [f64; 2] {
        let column = &self.columns[self.ramps[ramp]];
        [column.lower.at(step), column.upper.at(step)]
    }
}
