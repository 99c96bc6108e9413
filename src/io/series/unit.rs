//! Units of power and energy, and how headers state them.

use super::names::plain;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Unit {
    pub name: &'static str,
    /// How many of it make a MW or, for energy, a MWh.
    pub(super) per_mega: f64,
    pub is_energy: bool,
}

const fn unit(name: &'static str, per_mega: f64, is_energy: bool) -> Unit {
    Unit { name, per_mega, is_energy }
}

pub(super) const MW: Unit = unit("MW", 1.0, false);

const GJ_PER_MMBTU: f64 = 1.055_055_852_62;

/// The calorie is the International Table one, 4.1868 J, as in heat metering.
const UNITS: [Unit; 24] = [
    unit("W", 1e6, false),
    unit("kW", 1e3, false),
    MW,
    unit("GW", 1e-3, false),
    unit("Wh", 1e6, true),
    unit("kWh", 1e3, true),
    unit("MWh", 1.0, true),
    unit("GWh", 1e-3, true),
    unit("TWh", 1e-6, true),
    unit("kJ", 3.6e6, true),
    unit("MJ", 3600.0, true),
    unit("GJ", 3.6, true),
    unit("TJ", 3.6e-3, true),
    unit("Gcal", 3.6 / 4.1868, true),
    unit("MJ/s", 1.0, false),
    unit("MMBtu", 3.6 / GJ_PER_MMBTU, true),
    unit("MMBtu/h", 3.6 / GJ_PER_MMBTU, false),
    unit("Btu/h", 3.6e6 / GJ_PER_MMBTU, false),
    unit("kJ/h", 3.6e6, false),
    unit("MJ/h", 3600.0, false),
    unit("GJ/h", 3.6, false),
    unit("Gcal/h", 3.6 / 4.1868, false),
    unit("万kW", 0.1, false),
    unit("万kWh", 0.1, true),
];

/// Names as they are spelt out, with their letters.
const PREFIXES: [(&str, &str); 6] =
    [("kilo", "k"), ("mega", "M"), ("méga", "M"), ("giga", "G"), ("к", "k"), ("м", "M")];
const HOUR_WORDS: [&str; 10] =
    ["hour", "stunde", "heure", "hora", "ora", "uur", "tim", "tunti", "ч", "h"];

const ALIASES: [(&str, &str); 12] = [
    ("гкал", "Gcal"),
    ("гкал/ч", "Gcal/h"),
    ("гдж", "GJ"),
    ("kva", "kW"),
    ("千瓦", "kW"),
    ("兆瓦", "MW"),
    ("万千瓦", "万kW"),
    ("千瓦时", "kWh"),
    ("兆瓦时", "MWh"),
    ("万千瓦时", "万kWh"),
    ("kwh/h", "kW"),
    ("mwh/h", "MW"),
];

impl Unit {
    /// Letter case is ignored: nobody here means milliwatts.
    pub fn named(name: &str) -> Option<Self> {
        let name = plain(name).trim().to_lowercase();
        let qualifiers = ["_th", "_el", "th", "el", "e", "t", "ac"];
        let bare = qualifiers.iter().filter_map(|end| name.strip_suffix(end));
        std::iter::once(name.as_str()).chain(bare.filter(|bare| bare.len() > 1)).find_map(|name| {
            let alias = ALIASES.iter().find(|(alias, _)| *alias == name);
            let spelt = spelt_out(name);
            let name = alias.map(|(_, unit)| *unit).or(spelt.as_deref()).unwrap_or(name);
            (UNITS.into_iter()).find(|unit| unit.name.eq_ignore_ascii_case(name))
        })
    }

    pub fn all_names() -> String {
        UNITS.map(|unit| unit.name).join(", ")
    }

    /// The unit that a header states: in brackets, after a slash, or as one of its words.
    pub fn in_header(header: &str) -> Option<Self> {
        let header = plain(header);
        let bracketed = (header.split(['(', '[']).skip(1))
            .filter_map(|rest| rest.split([')', ']']).next())
            .find_map(Self::named);
        bracketed.or_else(|| Self::named(&header)).or_else(|| Self::all_in(&header).pop())
    }

    /// The units among the words of a text, but for those of a rating or a ratio.
    pub(super) fn all_in(text: &str) -> Vec<Self> {
        let text = plain(text).replace(" /", "/").replace("/ ", "/");
        let is_edge = |c: char| !c.is_alphanumeric() && !"/€$£¥¢%·.".contains(c);
        let words: Vec<&str> = text
            .split(is_edge)
            .map(|word| word.trim_matches('.'))
            .filter(|word| !word.is_empty())
            .collect();
        let found = words.iter().enumerate().filter_map(|(at, &word)| {
            let before = at.checked_sub(1).map_or("", |at| words[at]);
            let after = words.get(at + 1).copied().unwrap_or("");
            // "Turbine 500 kW" is a rating, and "output per kW" a ratio.
            let is_rating = text.contains(' ')
                && before.parse::<f64>().is_ok_and(|n| n >= 100.0 || !after.is_empty());
            let is_ratio = ["per", "pro", "je", "par"].contains(&&*before.to_lowercase());
            // A lone W is more often the west, unless it comes last or after "in".
            let is_letter = word.len() == 1 && !after.is_empty() && before != "in";
            let in_two = Self::named(&format!("{word}{after}"))
                .filter(|unit| unit.is_energy && after.len() != 1 || after == "h");
            in_two.or_else(|| Self::of_word(word)).filter(|_| !is_rating && !is_ratio && !is_letter)
        });
        found.collect()
    }

    /// "kW", "Leistung/kW", "kWh/15min", "LoadKW" and "功率万千瓦", but not "EUR/MWh" or "W/m2".
    fn of_word(word: &str) -> Option<Self> {
        let glued = || {
            let starts = word.char_indices().skip(1).map(|(at, _)| word.split_at(at));
            let mut ends = starts.filter(|(name, unit)| {
                let is_apart = |c: char| {
                    !c.is_ascii() && !c.is_lowercase() && !c.is_uppercase()
                        || c.is_lowercase() && unit.contains('W') && unit.len() > 1
                };
                name.ends_with(is_apart)
            });
            ends.find_map(|(_, unit)| Self::named(unit))
        };
        Self::named(word).or_else(|| match word.split_once('/') {
            Some((name, unit)) if !is_known(name) || name.len() == 1 => Self::named(unit),
            Some((unit, per))
                if ["d", "day", "a", "month"].contains(&per)
                    || per.starts_with(|c: char| c.is_ascii_digit()) =>
            {
                Self::named(unit).filter(|unit| unit.is_energy)
            }
            Some(_) => None,
            None => glued().filter(|_| word.len() < 60),
        })
    }

    /// The mean power of a row that lasts `length_s`.
    pub fn to_mw(self, value: f64, length_s: i64) -> f64 {
        let mega = value / self.per_mega;
        match self.is_energy {
            true => mega * (3600.0 / length_s as f64),
            false => mega,
        }
    }
}

/// "Kilowattstunden" and "кВт·ч" as "kWh". `name` is in lower case.
fn spelt_out(name: &str) -> Option<String> {
    let prefixed =
        PREFIXES.iter().find_map(|(long, short)| Some((*short, name.strip_prefix(long)?)));
    let (prefix, rest) = prefixed.unwrap_or(("", name));
    let rest = ["watt", "vatio", "вт"].into_iter().find_map(|watt| rest.strip_prefix(watt))?;
    match rest.trim_start_matches([' ', '-', '·', '*']) {
        "" | "s" | "ia" => Some(format!("{prefix}W")),
        rest => HOUR_WORDS
            .iter()
            .any(|hour| rest.trim_start_matches('i').starts_with(hour))
            .then(|| format!("{prefix}Wh")),
    }
}

/// Whether a cell is made of the symbols of units.
pub(super) fn is_known(text: &str) -> bool {
    const SYMBOLS: &str = "m mm km m2 m3 m² m³ s min h d a kg t l k c °c ℃ °f ° deg degc degrees grad % \
        pa hpa kpa mpa bar mbar j kj v kv mva mvar pu p.u. 1 eur euro € usd $ gbp £ dkk sek nok chf cny \
        pln czk kr rmb ¥ 元 ct cent öre øre utc cet cest local unit units einheit 单位 yyyy dd hh ss";
    let text = plain(text).to_lowercase();
    let mut parts = (text.split(['/', '·', '*', '(', ')', '[', ']', ' ', '-', ':']))
        .filter(|part| !part.is_empty() && *part != "in");
    parts.all(|part| Unit::named(part).is_some() || SYMBOLS.split(' ').any(|s| s == part))
}

/// Whether a cell could stand in a row of units below the header.
pub(super) fn looks_like_unit(text: &str) -> bool {
    let is_bracketed = plain(text).starts_with(['[', '(']) && plain(text).ends_with([']', ')']);
    is_bracketed || text.to_lowercase().contains("yyyy") || is_known(text)
}
