//! Where a file states a column's unit: over it, in a column beside it, or in a note.

use super::error::{ReadError, quoted};
use super::names::{plain, words};
use super::number::{is_missing, is_number};
use super::table::Table;
use super::unit::{Unit, is_known};

const UNIT_NAMES: &str = "unit units uom einheit maßeinheit enhed enhet yksikkö unité unidad unità eenheid jednostka 单位";
const CENTS: &str = "ct cts cent cents centimes eurocent eurocents ¢ c€ €c €ct öre øre ore pence snt rp rappen gr 分";
const THOUSANDS: &str = "keur k€ teur t€ kusd k$ tkr kkr ksek kdkk knok";
/// What fuel is sold by, in amounts whose energy only the user knows.
const AMOUNTS: &str = "m3 m³ nm3 nm³ sm3 l litre liter gal bbl kg t ton tonne therm";

/// What the first place that states a unit gives, as `read` finds units in a text. Notes that are
/// not about one column may give several.
pub(super) fn stated<T: PartialEq>(
    table: &Table,
    col: usize,
    read: impl Fn(&str) -> Vec<T>,
) -> Result<Vec<T>, ReadError> {
    let over =
        table.labels(col).iter().rev().map(|label| read(label)).find(|units| !units.is_empty());
    if let Some(units) = over {
        return Ok(units);
    }
    if let Some(own) = unit_column(table, col) {
        let rows = || (0..table.len()).filter(|&row| !is_missing(table.cell(row, own)));
        let first = rows().next().map_or("", |row| table.cell(row, own));
        let units = read(first);
        let differs =
            |&row: &usize| table.cell(row, own) != first && read(table.cell(row, own)) != units;
        return match rows().find(differs) {
            Some(row) => {
                let cause =
                    format!("is not {}, as above; a column must keep one unit", quoted(first));
                Err(table.cell_error(row, own, &cause))
            }
            None => Ok(units),
        };
    }
    let (mut named, mut general) = (Vec::new(), Vec::new());
    let names: Vec<Vec<String>> = table.headers().iter().map(|name| words(name)).collect();
    let mentions = |text: &[String], col: usize| {
        !names[col].is_empty() && text.windows(names[col].len()).any(|words| words == names[col])
    };
    for line in table.notes() {
        // In "Load; hourly mean; MW" the name holds for the clauses after it.
        let (mut is_own, mut is_other) = (false, false);
        let clauses: Vec<&str> = line.split([';', ',', ':', '=']).map(str::trim).collect();
        for (at, clause) in clauses.iter().enumerate() {
            let text = words(clause);
            let has_values = |&other: &usize| table.len() > 0 && is_number(table.cell(0, other));
            if mentions(&text, col)
                || (0..names.len()).filter(has_values).any(|other| mentions(&text, other))
            {
                (is_own, is_other) = (mentions(&text, col), !mentions(&text, col));
            }
            // "Capacity (kW): 2000" and "Capacity; 2000; kW" are ratings.
            let is_figure = |at: usize| clauses.get(at).is_some_and(|text| is_number(text));
            if is_other || is_figure(at + 1) || text.len() == 1 && is_figure(at.wrapping_sub(1)) {
                continue;
            }
            let is_rating = clause.split(' ').count() == 2 && clause.split(' ').any(is_number);
            (if is_own { &mut named } else { &mut general }).extend(if is_rating {
                Vec::new()
            } else {
                read(clause)
            });
        }
    }
    Ok(if named.is_empty() { general } else { named })
}

/// The column of units that follows `col`, or else the one before it, or else the only one.
fn unit_column(table: &Table, col: usize) -> Option<usize> {
    let holds_units = |&other: &usize| {
        let is_named = words(&table.headers()[other])
            .iter()
            .any(|word| UNIT_NAMES.split(' ').any(|name| name == word));
        let is_unit = |text: &str| {
            !is_number(text)
                && !is_missing(text)
                && (text.len() > 1 || is_named)
                && (is_known(text) || Unit::named(text).is_some() || !price_units(text).is_empty())
        };
        let is_of_energy =
            |text: &str| is_named || Unit::named(text).is_some() || text.contains('/');
        other != col
            && table.len() > 0
            && is_unit(table.cell(0, other))
            && is_of_energy(table.cell(0, other))
    };
    let all: Vec<usize> = (0..table.headers().len()).filter(holds_units).collect();
    let beside = [col + 1, col.wrapping_sub(1)].into_iter().find(|other| all.contains(other));
    beside.or(all.first().copied().filter(|_| all.len() == 1))
}

/// A price's unit.
#[derive(Debug, PartialEq)]
pub(super) struct PriceUnit {
    /// Cents are 0.01.
    pub money: f64,
    /// What it is the price of; nothing if the text does not say.
    pub per: String,
}

/// The unit of a price in a text such as "Price (ct/kWh)" or "price_eur_per_mwh", if it has one.
pub(super) fn price_units(text: &str) -> Vec<PriceUnit> {
    let mut text = plain(text)
        .to_lowercase()
        .replace("千瓦时", " kwh ")
        .replace('度', " kwh ")
        .replace("分/", " 分 /");
    for per in [" per ", "_per_", " pro ", " je ", " par ", " pr. "] {
        text = text.replace(per, "/");
    }
    let text = text.replace('/', " / ");
    let words: Vec<&str> = text
        .split(|c: char| !c.is_alphanumeric() && !"/€$¢³".contains(c))
        .filter(|word| !word.is_empty())
        .collect();
    let is_in = |list: &str, word: &str| list.split(' ').any(|known| known == word);
    let energy = |word: &str| Unit::named(word).filter(|unit| unit.is_energy);
    let is_basis = |&at: &usize| {
        energy(words[at]).is_some() || at > 0 && words[at - 1] == "/" && is_in(AMOUNTS, words[at])
    };
    let basis = (0..words.len()).rev().find(is_basis);
    let before = &words[..basis.unwrap_or(words.len())];
    let is_cents =
        before.iter().any(|word| is_in(CENTS, word) && (basis.is_some() || word.len() > 3))
            || basis.is_some() && matches!(before, [.., "c" | "p", "/"]);
    let is_thousands = before.iter().any(|word| is_in(THOUSANDS, word));
    let money = if is_cents {
        0.01
    } else if is_thousands {
        1e3
    } else {
        1.0
    };
    let per = basis.map_or("", |at| energy(words[at]).map_or(words[at], |unit| unit.name));
    Vec::from_iter((basis.is_some() || money != 1.0).then(|| PriceUnit { money, per: per.into() }))
}
