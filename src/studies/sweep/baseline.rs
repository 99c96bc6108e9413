//! Which variant each variant is held against.

use super::{Grid, parts};
use crate::io::scenario::Investment;
use crate::studies::variants::Checked;

/// The first variant of the same period. Where the sweep changes what is built, it is the first with
/// all the same conditions, such as prices, so that their effect does not pass for the plant's.
pub(super) fn baselines(grid: &Grid, checked: &[Checked]) -> Vec<usize> {
    let outlays =
        |variant: usize| checked[variant].economics.investments.iter().map(Investment::outlay);
    let builds = |side: usize| {
        (0..grid.len()).any(|variant| {
            let mut places = grid.places(variant);
            places[side] = 0;
            !outlays(variant).eq(outlays(grid.variant(&places)))
        })
    };
    let is_time = |side: usize| grid.0[side].keys.iter().any(|key| parts(key)[0] == "time");
    let sides = || 0..grid.0.len();
    let mut compared: Vec<usize> = sides().filter(|&side| builds(side)).collect();
    if compared.is_empty() {
        compared = sides().filter(|&side| !is_time(side)).collect();
    }
    if compared.is_empty() {
        compared = sides().collect();
    }
    let baseline = |variant| {
        let mut places = grid.places(variant);
        compared.iter().for_each(|&side| places[side] = 0);
        grid.variant(&places)
    };
    (0..grid.len()).map(baseline).collect()
}

/// A warning for each unit whose size is varied while other keys that go with it are not.
pub(super) fn warnings_of_lone_sizes(grid: &Grid, first: &Checked) -> Vec<String> {
    let is_varied =
        |key: &str| grid.0.iter().flat_map(|vary| &vary.keys).any(|own| parts(own) == parts(key));
    let describe = |unit: &Investment| {
        let (size, rest) = unit.scaled_keys.split_first()?;
        let held: Vec<&str> =
            rest.iter().map(String::as_str).filter(|key| !is_varied(&unit.key(key))).collect();
        (is_varied(&unit.key(size)) && !held.is_empty()).then(|| {
            format!(
                "--vary {} leaves its {} as written; --vary {} scales the whole unit, as `windheat size` does",
                unit.key(size),
                held.join(", "),
                unit.size_key()
            )
        })
    };
    first.economics.investments.iter().filter_map(describe).collect()
}
