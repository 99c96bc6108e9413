//! A run that its caller takes one step at a time.

use std::collections::{BTreeMap, BTreeSet};

use super::Totals;
use crate::engine::devices::service;
use crate::engine::model::UnitId;
use crate::engine::systems;
use crate::io::log::{Book, StepLogs};
use crate::io::scenario::quantity::Quantity;
use crate::io::series::closest;
use crate::text::count;
use crate::{Error, Scenario, Solver};

/// A scenario under an outside controller or co-simulation. It writes no files.
///
/// ```
/// # fn main() -> Result<(), windheat::Error> {
/// use windheat::{Scenario, Simulation};
///
/// let mut simulation = Simulation::new(Scenario::load("scenarios/paper/s2.toml", &[])?)?;
/// while simulation.steps_left() > 0 {
///     simulation.set("wind.Gr3.actual_mw", 100.0)?;
///     let state = simulation.step()?;
///     assert!(state["units.Gr3.power_mw"] <= 100.0);
/// }
/// assert!(simulation.totals().total_cost > 0.0);
/// # Ok(())
/// # }
/// ```
pub struct Simulation {
    scenario: Scenario,
    engine: systems::Simulation,
    logs: StepLogs,
    order_keys: BTreeSet<String>,
    /// The units that start and stop, by their keys.
    switches: BTreeMap<String, UnitId>,
    /// The series that have been set for the next step.
    inputs: BTreeMap<String, f64>,
    state: BTreeMap<String, f64>,
    totals: Totals,
    /// A step that failed has left the world half moved.
    failure: Option<Error>,
}

impl Simulation {
    /// The scenario before its first step.
    ///
    /// # Errors
    /// [`Error::Run`] if its logs cannot be set up.
    pub fn new(scenario: Scenario) -> Result<Self, Error> {
        let model = &scenario.model;
        let mut engine = systems::Simulation::new(model.clone(), Solver::Lambda, false);
        engine.expect_pins();
        Ok(Self {
            logs: StepLogs::create(&Book::Memory(&model.axis), model, false)?,
            order_keys: engine.override_keys().into_iter().collect(),
            switches: (model.units.iter().zip((0..).map(UnitId)))
                .filter(|(unit, _)| unit.device.commitment().is_some())
                .map(|(unit, id)| (unit.switch_key(), id))
                .collect(),
            inputs: BTreeMap::new(),
            state: BTreeMap::new(),
            totals: Totals::default(),
            failure: None,
            engine,
            scenario,
        })
    }

    /// The keys that [`Self::set`] takes: the scenario's series, such as `load.city.demand_mw`, and
    /// the [orders](crate::engine::strategy::Orders) of stores and boilers, such as `battery.EES.charge_mw`.
    /// A unit with `commitment` has `on`, such as `chp.engine.on`, which is 1 or 0.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.scenario
            .settable
            .keys()
            .chain(&self.order_keys)
            .chain(self.switches.keys())
            .map(String::as_str)
    }

    /// Replaces a value in the next step only. A forecast is the actual too, unless that has a
    /// series of its own or is set.
    ///
    /// # Errors
    /// [`Error::Input`] if the key is not one of [`Self::keys`], the value is out of range,
    /// or it would switch a unit within its minimum time.
    pub fn set(&mut self, key: &str, value: f64) -> Result<(), Error> {
        let (quantity, values) = match self.scenario.settable.get(key) {
            Some(settable) => (settable.quantity, &mut self.inputs),
            None if self.switches.contains_key(key) => return self.force(key, value),
            None if !self.order_keys.contains(key) => return Err(self.unknown(key)),
            None if key.ends_with(".price") => {
                (Quantity::PRICE, &mut self.engine.context.overrides)
            }
            None => (Quantity::POWER, &mut self.engine.context.overrides),
        };
        let admitted = quantity.admit(value);
        values.insert(
            key.to_owned(),
            admitted.map_err(|cause| Error::Input(format!("{key}: {value} {cause}")))?,
        );
        Ok(())
    }

    fn force(&mut self, key: &str, value: f64) -> Result<(), Error> {
        if value != 0.0 && value != 1.0 {
            return Err(Error::Input(format!("{key}: {value} is neither 1 (on) nor 0 (off)")));
        }
        let held = service::held(&self.engine.world, self.switches[key]);
        if let Some((is_on, steps)) = held.filter(|&(is_on, _)| is_on != (value == 1.0)) {
            let (state, time) = if is_on { ("on", "min_up_h") } else { ("off", "min_down_h") };
            let steps = count(steps, "more step");
            return Err(Error::Input(format!("{key}: its {time} keeps it {state} for {steps}")));
        }
        self.engine.context.overrides.insert(key.to_owned(), value);
        Ok(())
    }

    fn unknown(&self, key: &str) -> Error {
        let hint = if key.starts_with("heat_load.") && key.ends_with(".demand_mw") {
            "; a heat load can be set if it has that key and no `delay_h`, since delayed heat has already left".into()
        } else {
            closest(key, self.keys())
                .map(|near| format!("; did you mean `{near}`?"))
                .unwrap_or_default()
        };
        Error::Input(format!("{key} cannot be set{hint}"))
    }

    /// Simulates the next step, and returns its [state](Self::state).
    ///
    /// # Errors
    /// [`Error::Input`] after the last step. [`Error::Run`] if this step fails, or an earlier one did.
    pub fn step(&mut self) -> Result<&BTreeMap<String, f64>, Error> {
        let (model, step) = (&self.scenario.model, self.engine.steps_done());
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        } else if step == model.axis.steps {
            return Err(Error::Input(format!(
                "all {step} steps are done; time.duration sets how many"
            )));
        }
        let (settable, inputs) = (&self.scenario.settable, std::mem::take(&mut self.inputs));
        for (key, &value) in &inputs {
            let series = &settable[key].series;
            series.pin(step, value);
            let actual = key.strip_suffix(".forecast_mw").map(|plant| format!("{plant}.actual_mw"));
            let actual =
                actual.filter(|key| !inputs.contains_key(key)).and_then(|key| settable.get(&key));
            if let Some(actual) = actual.filter(|actual| actual.series.is_twin_of(series)) {
                actual.series.pin(step, value);
            }
        }
        let context = &mut self.engine.context;
        context.is_controlled = !(inputs.is_empty() && context.overrides.is_empty());
        self.engine.step().inspect_err(|error| self.failure = Some(error.clone()))?;
        self.engine.context.overrides.clear();
        self.totals.add(self.engine.record(), model.step_length());
        self.logs.push(self.engine.record(), &[])?;
        self.state = self.logs.take_numbers();
        Ok(&self.state)
    }

    /// Every number that a run would log for the last step, by table, names and column:
    /// `system.power_price`, `units.EES.level_mwh`, `heat_nodes.DHN1.N3.supply_c`.
    pub fn state(&self) -> &BTreeMap<String, f64> {
        &self.state
    }

    /// Over the steps that are done.
    pub fn totals(&self) -> Totals {
        self.totals
    }

    /// How many more times [`Self::step`] may be called.
    pub fn steps_left(&self) -> usize {
        self.scenario.model.axis.steps - self.engine.steps_done()
    }

    /// When the next step starts, in seconds since 1970 UTC.
    pub fn time_s(&self) -> i64 {
        self.scenario.model.axis.time_of(self.engine.steps_done()).as_second()
    }
}
