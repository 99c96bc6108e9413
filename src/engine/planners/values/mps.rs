//! The whole run as one program for another solver, in the scenario's names.

use std::io::Write;
use std::sync::Arc;

use super::errors::ForecastErrors;
use super::forecast::{Expected, Present, Scout};
use crate::Error;
use crate::engine::devices::thermal::Burner;
use crate::engine::model::Device::{Solar, Wind};
use crate::engine::model::Model;
use crate::engine::planners::scout;
use crate::engine::world::{Blocks, DUMPED_SLOT, RESERVE_SLOT, UNSERVED_SLOT, UnitId};
use crate::solve::dispatch::{Balance, Place};
use crate::solve::schedule::{self, Forecast, Named, Simplified};

/// Returns where the program is not quite the run, in words.
pub(crate) fn write_mps(model: &Arc<Model>, out: &mut dyn Write) -> Result<Vec<String>, Error> {
    let mut scout = Scout::new(model.clone(), Arc::new(ForecastErrors::default()))?;
    let (pipes, start) =
        (scout.foresee_pipes(None, 0..model.axis.steps, None)?, scout.initial.clone());
    let (plant, names, present) =
        (scout.units.plant.clone(), Names::of(&scout)?, &Present::default());
    let mut expected =
        Expected { scout: &mut scout, pipes: &pipes, draw: None, present, failure: None };
    let constant_cost = constant_cost(&mut expected)?;
    let name = |named| names.name(model, named);
    let simplified =
        schedule::write_mps(&plant, &mut expected, &start, (&name, constant_cost), out);
    expected.failure.map_or(Ok(()), Err)?;
    let notes = simplified.map_err(Error::Run)?.into_iter().map(|what| match what {
        Simplified::Hulls => "a CHP region that is not convex is its convex hull",
        Simplified::Losses => "grid losses are their tangent at the dispatch with idle stores",
        Simplified::Squares => "square terms are tangents, which lie a little below them",
    });
    Ok(notes.chain(left_out(model)).map(str::to_owned).collect())
}

fn left_out(model: &Model) -> impl Iterator<Item = &'static str> {
    let has_actuals = model.units.iter().any(|unit| {
        matches!(&unit.device, Wind(own) | Solar(own) if !own.actual_mw.is_twin_of(&own.forecast_mw))
    });
    [
        (model.has_pipes(), "pipes are the demands, losses and limits of a run with idle stores"),
        (has_actuals, "wind and sun are as forecast; `actual_mw` is not used"),
        (model.settings.fuzzy.is_some(), "the objective is cost alone, not the fuzzy compromise"),
    ]
    .into_iter()
    .filter_map(|(is, note)| is.then_some(note))
}

/// The no-load costs of units that never stop, and the price of curtailing all wind and sun.
fn constant_cost(expected: &mut Expected) -> Result<f64, Error> {
    let model = expected.scout.simulation.model.clone();
    let (entities, mut sum) = (scout::unit_entities(&expected.scout.simulation.world), 0.0);
    for step in 0..model.axis.steps {
        expected.pose(step, None);
        let scout = &expected.scout.simulation;
        for ((unit, row), &entity) in model.units.iter().zip(&scout.record().units).zip(&entities) {
            sum += model.settings.curtailment_price * row.harvest.available_mw;
            if unit.device.thermal().is_some() && unit.device.commitment().is_none() {
                sum +=
                    scout.world.get::<&Burner>(entity)?.no_load_cost(step, scout.context.co2_price);
            }
        }
    }
    Ok(sum * model.step_length().0)
}

struct Names {
    /// Each unit's amounts, with their numbers among its own.
    amounts: Vec<(Place, UnitId, usize)>,
    /// For each further balance, an amount that is in it.
    further: Vec<Option<Place>>,
    stores: Vec<UnitId>,
    switching: Vec<UnitId>,
}

impl Names {
    fn of(Scout { simulation, units, .. }: &Scout) -> Result<Self, Error> {
        let mut amounts = Vec::new();
        for (id, entity) in (0..).map(UnitId).zip(scout::unit_entities(&simulation.world)) {
            let blocks = simulation.world.get::<&Blocks>(entity)?;
            amounts.extend(blocks.0.iter().enumerate().map(|(number, &place)| (place, id, number)));
        }
        let coupling = &simulation.problem().coupling;
        let member = |row| coupling.entries.iter().find(|own| own.balance == Balance::Further(row));
        let further = (0..coupling.demands_mw.len()).map(|row| Some(member(row)?.place)).collect();
        let ids = |list: &[(UnitId, _)]| list.iter().map(|own| own.0).collect();
        Ok(Self { amounts, further, stores: ids(&units.stores), switching: ids(&units.switching) })
    }

    fn name(&self, model: &Model, named: Named) -> String {
        let unit = |id: UnitId| model.units[id.0].name.clone();
        match named {
            Named::Amount(place) => self.amount(model, place),
            Named::Store(store) => unit(self.stores[store]),
            Named::Unit(switching) => unit(self.switching[switching]),
            Named::Network(network) => model.networks[network].name.clone(),
            Named::Line(line) => {
                model.grid.iter().map(|grid| &*grid.layout().lines[line].name).collect()
            }
            Named::Further(RESERVE_SLOT) if model.settings.reserve.is_some() => "reserve".into(),
            Named::Further(row) => {
                let member = self.further[row].map(|place| self.amount(model, place));
                format!("{}.row{row}", member.unwrap_or_default())
            }
        }
    }

    fn amount(&self, model: &Model, place: Place) -> String {
        let (own, what) = match place {
            Place::ChpHeat { network, chp } => (Place::Chp { network, chp }, "heat"),
            Place::Heat { .. } => (place, "heat"),
            Place::Power(_) | Place::Chp { .. } => (place, "power"),
            Place::Block(_) => (place, "part"),
        };
        if let Some(&(_, id, number)) = self.amounts.iter().find(|amount| amount.0 == own) {
            let number = if number == 0 { String::new() } else { (number + 1).to_string() };
            return format!("{}.{what}{number}", model.units[id.0].name);
        }
        let shortfall = |offer| if offer == UNSERVED_SLOT { "unserved" } else { "dumped" };
        match place {
            Place::Power(offer @ (UNSERVED_SLOT | DUMPED_SLOT)) => {
                format!("power.{}", shortfall(offer))
            }
            Place::Heat { network, offer } => {
                format!("{}.{}", model.networks[network].name, shortfall(offer))
            }
            Place::Block(RESERVE_SLOT) => "reserve.unserved".into(),
            Place::Block(_) => "reserve.spare".into(),
            _ => "tank_feed".into(),
        }
    }
}
