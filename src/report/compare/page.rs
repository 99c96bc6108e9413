//! The page of a comparison.

use std::path::Path;

use super::charts::{self, Steps};
use super::comparison::Comparison;
use super::inputs;
use crate::Error;
use crate::report::estimate::largest;
use crate::report::metrics::{CASH_COST, PENALTY_COST, TOTAL_COST};
use crate::report::page::{Block, Figure, Page};
use crate::report::save::save;
use crate::text::count;

impl Comparison {
    pub fn write_page(&self, path: &Path) -> Result<(), Error> {
        let first = &self.cases[0];
        let is_aligned =
            self.cases.iter().all(|case| case.heading.clock.has_steps_of(&first.heading.clock));
        let subtitle = if is_aligned {
            format!("Each {}", first.heading.period)
        } else {
            "Their steps differ, so only their totals are shown".into()
        };
        let mut page =
            Page::new(format!("Comparison of {}", count(self.cases.len(), "run")), subtitle);
        page.money = Some(self.money().into());
        page.figures = (0..self.cases.len()).map(|case| self.figure(case)).collect();
        page.marked_figure =
            self.appraisals.as_ref().map_or(self.cheapest(&TOTAL_COST), |all| all.marked);
        page.warnings.clone_from(&self.warnings);
        page.sources.extend(self.cases.iter().map(|case| case.heading.source.clone()));
        self.appraisals.iter().for_each(|appraisals| appraisals.add_to(&mut page));
        page.section(
            "Side by side",
            self.tables().into_iter().map(Block::Table).chain(charts::bars(self)),
        );
        page.section("Inputs", [Block::Table(inputs::table(&self.cases))]);
        page.section("Sample by sample", charts::paired(self));
        if is_aligned {
            let steps = self.cases.iter().map(Steps::read).collect::<Result<Vec<_>, _>>()?;
            page.clock = Some(first.heading.clock.clone());
            let totals = self.cases.iter().zip(&steps).map(|(case, own)| own.period_totals(case));
            page.period_totals = totals.collect();
            let costs = charts::cost_differences(self, &steps)?.into_iter();
            page.section("Step by step", costs.chain(charts::over_time(&self.cases, &steps)));
        }
        let html = page.into_html()?;
        self.cases.iter().try_for_each(|case| case.results.confirm_unchanged())?;
        save(path, &html)
    }

    /// A run's total cost, and how it stands to the first's.
    fn figure(&self, case: usize) -> Figure {
        let figure = Figure::of(&TOTAL_COST, &self.cases[case].totals);
        let mut notes = vec![figure.note.clone()];
        let [in_all, in_cash] =
            [TOTAL_COST, CASH_COST].map(|cost| self.cheapest(&cost) == Some(case));
        let on_average = if self.cases[case].draws.is_some() { " on average" } else { "" };
        let with_charges = self.appraisals.as_ref().map(|all| all.marked == Some(case));
        match (in_all, in_cash, self.has_penalties()) {
            _ if with_charges == Some(true) => {
                notes.push(format!("cheapest with charges{on_average}"))
            }
            (true, ..) if with_charges.is_some() => {
                notes.push(format!("cheapest to run{on_average}"))
            }
            (true, false, true) => notes.push(format!("cheapest with penalties{on_average}")),
            (true, ..) => notes.push(format!("cheapest{on_average}")),
            (false, true, true) => notes.push(format!("cheapest in cash{on_average}")),
            _ => {}
        }
        if let Some(other) = case.checked_sub(1) {
            let size = largest(&self.differences(&TOTAL_COST));
            let change = |cost| self.differences(&cost)[other].change(size);
            notes.push(format!("{} against the first", change(TOTAL_COST)));
            if self.has_penalties() {
                notes.push(format!("cash {}", change(CASH_COST)));
                notes.push(format!("penalties {}", change(PENALTY_COST)));
            }
        }
        let label = format!("{}: total cost", self.cases[case].label);
        Figure { label, note: notes.join("\n").trim_start().into(), ..figure }
    }
}
