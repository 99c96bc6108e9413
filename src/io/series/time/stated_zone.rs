//! Which zone a table's stamps are in, from all that the file and the keys say.

use jiff::tz::TimeZone;

use super::reading::Reading;
use super::zone_mentions::{Mention, mentions};
use super::zone_notes::{is_plain, noted_zones};
use crate::io::series::clock::first_instant;
use crate::io::series::error::{ReadError, quoted};
use crate::io::series::names::words;
use crate::io::series::table::Table;

/// Winter and summer abbreviations, and a zone that keeps them.
const EUROPEAN: [(&str, &str, &str); 4] = [
    ("cet", "cest", "Europe/Brussels"),
    ("mez", "mesz", "Europe/Brussels"),
    ("eet", "eest", "Europe/Helsinki"),
    ("wet", "west", "Europe/Lisbon"),
];
/// The series' `timezone` and the scenario's.
#[derive(Clone, Copy)]
pub(super) struct ZoneKeys<'a> {
    pub given: Option<&'a TimeZone>,
    pub default: Option<&'a TimeZone>,
}

pub(super) struct ZoneChoice<'a> {
    pub table: &'a Table,
    pub time_columns: &'a [usize],
    pub rows: &'a [Reading],
    pub keys: ZoneKeys<'a>,
    pub warnings: &'a mut Vec<String>,
}

impl ZoneChoice<'_> {
    /// `in_column` is what a column of zones says in every row. `None` if nothing names a zone.
    pub fn choose(&mut self, in_column: Option<Mention>) -> Result<Option<TimeZone>, ReadError> {
        let ZoneKeys { given, default } = self.keys;
        let labels = || self.time_columns.iter().flat_map(|&col| self.table.labels(col));
        let european = labels().find_map(|label| {
            let has = |name: &str| words(label).iter().any(|word| word == name);
            let (_, summer, zone) = EUROPEAN.iter().find(|(winter, ..)| has(winter))?;
            Some((TimeZone::get(zone).ok()?, has(summer)))
        });
        let in_header = labels().find_map(|label| mentions(label, true).into_iter().next());
        let is_local = self.rows.iter().any(|row| row.offset.is_none());
        let stated = match (european, in_header.or(in_column)) {
            // "CET" alone may or may not keep summer time.
            (Some((zone, is_sure)), _) if is_sure || given.is_none() => zone,
            (Some(_), _) => return Ok(given.cloned()),
            (None, Some(mention)) if self.is_clear(&mention) => mention.zones[0].clone(),
            (None, Some(mention))
                if given.is_none() && !default.is_some_and(|zone| self.admits(&mention, zone)) =>
            {
                return Err(self.question(&mention.name));
            }
            (None, None) if is_local => return self.by_notes(),
            _ => return Ok(given.or(default).cloned()),
        };
        if is_local && given.is_some_and(|given| !self.agree(given, &stated)) {
            let warning =
                "its header or a column names a time zone, which is used in place of `timezone`";
            self.warnings.push(warning.into());
        }
        Ok(Some(stated))
    }

    /// A note is followed only if it is short and plain; otherwise the user is asked.
    fn by_notes(&mut self) -> Result<Option<TimeZone>, ReadError> {
        let keyed = self.keys.given.or(self.keys.default);
        let assumed = keyed.cloned().unwrap_or(TimeZone::UTC);
        let noted = noted_zones(self.table, self.time_columns, &assumed, self.rows[0].civil());
        let Some((clause, mention)) = noted.iter().find(|(_, own)| !self.admits(own, &assumed))
        else {
            let is_utc = keyed.is_none() && noted.iter().any(|(clause, _)| is_plain(clause));
            return Ok(if is_utc { Some(assumed) } else { keyed.cloned() });
        };
        if self.keys.given.is_some() {
            if !noted.iter().any(|(_, own)| own.zones.is_empty() || self.admits(own, &assumed)) {
                self.warnings.push(format!("it says {}, but `timezone` is used", quoted(clause)));
            }
            return Ok(Some(assumed));
        }
        let is_sure = |(clause, own): &(String, Mention)| {
            // An offset other than 0 often stands for a zone with summer time.
            let is_named =
                |zone: &TimeZone| zone.to_fixed_offset().map_or(true, |own| own.is_zero());
            matches!(&own.zones[..], [zone] if is_named(zone) && self.admits(mention, zone))
                && is_plain(clause)
        };
        if !noted.iter().all(is_sure) {
            return Err(self.question(clause));
        } else if keyed.is_some() {
            self.warnings.push(format!(
                "it says {}, so its stamps are read in {} and not in `time.timezone`; set its `timezone` to say which is right",
                quoted(clause),
                mention.name
            ));
        }
        Ok(Some(mention.zones[0].clone()))
    }

    /// Whether two zones give the rows the same instants.
    fn agree(&self, one: &TimeZone, other: &TimeZone) -> bool {
        let mut sample = self.rows.iter().step_by(self.rows.len() / 2000 + 1).map(Reading::civil);
        one == other || sample.all(|time| first_instant(one, time) == first_instant(other, time))
    }

    fn admits(&self, mention: &Mention, zone: &TimeZone) -> bool {
        mention.zones.iter().any(|own| self.agree(own, zone))
    }

    fn is_clear(&self, mention: &Mention) -> bool {
        !mention.zones.is_empty()
            && mention.zones.iter().all(|zone| self.agree(zone, &mention.zones[0]))
    }

    fn question(&self, said: &str) -> ReadError {
        self.table.error(format!(
            "it says {}, which may not be the scenario's time zone; set `timezone` to that of its stamps, such as \"UTC\", \"+01:00\" or \"Europe/Berlin\"",
            quoted(said)
        ))
    }
}
