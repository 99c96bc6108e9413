//! What the comments and titles of a file say of its time zone.

use jiff::tz::TimeZone;

use super::zone_mentions::{Mention, mentions};
use crate::io::series::clock::{DAY_S, fixed_zone, offset_s};
use crate::io::series::names::{self, has_any, words};
use crate::io::series::stamp;
use crate::io::series::table::Table;

pub(super) const ZONE_WORDS: [&str; 13] = [
    "timezone",
    "time zone",
    "time_zone",
    "utc offset",
    "utc_offset",
    "zeitzone",
    "tidszon",
    "tidssone",
    "aikavyöhyke",
    "fuseau",
    "tijdzone",
    "zona horaria",
    "时区",
];
const STANDARD_TIME: [&str; 12] = [
    "standard time",
    "winter time",
    "no dst",
    "without dst",
    "no daylight",
    "without daylight",
    "normalzeit",
    "winterzeit",
    "ohne sommerzeit",
    "normaltid",
    "vintertid",
    "heure d'hiver",
];
const TIME_STEMS: [&str; 9] =
    ["time", "hour", "stamp", "zeit", "stunde", "tid", "aika", "heure", "hora"];
const LOCAL_STEMS: [&str; 5] = ["local", "lokal", "ortszeit", "paikalli", "本地"];
/// With these a note may speak of another clock than that of the stamps.
const HEDGES: &str =
    "not no from to converted shifted add offset nicht von nach umgerechnet ikke inte pas de";
/// With these a note tells when the file was made.
const MAKING_STEMS: [&str; 12] = [
    "export", "creat", "generat", "download", "retriev", "updat", "modifi", "print", "erstell",
    "abgeruf", "stand:", "导出",
];

/// Each zone that the file mentions away from its stamps, with the words around it.
/// "Standard time" is that of the zone `assumed`, about `time`.
pub(super) fn noted_zones(
    table: &Table,
    time_columns: &[usize],
    assumed: &TimeZone,
    time: i64,
) -> Vec<(String, Mention)> {
    // Another column of stamps speaks of its own zone.
    let is_other =
        |col: &usize| !time_columns.contains(col) && !stamp::is_stamp(table.cell(0, *col));
    let others = (0..table.headers().len()).filter(is_other).flat_map(|col| table.labels(col));
    let own = time_columns.iter().flat_map(|&col| table.labels(col));
    let labels = others.filter(|label| !has_any(label, &ZONE_WORDS) && *label != "UTC").chain(own);
    let (mut noted, mut unread) = (Vec::new(), None);
    for line in table.notes().chain(labels.map(String::as_str)) {
        let is_about_time = has_any(line, &TIME_STEMS) || has_any(line, &ZONE_WORDS);
        for clause in line.split([';', ',']).map(|clause| clause.trim_matches(['#', ' '])) {
            let has_clock =
                clause.split(' ').any(|word| word.contains(':') && stamp::is_stamp(word));
            let mut found = mentions(clause, is_about_time);
            if has_clock && has_any(line, &MAKING_STEMS) {
                continue;
            } else if found.is_empty() && has_any(clause, &STANDARD_TIME) {
                let zones = Vec::from_iter(standard_time(assumed, time));
                found.push(Mention { name: clause.into(), zones });
            }
            noted.extend(found.into_iter().map(|mention| (clause.to_owned(), mention)));
        }
        if has_any(line, &ZONE_WORDS) && !has_any(line, &LOCAL_STEMS) {
            unread = unread.or(Some(line));
        }
    }
    let names_stamps = |(clause, _): &(String, Mention)| {
        let words = clause.split(|c: char| !c.is_alphanumeric() && c != '_').map(names::key);
        let name = names::key(&table.headers()[time_columns[0]]);
        !name.is_empty() && words.into_iter().any(|word| word == name)
    };
    if noted.iter().any(names_stamps) {
        noted.retain(names_stamps);
    } else if let Some(line) = unread.filter(|_| noted.is_empty()) {
        noted.push((line.into(), Mention { name: line.into(), zones: Vec::new() }));
    }
    noted
}

/// Whether it can only be about the stamps.
pub(super) fn is_plain(clause: &str) -> bool {
    let words = words(clause);
    words.len() <= 8
        && !has_any(clause, &LOCAL_STEMS)
        && !words
            .iter()
            .any(|word| word.parse::<u32>().is_ok() || HEDGES.split(' ').any(|hedge| hedge == word))
}

/// The zone's clock without summer time, in the year around `time`.
fn standard_time(zone: &TimeZone, time: i64) -> Option<TimeZone> {
    fixed_zone([0, 91, 182, 273].map(|days| offset_s(zone, time + days * DAY_S)).into_iter().min()?)
}
