//! What every result says of itself: its name, its period, its currency and its warnings.

use std::fs;

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use serde::Deserialize;
use sha2::{Digest, Sha256};

use super::clock::Clock;
use super::page::Page;
use crate::Error;
use crate::io::log::SCENARIO;
use crate::io::log::read::Results;
use crate::studies::run::MONEY;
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
    /// The scenario's `currency`, or else [`MONEY`].
    pub money: String,
    pub warnings: Vec<String>,
    /// "24 steps of 1h from 2021-01-15 00:00 (UTC+08:00)".
    pub period: String,
    /// Tells the result from any other that its folder may hold later.
    pub source: String,
    /// The keys that were run; empty if their file cannot be read.
    pub scenario: toml::Table,
}

impl Heading {
    pub fn read(results: &Results) -> Result<Self, Error> {
        let Stated { name, start, step_s, steps, mut warnings } = results.summarised()?;
        let damaged = |cause: &str| results.damaged("summary.json", cause);
        let start: Timestamp = start.parse().map_err(|_| damaged("`start` is not a time"))?;
        let length = i64::try_from(steps).ok().and_then(|steps| steps.checked_mul(step_s));
        let end = length.and_then(|s| start.checked_add(SignedDuration::from_secs(s)).ok());
        if end.is_none_or(|end| end <= start) {
            return Err(damaged("`steps` and `step_s` give no period"));
        }
        let text = fs::read_to_string(results.path.join(SCENARIO)).ok();
        let scenario: toml::Table = text.and_then(|text| text.parse().ok()).unwrap_or_default();
        if scenario.is_empty() {
            warnings.push(format!("the output's {SCENARIO} cannot be read, so times are in UTC"));
        }
        let zone = local_zone(&scenario).unwrap_or(TimeZone::UTC);
        let clock = Clock { start, step_s, steps, zone };
        let hash = Sha256::digest(format!("{:#}\n", results.summary));
        let hash = hex::encode(&hash[..6]);
        let folder = results.path.canonicalize().unwrap_or_else(|_| results.path.clone());
        Ok(Self {
            period: format!(
                "{} of {:#} from {} ({})",
                count(steps, "step"),
                SignedDuration::from_secs(step_s),
                clock.local(0).strftime("%Y-%m-%d %H:%M"),
                clock.zone_name(),
            ),
            source: format!(
                "{name}: the folder {}, when the SHA-256 of its summary.json began {hash}",
                folder.file_name().unwrap_or_default().display()
            ),
            money: scenario.get("currency").and_then(toml::Value::as_str).unwrap_or(MONEY).into(),
            clock,
            name,
            warnings,
            scenario,
        })
    }

    /// A page about this result alone. `kind` goes before the period.
    pub fn page(&self, kind: &str) -> Page {
        let mut page = Page::new(&self.name, format!("{kind}{}", self.period));
        page.warnings.clone_from(&self.warnings);
        page.sources.push(self.source.clone());
        page.clock = Some(self.clock.clone());
        page.money = Some(self.money.clone());
        page
    }
}

/// The scenario's zone, or else the offset with which its start was written.
fn local_zone(scenario: &toml::Table) -> Option<TimeZone> {
    let time = scenario.get("time")?;
    let parser = jiff::fmt::temporal::DateTimeParser::new();
    if let Some(name) = time.get("timezone").and_then(toml::Value::as_str) {
        return parser.parse_time_zone(name.trim()).ok();
    }
    let written = match time.get("start")? {
        toml::Value::String(text) => text.clone(),
        toml::Value::Datetime(stamp) => stamp.to_string(),
        _ => return None,
    };
    parser.parse_pieces(&written).ok()?.to_numeric_offset().map(TimeZone::fixed)
}
