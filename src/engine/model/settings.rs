//! The prices and the strategy of the dispatch.

use crate::engine::strategy::TOKEN_PRICE;
use crate::engine::time::Profile;

/// Prices are for a MWh, or a tonne.
#[derive(Debug)]
pub(crate) struct Settings {
    pub curtailment_price: f64,
    pub unserved_power_price: f64,
    pub unserved_heat_price: f64,
    pub dumped_power_price: f64,
    pub dumped_heat_price: f64,
    pub co2_price: Profile,
    pub reserve: Option<Reserve>,
    pub tolerance_mw: f64,
    pub strategy: StrategyChoice,
    /// Whether the scenario says so itself.
    pub is_strategy_named: bool,
    /// None where the objective is cost alone.
    pub fuzzy: Option<Fuzzy>,
}

/// The headroom that running units must keep, and the price of a MW that is lacking for an hour.
#[derive(Debug)]
pub(crate) struct Reserve {
    pub mw: Profile,
    pub unserved_price: f64,
}

impl Settings {
    /// A price that is next to nothing, from which all that only break ties are made. Where unserved
    /// energy is cheap, money is counted in larger units than usual, and it shrinks with that.
    pub fn token_price(&self) -> f64 {
        let unserved_price = self.least_unserved_price();
        let share = if unserved_price < 100.0 { unserved_price.max(1.0) / 1000.0 } else { 1.0 };
        TOKEN_PRICE * share
    }

    pub fn least_unserved_price(&self) -> f64 {
        self.unserved_power_price.min(self.unserved_heat_price)
    }

    /// Whether boilers run, and tanks charge, whenever that pays.
    pub fn plans(&self) -> bool {
        matches!(self.strategy, StrategyChoice::Lookahead(_) | StrategyChoice::Values(_))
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
    /// Without a horizon, one plan serves the whole run.
    Values(Option<Horizon>),
}

impl StrategyChoice {
    /// As a scenario writes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Situation => "situation",
            Self::Threshold { .. } => "threshold",
            Self::Lookahead(_) => "lookahead",
            Self::Values(_) => "values",
        }
    }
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
