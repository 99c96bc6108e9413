//! The columns of the accounts, and one row of them.

use std::ops::{AddAssign, Index, IndexMut};

use crate::studies::run::{COUNT, MONEY, NOTHING};

macro_rules! items {
    ($($name:ident: $key:literal, $label:literal, $unit:expr, $decimals:literal;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq)]
        pub(in crate::report) enum Item { $($name),* }

        pub(super) const ITEMS: &[Item] = &[$(Item::$name),*];

        impl Item {
            /// Its name in files.
            pub fn key(self) -> &'static str {
                [$($key),*][self as usize]
            }

            pub fn label(self) -> &'static str {
                [$($label),*][self as usize]
            }

            pub fn unit(self) -> &'static str {
                [$($unit),*][self as usize]
            }

            pub fn decimals(self) -> usize {
                [$($decimals),*][self as usize]
            }
        }
    };
}

items! {
    PowerMwh: "power_mwh", "Power", "MWh", 1;
    HeatMwh: "heat_mwh", "Heat", "MWh", 1;
    FuelMwh: "fuel_mwh", "Fuel burnt", "MWh", 1;
    Co2T: "co2_t", "CO₂ emitted", "t", 1;
    Starts: "starts", "Starts", COUNT, 0;
    HoursOn: "hours_on", "Time on", "h", 1;
    FullLoadHours: "full_load_hours", "Full-load time", "h", 1;
    BoughtMwh: "bought_mwh", "Power bought", "MWh", 1;
    SoldMwh: "sold_mwh", "Power sold", "MWh", 1;
    Fuel: "fuel_cost", "Fuel", MONEY, 0;
    Co2: "co2_cost", "CO₂", MONEY, 0;
    Upkeep: "upkeep_cost", "Upkeep", MONEY, 0;
    Start: "start_cost", "Start cost", MONEY, 0;
    Purchases: "purchase_cost", "Power purchases", MONEY, 0;
    Sales: "sale_cost", "Power sales", MONEY, 0;
    HeatPurchases: "heat_purchase_cost", "Heat purchases", MONEY, 0;
    Tariffs: "tariff_cost", "Tariffs and taxes", MONEY, 0;
    Unsplit: "unsplit_cost", "Not split by kind", MONEY, 0;
    Curtailment: "curtailment_cost", "Curtailment penalty", MONEY, 0;
    Shortfalls: "shortfall_cost", "Shortfall penalty", MONEY, 0;
    Total: "total_cost", "Total cost", MONEY, 0;
}

/// What is paid, or below 0 earned.
pub(in crate::report) const CASH: [Item; 9] = [
    Item::Fuel,
    Item::Co2,
    Item::Upkeep,
    Item::Start,
    Item::Purchases,
    Item::Sales,
    Item::HeatPurchases,
    Item::Tariffs,
    Item::Unsplit,
];

/// Prices that steer the dispatch, and that nobody is paid.
pub(in crate::report) const PENALTIES: [Item; 2] = [Item::Curtailment, Item::Shortfalls];

impl Item {
    /// "Fuel burnt (MWh)".
    pub fn heading(self, money: &str) -> String {
        format!("{} ({})", self.label(), if self.unit() == MONEY { money } else { self.unit() })
    }
}

/// A number for each item. NaN where the unit has no such thing, or the output does not hold it.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::report) struct Entry([f64; ITEMS.len()]);

impl Entry {
    pub fn penalties(&self) -> f64 {
        PENALTIES.iter().map(|&item| self[item]).sum()
    }

    pub fn cash(&self) -> f64 {
        self[Item::Total] - self.penalties()
    }

    pub fn has(&self, item: Item) -> bool {
        self[item].abs() >= NOTHING
    }

    /// Over units. Hours of different units do not add up to anything.
    pub fn sum<'a>(entries: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let mut sum = Self::default();
        for &item in ITEMS {
            let known = entries.clone().map(|entry| entry[item]).filter(|value| !value.is_nan());
            sum[item] = known.reduce(|sum, value| sum + value).unwrap_or(f64::NAN);
        }
        (sum[Item::HoursOn], sum[Item::FullLoadHours]) = (f64::NAN, f64::NAN);
        sum
    }
}

impl Index<Item> for Entry {
    type Output = f64;

    fn index(&self, item: Item) -> &f64 {
        &self.0[item as usize]
    }
}

impl IndexMut<Item> for Entry {
    fn index_mut(&mut self, item: Item) -> &mut f64 {
        &mut self.0[item as usize]
    }
}

/// Over time.
impl AddAssign<&Self> for Entry {
    fn add_assign(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, value)| *sum += value);
    }
}
