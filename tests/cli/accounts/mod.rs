//! `windheat accounts` and `windheat export`.

mod files;
mod table;
