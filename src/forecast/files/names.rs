//! What a column's name says about its content.

use crate::io::series::Unit;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Quantity {
    Power,
    Speed,
    /// The wind's component towards the east.
    U,
    /// The wind's component towards the north.
    V,
    Direction,
    Temperature,
    Pressure,
    Humidity,
}

impl Quantity {
    pub fn all() -> impl Iterator<Item = Self> {
        NAMES.iter().map(|entry| entry.0)
    }
}

/// Names without their separators, height and unit.
const NAMES: [(Quantity, &str); 8] = [
    (
        Quantity::Power,
        "power windpower activepower actualpower actual output generation production targetvar \
         功率 实际功率",
    ),
    (Quantity::Speed, "speed windspeed ws wspd wind 风速"),
    (Quantity::U, "u uwind windu ucomponentofwind"),
    (Quantity::V, "v vwind windv vcomponentofwind"),
    (Quantity::Direction, "direction winddirection winddir dir wd wdir 风向"),
    (Quantity::Temperature, "temperature airtemperature temp t2m 温度 气温"),
    (Quantity::Pressure, "pressure airpressure surfacepressure pres sp 气压"),
    (Quantity::Humidity, "humidity relativehumidity rh 湿度"),
];

const UNITS: &str = "w kw mw gw kwh mwh gwh pu m s ms mps km h kmh kph mph kn kt kts knot knots \
                     deg degrees c degc k f pa hpa kpa mbar pct percent";

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Meaning {
    pub quantity: Quantity,
    pub height_m: Option<u32>,
}

/// Reads names such as `u100`, `Wind Speed (m/s)`, `wind_speed_80m` and `power_kw`. Any further
/// word, as in `measured_speed`, makes it another thing.
pub(super) fn meaning(header: &str) -> Option<Meaning> {
    let mut words = words(header.split(['(', '[', '（']).next().unwrap_or(header));
    let named = |words: &[String]| {
        let name = words.concat();
        let entry = NAMES.iter().find(|(_, names)| is_in(names, &name));
        entry.map(|(quantity, _)| *quantity)
    };
    let mut height_m = None;
    loop {
        if let Some(mut quantity) = named(&words) {
            // "Wind" alone is a speed in a weather file, but "Wind [MW]" is what the farm gave.
            if quantity == Quantity::Speed && Unit::in_header(header).is_some() {
                quantity = Quantity::Power;
            }
            return Some(Meaning { quantity, height_m });
        }
        let last = words.pop()?;
        match last.parse() {
            Ok(height) if height_m.is_none() => height_m = Some(height),
            _ if is_in(UNITS, &last) => {}
            _ => return None,
        }
    }
}

/// What turns a speed in the unit that the name gives into m/s.
pub(super) fn to_m_s(header: &str) -> f64 {
    let words = words(header);
    let has = |units: &str| words.iter().any(|word| is_in(units, word));
    if has("km kmh kph") {
        1.0 / 3.6
    } else if has("mph") {
        0.44704
    } else if has("kn kt kts knot knots") {
        1852.0 / 3600.0
    } else {
        1.0
    }
}

fn is_in(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|entry| entry == word)
}

/// Runs of letters and runs of digits, in lower case.
fn words(text: &str) -> Vec<String> {
    let letters: Vec<char> = text.to_lowercase().chars().collect();
    letters
        .chunk_by(|a, b| {
            (a.is_alphabetic() && b.is_alphabetic()) || (a.is_ascii_digit() && b.is_ascii_digit())
        })
        .filter(|run| run[0].is_alphanumeric())
        .map(|run| run.iter().collect())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::Quantity::*;
    use super::*;

    #[test]
    fn usual_names_are_known_and_near_misses_are_not() {
        for (header, quantity, height_m) in [
            ("speed", Speed, None),
            ("Wind Speed (m/s)", Speed, None),
            ("wind_speed_80m (km/h)", Speed, Some(80)),
            ("WindSpeed_m_s", Speed, None),
            ("U100", U, Some(100)),
            ("v10", V, Some(10)),
            ("power_kw", Power, None),
            ("Wind [MW]", Power, None),
            ("generation_mwh", Power, None),
            ("t2m", Temperature, None),
            ("relative_humidity_2m [%]", Humidity, Some(2)),
            ("风向", Direction, None),
        ] {
            let expected = Some(Meaning { quantity, height_m });
            assert_eq!(meaning(header), expected, "{header}");
        }
        for header in ["measured_speed", "operator_forecast_kw", "power_forecast", "time", ""] {
            assert_eq!(meaning(header), None, "{header}");
        }
    }

    #[test]
    fn speed_units_are_read_from_the_name() {
        assert!((36.0 * to_m_s("wind_speed_80m (km/h)") - 10.0).abs() < 1e-12);
        assert_eq!(to_m_s("speed (m/s)"), 1.0);
    }
}
