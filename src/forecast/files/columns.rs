//! Chooses the columns to learn from: those that flags name, else those with usual names.

use super::names::{Quantity, meaning};
use super::{ColumnFlags, Source};
use crate::Error;
use crate::forecast::weather::Element;

/// Of several heights, the one nearest to this is taken.
const HUB_HEIGHT_M: u32 = 100;

/// Where an element's values come from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Column(usize),
    Components { u: usize, v: usize },
}

impl Origin {
    fn columns(self) -> Vec<usize> {
        match self {
            Self::Column(column) => vec![column],
            Self::Components { u, v } => vec![u, v],
        }
    }

    fn name(self, source: Source) -> String {
        let quoted = |column| format!("\"{}\"", source.header(column));
        let names: Vec<String> = self.columns().into_iter().map(quoted).collect();
        names.join(" and ")
    }
}

pub(super) struct Columns {
    pub speed: Origin,
    pub others: Vec<(Element, Origin)>,
}

impl Columns {
    /// In the file's order.
    pub fn all(&self) -> std::collections::BTreeSet<usize> {
        let origins = self.others.iter().map(|other| other.1).chain([self.speed]);
        origins.flat_map(Origin::columns).collect()
    }
}

/// A candidate for an element, with the height in metres that its name gives.
type Offer = (Option<u32>, Origin);

impl ColumnFlags {
    pub(super) fn power(&self, history: Source) -> Result<usize, Error> {
        match self.columns(history, Quantity::Power, true)?[..] {
            // A number in the name is a turbine or a farm, not a height.
            [(_, column)] => Ok(column),
            [(_, a), (_, b), ..] => Err(self.ambiguous(history, Quantity::Power, a, b)),
            [] => Err(lacks(history, "power", "--power-column")),
        }
    }

    /// The elements that both files have, at the same heights.
    pub(super) fn weather(
        &self,
        past: Source,
        ahead: Option<Source>,
        warnings: &mut Vec<String>,
    ) -> Result<(Columns, Option<Columns>), Error> {
        let other = ahead.unwrap_or(past);
        let offers = |quantity| -> Result<_, Error> {
            let in_past = self.offers(past, quantity, true)?;
            Ok((in_past, self.offers(other, quantity, false)?))
        };
        let (before, now) = offers(Quantity::Speed)?;
        let flags = "--speed-column, or --u-column and --v-column";
        let speeds = pairs(&before, &now);
        let speed = match (speeds.first(), before.first(), now.first()) {
            (Some(&speed), ..) => speed,
            (None, None, _) => return Err(lacks(past, "wind speed", flags)),
            (None, _, None) => return Err(lacks(other, "wind speed", flags)),
            (None, Some(before), Some(now)) => {
                return Err(other.error(format_args!(
                    "its wind ({}) is for another height than the history's ({})",
                    now.1.name(other),
                    before.1.name(past)
                )));
            }
        };
        let mut chosen = Vec::from_iter(speeds.get(1).map(|&pair| (Element::SecondSpeed, pair)));
        for (quantity, element) in [
            (Quantity::Direction, Element::Direction),
            (Quantity::Temperature, Element::Temperature),
            (Quantity::Pressure, Element::Pressure),
            (Quantity::Humidity, Element::Humidity),
        ] {
            let (before, now) = offers(quantity)?;
            match (pairs(&before, &now).first(), before.first()) {
                (Some(&pair), _) => chosen.push((element, pair)),
                (None, Some(unused)) => warnings.push(other.say(format_args!(
                    "nothing matches the history's {}, so the forecast does without",
                    unused.1.name(past)
                ))),
                (None, None) => {}
            }
        }
        let side = |side: usize| Columns {
            speed: speed[side],
            others: chosen.iter().map(|(e, pair)| (*e, pair[side])).collect(),
        };
        Ok((side(0), ahead.map(|_| side(1))))
    }

    /// Best first, one for each height.
    fn offers(
        &self,
        source: Source,
        quantity: Quantity,
        is_history: bool,
    ) -> Result<Vec<Offer>, Error> {
        let is_wind = matches!(quantity, Quantity::Speed | Quantity::Direction);
        let mut offers = Vec::new();
        let plain = self.columns(source, quantity, is_history)?;
        for (n, &(height, column)) in plain.iter().enumerate() {
            if let Some(&(_, twin)) = plain[..n].iter().find(|other| other.0 == height) {
                return Err(self.ambiguous(source, quantity, twin, column));
            }
            offers.push((height, Origin::Column(column)));
        }
        let named = |quantity| self.named(source, quantity).is_some();
        if is_wind && !named(quantity) {
            let mut components = Vec::new();
            let norths = self.columns(source, Quantity::V, is_history)?;
            for (height, u) in self.columns(source, Quantity::U, is_history)? {
                let north = norths.iter().find(|v| v.0 == height || named(Quantity::V));
                components.extend(north.map(|&(_, v)| (height, Origin::Components { u, v })));
            }
            if named(Quantity::U) {
                offers.clear();
            }
            components.retain(|pair| offers.iter().all(|offer| offer.0 != pair.0));
            offers.extend(components);
        }
        offers.sort_by_key(|(height, _)| height.map(|height| height.abs_diff(HUB_HEIGHT_M)));
        Ok(offers)
    }

    /// A flag must name a column of the history; the weather file may use a usual name instead.
    fn columns(
        &self,
        source: Source,
        quantity: Quantity,
        is_history: bool,
    ) -> Result<Vec<(Option<u32>, usize)>, Error> {
        let named = match self.flag(quantity).1 {
            Some(name) if is_history => Some(source.table.column(name)?),
            _ => self.named(source, quantity),
        };
        if let Some(column) = named {
            if let Some(rival) = self.rival(source, quantity, column) {
                return Err(source.error(format_args!(
                    "{} and {} both name \"{}\"",
                    self.flag(quantity).0,
                    self.flag(rival).0,
                    source.header(column)
                )));
            }
            let height = meaning(source.header(column)).and_then(|meaning| meaning.height_m);
            return Ok(vec![(height, column)]);
        }
        Ok((source.table.headers().iter().enumerate())
            .filter_map(|(column, header)| Some((meaning(header)?, column)))
            .filter(|(meaning, _)| meaning.quantity == quantity)
            // Otherwise power in a column called "wind" would also be the speed that predicts it.
            .filter(|&(_, column)| self.rival(source, quantity, column).is_none())
            .map(|(meaning, column)| (meaning.height_m, column))
            .collect())
    }

    fn ambiguous(&self, source: Source, quantity: Quantity, a: usize, b: usize) -> Error {
        source.error(format_args!(
            "\"{}\" and \"{}\" could be the same thing; choose with {}",
            source.header(a),
            source.header(b),
            self.flag(quantity).0
        ))
    }
}

/// The history's offers with the weather file's of the same height, best first. A name with no
/// height matches any, if nothing else does.
fn pairs(before: &[Offer], now: &[Offer]) -> Vec<[Origin; 2]> {
    let same: Vec<[Origin; 2]> =
        (before.iter()).filter_map(|a| Some([a.1, now.iter().find(|b| b.0 == a.0)?.1])).collect();
    match (before.first(), now.first()) {
        (Some(a), Some(b)) if same.is_empty() && (a.0.is_none() || b.0.is_none()) => {
            vec![[a.1, b.1]]
        }
        _ => same,
    }
}

fn lacks(source: Source, what: &str, flags: &str) -> Error {
    source.error(format_args!(
        "no column is named like {what}; name one with {flags}. The columns are: {}",
        source.table.headers().join(", ")
    ))
}
