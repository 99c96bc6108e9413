//! The accounts as a workbook for people. It leaves out the columns that the plant does not have.

use std::fs::File;

use super::books::{Accounts, FUEL, NO_FUEL};
use super::entry::{Entry, Item};
use super::period::Period;
use crate::report::sheet::Cell::{Number, Text};
use crate::report::sheet::{Book, Cell, Column, Content, Sheet, Written, check_size};
use crate::report::technology::known;

/// Of the summary's first column, and of its notes, in characters.
const LABEL_WIDTH: usize = 34;
const NOTE_WIDTH: usize = 80;
/// A period's figures beside its costs.
const AMOUNTS: [Item; 5] =
    [Item::FuelMwh, Item::Co2T, Item::BoughtMwh, Item::SoldMwh, Item::Starts];

pub(super) fn write(accounts: &Accounts, file: &File) -> Written {
    check_size(accounts.periods * accounts.rows.len() + 2, 0)?;
    let (mut book, by, whole) = (Book::default(), accounts.by.name(), &accounts.whole);
    let names =
        accounts.entries(whole).flat_map(|(own, _)| [&own.name].into_iter().chain(&own.fuel));
    let width = names.map(|name| name.chars().count() + 2).fold(NO_FUEL.len() + 1, usize::max);
    let items: Vec<Item> = accounts.items().collect();
    let columns = |words: &[&str], items: &[Item]| -> Vec<Column> {
        let words = words.iter().map(|&word| Column::new(word.to_lowercase(), word, Content::Text));
        words.chain(items.iter().map(|&item| column(accounts, item))).collect()
    };
    let summary = summary(accounts, &mut book)?;
    let mut periods = book.sheet(&format!("By {by}"), &period_columns(accounts), 1, width)?;
    let mut units = book.sheet("Units", &columns(&["Unit", "Kind", "Fuel"], &items), 1, width)?;
    let mut fuels = book.sheet("Fuels", &columns(&["Fuel"], &FUEL), 1, width)?;
    let by_unit = columns(&["Period", "Unit", "Kind", "Fuel"], &items);
    let mut unit_periods = book.sheet(&format!("Units by {by}"), &by_unit, 2, width)?;
    let by_fuel = columns(&["Period", "Fuel"], &FUEL);
    let mut fuel_periods = book.sheet(&format!("Fuels by {by}"), &by_fuel, 2, width)?;

    let add_units = |sheet: &mut Sheet, period: &Period, first: &[&str]| {
        accounts.entries(period).try_for_each(|(account, entry)| {
            let kind = known(&account.kind).map_or(&*account.kind, |found| found.noun);
            let words = [&account.name, kind, account.fuel.as_deref().unwrap_or_default()];
            sheet.row(&cells(&[first, &words].concat(), entry, &items))
        })
    };
    let add_fuels = |sheet: &mut Sheet, period: &Period, first: &[&str]| {
        accounts.fuels(period).iter().try_for_each(|(fuel, entry)| {
            sheet.row(&cells(&[first, &[fuel.unwrap_or(NO_FUEL)]].concat(), entry, &FUEL))
        })
    };
    accounts.ledger.scan(accounts.by, |period| {
        periods.row(&period_cells(accounts, period))?;
        add_units(&mut unit_periods, period, &[&period.label])?;
        add_fuels(&mut fuel_periods, period, &[&period.label])
    })?;
    add_units(&mut units, whole, &[])?;
    add_fuels(&mut fuels, whole, &[])?;

    let (total, all_fuels) = (whole.total(), accounts.fuels(whole));
    let fuel_total = Entry::sum(all_fuels.iter().map(|(_, entry)| entry));
    periods.total(&period_cells(accounts, whole))?;
    units.total(&cells(&["Total", "", ""], &total, &items))?;
    unit_periods.total(&cells(&["Total", "", "", ""], &total, &items))?;
    fuels.total(&cells(&["Total"], &fuel_total, &FUEL))?;
    fuel_periods.total(&cells(&["Total", ""], &fuel_total, &FUEL))?;

    let has_fuels = all_fuels.iter().any(|(fuel, _)| fuel.is_some());
    let by_fuel = [fuels, fuel_periods].into_iter().filter(|_| has_fuels);
    let sheets = [summary, periods, units, unit_periods].into_iter().chain(by_fuel);
    sheets.for_each(|sheet| book.add(sheet));
    book.finish(file)
}

fn column(accounts: &Accounts, item: Item) -> Column {
    let content = Content::Decimals(accounts.decimals(item));
    Column::new(item.key(), item.heading(&accounts.heading.money), content)
}

fn cells<'a>(words: &[&'a str], entry: &Entry, items: &[Item]) -> Vec<Cell<'a>> {
    let words = words.iter().map(|word| Text(word));
    words.chain(items.iter().map(|&item| Number(entry[item]))).collect()
}

fn amounts(accounts: &Accounts) -> impl Iterator<Item = Item> {
    accounts.items().filter(|item| AMOUNTS.contains(item))
}

/// Label, unit, decimals and value; none without heat.
fn heat(accounts: &Accounts, period: &Period) -> Vec<(&'static str, String, usize, f64)> {
    let per_mwh = format!("{} per MWh", accounts.heading.money);
    let figures = [
        ("Heat made", "MWh".into(), 1, period.heat_made_mwh),
        ("Heat delivered", "MWh".into(), 1, period.heat_delivered_mwh),
        ("Cost of heat", per_mwh, 2, accounts.heat_cost(period)),
    ];
    figures.into_iter().filter(|_| accounts.has_heat()).collect()
}

fn period_columns(accounts: &Accounts) -> Vec<Column> {
    let number = |label, unit: &str, decimals| {
        Column::new("", format!("{label} ({unit})"), Content::Decimals(decimals))
    };
    let mut columns =
        vec![Column::new("period", "Period", Content::Text), number("Length", "h", 0)];
    let (money, decimals) = (&accounts.heading.money, accounts.money_decimals());
    columns.extend(accounts.lines().iter().map(|line| number(line.label, money, decimals)));
    let heat = heat(accounts, &accounts.whole).into_iter();
    columns.extend(heat.map(|(label, unit, decimals, _)| number(label, &unit, decimals)));
    columns.extend(amounts(accounts).map(|item| column(accounts, item)));
    columns
}

fn period_cells<'a>(accounts: &Accounts, period: &'a Period) -> Vec<Cell<'a>> {
    let (total, mut cells) = (period.total(), vec![Text(&period.label), Number(period.hours)]);
    cells.extend(accounts.lines().iter().map(|line| Number((line.of)(&total))));
    cells.extend(heat(accounts, period).into_iter().map(|(.., value)| Number(value)));
    cells.extend(amounts(accounts).map(|item| Number(total[item])));
    cells
}

fn summary(accounts: &Accounts, book: &mut Book) -> Written<Sheet> {
    let (heading, total) = (&accounts.heading, accounts.whole.total());
    let columns = [
        Column::new("", &heading.name, Content::Text),
        Column::new("", "Whole run", Content::Decimals(accounts.money_decimals())),
        Column::new("", "Unit", Content::Text),
    ];
    let mut sheet = book.sheet("Summary", &columns, 1, LABEL_WIDTH)?;
    for line in accounts.lines() {
        let cells = [Text(line.label), Number((line.of)(&total)), Text(&heading.money)];
        if line.is_sum { sheet.total(&cells) } else { sheet.row(&cells) }?;
    }
    sheet.row(&[])?;
    let others = amounts(accounts);
    let others =
        others.map(|item| (item.label(), item.unit().into(), item.decimals(), total[item]));
    for (label, unit, decimals, value) in heat(accounts, &accounts.whole).into_iter().chain(others)
    {
        sheet.set_decimals(1, decimals);
        sheet.row(&[Text(label), Number(value), Text(&unit)])?;
    }
    sheet.row(&[])?;
    let method = format!("The cost of heat is {}.", accounts.heat_cost_method());
    let notes = [format!("{}.", heading.period), accounts.statement_note()].into_iter();
    let notes = (notes.chain(accounts.has_heat().then_some(method)))
        .chain(accounts.warnings().into_iter().map(|warning| format!("Warning: {warning}.")))
        .chain([format!(
            "Made by windheat {} from {}.",
            env!("CARGO_PKG_VERSION"),
            heading.source
        )]);
    notes.filter(|note| !note.is_empty()).try_for_each(|note| sheet.note(&note, NOTE_WIDTH))?;
    Ok(sheet)
}
