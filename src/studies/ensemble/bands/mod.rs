//! The mean and quantiles of some quantities in every step. They are kept in a temporary file and
//! only ever passed over in order, so memory grows neither with the samples nor with the steps.

mod batch;
mod packing;
mod quantities;
mod sketch;
#[cfg(test)]
mod tests;

use std::io::{self, BufReader, BufWriter, Seek, SeekFrom};

use super::scratch_failed;
use crate::Error;
use crate::engine::model::TimeAxis;
use crate::io::log::stored::{Spool, damaged, spool};
use crate::io::log::{Book, Cell, Columns, Folder, Pages, number};
use quantities::{COUNT, QUANTITIES};
use sketch::Sketch;

pub(super) use batch::Batch;
pub(super) use quantities::{names, read as quantities};

pub(super) const TABLE: &str = "bands.parquet";
const BUFFER_BYTES: usize = 64 << 10;
const GROUP_STEPS: usize = 4096;

/// A sketch for each step and quantity; without samples, nothing.
pub(super) struct Bands(pub Spool);

impl Bands {
    fn reader(&mut self) -> io::Result<Option<BufReader<&mut Spool>>> {
        let is_empty = self.0.seek(SeekFrom::End(0))? == 0;
        self.0.rewind()?;
        Ok((!is_empty).then(|| BufReader::with_capacity(BUFFER_BYTES, &mut self.0)))
    }

    /// Lets `change` add to the sketch of each step and quantity, in order.
    fn update(
        &mut self,
        steps: usize,
        mut change: impl FnMut(usize, usize, &mut Sketch) -> io::Result<()>,
    ) -> io::Result<()> {
        let (mut old, mut new) = (self.reader()?, BufWriter::with_capacity(BUFFER_BYTES, spool()));
        let mut sketch = Sketch::default();
        for (step, quantity) in cells(steps) {
            match &mut old {
                Some(old) => sketch.read(old)?,
                None => sketch.clear(),
            }
            change(step, quantity, &mut sketch)?;
            sketch.write(&mut new)?;
        }
        self.0 = new.into_inner()?;
        Ok(())
    }

    pub fn merge(&mut self, mut other: Self, steps: usize) -> io::Result<()> {
        let Some(mut others) = other.reader()? else { return Ok(()) };
        let mut theirs = Sketch::default();
        self.update(steps, |_, _, sketch| theirs.read(&mut others).map(|()| sketch.merge(&theirs)))
    }

    pub fn stage(&mut self, folder: &Folder, axis: &TimeAxis) -> Result<(), Error> {
        let columns: Columns<(usize, [f64; 4])> = vec![
            ("quantity", Cell::Word(|&(quantity, _)| QUANTITIES[quantity].0)),
            ("mean", number!(|(_, band)| band[0])),
            ("p05", number!(|(_, band)| band[1])),
            ("p50", number!(|(_, band)| band[2])),
            ("p95", number!(|(_, band)| band[3])),
        ];
        let mut sheet = Book::New(folder, axis).sheet(TABLE, columns)?;
        let mut reader =
            self.reader().and_then(|found| found.ok_or_else(damaged)).map_err(scratch_failed)?;
        let mut sketch = Sketch::default();
        for (step, quantity) in cells(axis.steps) {
            if quantity == 0 && step.is_multiple_of(GROUP_STEPS) {
                sheet.file()?.map_or(Ok(()), |file| file.end_group())?;
            }
            let band = (sketch.read(&mut reader))
                .and_then(|()| sketch.band(QUANTITIES[quantity].1).ok_or_else(damaged));
            sheet.push(step, (quantity, band.map_err(scratch_failed)?))?;
        }
        sheet.file()?.map_or(Ok(()), |file| file.finish())
    }
}

fn cells(steps: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..steps).flat_map(|step| (0..COUNT).map(move |quantity| (step, quantity)))
}
