//! Units of power and energy, and how headers state them.

use super::names::plain;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Unit {
    pub name: &'static str,
    /// How many of it make a MW or, for energy, a MWh.
    per_mega: f64,
    pub is_energy: bool,
}

const fn unit(name: &'static str, per_mega: f64, is_energy: bool) -> Unit {
    Unit { name, per_mega, is_energy }
}

pub(super) const MW: Unit = unit("MW", 1.0, false);

/// The calorie is the International Table one, 4.1868 J, as in heat metering.
const UNITS: [Unit; 17] = [
    unit("W", 1e6, false),
    unit("kW", 1e3, false),
    MW,
    unit("GW", 1e-3, false),
    unit("Wh", 1e6, true),
    unit("kWh", 1e3, true),
    unit("MWh", 1.0, true),
    unit("GWh", 1e-3, true),
    unit("MJ", 3600.0, true),
    unit("GJ", 3.6, true),
    unit("TJ", 3.6e-3, true),
    unit("Gcal", 3.6 / 4.1868, true),
    unit("MJ/s", 1.0, false),
    unit("GJ/h", 3.6, false),
    unit("Gcal/h", 3.6 / 4.1868, false),
    unit("万kW", 0.1, false),
    unit("万kWh", 0.1, true),
];

const ALIASES: [(&str, &str); 8] = [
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
        let qualifiers = ["_th", "_el", "th", "el", "e"];
        let bare = qualifiers.iter().filter_map(|end| name.strip_suffix(end));
        std::iter::once(name.as_str()).chain(bare.filter(|bare| bare.len() > 1)).find_map(|name| {
            let alias = ALIASES.iter().find(|(alias, _)| *alias == name);
            let name = alias.map_or(name, |(_, unit)| unit);
            (UNITS.into_iter()).find(|unit| unit.name.eq_ignore_ascii_case(name))
        })
    }

    pub fn all_names() -> String {
        UNITS.map(|unit| unit.name).join(", ")
    }

    /// The unit that a header states in brackets or as its last word.
    pub fn in_header(header: &str) -> Option<Self> {
        let header = plain(header);
        let bracketed = (header.split(['(', '[']).skip(1))
            .filter_map(|rest| rest.split([')', ']']).next())
            .find_map(Self::named);
        bracketed.or_else(|| {
            let mut words = header.rsplit([' ', '_', ',']).filter(|w| !w.is_empty());
            let (last, before) = (words.next()?, words.next().unwrap_or(""));
            // "Turbine 500 kW" is a rating, and "output per kW" a ratio.
            let is_rating = header.contains(' ') && before.parse::<f64>().is_ok_and(|n| n >= 100.0);
            Self::named(last).filter(|_| !is_rating && !before.eq_ignore_ascii_case("per"))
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

/// Whether a cell could stand in a row of units below the header.
pub(super) fn looks_like_unit(text: &str) -> bool {
    const SYMBOLS: &str = "m mm km m2 m3 m² m³ s min h d a kg t l k c °c ℃ °f ° deg degc degrees % \
        pa hpa kpa mpa bar mbar j kj v kv mva mvar pu p.u. 1 eur € usd $ gbp £ dkk sek nok chf cny \
        rmb ¥ 元 ct utc cet cest local unit units einheit 单位 yyyy dd hh ss";
    let text = plain(text).to_lowercase();
    let is_bracketed = text.starts_with(['[', '(']) && text.ends_with([']', ')']);
    let mut parts = (text.split(['/', '·', '*', '(', ')', ' ', '-', ':']))
        .filter(|part| !part.is_empty() && *part != "in");
    is_bracketed
        || text.contains("yyyy")
        || parts.all(|part| Unit::named(part).is_some() || SYMBOLS.split(' ').any(|s| s == part))
}
