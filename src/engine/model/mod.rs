//! A checked scenario, read-only and ready to simulate. Entities of a kind are sorted by name.

mod axis;
pub(crate) mod grid;
mod period;
pub(crate) mod piping;
mod series;
pub(crate) mod uncertainty;

use std::sync::Arc;

use crate::physics::grid::LossMatrix;
use crate::solve::region::Region;
use crate::units::{Hours, Mw, Mwh};
use grid::PowerGrid;
use piping::Piping;
use uncertainty::Uncertainty;

pub(crate) use axis::TimeAxis;
pub(crate) use period::Period;
pub(crate) use series::Series;

/// Series are shared by all the worlds made from one model.
pub(crate) type Profile = Arc<Series>;

/// A place in [`Model::networks`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NetworkId(pub usize);

/// A place in [`Model::units`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct UnitId(pub usize);

#[derive(Debug)]
pub(crate) struct Model {
    pub name: String,
    /// The label of money, where the scenario gives one.
    pub currency: Option<String>,
    pub axis: TimeAxis,
    /// That of the axis, kept since every system needs it.
    pub step_length: Hours,
    pub settings: Settings,
    pub loads: Vec<Profile>,
    pub networks: Vec<Network>,
    pub units: Vec<Unit>,
    pub losses: Option<GridLosses>,
    pub uncertainty: Uncertainty,
    /// None where everything is on one bus.
    pub grid: Option<PowerGrid>,
}

impl Model {
    pub fn step_length(&self) -> Hours {
        self.step_length
    }

    /// The names of the feeders of one kind.
    pub fn feeders(&self, of: Feeder) -> impl Iterator<Item = &str> {
        let is_one = move |unit: &&Unit| matches!(unit.device, Device::Feeder(own) if own == of);
        self.units.iter().filter(is_one).map(|unit| unit.name.as_str())
    }

    /// The sum of the electric loads.
    pub fn load_mw(&self, step: usize) -> f64 {
        let case_mw = self.grid.as_ref().map_or(0.0, |grid| grid.case_load_mw(step));
        self.loads.iter().fold(case_mw, |sum, load| sum + load.at(step))
    }
}

/// Prices are for a MWh, or a tonne.
#[derive(Debug)]
pub(crate) struct Settings {
    pub curtailment_price: f64,
    pub unserved_power_price: f64,
    pub unserved_heat_price: f64,
    pub dumped_power_price: f64,
    pub dumped_heat_price: f64,
    pub co2_price: Profile,
    pub tolerance_mw: f64,
    pub strategy: StrategyChoice,
    /// None where the objective is cost alone.
    pub fuzzy: Option<Fuzzy>,
}

impl Settings {
    /// Whether boilers run, and tanks charge, whenever that pays.
    pub fn plans(&self) -> bool {
        matches!(self.strategy, StrategyChoice::Lookahead(_))
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum StrategyChoice {
    Situation,
    /// The share of the wind capacity above which storage starts.
    Threshold {
        share: f64,
    },
    Lookahead(Horizon),
}

/// Both are at least 1, and a plan lasts until the next is made.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Horizon {
    pub steps: usize,
    pub replan_steps: usize,
}

/// A tolerance that is not given is the distance between the step's two optima.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fuzzy {
    pub wind_weight: f64,
    pub wind_tolerance_mw: Option<f64>,
    pub cost_tolerance: Option<f64>,
}

#[derive(Debug)]
pub(crate) struct GridLosses {
    pub units: Vec<UnitId>,
    pub matrix: LossMatrix,
}

#[derive(Debug)]
pub(crate) struct Network {
    pub name: String,
    pub loads: Vec<HeatLoad>,
    pub piping: Option<Arc<Piping>>,
    /// No sample changes them, so all share them. None with pipes, or if they would be too many.
    pub sums: Option<Arc<[HeatSums]>>,
}

/// Over the loads of a network without pipes, in one step.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct HeatSums {
    pub drawn_mw: f64,
    pub sent_mw: f64,
    pub loss_mw: f64,
}

impl HeatSums {
    const MOST_STEPS: usize = 1 << 17;

    pub fn at(loads: &[HeatLoad], step: usize) -> Self {
        loads.iter().fold(Self::default(), |sums, load| Self {
            drawn_mw: sums.drawn_mw + load.demand_mw.at(step),
            sent_mw: sums.sent_mw + load.sent_mw(step),
            loss_mw: sums.loss_mw + load.loss.0,
        })
    }

    /// For each step of the run, or of a period after which all the loads repeat.
    pub fn over_period(loads: &[HeatLoad], steps: usize) -> Option<Arc<[Self]>> {
        let periods = || loads.iter().map(|load| load.demand_mw.period());
        let longest = periods().flatten().max().unwrap_or(1);
        let repeats = periods().all(|period| period.is_some_and(|own| longest.is_multiple_of(own)));
        let steps = if repeats { longest.min(steps) } else { steps };
        (steps <= Self::MOST_STEPS).then(|| (0..steps).map(|step| Self::at(loads, step)).collect())
    }
}

#[derive(Debug, Clone)]
pub(crate) struct HeatLoad {
    pub demand_mw: Profile,
    /// The delay in steps: its whole part and the rest.
    pub delay: (usize, f64),
    pub loss: Mw,
}

impl HeatLoad {
    /// The demand that the sources must meet in `step`, for it to arrive in time.
    #[inline]
    pub fn sent_mw(&self, step: usize) -> f64 {
        let (whole, rest) = self.delay;
        let early = self.demand_mw.at(step + whole);
        if rest == 0.0 {
            early
        } else {
            early + rest * (self.demand_mw.at(step + whole + 1) - early)
        }
    }

    /// The sum over steps of the demand that is already on its way when the run starts.
    pub fn sent_before_start_mw(&self) -> f64 {
        let (whole, rest) = self.delay;
        (0..whole).fold(rest * self.demand_mw.at(whole), |sum, step| sum + self.demand_mw.at(step))
    }
}

#[derive(Debug)]
pub(crate) struct Unit {
    pub name: String,
    pub device: Device,
}

#[derive(Debug)]
pub(crate) enum Device {
    Wind(Renewable),
    Solar(Renewable),
    Generator(Output, ThermalUnit),
    Exchange(Exchange),
    Battery(Store),
    Chp(NetworkId, Arc<Region>, ThermalUnit),
    FuelBoiler(NetworkId, Output, ThermalUnit),
    ElectricBoiler(NetworkId, ElectricBoiler),
    Tank(NetworkId, Store),
    Feeder(Feeder),
}

/// What stands in for another operator's plant, when the control centres run apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Feeder {
    /// The power between the grid and the network of this name, but for that of its connections.
    Network,
    /// A CHP unit at a heat centre, which the loss matrix lists.
    Connection,
}

impl Device {
    /// The name of its table in a scenario.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Wind(_) => "wind",
            Self::Solar(_) => "solar",
            Self::Generator(..) => "generator",
            Self::Exchange(_) => "exchange",
            Self::Battery(_) => "battery",
            Self::Chp(..) => "chp",
            Self::FuelBoiler(..) => "fuel_boiler",
            Self::ElectricBoiler(..) => "electric_boiler",
            Self::Tank(..) => "tank",
            Self::Feeder(_) => "feeder",
        }
    }

    pub fn network(&self) -> Option<NetworkId> {
        match *self {
            Self::Chp(network, ..)
            | Self::FuelBoiler(network, ..)
            | Self::ElectricBoiler(network, _)
            | Self::Tank(network, _) => Some(network),
            _ => None,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Renewable {
    pub capacity: Mw,
    pub forecast_mw: Profile,
    pub actual_mw: Profile,
}

#[derive(Debug, Clone)]
pub(crate) struct Exchange {
    pub price: Profile,
    pub max_import_mw: Profile,
    pub max_export_mw: Profile,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Output {
    pub min: Mw,
    pub max: Mw,
}

/// The convex cost per hour `p2·P² + p·P + ph·P·H + h2·H² + h·H + fixed`, and what else every
/// unit that burns fuel has.
#[derive(Debug, Clone)]
pub(crate) struct ThermalUnit {
    pub p2: f64,
    pub p: Profile,
    pub ph: f64,
    pub h2: f64,
    pub h: Profile,
    pub fixed: f64,
    pub available: Profile,
    /// The most by which the output changes from one step to the next.
    pub ramp: Option<Mw>,
    pub co2_t_per_mwh_power: f64,
    pub co2_t_per_mwh_heat: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct ElectricBoiler {
    pub max: Mw,
    pub direct: Mw,
    pub efficiency: Profile,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Store {
    pub initial: Mwh,
    pub floor: Mwh,
    pub ceiling: Mwh,
    /// Infinite for no limit.
    pub max_charge: Mw,
    pub max_discharge: Mw,
    pub charge_efficiency: f64,
    pub discharge_efficiency: f64,
    /// The share of the level that is left after standing for one step.
    pub retention: f64,
}
