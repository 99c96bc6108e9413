//! What every result says of itself: its name, its period and its warnings.

use std::fs;

use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};
use serde::Deserialize;
use sha2::{Digest, Sha256};

use super::page::{Clock, Page};
use crate::Error;
use crate::io::log::read::Results;
use crate::text::count;

#[derive(Deserialize)]
struct Stated {
    name: String,
    start: String,
    step_s: i64,
    steps: usize,
    warnings: Vec<String>,
}

pub(super) struct Heading {
    pub name: String,
    pub clock: Clock,
    pub warnings: Vec<String>,
    /// "24 steps of 1h from 2021-01-15 00:00 (UTC+08:00)".
    pub period: String,
    /// Tells the result from any other that its folder may hold later.
    pub source: String,
}

impl Heading {
    pub fn read(results: &Results) -> Result<Self, Error> {
        let Stated { name, start, step_s, steps, warnings } = results.summarised()?;
        let damaged = |cause: &str| results.damaged("summary.json", cause);
        let start: Timestamp = start.parse().map_err(|_| damaged("`start` is not a time"))?;
        let length = i64::try_from(steps).ok().and_then(|steps| steps.checked_mul(step_s));
        let end = length.and_then(|s| start.checked_add(SignedDuration::from_secs(s)).ok());
        if end.is_none_or(|end| end <= start) {
            return Err(damaged("`steps` and `step_s` give no period"));
        }
        let offset = local_offset(results, start).unwrap_or(Offset::UTC);
        let from = start.to_zoned_datetime(TimeZone::fixed(offset));
        let zone = if offset.is_zero() { "UTC" } else { "UTC%:z" };
        let hash = Sha256::digest(format!("{:#}\n", results.summary));
        let hash = hex::encode(&hash[..6]);
        let folder = results.path.canonicalize().unwrap_or_else(|_| results.path.clone());
        Ok(Self {
            period: format!(
                "{} of {:#} from {}",
                count(steps, "step"),
                SignedDuration::from_secs(step_s),
                from.strftime(&format!("%Y-%m-%d %H:%M ({zone})")),
            ),
            source: format!(
                "{name}: the folder {}, when the SHA-256 of its summary.json began {hash}",
                folder.file_name().unwrap_or_default().display()
            ),
            clock: Clock { start_s: start.as_second(), step_s, steps, offset_s: offset.seconds() },
            name,
            warnings,
        })
    }

    /// A page about this result alone. `kind` goes before the period.
    pub fn page(&self, kind: &str) -> Page {
        let mut page = Page::new(&self.name, format!("{kind}{}", self.period));
        page.warnings.clone_from(&self.warnings);
        page.sources.push(self.source.clone());
        page.clock = Some(self.clock.clone());
        page
    }
}

/// The offset at the start of the run, of the scenario's zone or else as its start was written.
/// The page names the offset that it uses, so it is right without one too.
fn local_offset(results: &Results, start: Timestamp) -> Option<Offset> {
    let text = fs::read_to_string(results.path.join("scenario.toml")).ok()?;
    let scenario: toml::Table = text.parse().ok()?;
    let time = scenario.get("time")?;
    let zone = time.get("timezone").and_then(toml::Value::as_str);
    let parser = jiff::fmt::temporal::DateTimeParser::new();
    if let Some(zone) = zone.and_then(|name| parser.parse_time_zone(name).ok()) {
        return Some(zone.to_offset(start));
    }
    let written = match time.get("start")? {
        toml::Value::String(text) => text.clone(),
        toml::Value::Datetime(stamp) => stamp.to_string(),
        _ => return None,
    };
    parser.parse_pieces(&written).ok()?.to_numeric_offset()
}
