//! The table of totals. A row of it is a key of every summary, a column of every shard, sweep and
//! front, and a figure on every page.

use serde::{Deserialize, Deserializer, Serialize};

use crate::engine::systems::{NetworkRow, Record};
use crate::units::Hours;

/// Money has no currency in a scenario.
pub(crate) const MONEY: &str = "currency units";
pub(crate) const COUNT: &str = "count";
/// What rounds to 0.00.
pub(crate) const NOTHING: f64 = 0.005;

/// A figure of a run, as it is named and shown.
#[derive(Clone, Copy)]
pub(crate) struct Metric {
    /// Its name in files.
    pub key: &'static str,
    pub label: &'static str,
    pub unit: &'static str,
    /// NaN where the result lacks it.
    pub of: fn(&Totals) -> f64,
    /// Whether it tells how a run went, beyond what its input and the other metrics do.
    pub is_outcome: bool,
    /// Whether a run has anything to say about it.
    pub applies: fn(&Totals) -> bool,
}

macro_rules! totals {
    ($(
        $(#[$doc:meta])*
        $key:ident: $label:literal, $unit:expr, $role:ident if $applies:expr, $adds:expr;
    )*) => {
        /// Costs and energies over a whole run.
        ///
        /// A total is missing where any of the run was made by a release that did not count it. Its
        /// field is then NaN, [`Self::get`] gives `None`, and files hold a null.
        #[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
        #[non_exhaustive]
        pub struct Totals {$(
            $(#[$doc])*
            #[serde(default = "missing", deserialize_with = "number_or_null")]
            pub $key: f64,
        )*}

        impl Totals {
            pub(crate) const MISSING: Self = Self { $($key: f64::NAN),* };

            /// The fields, in the order of [`METRICS`].
            pub(crate) fn fields(&mut self) -> [&mut f64; METRICS.len()] {
                [$(&mut self.$key),*]
            }

            pub(crate) fn add(&mut self, record: &Record, Hours(step_h): Hours) {
                $(
                    let adds: fn(&Record, f64) -> f64 = $adds;
                    self.$key += adds(record, step_h);
                )*
            }
        }

        pub(crate) const METRICS: &[Metric] = &[$(Metric {
            key: stringify!($key),
            label: $label,
            unit: $unit,
            of: |totals| totals.$key,
            is_outcome: $role,
            applies: $applies,
        }),*];
    };
}

const OUTCOME: bool = true;
const DETAIL: bool = false;

// Name: label, unit, role and when it is shown, and what a step of `h` hours adds.
totals! {
    /// Cash cost and penalties.
    total_cost: "Total cost", MONEY, OUTCOME if |_| true, |step, _| step.system.total_cost;
    /// What is really paid: fuel, starts, trade and CO₂.
    cash_cost: "Cash cost", MONEY, OUTCOME if has_penalties,
        |step, _| step.system.total_cost - step.system.penalty_cost;
    /// The prices put on curtailment and shortfalls, which nobody is paid.
    penalty_cost: "Penalties", MONEY, OUTCOME if has_penalties, |step, _| step.system.penalty_cost;
    /// The cost curves of the fuelled units alone.
    fuel_cost: "Fuel cost", MONEY, OUTCOME if |_| true, |step, _| step.system.fuel_cost;
    /// What starting units cost.
    start_cost: "Start cost", MONEY, OUTCOME if |run| run.start_cost >= NOTHING,
        |step, _| step.system.start_cost;
    /// How often units with `commitment` were started.
    starts: "Starts", COUNT, DETAIL if |run| run.starts > 0.0,
        |step, _| step.units.iter().filter(|unit| unit.started).count() as f64;
    /// The fuel burnt by units that name a `fuel`.
    fuel_mwh: "Fuel burnt", "MWh", DETAIL if |run| run.fuel_mwh >= NOTHING,
        |step, h| step.units.iter().map(|unit| unit.fuel_mw).sum::<f64>() * h;
    /// What the wind farms could have given.
    wind_available_mwh: "Wind available", "MWh", DETAIL if has_wind,
        |step, h| step.system.wind.available_mw * h;
    /// The part of that which was not used.
    wind_curtailed_mwh: "Wind curtailed", "MWh", OUTCOME if has_wind,
        |step, h| step.system.wind.curtailed_mw * h;
    /// What the solar plants could have given.
    solar_available_mwh: "Solar available", "MWh", DETAIL if has_sun,
        |step, h| step.system.solar.available_mw * h;
    /// The part of that which was not used.
    solar_curtailed_mwh: "Solar curtailed", "MWh", OUTCOME if has_sun,
        |step, h| step.system.solar.curtailed_mw * h;
    /// Electric load that was not met.
    unserved_power_mwh: "Unserved power", "MWh", OUTCOME if |run| run.unserved_power_mwh >= NOTHING,
        |step, h| step.system.unserved_power_mw * h;
    /// Heat demand that was not met.
    unserved_heat_mwh: "Unserved heat", "MWh", OUTCOME if |run| run.unserved_heat_mwh >= NOTHING,
        |step, h| all_networks(step, |network| network.unserved_heat_mw) * h;
    /// Reserve that was asked for and not kept.
    unserved_reserve_mwh: "Unserved reserve", "MWh",
        OUTCOME if |run| run.unserved_reserve_mwh >= NOTHING,
        |step, h| step.system.unserved_reserve_mw * h;
    /// Power that had to be made and that nothing could take.
    dumped_power_mwh: "Dumped power", "MWh", OUTCOME if |run| run.dumped_power_mwh >= NOTHING,
        |step, h| step.system.dumped_power_mw * h;
    /// Heat that was made and that nothing could take.
    dumped_heat_mwh: "Dumped heat", "MWh", OUTCOME if |run| run.dumped_heat_mwh >= NOTHING,
        |step, h| all_networks(step, |network| network.dumped_heat_mw) * h;
    /// The most that the limit on branching over non-convex CHP regions can have added to the cost.
    dispatch_gap: "Dispatch gap", MONEY, DETAIL if |run| run.dispatch_gap > 0.0,
        |step, h| step.system.effort.gap * h;
    /// The power that the networks' pumps drew.
    pump_mwh: "Pumping", "MWh", OUTCOME if has_pumps,
        |step, h| all_networks(step, |network| network.pump_mw) * h;
    /// What the networks lost on the way to their consumers.
    heat_loss_mwh: "Heat lost", "MWh", OUTCOME if has_pumps,
        |step, h| all_networks(step, |network| network.loss_mw) * h;
    /// The power that electric boilers and heat pumps drew.
    boiler_mwh: "Power for heat", "MWh", OUTCOME if |run| has_pumps(run) && run.boiler_mwh > 0.0,
        |step, h| step.system.boiler_mw * h;
    /// The time in which a pressure or a consumer's supply temperature was outside its limits.
    pipe_limit_hours: "Time outside the pipes' limits", "h",
        OUTCOME if |run| run.pipe_limit_hours > 0.0,
        |step, h| if step.breaches.iter().any(|own| own.limit.is_strict()) { h } else { 0.0 };
    /// The time in which the pipes needed a head or a speed that no real network has.
    overdriven_hours: "Time beyond any real pipes", "h", OUTCOME if |run| run.overdriven_hours > 0.0,
        |step, h| if step.breaches.iter().any(|own| own.limit.is_of_reality()) { h } else { 0.0 };
    /// Tonnes of CO₂ emitted.
    co2_t: "CO₂", "t", OUTCOME if |run| run.co2_t.abs() >= NOTHING, |step, _| step.system.co2_t;
}

fn all_networks(step: &Record, of: impl Fn(&NetworkRow) -> f64) -> f64 {
    step.networks.iter().map(of).sum()
}

fn has_penalties(run: &Totals) -> bool {
    run.penalty_cost.abs() >= NOTHING
}

fn has_pumps(run: &Totals) -> bool {
    run.pump_mwh > 0.0
}

fn has_wind(run: &Totals) -> bool {
    run.wind_available_mwh > 0.0
}

fn has_sun(run: &Totals) -> bool {
    run.solar_available_mwh > 0.0
}

fn missing() -> f64 {
    f64::NAN
}

fn number_or_null<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    Ok(Option::deserialize(from)?.unwrap_or_else(missing))
}

impl Metric {
    /// The row of this name. Call it in a constant, so that a wrong name does not compile.
    pub const fn named(key: &str) -> Self {
        let mut row = 0;
        while !METRICS[row].key.eq_ignore_ascii_case(key) {
            row += 1;
        }
        METRICS[row]
    }

    /// Whether it is energy that was lacking or had to be thrown away.
    pub fn is_shortfall(&self) -> bool {
        self.key.starts_with("unserved_") || self.key.starts_with("dumped_")
    }

    /// Whether any of it is worth a warning.
    pub fn is_alarming(&self) -> bool {
        self.is_shortfall() || ["pipe_limit_hours", "overdriven_hours"].contains(&self.key)
    }

    /// Its label as it stands within a sentence.
    pub fn in_words(&self) -> String {
        let is_word = self.label.chars().nth(1).is_some_and(char::is_lowercase);
        if is_word { self.label.to_lowercase() } else { self.label.to_owned() }
    }

    pub fn known(&self, totals: &Totals) -> Option<f64> {
        // Adding 0 turns −0 into 0.
        Some((self.of)(totals) + 0.0).filter(|value| !value.is_nan())
    }
}

impl Totals {
    /// The total with this name in `summary.json`, unless it is missing or there is no such total.
    pub fn get(&self, name: &str) -> Option<f64> {
        METRICS.iter().find(|metric| metric.key == name)?.known(self)
    }

    /// Each total from its metric.
    pub(crate) fn from_fn(mut value: impl FnMut(&Metric) -> f64) -> Self {
        let mut totals = Self::MISSING;
        totals.fields().into_iter().zip(METRICS).for_each(|(field, metric)| *field = value(metric));
        totals
    }

    pub(crate) fn mean(runs: &[Self]) -> Self {
        Self::from_fn(|metric| runs.iter().map(metric.of).sum::<f64>() / runs.len() as f64 + 0.0)
    }

    /// What to tell the user if any total is missing.
    pub(crate) fn warning_of_missing(&self) -> Option<String> {
        let lacking = METRICS.iter().filter(|metric| metric.known(self).is_none());
        let keys: Vec<&str> = lacking.map(|metric| metric.key).collect();
        (!keys.is_empty()).then(|| {
            let cause = "some of the work was done by a release that did not count them";
            format!("these totals are missing, since {cause}: {}", keys.join(", "))
        })
    }
}

/// A missing total equals a missing one.
impl PartialEq for Totals {
    fn eq(&self, other: &Self) -> bool {
        METRICS.iter().all(|metric| metric.known(self) == metric.known(other))
    }
}
