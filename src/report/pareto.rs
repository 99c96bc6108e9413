//! The page of the trade between fuel cost and curtailment.

use super::estimate::read_totals;
use super::heading::Heading;
use super::metrics::{self, FUEL_COST, Metric, TOTAL_COST, WIND_CURTAILED};
use super::overview::{Overview, Variant};
use super::page::{Block, Colour, Figure, Mark, Page, Table};
use crate::Error;
use crate::io::log::read::Results;
use crate::studies::sweep::pareto::{TABLE, curtailed_mwh};

const KIND: &str = "Fuel cost against curtailment, over ";

pub(crate) struct Front {
    heading: Heading,
    /// The last is the compromise.
    points: Vec<Variant>,
    on_front: Vec<bool>,
}

impl Front {
    pub fn read(results: &Results) -> Result<Self, Error> {
        let table = results.table(TABLE)?;
        let (_, totals) = read_totals(&table, "point")?;
        let mut rows = Vec::new();
        table.scan(&["objective"], &["curtailment_price", "on_front"], |row| {
            rows.push((row.text(0).to_owned(), row.number(0), row.number(1) == 1.0));
            Ok(())
        })?;
        if rows.len() < 2 || rows.iter().position(|row| row.0 == "fuzzy") != Some(rows.len() - 1) {
            return Err(table.damaged("its last row is not the compromise"));
        }
        let points =
            rows.iter().zip(totals).map(|((objective, price, on_front), totals)| Variant {
                against: 0,
                label: if objective == "fuzzy" { "compromise".into() } else { price.to_string() },
                settings: vec![
                    objective.clone(),
                    price.to_string(),
                    if *on_front { "yes" } else { "no" }.into(),
                ],
                samples: vec![totals],
            });
        let (points, on_front) = (points.collect(), rows.iter().map(|row| row.2).collect());
        Ok(Self { heading: Heading::read(results)?, points, on_front })
    }

    pub fn title(&self) -> String {
        format!("{}: {}{}", self.heading.name, KIND.to_lowercase(), self.heading.period)
    }

    fn overview(&self) -> Overview<'_> {
        let settings = ["Objective", "Curtailment price (currency units per MWh)", "On the front"];
        Overview {
            settings: settings.map(str::to_owned).into(),
            variants: &self.points,
            chosen: Some((self.points.len() - 1, "Fuzzy compromise")),
        }
    }

    pub fn table(&self) -> Table {
        // Total cost counts curtailment at each point's own price, so it compares nothing.
        let mut shown = metrics::applying(self.points.iter().flat_map(|point| &point.samples));
        shown.retain(|metric| ![TOTAL_COST.key, "penalty_cost"].contains(&metric.key));
        Table {
            title: "Totals of each point".into(),
            note:
                "The marked point is the fuzzy compromise. A point is off the front where another \
                   beats it in one and is as good in the other."
                    .into(),
            ..self.overview().table(&shown).in_money(&self.heading.money)
        }
    }

    pub(super) fn page(&self) -> Page {
        let mut page = self.heading.page(KIND);
        let has_sun = self.points[0].samples[0].solar_available_mwh > 0.0;
        let label = if has_sun { "Wind and sun curtailed" } else { WIND_CURTAILED.label };
        let curtailed = Metric { label, of: curtailed_mwh, ..WIND_CURTAILED };
        let last = self.points.len() - 1;
        for (note, point) in
            [("at price 0", 0), ("compromise", last), ("at the highest price", last - 1)]
        {
            let figure = |metric| Figure {
                note: note.into(),
                ..Figure::of(metric, &self.points[point].samples)
            };
            page.figures.extend([&FUEL_COST, &curtailed].map(figure));
        }
        let (mut front, beaten): (Vec<_>, Vec<_>) =
            (0..last).partition(|&point| self.on_front[point]);
        let along = |point: usize| curtailed_mwh(&self.points[point].samples[0]);
        front.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
        let groups = [
            ("Front", Colour::Nth(0), Mark::Line, front),
            ("Off the front", Colour::Nth(5), Mark::Dots, beaten),
        ];
        let labels =
            "Each point is a run at least cost, labelled with its price for a MWh curtailed.";
        let chart = self.overview().chart(curtailed, FUEL_COST, labels, groups);
        page.section("The front", [chart.into(), Block::Table(self.table())]);
        page
    }
}
