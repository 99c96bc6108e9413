//! `sweep.parquet`: a row for each variant, and with samples for each of those.

use std::path::Path;
use std::sync::Arc;

use arrow_array::{ArrayRef, Float64Array, Int64Array, StringArray};
use arrow_schema::Field;

use super::Grid;
use crate::io::log::TableFile;
use crate::studies::run::METRICS;
use crate::{Error, Totals};

pub(crate) const FILE: &str = "sweep.parquet";

pub(super) fn write(
    path: &Path,
    grid: &Grid,
    totals: &[Vec<Totals>],
    has_samples: bool,
) -> Result<(), Error> {
    let rows = || {
        let variants = totals.iter().enumerate();
        variants.flat_map(|(variant, all)| (0..all.len()).map(move |sample| (variant, sample)))
    };
    let whole = |of: fn((usize, usize)) -> usize| -> ArrayRef {
        Arc::new(Int64Array::from_iter_values(rows().map(|row| of(row) as i64)))
    };
    let mut columns = vec![("variant", whole(|(variant, _)| variant))];
    for (side, vary) in grid.0.iter().enumerate() {
        let places = rows().map(|(variant, _)| grid.places(variant)[side]);
        let array: ArrayRef = match vary.numbers() {
            Some(numbers) => Arc::new(Float64Array::from_iter_values(places.map(|p| numbers[p]))),
            None => Arc::new(places.map(|p| Some(&vary.values[p])).collect::<StringArray>()),
        };
        columns.extend(vary.keys.iter().map(|key| (key.as_str(), array.clone())));
    }
    if has_samples {
        columns.push(("sample", whole(|(_, sample)| sample)));
    }
    with_totals(path, columns, totals.iter().flatten())
}

/// A table of these columns, and then one for each total.
pub(super) fn with_totals<'a>(
    path: &Path,
    mut columns: Vec<(&str, ArrayRef)>,
    rows: impl Iterator<Item = &'a Totals> + Clone,
) -> Result<(), Error> {
    for metric in METRICS {
        let values = rows.clone().map(|totals| metric.known(totals));
        columns.push((metric.key, Arc::new(Float64Array::from_iter(values))));
    }
    let fields =
        columns.iter().map(|(name, array)| Field::new(*name, array.data_type().clone(), true));
    let mut file = TableFile::create(path, fields.collect())?;
    file.write(columns.into_iter().map(|(_, array)| array).collect())?;
    file.finish()
}
