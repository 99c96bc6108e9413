//! pandas' periods, which Parquet holds as their numbers since 1970.

use arrow_array::{Int64Array, StringArray};
use arrow_schema::Field;

use crate::io::series::clock::{DAY_S, HOUR_S, civil_text};

/// When each period begins. One of an unknown frequency is text that is refused as a time.
pub(super) fn period_starts(numbers: &Int64Array, field: &Field) -> StringArray {
    let keys = field.extension_type_metadata().and_then(|text| serde_json::from_str(text).ok());
    let keys: serde_json::Value = keys.unwrap_or_default();
    let frequency = keys["freq"].as_str().unwrap_or_default();
    // Periods of "15min" are numbered by the minute.
    let unit = frequency.trim_start_matches(|c: char| c.is_ascii_digit());
    let (unit, anchor) = unit.split_once('-').unwrap_or((unit, ""));
    let place = |names: &str| names.split(' ').position(|name| name == anchor).map(|at| at as i64);
    // Quarters and years are named by the month, and weeks by the day, that they end in.
    let last_month = place("JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC").unwrap_or(11);
    let last_day = place("MON TUE WED THU FRI SAT SUN").unwrap_or(6);
    let month = |months: i64| {
        format!("{:04}-{:02}-01", 1970 + months.div_euclid(12), months.rem_euclid(12) + 1)
    };
    let start = |number: i64| {
        let number = number.clamp(-(1 << 40), 1 << 40);
        match unit {
            "s" | "S" => civil_text(number),
            "min" | "T" => civil_text(number * 60),
            "h" | "H" => civil_text(number * HOUR_S),
            "D" => civil_text(number * DAY_S),
            "W" => civil_text((7 * number + last_day - 16) * DAY_S),
            "M" => month(number),
            "Q" => month(3 * number + last_month - 11),
            "Y" | "A" => month(12 * number + last_month - 11),
            _ => format!("period {number} of {frequency} since 1970"),
        }
    };
    numbers.iter().map(|number| number.map(start)).collect()
}
