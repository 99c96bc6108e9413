//! Runs the scout through the window of a plan.

use hecs::{Entity, World};

use super::plan::Window;
use super::preheat::PipeLink;
use super::ramps::RampLink;
use super::stores::StoreLink;
use crate::Error;
use crate::engine::devices::battery::RESERVE_TIME;
use crate::engine::devices::store::{Level, Store};
use crate::engine::devices::thermal::{Burner, LastOutput};
use crate::engine::planners::scout;
use crate::engine::systems::pipes::{Circuit, Recall};
use crate::engine::systems::{AsForecast, ScenarioDraw, Simulation, limit_shortfalls};
use crate::engine::world::{Blocks, UnitId};
use crate::solve::dispatch::{Offer, Place, Problem};
use crate::units::Mwh;

/// For a scout that has just joined `world`.
pub(super) fn window(
    scout: &mut Simulation,
    world: &World,
    steps: usize,
    preheated: &[Entity],
    draw: Option<&dyn ScenarioDraw>,
) -> Result<Window, Error> {
    let (model, start, units) =
        (scout.model.clone(), scout.steps_done(), scout::unit_entities(world));
    let end = model.axis.steps.min(start.saturating_add(steps));
    let (step_h, ends_run) = (model.step_length().0, end == model.axis.steps);
    let token_price = model.settings.token_price();
    let mut window = Window { step_h, ends_run, ..Window::default() };
    for id in scout::stores(&model) {
        let mut unit = world.query_one::<(&Store, &Level, &Blocks)>(units[id.0]);
        let (&store, level, blocks) = unit.get()?;
        window.stores.push(StoreLink {
            place: blocks.0[0],
            reserve: scout::reserve_of(&blocks.0),
            store,
            level_mwh: store.standing(level).0,
            least_end_mwh: store.least_level(model.axis.steps - end, model.step_length()).0,
            shortfall_price: model.final_shortfall_price(id),
            token_price,
            idle_prices: Vec::new(),
        });
    }
    // With each, its share in service and its network's limit in the step before.
    let mut ramped = Vec::new();
    for (index, unit) in model.units.iter().enumerate() {
        let Some(ramp) = unit.device.thermal().and_then(|unit| unit.ramp) else { continue };
        let place = world.get::<&Blocks>(units[index])?.0[0];
        window.ramps.push(RampLink { place, ramp_mw: ramp.0, token_price, holds: Vec::new() });
        ramped.push((UnitId(index), (0.0, 0.0)));
    }
    for &entity in preheated {
        let network = world.get::<&Circuit>(entity)?.id.0;
        let place = Place::Heat { network, offer: scout.problem().networks[network].offers.len() };
        window.pipes.push(PipeLink { place, token_price, steps: Vec::new() });
    }

    for _ in start..end {
        scout
            .step_with(Some(&mut AsForecast(draw)))
            .map_err(|error| Error::Run(format!("looking ahead to {error}")))?;
        for ((id, last), link) in ramped.iter_mut().zip(&mut window.ramps) {
            let (burner, output) =
                scout.world.query_one_mut::<(&Burner, &mut LastOutput)>(units[id.0])?;
            let port = scout.context.ports.iter().find(|port| port.unit == *id);
            let now = (burner.share, port.map_or(0.0, |port| port.max_mw));
            link.holds.push(now.0 == last.0 && now.1 >= last.1);
            (*last, *output) = (now, LastOutput::default());
        }
        let mut problem = scout.problem().clone();
        allow_for_ramps(&window.ramps, &mut problem);
        for link in &mut window.stores {
            link.idle_prices.push(scout.context.market.solution().price_at(&problem, link.place));
            let Store { ceiling, max_charge, max_discharge, charge_efficiency, .. } = link.store;
            let whole_mw = ceiling.0.max(link.level_mwh) / step_h;
            let takes_mw = max_charge.0.min(whole_mw / charge_efficiency);
            let range = Offer::flat(-takes_mw, max_discharge.0.min(whole_mw), 0.0);
            problem.offer_mut(link.place).into_iter().for_each(|offer| *offer = range);
            if let Some(reserve) = link.reserve.and_then(|place| problem.offer_mut(place)) {
                // Under its floor it counts as less than nothing here, which keeps the plan convex.
                let least_mw = -link.store.floor.0 / RESERVE_TIME.0;
                let top = Mwh(ceiling.0.max(link.level_mwh));
                *reserve = Offer::flat(least_mw, link.store.gives_mw(top, RESERVE_TIME), 0.0);
            }
        }
        for (&entity, link) in preheated.iter().zip(&mut window.pipes) {
            let (circuit, recall) = scout.world.query_one_mut::<(&Circuit, &Recall)>(entity)?;
            let (coasting, side) = (circuit.coasting(recall), &mut problem.networks[circuit.id.0]);
            let most_mw = coasting.most_k * coasting.mw_per_k;
            side.offers.push(Offer::flat(-most_mw, side.demand_mw.max(0.0), 0.0).into());
            link.steps.push(coasting);
        }
        window.problems.push(problem);
    }
    Ok(window)
}

/// On a grid, a bus may dump only what is pressed on it, and a plan's ramps can press any output.
fn allow_for_ramps(ramps: &[RampLink], problem: &mut Problem) {
    let posed = problem.power.offers.clone();
    let slots = || {
        ramps
            .iter()
            .filter_map(|link| if let Place::Power(slot) = link.place { Some(slot) } else { None })
    };
    slots().for_each(|slot| problem.power.offers[slot].min_mw = posed[slot].max_mw);
    limit_shortfalls(problem);
    slots().for_each(|slot| problem.power.offers[slot] = posed[slot]);
}
