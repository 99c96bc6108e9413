//! The accounts as tables, for the terminal and for pages.

use super::books::{Accounts, FUEL, NO_FUEL};
use super::entry::{CASH, Entry, Item, PENALTIES};
use super::period::Period;
use crate::Error;
use crate::report::page::Table;
use crate::report::terminal;
use crate::studies::run::MONEY;
use crate::text::fixed;

const MOST_PAGE_ROWS: usize = 200;

/// A dash for what is not there.
fn text(value: f64, decimals: usize) -> String {
    if value.is_nan() || value == 0.0 { "–".into() } else { fixed(value, decimals) }
}

fn table(title: &str, header: Vec<String>, rows: Vec<Vec<String>>) -> Table {
    Table { title: title.into(), header, rows, word_columns: 1, ..Table::default() }
}

impl Accounts {
    /// Cents, unless the sums are large.
    pub(super) fn money_decimals(&self) -> usize {
        let turnover: f64 = self.whole.entries.iter().map(|entry| entry[Item::Total].abs()).sum();
        if turnover < 100_000.0 { 2 } else { 0 }
    }

    pub(super) fn decimals(&self, item: Item) -> usize {
        if item.unit() == MONEY { self.money_decimals() } else { item.decimals() }
    }

    fn by_name<'a>(
        &self,
        [title, noun]: [&str; 2],
        items: &[Item],
        entries: impl Iterator<Item = (&'a str, &'a Entry)> + Clone,
    ) -> Table {
        let is_used = |&item: &Item| entries.clone().any(|(_, entry)| entry.has(item));
        let items: Vec<Item> = items.iter().copied().filter(is_used).collect();
        let row = |name: &str, entry: &Entry| -> Vec<String> {
            let cells = items.iter().map(|&item| text(entry[item], self.decimals(item)));
            [name.to_owned()].into_iter().chain(cells).collect()
        };
        let entries = entries.filter(|(_, entry)| items.iter().any(|&item| entry.has(item)));
        let mut rows: Vec<_> = entries.clone().map(|(name, entry)| row(name, entry)).collect();
        if rows.len() > 1 {
            rows.push(row("Total", &Entry::sum(entries.map(|(_, entry)| entry))));
        }
        let headings = items.iter().map(|item| item.heading(&self.heading.money));
        table(title, [noun.to_owned()].into_iter().chain(headings).collect(), rows)
    }

    fn by_unit(&self, title: &str, items: &[Item]) -> Table {
        let entries = self.entries(&self.whole).map(|(account, entry)| (&*account.name, entry));
        self.by_name([title, "Unit"], items, entries)
    }

    fn fuel_table(&self) -> Table {
        let fuels = self.fuels(&self.whole);
        let is_named = fuels.iter().any(|(fuel, _)| fuel.is_some());
        let entries = fuels.iter().filter(|_| is_named);
        let entries = entries.map(|(fuel, entry)| (fuel.unwrap_or(NO_FUEL), entry));
        self.by_name(["By fuel", "Fuel"], &FUEL, entries)
    }

    /// The cost of the whole run by kind, with cash apart from penalties.
    fn statement(&self) -> Table {
        let (total, lines) = (self.whole.total(), self.lines());
        let rows = lines.iter().map(|line| {
            vec![line.label.to_owned(), fixed((line.of)(&total), self.money_decimals())]
        });
        let header = vec!["Kind".into(), format!("Cost ({})", self.heading.money)];
        Table {
            marked: lines.iter().position(|line| line.is_sum),
            note: self.statement_note(),
            ..table("Costs by kind", header, rows.collect())
        }
    }

    pub(super) fn statement_note(&self) -> String {
        let earns = self.lines().iter().any(|line| (line.of)(&self.whole.total()) < 0.0);
        let has_penalties = self.lines().iter().any(|line| line.key == Item::Total.key());
        let notes = [
            (earns, "What is earned is below 0."),
            (has_penalties, "Penalties steer the dispatch; nobody is paid them."),
        ];
        notes.iter().filter(|note| note.0).map(|note| note.1).collect::<Vec<_>>().join(" ")
    }

    fn period_table(&self) -> Result<Table, Error> {
        let (lines, money, mut rows) = (self.lines(), &self.heading.money, Vec::new());
        let mut add = |period: &Period| {
            let total = period.total();
            let costs = lines.iter().map(|line| text((line.of)(&total), self.money_decimals()));
            let heat = [text(period.heat_delivered_mwh, 1), text(self.heat_cost(period), 2)];
            let heat = heat.into_iter().filter(|_| self.has_heat());
            rows.push([period.label.clone()].into_iter().chain(costs).chain(heat).collect());
            Ok::<_, Error>(())
        };
        self.ledger.scan(self.by, &mut add)?;
        add(&self.whole)?;
        let heat = ["Heat delivered (MWh)".into(), format!("Cost of heat ({money} per MWh)")];
        let header = (["Period".into()].into_iter())
            .chain(lines.iter().map(|line| format!("{} ({money})", line.label)))
            .chain(heat.into_iter().filter(|_| self.has_heat()));
        Ok(table(&format!("By {}", self.by.name()), header.collect(), rows))
    }

    /// Of these units, by their places.
    pub(in crate::report) fn starts_table(&self, units: &[usize]) -> Table {
        let entries =
            units.iter().map(|&u| (&*self.ledger.accounts[u].name, &self.whole.entries[u]));
        let items = [Item::Starts, Item::Start, Item::HoursOn, Item::FullLoadHours];
        self.by_name(["Starts of each unit", "Unit"], &items, entries)
    }

    /// For the page of the run.
    pub(in crate::report) fn page_tables(&self) -> Result<Vec<Table>, Error> {
        let mut tables = vec![self.statement(), self.fuel_table()];
        if self.rows.len() <= MOST_PAGE_ROWS {
            tables.push(self.by_unit("By unit", &[&CASH[..], &PENALTIES, &[Item::Total]].concat()));
        }
        if (2..=MOST_PAGE_ROWS).contains(&self.periods) {
            tables.push(self.period_table()?);
        }
        Ok(tables)
    }

    /// For the terminal.
    pub fn to_text(&self, with_periods: bool) -> Result<String, Error> {
        use Item::*;
        let output = [PowerMwh, HeatMwh, FuelMwh, Co2T, Starts, HoursOn, FullLoadHours, Total];
        let mut tables = vec![self.by_unit("By unit", &output), self.fuel_table()];
        tables.extend(with_periods.then(|| self.period_table()).transpose()?);
        tables.push(Table { marked: None, ..self.statement() });
        let mut parts = vec![format!("{}: {}", self.heading.name, self.heading.period)];
        let shown = tables.iter().filter(|table| !table.rows.is_empty());
        parts.extend(shown.map(|own| format!("{}\n\n{}", own.title, terminal::of_table(own))));
        if self.has_heat() {
            let (cost, method) = (self.heat_cost(&self.whole), self.heat_cost_method());
            let figure = format!("{} {} per MWh: ", fixed(cost, 2), self.heading.money);
            parts.push(format!(
                "The cost of heat is {}{method}. {} MWh were delivered.",
                if cost.is_nan() { "" } else { &figure },
                fixed(self.whole.heat_delivered_mwh, 1),
            ));
        }
        Ok(parts.join("\n\n"))
    }
}
