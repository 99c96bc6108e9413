//! The order of a step.

use std::sync::Arc;

use hecs::World;

use super::compromise::Compromise;
use super::draw::{self, ScenarioDraw};
use super::grid::{self, AcCheck, Stranded};
use super::outlook::{self, PowerFloors};
use super::pipes::{self, FeedLimits, SteadyStart};
use super::policy::{Operator, Policy, SoleOperator};
use super::schedule::Schedule;
use super::{audit, heat_demand, shortfalls, spawn};
use crate::Error;
use crate::engine::model::Model;
use crate::engine::strategy::{SituationRule, Strategy};
use crate::engine::world::{Pass, Record, StepContext, SystemRow};
use crate::solve::dispatch::{Effort, Problem, Round, Solver};

/// The dispatch starts cold at every multiple of this step. A run that is taken up again at one
/// of them thus goes on to the same bits.
pub(crate) const COLD_START_STEPS: usize = 1024;

/// A world on its way through time. All but the world is fixed, or working space.
pub(crate) struct Simulation {
    pub model: Arc<Model>,
    pub world: World,
    /// Between steps, its index is that of the next, and its record that of the last.
    pub context: StepContext,
    policy: Box<dyn Policy>,
    schedule: Schedule,
    floors: PowerFloors,
    stranded: Option<Stranded>,
    feed_limits: FeedLimits,
    pub(in crate::engine) compromise: Option<Compromise>,
    ac_check: AcCheck,
    /// Whether a rehearsal of the first step is under way, which finds the pipes filled.
    pub(super) is_filled: bool,
}

impl Simulation {
    pub fn with_policy(
        model: Arc<Model>,
        solver: Solver,
        trace: bool,
        policy: Box<dyn Policy>,
    ) -> Self {
        let (world, context, schedule) = spawn::spawn(&model, policy.curve_offers(), solver, trace);
        let is_stranding = policy.follows_congestion() && model.grid.is_some();
        Self {
            floors: PowerFloors::new(&context.market.problem),
            stranded: is_stranding.then(|| Stranded::new(&world, &context.outlook)),
            feed_limits: FeedLimits::new(&model, &context.ports),
            compromise: Compromise::new(&model, &world),
            ac_check: AcCheck::default(),
            is_filled: false,
            model,
            world,
            context,
            policy,
            schedule,
        }
    }

    /// Simulates the next step. It allocates nothing, unless it traces, plans or uses the QP.
    pub fn step(&mut self) -> Result<(), Error> {
        self.step_with(None)
    }

    /// As [`Self::step`], with the weather and outages of a sample.
    pub fn step_with(&mut self, draw: Option<&mut dyn ScenarioDraw>) -> Result<(), Error> {
        self.step_as(&mut SoleOperator, draw)
    }

    pub fn step_as(
        &mut self,
        operator: &mut impl Operator,
        draw: Option<&mut dyn ScenarioDraw>,
    ) -> Result<(), Error> {
        self.run_systems(operator, draw).map_err(|error| self.in_this_step(&error))?;
        self.context.index += 1;
        Ok(())
    }

    fn run_systems(
        &mut self,
        operator: &mut impl Operator,
        mut draw: Option<&mut dyn ScenarioDraw>,
    ) -> Result<(), Error> {
        draw.iter_mut().for_each(|draw| draw.advance(self.context.index));
        let draw = draw.as_deref();
        self.read_inputs(draw);
        if self.context.is_rehearsal {
            self.policy.keep_to_plan(&mut self.world, &mut self.context)?;
        } else {
            self.policy.prepare(&mut self.world, &mut self.context, draw)?;
        }
        if self.context.index == 0 && self.model.has_pipes() && !self.is_filled {
            self.find_steady_state()?;
            self.read_inputs(draw);
        }
        if self.context.index.is_multiple_of(COLD_START_STEPS) {
            // A sample is never taken up again midway, so it keeps what its solver has learnt.
            if draw.is_none() && self.context.index > 0 {
                self.context.market.dispatcher.forget();
            }
            self.ac_check.forget();
        }
        self.dispatch(operator)?;
        while let Some(request) = pipes::request(&self.model, &self.world, &self.context)? {
            self.answer(request, draw)?;
            self.dispatch(operator)?;
        }
        while !self.context.is_rehearsal
            && self.policy.review(&mut self.world, &self.context, draw)?
        {
            self.dispatch(operator)?;
        }

        let Self { model, world, context: step, .. } = self;
        self.schedule.advance.run(world, step);
        if !step.is_rehearsal {
            self.policy.conclude(step)?;
        }
        pipes::advance(model, world, step)?;
        grid::carry(world, model, step.market.solution());
        operator.meter(world, step)?;
        audit::check(model, step)?;
        grid::audit(world, model, &mut step.record)?;
        self.ac_check.run(model, &step.market.problem, &mut step.record)?;
        pipes::audit(model, world, &step.record)?;
        operator.report(step)
    }

    /// After a rehearsal has been taken back.
    pub(super) fn reopen_step(&mut self, draw: Option<&dyn ScenarioDraw>) -> Result<(), Error> {
        self.read_inputs(draw);
        pipes::lift_caps(&mut self.world);
        self.policy.keep_to_plan(&mut self.world, &mut self.context)
    }

    fn read_inputs(&mut self, draw: Option<&dyn ScenarioDraw>) {
        let Self { model, world, context: step, .. } = self;
        step.record.step = step.index;
        step.record.system = SystemRow { load_mw: model.load_mw(step.index), ..Default::default() };
        step.co2_price = model.settings.co2_price.at(step.index);
        step.market.effort = Effort::default();
        draw::apply(world, model, step.index, draw);
    }

    /// The middle of a step, which changes nothing that lasts and so may be repeated.
    #[inline]
    fn dispatch(&mut self, operator: &mut impl Operator) -> Result<(), Error> {
        loop {
            self.dispatch_once(operator)?;
            if !pipes::cap_sources(&self.model, &self.world, &self.context)? {
                return Ok(());
            }
        }
    }

    #[inline]
    fn dispatch_once(&mut self, operator: &mut impl Operator) -> Result<(), Error> {
        pipes::find_demand(&self.model, &self.world, &mut self.context)?;
        self.pose(operator)?;
        let Self { model, world, context: step, schedule, .. } = self;
        operator.clear(&mut step.market)?;
        if let Some(stranded) = self.stranded.as_mut().filter(|_| step.overrides.is_empty()) {
            stranded.open_sinks(world, step, &schedule.obey)?;
        }
        loop {
            self.feed_limits.split(&step.ports, &mut step.market)?;
            // Prices are those of the least cost. A compromise's own would show its weights.
            audit::note_prices(model, step);
            self.compromise.iter_mut().try_for_each(|compromise| compromise.strike(step))?;
            schedule.settle.run(world, step);
            pipes::settle(model, world, step)?;
            if !std::mem::take(&mut step.market.is_revised) {
                return Ok(());
            }
            step.market.clear()?;
        }
    }

    /// From the world and the step's inputs to the dispatch problem.
    #[inline]
    fn pose(&mut self, operator: &mut impl Operator) -> Result<(), Error> {
        let Self { model, world, context: step, schedule, .. } = self;
        schedule.pose.run(world, step);
        outlook::gather(model, step, &mut self.floors);
        step.orders.close(step.token_price);
        if step.pass == Pass::Steady && model.settings.plans() {
            // No plan holds for ever, and strategies are compared from the same water.
            Strategy::decide(&mut SituationRule, &step.outlook, &mut step.orders)?;
        } else {
            operator.decide(&mut *self.policy, world, step)?;
        }
        outlook::note_orders(step);
        schedule.obey.run(world, step);
        shortfalls::limit(&mut step.market.problem);
        audit::check_refusal(model, step)
    }

    /// Poses any step for a planner, with the world as it is and the pipes' demands as they were last set.
    pub fn pose_at(&mut self, step: usize, draw: &dyn ScenarioDraw) -> Result<(), Error> {
        self.context.index = step;
        self.read_inputs(Some(draw));
        self.pose(&mut SoleOperator).map_err(|error| self.in_this_step(&error))
    }

    /// Dispatches the first step again and again, as if it lasted for ever, to fill the pipes.
    fn find_steady_state(&mut self) -> Result<(), Error> {
        self.context.pass = Pass::Steady;
        self.read_inputs(None);
        let mut search = SteadyStart::default();
        while !search.is_over(&self.world) {
            self.dispatch(&mut SoleOperator)?;
            pipes::advance(&self.model, &self.world, &mut self.context)?;
        }
        self.context.pass = Pass::Step;
        pipes::fill_initial(&self.world)
    }

    #[cold]
    fn in_this_step(&self, error: &Error) -> Error {
        let step = self.context.index;
        Error::Run(format!("step {step} ({}): {error}", self.model.axis.local_time_of(step)))
    }

    /// Reads every series in every step, as it must if a controller may pin them.
    pub fn expect_pins(&mut self) {
        heat_demand::drop_sums(&mut self.world);
    }

    /// The keys that a controller may put among the step's overrides.
    pub fn override_keys(&mut self) -> Vec<String> {
        let (StepContext { outlook, orders, .. }, mut keys) = (&mut self.context, Vec::new());
        orders.each_number(outlook, |key, _| keys.push(key.join(".")));
        keys
    }

    pub fn steps_done(&self) -> usize {
        self.context.index
    }

    /// What happened in the last step.
    pub fn record(&self) -> &Record {
        &self.context.record
    }

    /// The rounds of the last step, if tracing was asked for.
    pub fn trace(&self) -> &[Round] {
        self.context.market.dispatcher.trace()
    }

    /// The last step's dispatch, as the solver was given it.
    pub fn problem(&self) -> &Problem {
        &self.context.market.problem
    }
}
