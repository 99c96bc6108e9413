//! What generators, CHP units and fuel boilers share: costs, fuel, emissions and a ramp limit.

use hecs::World;
use serde::{Deserialize, Serialize};

use super::fuel::FuelUse;
use super::service::{InService, Service};
use crate::engine::time::Profile;
use crate::engine::world::{Spawner, StepContext, Systems, UnitId, UnitRow, each};
use crate::solve::dispatch::{ChpCost, Offer, Place};
use crate::solve::region::Point;
use crate::units::{Mw, greater, lesser};

/// With the convex cost per hour `p2·P² + p·P + ph·P·H + h2·H² + h·H + fixed`. That is its fuel
/// bill if it names no fuel, and its upkeep if it does.
#[derive(Debug, Clone)]
pub(crate) struct ThermalUnit {
    pub p2: f64,
    pub p: Profile,
    pub ph: f64,
    pub h2: f64,
    pub h: Profile,
    pub fixed: f64,
    pub fuel: Option<FuelUse>,
    pub service: Service,
    /// The most by which the output changes from one step to the next.
    pub ramp: Option<Mw>,
    /// Beside that of its fuel.
    pub co2_t_per_mwh_power: f64,
    pub co2_t_per_mwh_heat: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct OutputRange {
    pub min: Mw,
    pub max: Mw,
}

/// The output from which a ramp starts; none before the first step, and for a start.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct LastOutput(pub Option<f64>);

/// A thermal unit in the world. Its output is its power, or its heat if it makes no power.
#[derive(Debug)]
pub(crate) struct Burner {
    pub unit: ThermalUnit,
    makes_power: bool,
    /// The block of the first segment of its fuel table.
    first_segment: usize,
    /// In this step: the share of it that runs, and its `cost`.
    pub share: f64,
    own_cost: ChpCost,
}

impl ThermalUnit {
    pub(super) fn spawn(&self, spawner: &mut Spawner, output: Place) {
        let first_segment = spawner.problem.coupling.blocks.len();
        if let Some(fuel) = self.fuel.as_ref().filter(|fuel| !fuel.segments.is_empty()) {
            let table = spawner.balance();
            spawner.entry(output, table, -1.0);
            for _ in &*fuel.segments {
                let block = spawner.block(Offer::default());
                spawner.entry(Place::Block(block), table, 1.0);
            }
        }
        let burner = Burner {
            unit: self.clone(),
            makes_power: !matches!(output, Place::Heat { .. }),
            first_segment,
            share: 0.0,
            own_cost: ChpCost::default(),
        };
        spawner.add((burner, LastOutput::default()));
        self.service.spawn(spawner);
        if self.ramp.is_some() {
            spawner.schedule(&RAMPS);
        }
    }
}

impl Burner {
    /// Reads the step's series. Returns the cost of its output, with fuel and CO₂.
    #[inline]
    pub(super) fn pose(
        &mut self,
        id: UnitId,
        service: &InService,
        step: &mut StepContext,
    ) -> ChpCost {
        let ThermalUnit { p2, ph, h2, .. } = self.unit;
        let (p, h) = (self.unit.p.at(step.index), self.unit.h.at(step.index));
        (self.share, self.own_cost) = (service.share(step.index), ChpCost { p2, p, ph, h2, h });
        let cost = ChpCost {
            p: p + step.co2_price * self.unit.co2_t_per_mwh_power,
            h: h + step.co2_price * self.unit.co2_t_per_mwh_heat,
            ..self.own_cost
        };
        self.unit.fuel.as_ref().map_or(cost, |fuel| self.pose_fuel(id, fuel, cost, step))
    }

    fn pose_fuel(
        &self,
        id: UnitId,
        fuel: &FuelUse,
        cost: ChpCost,
        step: &mut StepContext,
    ) -> ChpCost {
        let price = fuel.fuel.cost(step.index, step.co2_price);
        if price < 0.0 && fuel.is_curved() {
            let cause = format!("its fuel costs {price}, so its curved cost is not convex");
            step.refusal = Some((id, cause));
        }
        let blocks = &mut step.market.problem.coupling.blocks[self.first_segment..];
        for (block, segment) in blocks.iter_mut().zip(&*fuel.segments) {
            *block = Offer::flat(0.0, segment.width_mw * self.share, segment.slope * price);
        }
        ChpCost {
            p2: cost.p2 + price * fuel.terms.p2,
            p: cost.p + price * fuel.terms.p,
            ph: cost.ph + price * fuel.terms.ph,
            h2: cost.h2 + price * fuel.terms.h2,
            h: cost.h + price * fuel.terms.h,
        }
    }

    /// For an hour, at the share that was last posed.
    pub fn no_load_cost(&self, step: usize, co2_price: f64) -> f64 {
        let fuel = self.unit.fuel.as_ref();
        (self.unit.fixed + fuel.map_or(0.0, |own| own.fixed_mw * own.fuel.cost(step, co2_price)))
            * self.share
    }

    /// The outputs that the ramp limit lets it reach.
    #[inline]
    pub(super) fn reach_mw(&self, last: &LastOutput) -> (f64, f64) {
        match (self.unit.ramp, last.0) {
            (Some(ramp), Some(last_mw)) => (last_mw - ramp.0, last_mw + ramp.0),
            _ => (f64::NEG_INFINITY, f64::INFINITY),
        }
    }

    /// Where the two conflict, as when a unit trips or stops, its range holds over its ramp.
    #[inline]
    pub(super) fn range_mw(&self, range: OutputRange, last: &LastOutput) -> (f64, f64) {
        let within = |mw| lesser(greater(mw, range.min.0 * self.share), range.max.0 * self.share);
        let (least_mw, most_mw) = self.reach_mw(last);
        (within(least_mw), within(most_mw))
    }

    /// Writes what it made, and what that cost.
    #[inline]
    pub(super) fn settle(&self, id: UnitId, point: Point, step: &mut StepContext) {
        let (unit, step_h, row) = (&self.unit, step.length.0, &mut step.record.units[id.0]);
        (row.power_mw, row.heat_mw) = (point.power, point.heat);
        let own_cost = (self.own_cost.at(point) + unit.fixed * self.share) * step_h;
        let mut co2_t_per_h =
            unit.co2_t_per_mwh_power * point.power + unit.co2_t_per_mwh_heat * point.heat;
        row.fuel_cost = own_cost;
        if let Some(fuel) = &unit.fuel {
            row.fuel_mw = fuel.mw(point, self.output_mw(row), self.share);
            row.fuel_cost = fuel.fuel.price.at(step.index) * row.fuel_mw * step_h;
            row.upkeep_cost = own_cost;
            co2_t_per_h += fuel.fuel.co2_t_per_mwh * row.fuel_mw;
        }
        row.co2_t = co2_t_per_h * step_h;
        row.co2_cost = step.co2_price * row.co2_t;
        row.cost = row.fuel_cost + row.co2_cost + row.upkeep_cost;
    }

    fn output_mw(&self, row: &UnitRow) -> f64 {
        if self.makes_power { row.power_mw } else { row.heat_mw }
    }
}

static RAMPS: Systems = Systems { advance: Some(remember_outputs), ..Systems::NONE };

fn remember_outputs(world: &mut World, step: &mut StepContext) {
    each!(world, |id: &UnitId, burner: &Burner, last: &mut LastOutput| {
        let is_stopped = burner.share == 0.0 && burner.unit.service.commitment.is_some();
        last.0 = (!is_stopped).then(|| burner.output_mw(&step.record.units[id.0]));
    });
}
