//! `sweep.parquet`: a row for each variant, year and sample.

use std::path::Path;
use std::sync::Arc;

use arrow_array::{ArrayRef, Float64Array, Int64Array, StringArray};
use arrow_schema::Field;

use super::Grid;
use crate::io::log::TableFile;
use crate::studies::economics::{Appraisal, YEAR_H};
use crate::studies::run::METRICS;
use crate::studies::variants::{Checked, Ran, Variants};
use crate::{Error, Totals};

pub(crate) const FILE: &str = "sweep.parquet";

/// `appraisals` has one for each variant, or none.
pub(super) fn write(
    path: &Path,
    grid: &Grid,
    variants: &Variants,
    checked: &[Checked],
    ran: &[Ran],
    appraisals: &[&Appraisal],
) -> Result<(), Error> {
    let samples = variants.samples.map_or(1, |samples| samples.count as usize);
    let rows = || {
        let variants = ran.iter().enumerate();
        variants.flat_map(|(variant, ran)| (0..ran.runs.len()).map(move |run| (variant, run)))
    };
    let whole = |of: &dyn Fn((usize, usize)) -> usize| -> ArrayRef {
        Arc::new(Int64Array::from_iter_values(rows().map(|row| of(row) as i64)))
    };
    let mut columns = vec![("variant", whole(&|(variant, _)| variant))];
    for (side, vary) in grid.0.iter().enumerate() {
        let places = rows().map(|(variant, _)| grid.places(variant)[side]);
        let array: ArrayRef = match vary.numbers() {
            Some(numbers) => Arc::new(Float64Array::from_iter_values(places.map(|p| numbers[p]))),
            None => Arc::new(places.map(|p| Some(&vary.values[p])).collect::<StringArray>()),
        };
        columns.extend(vary.keys.iter().map(|key| (key.as_str(), array.clone())));
    }
    if !variants.years.is_empty() {
        columns.push(("year", whole(&|(_, run)| variants.years[run / samples] as usize)));
    }
    if variants.samples.is_some() {
        columns.push(("sample", whole(&|(_, run)| run % samples)));
    }
    if !appraisals.is_empty() {
        let numbers = |of: &dyn Fn(usize, usize) -> Option<f64>| -> ArrayRef {
            Arc::new(Float64Array::from_iter(rows().map(|(variant, run)| of(variant, run))))
        };
        let running =
            |v: usize, run: usize| ran[v].runs[run].total_cost * (YEAR_H / checked[v].hours());
        let gain = |variant: usize| appraisals[variant].gain.as_ref();
        columns.extend([
            ("yearly_charges", numbers(&|v, _| Some(appraisals[v].yearly_charges))),
            (
                "yearly_cost",
                numbers(&|v, run| Some(running(v, run) + appraisals[v].yearly_charges)),
            ),
            ("npv", numbers(&|v, _| gain(v)?.npv)),
            ("irr", numbers(&|v, _| gain(v)?.irr)),
            ("payback_y", numbers(&|v, _| gain(v)?.payback_y)),
        ]);
    }
    with_totals(path, columns, ran.iter().flat_map(|ran| &ran.runs))
}

/// A table of these columns, and then one for each total.
pub(in crate::studies) fn with_totals<'a>(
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
