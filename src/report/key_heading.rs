//! The keys of a sweep as the name of an axis or a column.

use crate::studies::sweep::{Vary, parts};

const UNITS: [(&str, &str); 9] = [
    ("_mw_per_h", "MW/h"),
    ("_mwh", "MWh"),
    ("_mw", "MW"),
    ("_kg_s", "kg/s"),
    ("_w_per_m_k", "W/(m·K)"),
    ("_h", "h"),
    ("_c", "°C"),
    ("_m", "m"),
    ("cooling_k", "K"),
];

/// "Battery EES capacity (MWh)" for `battery.EES.capacity_mwh`.
pub(super) fn heading(vary: &Vary) -> String {
    let words = |key: &String| {
        let found = UNITS.iter().find(|(suffix, _)| key.ends_with(suffix));
        let price = if key.ends_with("co2_price") {
            "currency units per t"
        } else {
            "currency units per MWh"
        };
        let is_price = ["price", "cost.p", "cost.h"].iter().any(|ending| key.ends_with(ending));
        let unit = found.map(|(_, unit)| *unit).or(is_price.then_some(price));
        let stem = found.and_then(|(suffix, _)| key.strip_suffix(&suffix[suffix.find('_')?..]));
        let mut parts = parts(stem.unwrap_or(key));
        if parts.ends_with(&["investment", "size"]) {
            parts.remove(parts.len() - 2);
        }
        let named = parts.iter().enumerate().map(|(place, part)| match place {
            1 if parts.len() > 2 => (*part).to_owned(),
            _ => part.replace('_', " "),
        });
        named.chain(unit.map(|unit| format!("({unit})"))).collect::<Vec<_>>()
    };
    let keys: Vec<Vec<String>> = vary.keys.iter().map(words).collect();
    // Words that all the keys end in are written once.
    let shortest = keys.iter().map(Vec::len).min().unwrap_or(0);
    let is_shared = |back: &usize| {
        keys.iter().all(|key| key[key.len() - back] == keys[0][keys[0].len() - back])
    };
    let shared = (1..shortest).take_while(is_shared).count();
    let own = keys.iter().enumerate().map(|(place, key)| {
        let from = usize::from(place > 0 && key[0] == keys[0][0] && key.len() > shared + 1);
        key[from..key.len() - shared].join(" ")
    });
    let ending = keys.first().map_or(&[][..], |key| &key[key.len() - shared..]);
    let text = [&[own.collect::<Vec<_>>().join(" and ")], ending].concat().join(" ");
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_become_headings_with_units() {
        let of = |keys: &[&str]| {
            heading(&Vary {
                keys: keys.iter().map(|&key| key.into()).collect(),
                values: Vec::new(),
            })
        };
        assert_eq!(of(&["battery.big_one.capacity_mwh"]), "Battery big_one capacity (MWh)");
        assert_eq!(
            of(&["electric_boiler.A.max_mw", "electric_boiler.\"B.1\".max_mw"]),
            "Electric boiler A and B.1 max (MW)"
        );
        assert_eq!(of(&["dispatch.co2_price"]), "Dispatch co2 price (currency units per t)");
        assert_eq!(of(&["dispatch.strategy"]), "Dispatch strategy");
    }
}
