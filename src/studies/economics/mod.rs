//! What a plant costs a year to build and run, and whether it pays against another.

mod finance;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use crate::Totals;
use crate::io::scenario::{Economics, Investment};
use crate::text::{amount, fixed};
use finance::{internal_rate_of_return, net_present_value, payback_y, present_value};

pub(crate) use finance::annuity;

pub(crate) const YEAR_H: f64 = 8760.0;
/// Penalties of more than this share of a saving are pointed out.
const NOTABLE_SHARE: f64 = 0.01;

/// A plant and how it ran.
pub(crate) struct Plant<'a> {
    pub economics: &'a Economics,
    /// For each year of the data, the mean of its samples.
    pub years: &'a [Totals],
    /// The length of a run.
    pub hours: f64,
}

/// Costs are for a year of 8,760 hours, as the mean over the years of the data.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Appraisal {
    pub investment: f64,
    pub yearly_charges: f64,
    pub yearly_running_cost: f64,
    pub yearly_cost: f64,
    pub yearly_cost_by_year: Vec<f64>,
    /// None for the plant that others are held against.
    #[serde(flatten)]
    pub gain: Option<Gain>,
}

/// Of one plant over another. Each difference is taken within a year of the data.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Gain {
    pub extra_investment: f64,
    /// In running cost.
    pub yearly_saving: f64,
    /// The part of that which nobody would have been paid, if both runs counted it.
    pub penalty_saving: Option<f64>,
    /// The saving less the extra charges.
    pub yearly_gain: f64,
    pub yearly_gain_by_year: Vec<f64>,
    pub years_that_pay: usize,
    pub discount_rate: f64,
    /// From today to the longest lifetime of what is built otherwise; empty if nothing is.
    pub cash_flows: Vec<f64>,
    pub npv: Option<f64>,
    pub irr: Option<f64>,
    pub payback_y: Option<f64>,
}

/// Annuity and upkeep, as a share of the outlay.
pub(crate) fn charge_share(investment: &Investment, rate: f64) -> f64 {
    annuity(rate, investment.lifetime_y) + investment.upkeep_share
}

fn sum(economics: &Economics, of: impl Fn(&Investment) -> f64) -> f64 {
    economics.investments.iter().map(of).sum::<f64>() + 0.0
}

fn charges(economics: &Economics, rate: f64) -> f64 {
    sum(economics, |unit| unit.outlay() * charge_share(unit, rate))
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

impl Plant<'_> {
    fn yearly(&self, of: fn(&Totals) -> f64) -> Vec<f64> {
        self.years.iter().map(|totals| of(totals) * (YEAR_H / self.hours)).collect()
    }

    /// `base` has the same years.
    pub fn appraise(&self, base: Option<&Self>) -> Appraisal {
        let yearly_charges = charges(self.economics, self.economics.discount_rate);
        let running = self.yearly(|totals| totals.total_cost);
        Appraisal {
            investment: sum(self.economics, Investment::outlay),
            yearly_charges,
            yearly_running_cost: mean(&running),
            yearly_cost: mean(&running) + yearly_charges,
            yearly_cost_by_year: running.iter().map(|cost| cost + yearly_charges).collect(),
            gain: base.map(|base| self.gain_over(base)),
        }
    }

    fn gain_over(&self, base: &Self) -> Gain {
        let (own, other) = (self.economics, base.economics);
        let rate = if own.investments.is_empty() { other } else { own }.discount_rate;
        let savings = |of| -> Vec<f64> {
            base.yearly(of).iter().zip(self.yearly(of)).map(|(base, own)| base - own).collect()
        };
        let (by_year, extra_charges) =
            (savings(|t| t.total_cost), charges(own, rate) - charges(other, rate));
        let yearly_saving = mean(&by_year);
        let (cash_flows, steady) = cash_flows(own, other, yearly_saving, rate);
        // A rate of return and a payback are of money that is laid out first.
        let outlaid =
            Some(&cash_flows[..]).filter(|flows| flows.first().is_some_and(|first| *first < 0.0));
        Gain {
            extra_investment: sum(own, Investment::outlay) - sum(other, Investment::outlay),
            yearly_saving,
            penalty_saving: Some(mean(&savings(|t| t.penalty_cost)))
                .filter(|saved| !saved.is_nan()),
            yearly_gain: yearly_saving - extra_charges,
            years_that_pay: by_year.iter().filter(|&&saved| saved > extra_charges).count(),
            yearly_gain_by_year: by_year.iter().map(|saved| saved - extra_charges).collect(),
            discount_rate: rate,
            npv: (!cash_flows.is_empty()).then(|| net_present_value(rate, &cash_flows)),
            irr: outlaid.and_then(internal_rate_of_return),
            payback_y: outlaid.and_then(|flows| payback_y(flows, steady)),
            cash_flows,
        }
    }
}

/// Of building `own` in the place of `other`, and the part that comes every year. What wears out
/// early is bought again, and the years that it has left at the end are credited at their annuity.
/// So the net present value ranks plants as the yearly cost does.
fn cash_flows(own: &Economics, other: &Economics, saving: f64, rate: f64) -> (Vec<f64>, f64) {
    let terms = |unit: &Investment| (unit.outlay(), unit.lifetime_y, unit.upkeep_share);
    let mut changes = Vec::new();
    for (sign, plant, rest) in [(1.0, own, other), (-1.0, other, own)] {
        let is_kept = |unit: &Investment| {
            rest.investments.iter().any(|kept| kept.name == unit.name && terms(kept) == terms(unit))
        };
        let changed = plant.investments.iter().filter(|unit| unit.outlay() > 0.0 && !is_kept(unit));
        changes.extend(changed.map(|unit| (sign * unit.outlay(), unit)));
    }
    let Some(horizon) = changes.iter().map(|(_, unit)| unit.lifetime_y).max() else {
        return (Vec::new(), saving);
    };
    let steady =
        saving - changes.iter().map(|(outlay, unit)| outlay * unit.upkeep_share).sum::<f64>();
    let mut flows = vec![steady; 1 + horizon];
    flows[0] = 0.0;
    for (outlay, &Investment { lifetime_y, .. }) in changes {
        (0..horizon).step_by(lifetime_y).for_each(|year| flows[year] -= outlay);
        let left = horizon.next_multiple_of(lifetime_y) - horizon;
        flows[horizon] += outlay * annuity(rate, lifetime_y) * present_value(rate, left);
    }
    (flows, steady)
}

impl Gain {
    /// What to say if penalties make up a notable part of the saving.
    pub fn warning_of_penalties(&self) -> Option<String> {
        let is_notable =
            |saved: &f64| saved.abs() > (NOTABLE_SHARE * self.yearly_saving.abs()).max(0.5);
        let saved = self.penalty_saving.filter(is_notable).filter(|_| self.npv.is_some())?;
        Some(format!(
            "of the saving of {} a year, {} is penalties on curtailment and shortfalls, which nobody \
             is paid; its net present value, rate of return and payback count them as money",
            fixed(self.yearly_saving, 0),
            fixed(saved, 0)
        ))
    }
}

pub(crate) fn warning_of_short_run(hours: f64) -> Option<String> {
    (hours < YEAR_H).then(|| {
        format!(
            "a run of {} h is shorter than a year, so its running cost is scaled by {} to {} h; \
             other seasons may differ",
            amount(hours),
            amount(YEAR_H / hours),
            amount(YEAR_H)
        )
    })
}
