//! Writes predictions as CSV or Parquet, whole or not at all.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::sync::Arc;

use arrow_array::{ArrayRef, Float64Array, RecordBatch, TimestampMicrosecondArray};
use parquet::arrow::ArrowWriter;
use parquet::basic::{Compression, ZstdLevel};
use parquet::file::properties::WriterProperties;

use super::Clock;
use crate::Error;
use crate::forecast::{Backtest, Prediction};

/// A place where a forecast can be written.
pub(crate) struct Output<'a> {
    path: &'a Path,
    is_parquet: bool,
}

type Column = (&'static str, Vec<Option<f64>>);

impl<'a> Output<'a> {
    /// Refuses a bad path before any time is spent on training.
    pub fn new(path: &'a Path, inputs: &[&Path]) -> Result<Self, Error> {
        let refuse = |why: &str| Error::Input(format!("--out {}: {why}", path.display()));
        let extension = path.extension().map(|text| text.to_ascii_lowercase());
        let is_parquet = match extension.as_ref().and_then(|text| text.to_str()) {
            Some("csv") => false,
            Some("parquet") => true,
            _ => return Err(refuse("the name must end in .csv or .parquet")),
        };
        let output = Self { path, is_parquet };
        if path.is_dir() {
            return Err(refuse("it is a folder"));
        }
        // First, because a path through a missing folder and `..` could not be resolved below.
        std::fs::create_dir_all(output.folder())
            .map_err(|error| refuse(&format!("its folder cannot be made: {error}")))?;
        if let Ok(target) = path.canonicalize()
            && (inputs.iter()).any(|input| input.canonicalize().is_ok_and(|input| input == target))
        {
            return Err(refuse("it is one of the inputs; choose another name"));
        }
        Ok(output)
    }

    fn folder(&self) -> &Path {
        let parent = self.path.parent().filter(|p| !p.as_os_str().is_empty());
        parent.unwrap_or(Path::new("."))
    }

    /// Shares are written times `capacity`. A backtest adds the column `actual`.
    pub fn write(
        &self,
        predictions: &[Prediction],
        backtest: Option<&Backtest>,
        clock: &Clock,
        capacity: f64,
    ) -> Result<(), Error> {
        // Seven digits of the capacity: finer than any meter, and short enough to read.
        let unit = 10.0_f64.powi(7 - capacity.log10().ceil() as i32);
        let scaled = |share: f64| ((share * capacity * unit).round() / unit).min(capacity);
        let column = |share: &dyn Fn(&Prediction) -> Option<f64>| {
            predictions.iter().map(|p| share(p).map(scaled)).collect()
        };
        let mut columns: Vec<Column> = vec![
            ("forecast", column(&|p| Some(p.mean))),
            ("p10", column(&|p| Some(p.p10))),
            ("p90", column(&|p| Some(p.p90))),
        ];
        columns.extend(backtest.map(|backtest| ("actual", column(&|p| backtest.actual(p)))));
        let times_s: Vec<i64> = predictions.iter().map(|p| p.time_s).collect();
        self.replace(&times_s, columns, clock)
            .map_err(|error| Error::Run(format!("cannot write {}: {error}", self.path.display())))
    }

    fn replace(
        &self,
        times_s: &[i64],
        columns: Vec<Column>,
        clock: &Clock,
    ) -> Result<(), Box<dyn std::error::Error>> {
        // Made by `File`, so that it has a new file's usual permissions and not private ones.
        let draft = tempfile::Builder::new().make_in(self.folder(), |p| File::create_new(p))?;
        if self.is_parquet {
            write_parquet(draft.as_file(), times_s, columns, clock)?;
        } else {
            write_csv(draft.as_file(), times_s, &columns, clock)?;
        }
        draft.as_file().sync_all()?;
        draft.persist(self.path).map_err(|failure| failure.error)?;
        Ok(())
    }
}

fn write_csv(
    file: &File,
    times_s: &[i64],
    columns: &[Column],
    clock: &Clock,
) -> std::io::Result<()> {
    let mut text = BufWriter::new(file);
    let names: Vec<&str> = columns.iter().map(|column| column.0).collect();
    writeln!(text, "time,{}", names.join(","))?;
    for (row, &time_s) in times_s.iter().enumerate() {
        write!(text, "{}", clock.stamp(time_s))?;
        for (_, values) in columns {
            match values[row] {
                Some(value) => write!(text, ",{value}")?,
                None => write!(text, ",")?,
            }
        }
        writeln!(text)?;
    }
    text.flush()
}

fn write_parquet(
    file: &File,
    times_s: &[i64],
    columns: Vec<Column>,
    clock: &Clock,
) -> Result<(), Box<dyn std::error::Error>> {
    let times = TimestampMicrosecondArray::from_iter_values(times_s.iter().map(|s| s * 1_000_000))
        .with_timezone_opt(clock.has_zone().then_some("UTC"));
    let mut arrays: Vec<(&str, ArrayRef)> = vec![("time", Arc::new(times))];
    for (name, values) in columns {
        arrays.push((name, Arc::new(Float64Array::from(values))));
    }
    let batch = RecordBatch::try_from_iter(arrays)?;
    let properties = WriterProperties::builder()
        .set_compression(Compression::ZSTD(ZstdLevel::default()))
        .build();
    let mut writer = ArrowWriter::try_new(file, batch.schema(), Some(properties))?;
    writer.write(&batch)?;
    writer.close()?;
    Ok(())
}
