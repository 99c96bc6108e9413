//! One step of the simulation: a plain function for each thing that happens, and their order.

mod apart;
mod audit;
mod ceilings;
mod chance;
mod costs;
mod dispatch;
mod grid;
mod groups;
mod heat_demand;
mod inputs;
mod outlook;
mod pipes;
mod planner;
mod plant_offers;
mod record;
mod state;
mod steady;
mod stores;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

use hecs::World;

use crate::Error;
use crate::engine::compromise::Compromise;
use crate::engine::model::{Model, StrategyChoice};
use crate::engine::strategy::{self, Orders, Outlook, Strategy};
use crate::engine::world::{self, Roster};
use crate::solve::dispatch::{Dispatcher, PowerFloor, Problem, Round, Solver};
use pipes::{Circuit, FeedLimits, Pass};
use planner::Planner;

pub(crate) use chance::ScenarioDraw;
pub(crate) use grid::{BusRow, LineRow};
pub(crate) use pipes::{NodeRow, PipeRow};
pub(crate) use record::{NetworkRow, Record, SystemRow, UnitRow};
pub(crate) use state::State;

/// The dispatch starts cold at every multiple of this step. A run that is taken up again at one
/// of them thus goes on to the same bits, from the components and the dispatch's guesses.
pub(crate) const COLD_START_STEPS: usize = 1024;

/// A world on its way through time. All but the world is fixed, or working space.
pub(crate) struct Simulation {
    model: Arc<Model>,
    world: World,
    roster: Roster,
    problem: Problem,
    floors: Vec<PowerFloor>,
    outlook: Outlook,
    strategy: Box<dyn Strategy>,
    planner: Option<Box<Planner>>,
    orders: Orders,
    /// The numbers of the orders that a controller has set, by their keys.
    pub levers: BTreeMap<String, f64>,
    dispatcher: Dispatcher,
    compromise: Option<Compromise>,
    circuits: Vec<Circuit>,
    feed_limits: FeedLimits,
    stranded: Option<grid::Stranded>,
    ac_check: grid::AcCheck,
    record: Record,
    next_step: usize,
}

impl Simulation {
    pub fn new(model: Arc<Model>, solver: Solver, trace: bool) -> Self {
        let planner = match model.settings.strategy {
            StrategyChoice::Lookahead(horizon) => {
                Some(Box::new(Planner::new(model.clone(), horizon)))
            }
            StrategyChoice::Situation | StrategyChoice::Threshold { .. } => None,
        };
        let strategy = strategy::chosen(&model);
        let own = Self::with_strategy(model, solver, trace, strategy);
        Self { planner, stranded: grid::Stranded::new(&own.model, &own.outlook), ..own }
    }

    /// With a strategy in place of the one that the scenario names.
    pub fn with_strategy(
        model: Arc<Model>,
        solver: Solver,
        trace: bool,
        strategy: Box<dyn Strategy>,
    ) -> Self {
        let (mut world, roster, problem) = world::spawn(&model);
        let outlook = outlook::sized_for(&model);
        let circuits = pipes::circuits(&mut world, &roster, &model);
        let mut own = Self {
            strategy,
            planner: None,
            orders: Orders::sized_for(&outlook),
            levers: BTreeMap::new(),
            stranded: None,
            ac_check: grid::AcCheck::default(),
            outlook,
            compromise: dispatch::compromise(&mut world, &model),
            feed_limits: FeedLimits::new(&world, &circuits, model.settings.tolerance_mw),
            circuits,
            floors: problem.networks.iter().map(|side| PowerFloor::new(&side.chps)).collect(),
            dispatcher: Dispatcher::new(&problem, solver, model.settings.tolerance_mw, trace),
            record: Record::sized_for(&model),
            next_step: 0,
            model,
            world,
            roster,
            problem,
        };
        own.pose_steady_units();
        own
    }

    /// Simulates the next step. It allocates nothing, unless it traces, plans or uses the QP.
    pub fn step(&mut self) -> Result<(), Error> {
        self.step_with(None)
    }

    /// As [`Self::step`], with the weather and outages of a sample.
    pub fn step_with(&mut self, chance: Option<&mut dyn ScenarioDraw>) -> Result<(), Error> {
        self.take_step(|own, step| own.run_systems(step, chance))
    }

    #[inline]
    fn take_step(
        &mut self,
        systems: impl FnOnce(&mut Self, usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let step = self.next_step;
        systems(self, step).map_err(|error| {
            Error::Run(format!("step {step} ({}): {error}", self.model.axis.local_time_of(step)))
        })?;
        self.next_step += 1;
        Ok(())
    }

    fn run_systems(
        &mut self,
        step: usize,
        chance: Option<&mut dyn ScenarioDraw>,
    ) -> Result<(), Error> {
        if let Some(planner) = &mut self.planner {
            planner.update(&self.world, step, chance.as_deref(), &mut self.outlook)?;
        }
        if step == 0 {
            self.start_pipes()?;
        }
        if let Some(planner) = &self.planner {
            planner.preheat(&mut self.circuits);
        }
        self.open_step(step, chance);
        self.dispatch_demand(step, Pass::Step)?;
        let Self { model, world, circuits, record, .. } = self;
        grid::carry(world, model, self.dispatcher.solution());
        stores::charge(world, model);
        pipes::advance(world, circuits, record)?;
        costs::count(world, model, step, record);
        audit::check(world, model, record)?;
        grid::audit(world, model, record)?;
        self.ac_check.run(model, &self.problem, record)?;
        pipes::audit(circuits, record)
    }

    #[inline(always)]
    fn open_step(&mut self, step: usize, chance: Option<&mut dyn ScenarioDraw>) {
        if step.is_multiple_of(COLD_START_STEPS) {
            self.dispatcher.forget();
            self.ac_check.forget();
        }
        let chance = chance.map(|chance| {
            chance.advance(step);
            &*chance
        });
        inputs::read(&mut self.world, &self.roster, &self.model, step, chance, &mut self.record);
        stores::leak(&mut self.world);
    }

    /// What is needed and what the plants can do, up to what a strategy is told.
    #[inline]
    fn survey(&mut self, step: usize, pass: Pass) -> Result<(), Error> {
        let Self { model, world, roster, problem, floors, outlook, record, .. } = self;
        heat_demand::look_ahead(world, model, step, pass);
        pipes::find_demand(world, &mut self.circuits, step, pass)?;
        plant_offers::pose(world, roster, model, step, record, problem);
        if roster.has_varying {
            plant_offers::pose_burners(world, model, step, problem);
            self.planner.iter().for_each(|planner| planner.steer(problem));
            outlook::refit(world, problem, floors, outlook);
        }
        Ok(outlook::gather(world, roster, record, problem, floors, outlook)?)
    }

    /// The middle of a step, which moves no heat. The pipes' steady state repeats it.
    #[inline(always)]
    fn dispatch_demand(&mut self, step: usize, pass: Pass) -> Result<(), Error> {
        self.survey(step, pass)?;
        let Self { world, roster, problem, outlook, orders, dispatcher, record, .. } = self;
        ceilings::ask(&mut *self.strategy, outlook, orders, record)?;
        ceilings::overrule(&self.levers, outlook, orders);
        ceilings::offer(world, roster, outlook, orders, problem)?;
        record.system.effort = dispatcher.solve(problem).map_err(Error::Run)?;
        if let Some(stranded) = self.stranded.as_mut().filter(|_| self.levers.is_empty()) {
            let (plant, market) = ((&mut *world, &*roster), (&mut *problem, &mut *dispatcher));
            stranded.start_sinks(plant, (outlook, orders), market, &mut record.system)?;
        }
        loop {
            let (feed_limits, compromise) = (&mut self.feed_limits, self.compromise.as_mut());
            dispatch::clear(world, roster, problem, dispatcher, feed_limits, compromise, record)?;
            if self.circuits.is_empty() {
                return Ok(());
            }
            pipes::collect_heat(world, &mut self.circuits)?;
            if !pipes::revise_demand(world, &mut self.circuits, problem)? {
                return Ok(());
            }
            pipes::Market { problem, dispatcher, effort: &mut record.system.effort }.solve()?;
        }
    }

    /// The keys that `levers` may hold.
    pub fn lever_keys(&mut self) -> Vec<String> {
        let mut keys = Vec::new();
        self.orders.each_lever(&self.outlook, |key, _| keys.push(key.join(".")));
        keys
    }

    /// How many steps are done.
    pub fn steps_done(&self) -> usize {
        self.next_step
    }

    /// What happened in the last step.
    pub fn record(&self) -> &Record {
        &self.record
    }

    /// The rounds of the last step, if tracing was asked for.
    pub fn trace(&self) -> &[Round] {
        self.dispatcher.trace()
    }

    /// The last step's dispatch, as the solver was given it.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }
}
