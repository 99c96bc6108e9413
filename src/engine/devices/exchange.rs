//! A connection to a power market outside.

use hecs::World;

use super::kind::{Capability, DeviceKind};
use crate::engine::time::Profile;
use crate::engine::world::{NetworkId, Spawner, StepContext, Systems, UnitId, each};
use crate::solve::dispatch::Offer;

#[derive(Debug, Clone)]
pub(crate) struct Exchange {
    pub price: Profile,
    pub max_import_mw: Profile,
    pub max_export_mw: Profile,
    pub tariffs: Option<Tariffs>,
}

/// For a MWh. Their sum is never negative, or it would pay to buy and sell at once.
#[derive(Debug, Clone)]
pub(crate) struct Tariffs {
    pub import: Profile,
    pub export: Profile,
}

/// Its one offer; with tariffs that of imports, which that of exports follows.
struct Slot(usize);

impl Exchange {
    pub fn pays_both_ways(&self, step: usize) -> bool {
        self.tariffs.as_ref().is_some_and(|own| own.import.at(step) + own.export.at(step) < 0.0)
            && self.max_import_mw.at(step).min(self.max_export_mw.at(step)) > 0.0
    }
}

impl DeviceKind for Exchange {
    fn spawn(&self, spawner: &mut Spawner) {
        let slot = Slot(spawner.power_offer());
        if self.tariffs.is_some() {
            spawner.power_offer();
        }
        spawner.add((slot, self.clone()));
        spawner.schedule(&SYSTEMS);
    }

    fn survey(&self, step: usize, add: &mut dyn FnMut(Option<NetworkId>, Capability)) {
        let (firm_mw, outlet_mw) = (self.max_import_mw.at(step), self.max_export_mw.at(step));
        add(None, Capability { firm_mw, outlet_mw, ..Capability::default() });
    }
}

static SYSTEMS: Systems = Systems { pose: Some(pose), settle: Some(settle), ..Systems::NONE };

fn pose(world: &mut World, step: &mut StepContext) {
    each!(world, |id: &UnitId, slot: &Slot, exchange: &Exchange| {
        let (offers, t) = (&mut step.market.problem.power.offers, step.index);
        let (import_mw, export_mw) = (exchange.max_import_mw.at(t), exchange.max_export_mw.at(t));
        step.record.units[id.0].export_limit_mw = export_mw;
        let price = exchange.price.at(t);
        let Some(Tariffs { import, export }) = &exchange.tariffs else {
            return offers[slot.0] = Offer::flat(-export_mw, import_mw, price);
        };
        offers[slot.0] = Offer::flat(0.0, import_mw, price + import.at(t));
        offers[slot.0 + 1] = Offer::flat(-export_mw, 0.0, price - export.at(t));
        if exchange.pays_both_ways(t) {
            step.refusal = Some((*id, "its two tariffs add up to less than 0".into()));
        }
    });
}

fn settle(world: &mut World, step: &mut StepContext) {
    each!(world, |id: &UnitId, slot: &Slot, exchange: &Exchange| {
        let (row, offers_mw) = (&mut step.record.units[id.0], &step.market.solution().offers_mw);
        row.power_mw = offers_mw[slot.0];
        if let Some(Tariffs { import, export }) = &exchange.tariffs {
            row.power_mw += offers_mw[slot.0 + 1];
            let tariff = if row.power_mw > 0.0 { import } else { export }.at(step.index);
            row.tariff_cost = tariff * row.power_mw.abs() * step.length.0;
        }
        row.trade_cost = exchange.price.at(step.index) * row.power_mw * step.length.0;
        row.cost = row.trade_cost + row.tariff_cost;
    });
}
