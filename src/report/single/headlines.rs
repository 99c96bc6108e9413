//! The figures that a run's page opens with, and those that it adds up over the period in view.

use super::run::Run;
use crate::Totals;
use crate::report::accounts::{Accounts, Item};
use crate::report::metrics::{self, MONEY, decimals};
use crate::report::page::{Figure, PeriodTotals};
use crate::text::fixed;

fn text(value: f64) -> String {
    fixed(value, decimals(value))
}

pub(super) fn figures(mut totals: Totals, accounts: &Accounts) -> Vec<Figure> {
    let (whole, sum) = (&accounts.whole, accounts.whole.total());
    if totals.cash_cost.is_nan() {
        (totals.cash_cost, totals.penalty_cost) = (sum.cash(), sum.penalties());
    }
    let figure =
        |label: &str, value: String, unit, note| Figure { label: label.into(), value, unit, note };
    let mut heat = Vec::new();
    if accounts.has_heat() {
        let delivered = format!("{} MWh delivered", text(whole.heat_delivered_mwh));
        heat.push(figure("Heat made", text(whole.heat_made_mwh), "MWh", delivered));
        let (cost, note) = (accounts.heat_cost(whole), accounts.heat_cost_basis().into());
        let unit = "currency units per MWh";
        heat.extend((!cost.is_nan()).then(|| figure("Cost of heat", fixed(cost, 2), unit, note)));
    }
    let mut trade = Vec::new();
    let tariffs = if sum.has(Item::Tariffs) { ", before tariffs" } else { "" };
    for (item, cost, sign) in
        [(Item::SoldMwh, Item::Sales, -1.0), (Item::BoughtMwh, Item::Purchases, 1.0)]
    {
        let exchanges = accounts.entries(whole).filter(|(own, _)| own.kind == "exchange");
        let money: f64 = exchanges.map(|(_, entry)| sign * entry[cost]).sum();
        let note = format!("for {} {MONEY}{tariffs}", text(money));
        trade.extend(sum.has(item).then(|| figure(item.label(), text(sum[item]), "MWh", note)));
    }
    let metrics = metrics::applying([&totals].into_iter());
    let of_run = metrics.iter().map(|metric| Figure::of(metric, &[totals]));
    if totals.wind_available_mwh > 0.0 {
        return of_run.chain(heat).collect();
    }
    let (mut costs, rest): (Vec<_>, Vec<_>) = of_run.partition(|figure| figure.unit == MONEY);
    let in_all = costs.iter().position(|figure| figure.label == metrics::FUEL_COST.label);
    let by_kind = costs.split_off(in_all.unwrap_or(costs.len()));
    [costs, heat, by_kind, trade, rest].into_iter().flatten().collect()
}

pub(in crate::report) fn period_totals(run: &Run, name: &str) -> PeriodTotals {
    let (mut totals, system) = (PeriodTotals::new(name, &run.clock), &run.system);
    let used = |column| {
        let stats = system.stats(column, 0);
        (stats.is_used() && stats.count == run.steps).then(|| system.column(column, 0))
    };
    let of_networks = |column| {
        let is_used = run.networks.all().any(|own| run.networks.stats(column, own).is_used());
        is_used.then(|| run.networks.sum(column, run.networks.all()))
    };
    let traded = |sign: f64| {
        let exchanges = run.of_kind("exchange");
        let is_used = exchanges.iter().any(|&own| run.units.stats("power_mw", own).reaches(sign));
        let part = move |sum, mw: f64| sum + (sign * mw).max(0.0);
        is_used.then(|| run.units.fold("power_mw", exchanges, 0.0, part))
    };
    let cash = || system.pair(["total_cost", "penalty_cost"], |total, penalty| total - penalty);
    totals.sum("Total cost", MONEY, Some(system.column("total_cost", 0)));
    totals.sum("Cash cost", MONEY, used("penalty_cost").map(|_| cash()));
    totals.energy("Load", used("load_mw"));
    totals.energy("Heat demand", of_networks("demand_mw"));
    totals.energy("Wind curtailed", used("wind_curtailed_mw"));
    totals.share("Curtailment rate", used("wind_curtailed_mw").zip(used("wind_available_mw")));
    totals.energy("Solar curtailed", used("solar_curtailed_mw"));
    totals.energy("Power sold", traded(-1.0));
    totals.energy("Power bought", traded(1.0));
    totals.energy("Unserved power", used("unserved_power_mw"));
    totals.energy("Unserved heat", of_networks("unserved_heat_mw"));
    totals.sum("CO₂", "t", used("co2_t"));
    totals
}
