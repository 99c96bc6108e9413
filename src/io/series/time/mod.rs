//! From a table's date and time cells to instants.

mod columns;
mod counters;
mod date_numbers;
mod ends;
mod instants;
mod reading;
mod resolution;
mod sample;
mod stated_zone;
mod time_of_day;
mod timeline;
mod unread;
mod wall_clock;
mod zone_column;
mod zone_mentions;
mod zone_notes;

pub(super) use counters::{Counter, Part};
pub(super) use resolution::resolutions;
pub(super) use timeline::{Origin, Timeline};
