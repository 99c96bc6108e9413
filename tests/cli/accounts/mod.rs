//! `windheat accounts` and `windheat export`.

mod files;
mod plants;
mod table;
