//! The coming steps as a plan expects them, posed by the devices of a scout.

use std::ops::Range;
use std::sync::Arc;

use hecs::World;

use super::errors::ForecastErrors;
use super::plant::PlannedUnits;
use crate::Error;
use crate::engine::devices::renewable::{Renewable, Weather};
use crate::engine::devices::service::{Commitment, InService, Status};
use crate::engine::devices::thermal::{Burner, LastOutput};
use crate::engine::model::Model;
use crate::engine::planners::scout;
use crate::engine::systems::{AsForecast, ScenarioDraw, Simulation};
use crate::engine::world::{NetworkId, StepContext, UnitId};
use crate::solve::dispatch::Problem;
use crate::solve::schedule::{Forecast, Running, STORE_OFFERS, State};

/// What the water of the networks with pipes asks in some steps, with idle stores. Empty without pipes.
#[derive(Debug, Default)]
pub(super) struct PipeForecast {
    first: usize,
    steps: Vec<PipeNeeds>,
}

/// Each network's demand, pump power and set point, and each port's delivery and limit.
#[derive(Debug)]
pub(super) struct PipeNeeds(Box<[(f64, f64, Option<f64>)]>, Box<[(f64, f64)]>);

/// What is known of the step in which a plan is made, beyond the forecasts.
#[derive(Default)]
pub(super) struct Present<'a> {
    pub step: usize,
    /// They are expected to stay so.
    pub broken: Vec<UnitId>,
    /// By switching unit, what a controller has set.
    pub forced: &'a [Option<bool>],
    /// Once it has been dispatched, and so its weather is known.
    pub dispatched: Option<&'a StepContext>,
}

pub(super) struct Scout {
    pub simulation: Simulation,
    pub units: PlannedUnits,
    /// Before the first step.
    pub initial: State,
    errors: Arc<ForecastErrors>,
}

/// A scout, with all that it needs to pose any step of one plan.
pub(super) struct Expected<'a> {
    pub scout: &'a mut Scout,
    pub pipes: &'a PipeForecast,
    pub draw: Option<&'a dyn ScenarioDraw>,
    pub present: &'a Present<'a>,
    /// The first step that could not be posed.
    pub failure: Option<Error>,
}

impl Scout {
    pub fn new(model: Arc<Model>, errors: Arc<ForecastErrors>) -> Result<Self, Error> {
        let mut simulation = scout::new(model, Some(STORE_OFFERS));
        let units = PlannedUnits::new(&simulation.model, &simulation.world, errors.weights())?;
        let initial = units.state(&simulation.world)?;
        for &(_, unit) in &units.switching {
            // Here it is always on.
            simulation.world.remove::<(Commitment, Status)>(unit)?;
        }
        Ok(Self { simulation, units, initial, errors })
    }

    /// Moves the water through `steps`, from where `world` has it, or else from the run's start.
    pub fn foresee_pipes(
        &mut self,
        world: Option<&World>,
        steps: Range<usize>,
        draw: Option<&dyn ScenarioDraw>,
    ) -> Result<PipeForecast, Error> {
        let (scout, first) = (&mut self.simulation, steps.start);
        if !scout.model.has_pipes() {
            return Ok(PipeForecast::default());
        }
        world.map(|world| scout::join(scout, world, first)).transpose()?;
        let mut foresee = |_| {
            let stepped = scout.step_with(Some(&mut AsForecast(draw)));
            stepped.map_err(|error| Error::Run(format!("looking ahead to {error}")))?;
            Ok(PipeNeeds::of(&scout.context))
        };
        let steps = steps.map(&mut foresee).collect::<Result<_, Error>>()?;
        scout.world.query_mut::<&mut LastOutput>().into_iter().for_each(|last| last.0 = None);
        Ok(PipeForecast { first, steps })
    }
}

impl PipeNeeds {
    fn of(step: &StepContext) -> Self {
        let networks = step.market.problem.networks.iter().zip(&step.record.networks);
        Self(
            networks.map(|(side, row)| (side.demand_mw, row.pump_mw, row.set_point_c)).collect(),
            step.ports.iter().map(|port| (port.delivery, port.max_mw)).collect(),
        )
    }

    fn pose(&self, step: &mut StepContext) {
        for (id, &(demand_mw, pump_mw, set_point_c)) in self.0.iter().enumerate() {
            step.market.ask_for_heat(NetworkId(id), demand_mw);
            let row = &mut step.record.networks[id];
            (row.pump_mw, row.set_point_c) = (pump_mw, set_point_c);
        }
        step.ports
            .iter_mut()
            .zip(&self.1)
            .for_each(|(port, &own)| (port.delivery, port.max_mw) = own);
    }
}

impl Forecast for Expected<'_> {
    fn pose(&mut self, step: usize, quantile: Option<usize>) -> &mut Problem {
        let Scout { simulation, errors, .. } = &mut *self.scout;
        let known = self.present.dispatched.filter(|_| step == self.present.step);
        match (known, self.pipes.steps.get(step.wrapping_sub(self.pipes.first))) {
            (Some(known), Some(_)) => PipeNeeds::of(known).pose(&mut simulation.context),
            (None, Some(needs)) => needs.pose(&mut simulation.context),
            (_, None) => {}
        }
        let (forecast, broken) = (AsForecast(self.draw), &self.present.broken[..]);
        let weather =
            Outcome { forecast, error: quantile.map(|own| (&**errors, own)), known, broken };
        if let Err(error) = simulation.pose_at(step, &weather) {
            self.failure.get_or_insert(error);
        }
        &mut simulation.context.market.problem
    }

    fn running(&self, step: usize, unit: usize) -> Running {
        let Scout { simulation, units, .. } = &*self.scout;
        let mut parts =
            simulation.world.query_one::<(&InService, Option<&Burner>)>(units.switching[unit].1);
        let Ok((service, burner)) = parts.get() else { return Running::default() };
        let forced = self.present.forced.get(unit).filter(|_| step == self.present.step);
        Running {
            fixed_cost: burner
                .map_or(0.0, |own| own.no_load_cost(step, simulation.context.co2_price)),
            forced: if service.available(step) > 0.0 {
                forced.copied().flatten()
            } else {
                Some(false)
            },
        }
    }
}

/// The weather of a step as forecast, at one outcome of its error, or as it is known to be.
struct Outcome<'a> {
    forecast: AsForecast<'a>,
    error: Option<(&'a ForecastErrors, usize)>,
    known: Option<&'a StepContext>,
    broken: &'a [UnitId],
}

impl ScenarioDraw for Outcome<'_> {
    fn advance(&mut self, _: usize) {}

    fn weather_step(&self, plant: UnitId, step: usize) -> usize {
        self.forecast.weather_step(plant, step)
    }

    fn weather(&self, id: UnitId, plant: &Renewable, step: usize) -> Weather {
        let Weather { forecast_mw, .. } = self.forecast.weather(id, plant, step);
        let available_mw = match (self.known, self.error) {
            (Some(known), _) => known.record.units[id.0].harvest.available_mw,
            (None, Some((errors, outcome))) => errors.available_mw(id, plant, forecast_mw, outcome),
            (None, None) => forecast_mw,
        };
        Weather { forecast_mw, available_mw }
    }

    fn broken(&self) -> &[UnitId] {
        self.broken
    }
}
