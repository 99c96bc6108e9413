//! The books of a run: what each unit made, burned, paid and earned. They come from the logs alone.

mod books;
mod entry;
mod files;
mod ledger;
mod period;
mod tables;
#[cfg(test)]
mod tests;
mod workbook;

pub(crate) use books::Accounts;
pub(super) use entry::{CASH, Entry, Item, PENALTIES};
pub(crate) use files::Target;
pub(crate) use period::By;
