//! What each sample came to, in the order of their numbers, in a temporary file.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::sync::Arc;

use arrow_array::{ArrayRef, Float64Array, Int64Array};
use arrow_schema::{DataType, Field};

use super::scratch_failed;
use crate::io::log::stored::{Spool, read_number, spool, write_number};
use crate::io::log::{Folder, TableFile};
use crate::studies::run::METRICS;
use crate::{Error, Totals};

pub(super) const TABLE: &str = "samples.parquet";
const BATCH_ROWS: usize = 512;
const GROUP_ROWS: usize = 8 * BATCH_ROWS;

/// A sample's number, and its totals or why it failed.
pub(super) type Outcome = (u64, Result<Totals, String>);

/// For each sample its number; then 0 and the totals, or 1 + the length of an error and its text.
pub(super) struct Outcomes(pub Spool);

impl Outcomes {
    /// From a shard that holds the totals with these names.
    pub fn by_name(stored: Spool, names: &[String]) -> io::Result<Self> {
        if names.iter().eq(METRICS.iter().map(|metric| metric.key)) {
            return Ok(Self(stored));
        }
        let place = |name: &String| METRICS.iter().position(|metric| metric.key == name);
        let places: Vec<_> = names.iter().map(place).collect();
        let (mut from, mut to) = (BufReader::new(stored), BufWriter::new(spool()));
        while let Some(outcome) = read_placed(&mut from, places.iter().copied())? {
            write(&mut to, outcome)?;
        }
        Ok(Self(to.into_inner()?))
    }

    /// They must be in order, and after all that are here.
    pub fn append(&mut self, outcomes: impl Iterator<Item = Outcome>) -> io::Result<()> {
        self.0.seek(SeekFrom::End(0))?;
        let mut writer = BufWriter::new(&mut self.0);
        outcomes.into_iter().try_for_each(|outcome| write(&mut writer, outcome))?;
        writer.flush()
    }

    fn reader(&mut self) -> io::Result<BufReader<&mut Spool>> {
        self.0.rewind()?;
        Ok(BufReader::new(&mut self.0))
    }

    pub fn first_sample(&mut self) -> io::Result<Option<u64>> {
        Ok(read(&mut self.reader()?)?.map(|(sample, _)| sample))
    }

    pub fn each(&mut self, mut visit: impl FnMut(Outcome)) -> Result<(), Error> {
        let mut reader = self.reader().map_err(scratch_failed)?;
        while let Some(outcome) = read(&mut reader).map_err(scratch_failed)? {
            visit(outcome);
        }
        Ok(())
    }

    /// The error is the number of a sample that is in both.
    pub fn merge(&mut self, other: &mut Self) -> io::Result<Result<Self, u64>> {
        let mut readers = [self.reader()?, other.reader()?];
        let mut heads = [read(&mut readers[0])?, read(&mut readers[1])?];
        let mut merged = BufWriter::new(spool());
        loop {
            let side = match &heads {
                [Some((one, _)), Some((other, _))] if one == other => return Ok(Err(*one)),
                [Some((one, _)), Some((other, _))] => usize::from(other < one),
                [one, _] => usize::from(one.is_none()),
            };
            match std::mem::replace(&mut heads[side], read(&mut readers[side])?) {
                Some(outcome) => write(&mut merged, outcome)?,
                None => return Ok(Ok(Self(merged.into_inner()?))),
            }
        }
    }

    /// A row for each sample that did not fail.
    pub fn stage(&mut self, folder: &Folder) -> Result<(), Error> {
        let totals = METRICS.iter().map(|metric| Field::new(metric.key, DataType::Float64, true));
        let fields = [Field::new("sample", DataType::Int64, true)].into_iter().chain(totals);
        let mut file = TableFile::create(&folder.stage(TABLE)?, fields.collect())?;
        let mut reader = self.reader().map_err(scratch_failed)?;
        let (mut rows, mut written) = (Vec::new(), 0_usize);
        while let Some((sample, result)) = read(&mut reader).map_err(scratch_failed)? {
            rows.extend(result.map(|totals| (sample, totals)));
            if rows.len() == BATCH_ROWS {
                file.write(arrays(&mut rows))?;
                written += BATCH_ROWS;
                if written.is_multiple_of(GROUP_ROWS) {
                    file.end_group()?;
                }
            }
        }
        file.write(arrays(&mut rows))?;
        file.finish()
    }
}

/// Empties `rows`.
fn arrays(rows: &mut Vec<(u64, Totals)>) -> Vec<ArrayRef> {
    let samples = Int64Array::from_iter_values(rows.iter().map(|(sample, _)| *sample as i64));
    let mut arrays: Vec<ArrayRef> = vec![Arc::new(samples)];
    for metric in METRICS {
        let values = rows.iter().map(|(_, totals)| metric.known(totals));
        arrays.push(Arc::new(Float64Array::from_iter(values)));
    }
    rows.clear();
    arrays
}

fn write(to: &mut impl Write, (sample, result): Outcome) -> io::Result<()> {
    write_number(to, sample)?;
    write_number(to, result.as_ref().map_or_else(|error| 1 + error.len() as u64, |_| 0))?;
    match result {
        Ok(totals) => {
            METRICS.iter().try_for_each(|metric| write_number(to, (metric.of)(&totals).to_bits()))
        }
        Err(error) => to.write_all(error.as_bytes()),
    }
}

fn read(from: &mut impl BufRead) -> io::Result<Option<Outcome>> {
    read_placed(from, (0..METRICS.len()).map(Some))
}

/// `places` has, for each stored total, its row in the table of totals.
fn read_placed(
    from: &mut impl BufRead,
    places: impl Iterator<Item = Option<usize>>,
) -> io::Result<Option<Outcome>> {
    if from.fill_buf()?.is_empty() {
        return Ok(None);
    }
    let sample = read_number(from)?;
    if let Some(length) = read_number(from)?.checked_sub(1) {
        return Ok(Some((sample, Err(io::read_to_string(from.take(length))?))));
    }
    let mut totals = Totals::MISSING;
    let fields = totals.fields();
    for place in places {
        let value = f64::from_bits(read_number(from)?);
        place.into_iter().for_each(|place| *fields[place] = value);
    }
    Ok(Some((sample, Ok(totals))))
}
