//! Known values, written in random combinations of the forms that files come in.

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

/// Each zone, with an instant at which its clocks change, or a plain one.
const CLOCKS: [(&str, &str); 8] = [
    ("Europe/Berlin", "2024-03-31T01:00Z"),
    ("Europe/Berlin", "2024-10-27T01:00Z"),
    ("America/New_York", "2024-03-10T07:00Z"),
    ("America/New_York", "2024-11-03T06:00Z"),
    ("Australia/Adelaide", "2024-04-06T16:30Z"),
    ("America/Santiago", "2024-09-08T04:00Z"),
    ("America/Santiago", "2024-04-07T03:00Z"),
    ("Asia/Shanghai", "2023-12-31T16:00Z"),
];
/// The header and the format of a stamp; `|` parts columns, and `>` a row's start from its end.
const STAMPS: [(&str, &str); 11] = [
    ("time", "%FT%T%:z"),
    ("", "%F %R%z"),
    ("Zeit", "%d.%m.%Y %R"),
    ("Date", "%d/%m/%Y %R"),
    ("Date", "%-m/%-d/%y %-I:%M %p"),
    ("时间", "%Y/%-m/%-d %-H:%M"),
    ("Date|Time", "%d-%b-%y|%T"),
    ("MTU", "%d.%m.%Y %R> - %d.%m.%Y %R"),
    ("Start|End", "%F %R>|%F %R"),
    ("Date|From|To", "%F|%R>|%R"),
    ("Year|Month|Day|Hour|Minute", "%Y|%m|%d|%H|%M"),
];
/// Thousands separator and decimal mark.
const MARKS: [(&str, &str); 6] =
    [("", "."), ("", ","), (",", "."), (".", ","), ("\u{a0}", ","), ("'", ".")];

fn spelled(value: f64, decimals: usize, (thousands, mark): (&str, &str)) -> String {
    let text = format!("{value:.decimals$}");
    let (whole, fraction) = text.split_at(text.find('.').unwrap_or(text.len()));
    let (high, low) = whole.split_at(if value.abs() < 1000.0 { 0 } else { whole.len() - 3 });
    let thousands = if high.is_empty() { "" } else { thousands };
    format!("{high}{thousands}{low}{}", fraction.replace('.', mark))
}

fn dressed(
    random: &mut ChaCha8Rng,
    header: String,
    mut rows: Vec<String>,
    separator: &str,
) -> String {
    if random.random_bool(0.3) {
        rows.reverse();
    }
    let above =
        ["", "Report\n\n", "# made up\n", "Station|North\nHeight|12\n"].choose(random).unwrap();

    let quote = |cell: &str| match cell.contains(separator) {
        true => format!("\"{cell}\""),
        false => cell.to_owned(),
    };
    let line_end = ["\n", "\r\n", "\n\n"].choose(random).unwrap();
    (format!("{above}{header}\n{}", rows.join("\n")).lines())
        .map(|line| line.split('|').map(quote).collect::<Vec<_>>().join(separator) + line_end)
        .collect()
}

#[test]
fn a_file_gives_its_values_or_names_the_key_that_does() {
    let cases = fuzz_cases() / 2;
    let mut needed_no_key = 0;
    for seed in 0..cases {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (zone, change) = CLOCKS.choose(random).unwrap();
        let (header, format) = STAMPS.choose(random).unwrap();
        let marks = *MARKS.choose(random).unwrap();
        let row_min = *[15, 30, 60].choose(random).unwrap();
        // Two hours on each side of the change, so that a repeated hour is whole.
        let [before, after] = [(); 2].map(|()| 120 / row_min + random.random_range(0..30));
        let change: Timestamp = change.parse().unwrap();
        let time = |row: i64| change + SignedDuration::from_mins((row - before) * row_min);
        let local = |row, format: &str| {
            time(row).to_zoned_datetime(TimeZone::get(zone).unwrap()).strftime(format).to_string()
        };
        let (decimals, most) =
            (random.random_range(0..4), *[9.0, 900.0, 90_000.0].choose(random).unwrap());
        let values: Vec<f64> = (0..before + after)
            .map(|_| format!("{:.decimals$}", random.random_range(-most..most)).parse().unwrap())
            .collect();
        let (start, end) = format.split_once('>').unwrap_or((format, ""));
        let rows = (values.iter().zip(0..))
            .map(|(&value, row)| {
                format!(
                    "{}{}|{}",
                    local(row, start),
                    local(row + 1, end),
                    spelled(value, decimals, marks)
                )
            })
            .collect();
        // Between commas, 1.234 is a decimal by convention.
        let separators = &[",", ";", "\t"][usize::from(marks.0 == "." && decimals == 0)..];
        let separator = separators.choose(random).unwrap();
        let text = dressed(random, format!("{header}|load"), rows, separator);

        let mut case =
            run(&time(0).to_string(), row_min, values.len()).with(&format!("timezone = '{zone}'"));
        needed_no_key += u64::from(case.load(&text).is_ok());
        for (key, setting) in [
            ("date_order", if format.starts_with("%-m") { "mdy" } else { "dmy" }),
            ("stamps", "start"),
            ("decimal", if marks.1 == "." { "point" } else { "comma" }),
        ] {
            if case.load(&text).is_err_and(|error| error.to_string().contains(&format!("`{key}`")))
            {
                case = case.with(&format!("{key} = '{setting}'"));
            }
        }
        let read = case.load(&text).map(|loaded| loaded.series.values().to_vec());
        assert_eq!(read, Ok(values), "seed {seed}\n{}{text}", case.keys);
    }
    assert!(needed_no_key * 2 > cases, "only {needed_no_key} of {cases} loaded without a key");
}
