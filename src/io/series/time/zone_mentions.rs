//! Time zones as a text names them.

use jiff::tz::TimeZone;

use crate::io::series::clock::fixed_zone;
use crate::io::series::error::quoted;
use crate::io::series::names::{closest, plain, words};
use crate::io::series::stamp::{StampOffset, ZoneLetters, parse_offset};

/// In lower case, with the letters that they stand for.
const PHRASES: [(&str, &str); 21] = [
    ("universal time", "UTC"),
    ("greenwich mean", "UTC"),
    ("weltzeit", "UTC"),
    ("temps universel", "UTC"),
    ("zulu", "UTC"),
    ("世界时", "UTC"),
    ("central european", "CET"),
    ("mitteleuropäische", "CET"),
    ("eastern european", "EET"),
    ("eastern standard", "EST"),
    ("central standard", "CST"),
    ("mountain standard", "MST"),
    ("pacific standard", "PST"),
    ("eastern time", "ET"),
    ("eastern prevailing", "ET"),
    ("central time", "CT"),
    ("mountain time", "MT"),
    ("pacific time", "PT"),
    ("beijing time", "BJT"),
    ("北京时间", "BJT"),
    ("мск", "MSK"),
];
/// Letters that are also words or regions.
const WORD_LIKE: &str = "Z UT WET WEST IST AST EST ET CT MT PT PPT CPT MPT";

/// A zone in a text, with each thing that it may mean.
pub(super) struct Mention {
    pub name: String,
    pub zones: Vec<TimeZone>,
}

pub(super) fn named(name: &str) -> Result<TimeZone, String> {
    let found = TimeZone::get(name.trim()).ok().filter(|zone| !zone.is_unknown());
    found.or_else(|| fixed_zone(parse_offset(name.trim())?.known()?)).ok_or_else(|| {
        let known: Vec<String> = jiff::tz::db().available().map(|name| name.to_string()).collect();
        let near = closest(name, known.iter().map(String::as_str)).unwrap_or("Europe/Berlin");
        format!("unknown `timezone` {}; write it like \"{near}\" or \"+08:00\"", quoted(name))
    })
}

/// The offset of a header such as "HourUTC" or "Time (UTC+8)".
pub(super) fn utc_offset_in(header: &str) -> Option<i64> {
    let upper = plain(header).to_uppercase();
    let (_, rest) = upper.split_once("UTC").or_else(|| upper.split_once("GMT"))?;
    let rest = rest.replace(' ', "");
    let signed = rest.split(|c: char| !c.is_ascii_digit() && !"+-:".contains(c)).next();
    let is_word = words(header)
        .iter()
        .any(|word| word.ends_with("utc") || word == "gmt" || word.starts_with("utc"));
    is_word.then(|| signed.and_then(|text| parse_offset(text)?.known()).unwrap_or(0))
}

/// A fixed offset first, and then the zone with summer time that the letters may also mean.
fn of_letters(letters: &ZoneLetters) -> Vec<TimeZone> {
    let fixed = letters.offsets_s().filter_map(fixed_zone);
    fixed.chain(TimeZone::get(letters.prevailing).ok()).collect()
}

/// The zones in `text`. Letters that could be a word count only if it `is_about_time`.
pub(super) fn mentions(text: &str, is_about_time: bool) -> Vec<Mention> {
    let text = plain(text);
    let mut found: Vec<Mention> = Vec::new();
    let mut add = |name: &str, zones: Vec<TimeZone>| {
        found.extend((!zones.is_empty()).then(|| Mention { name: name.into(), zones }));
    };
    let is_edge = |c: char| c.is_whitespace() || ",;()[]{}\"'=|".contains(c);
    let mut at = 0;
    for token in text.split_inclusive(is_edge) {
        let rest = &text[at..];
        at += token.len();
        let token = token.trim_end_matches(is_edge).trim_end_matches(['.', ':']);
        let token = token
            .rsplit_once(':')
            .filter(|(_, name)| name.starts_with(char::is_alphabetic))
            .map_or(token, |(_, name)| name);
        let parts: Vec<&str> = token.split(|c: char| !c.is_ascii_alphabetic()).collect();
        let counts =
            |part: &&str| match WORD_LIKE.split(' ').any(|word| word.eq_ignore_ascii_case(part)) {
                true => is_about_time && part.len() > 1 && !part.contains(char::is_lowercase),
                false => is_about_time || !part.contains(char::is_lowercase),
            };
        let letters: Vec<_> =
            parts.iter().copied().filter(counts).filter_map(ZoneLetters::find).collect();
        let has_offset = token.starts_with(['+', '-']) && token.contains(':') && is_about_time;
        if let Some(zone) = TimeZone::get(token).ok().filter(|_| token.contains('/')) {
            add(token, vec![zone]);
        } else if utc_offset_in(token).is_some() {
            // "UTC offset" names no zone.
            let rest = &rest[..rest.floor_char_boundary(token.len() + 10)];
            let offset_s = utc_offset_in(rest).filter(|_| !rest.to_lowercase().contains("offset"));
            add(token, Vec::from_iter(offset_s.and_then(fixed_zone)));
        } else if let Some(StampOffset::Known(offset_s)) =
            parse_offset(token).filter(|_| has_offset)
        {
            add(token, Vec::from_iter(fixed_zone(offset_s)));
        } else if let [first, second] = letters[..]
            && first.prevailing == second.prevailing
        {
            // "CET/CEST" keeps summer time.
            add(token, Vec::from_iter(TimeZone::get(first.prevailing).ok()));
        } else if let Some(letters) = letters.first() {
            add(token, of_letters(letters));
        }
    }
    let lower = text.to_lowercase();
    let phrase = PHRASES.iter().find(|(phrase, _)| lower.contains(phrase));
    if let Some((name, letters)) =
        phrase.and_then(|(name, own)| Some((name, ZoneLetters::find(own)?)))
        && found.is_empty()
    {
        found.push(Mention { name: (*name).into(), zones: of_letters(letters) });
    }
    found
}
