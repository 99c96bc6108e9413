//! A Parquet file in the making, which can be taken up again after any row group.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use arrow_array::{ArrayRef, new_null_array};
use arrow_schema::{Field, Schema};
use parquet::arrow::ArrowSchemaConverter;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use parquet::errors::{ParquetError, Result as Written};
use parquet::file::metadata::{
    FileMetaData, ParquetMetaData, ParquetMetaDataOptions, ParquetMetaDataReader,
    ParquetMetaDataWriter,
};

use super::background::Background;
use super::encoder::Encoder;
use super::numbers::closed;
use super::stored::damaged;
use super::{Checksum, cannot_write};
use crate::Error;

/// A footer ends in its length and the format's mark.
const FOOTER_TAIL: usize = 8;

/// How far a table had come at a checkpoint.
pub(crate) struct Mark {
    /// The footer that would close its row groups.
    pub footer: Vec<u8>,
    /// Of the file up to there. The first release kept none.
    pub written: Option<Checksum>,
}

pub(crate) struct TableFile {
    path: PathBuf,
    /// Of the file up to the last mark.
    written: Checksum,
    encoder: Arc<Mutex<Encoder>>,
    background: Option<Background<ParquetError>>,
}

impl TableFile {
    pub fn create(path: &Path, fields: Vec<Field>) -> Result<Self, Error> {
        let file = File::create(path).map_err(|error| cannot_write(path, error))?;
        Ok(Self::of(path, Encoder::new(file, fields).map_err(|error| failed(path, error))?))
    }

    fn of(path: &Path, encoder: Encoder) -> Self {
        let encoder = Arc::new(Mutex::new(encoder));
        Self { path: path.to_owned(), written: Checksum::default(), encoder, background: None }
    }

    /// Encodes on another thread, for work that leaves a core idle. The file's bytes are the same.
    pub(super) fn overlapped(self) -> Self {
        Self { background: Some(Background::new()), ..self }
    }

    /// Goes on from a [`Self::mark`]. The row groups before it are copied onto themselves, which
    /// tells the writer of them and leaves the file as it was, should this be killed too.
    pub(super) fn reopen(path: &Path, fields: Vec<Field>, mark: &Mark) -> Written<Self> {
        let verify = |path: &Path| match mark.written {
            Some(sum) if Checksum::default().continued(path, sum.length)? != sum => Err(damaged()),
            _ => Ok(()),
        };
        let options = ParquetMetaDataOptions::new().with_encoding_stats_as_mask(false);
        let footer = &mark.footer[..mark.footer.len().saturating_sub(FOOTER_TAIL)];
        let footer = ParquetMetaDataReader::decode_metadata_with_options(footer, Some(&options))?;
        let schema = Schema::new(fields.clone());
        let columns = ArrowSchemaConverter::new().convert(&schema)?;
        if footer.file_metadata().schema_descr().columns() != columns.columns() {
            // The mark fits the file as it was, which is kept in case this run is killed too.
            let earlier = path.with_extension("earlier");
            if !earlier.exists() {
                std::fs::rename(path, &earlier)?;
            }
            verify(&earlier)?;
            let mut encoder = Encoder::new(File::create(path)?, fields.clone())?;
            copy_by_name(&earlier, footer, &fields, &mut encoder)?;
            return Ok(Self::of(path, encoder));
        }
        verify(path)?;
        let (source, file) = (File::open(path)?, File::options().write(true).open(path)?);
        let mut encoder = Encoder::new(file, fields)?;
        let writer = &mut encoder.writer;
        for earlier in footer.row_groups() {
            let mut group = writer.next_row_group()?;
            for column in earlier.columns() {
                group.append_column(&source, closed(column.clone(), earlier.num_rows() as u64)?)?;
            }
            group.close()?;
        }
        writer.inner().set_len(writer.bytes_written() as u64)?;
        Ok(Self::of(path, encoder))
    }

    /// One array for each field, all of one length.
    pub fn write(&mut self, arrays: Vec<ArrayRef>) -> Result<(), Error> {
        self.in_turn(|encoder| encoder.write(arrays))
    }

    pub fn end_group(&mut self) -> Result<(), Error> {
        self.in_turn(Encoder::end_group)
    }

    /// Brings the ended row groups to the disk.
    pub(super) fn mark(&mut self) -> Result<Mark, Error> {
        let (footer, length) = self.now(|Encoder { writer, .. }| {
            writer.flush()?;
            writer.inner().sync_data()?;
            let groups = writer.flushed_row_groups().to_vec();
            let rows = groups.iter().map(|group| group.num_rows()).sum();
            let schema = Arc::new(writer.schema_descr().clone());
            let footer =
                ParquetMetaData::new(FileMetaData::new(1, rows, None, None, schema, None), groups);
            let mut bytes = Vec::new();
            ParquetMetaDataWriter::new(&mut bytes, &footer).finish()?;
            Ok((bytes, writer.bytes_written() as u64))
        })?;
        self.written = self
            .written
            .continued(&self.path, length)
            .map_err(|error| cannot_write(&self.path, error))?;
        Ok(Mark { footer, written: Some(self.written) })
    }

    pub fn finish(&mut self) -> Result<(), Error> {
        self.now(|encoder| encoder.end_group().and_then(|()| encoder.writer.finish().map(drop)))
    }

    fn in_turn(
        &mut self,
        job: impl FnOnce(&mut Encoder) -> Written<()> + Send + 'static,
    ) -> Result<(), Error> {
        let Some(background) = &mut self.background else { return self.now(job) };
        let encoder = self.encoder.clone();
        background.give(move || job(&mut lock(&encoder))).map_err(|error| failed(&self.path, error))
    }

    /// After all that is in turn.
    fn now<T>(&mut self, job: impl FnOnce(&mut Encoder) -> Written<T>) -> Result<T, Error> {
        (self.background.as_mut().map_or(Ok(()), Background::wait))
            .and_then(|()| job(&mut lock(&self.encoder)))
            .map_err(|error| failed(&self.path, error))
    }
}

/// The rows that another release wrote, with nulls in the columns that it did not have.
fn copy_by_name(
    from: &Path,
    footer: ParquetMetaData,
    fields: &[Field],
    to: &mut Encoder,
) -> Written<()> {
    let footer = ArrowReaderMetadata::try_new(Arc::new(footer), ArrowReaderOptions::new())?;
    for batch in
        ParquetRecordBatchReaderBuilder::new_with_metadata(File::open(from)?, footer).build()?
    {
        let batch = batch?;
        let column = |field: &Field| match batch.column_by_name(field.name()) {
            Some(array) => arrow_cast::cast(array, field.data_type()),
            None => Ok(new_null_array(field.data_type(), batch.num_rows())),
        };
        to.write(fields.iter().map(column).collect::<Result<_, _>>()?)?;
    }
    to.end_group()
}

/// A panic that poisoned it has been reported as an error.
fn lock(encoder: &Mutex<Encoder>) -> MutexGuard<'_, Encoder> {
    encoder.lock().unwrap_or_else(PoisonError::into_inner)
}

fn failed(path: &Path, error: ParquetError) -> Error {
    match error {
        ParquetError::External(cause) => cannot_write(path, cause),
        other => cannot_write(path, other),
    }
}

#[cfg(test)]
mod tests {
    use arrow_array::{BooleanArray, Float64Array, Int64Array, RecordBatch, StringArray};
    use arrow_select::concat::concat_batches;
    use parquet::file::statistics::Statistics;

    use super::*;

    /// Nulls are absent from the first page, and all there is of `never`.
    fn table(rows: i64) -> RecordBatch {
        let gappy = || (0..rows).map(|row| Some(row).filter(|row| *row < 9001 || row % 7 > 2));
        let number = |row: i64| (row as f64).sin() * 1e3;
        let columns: [(&str, ArrayRef); 6] = [
            ("whole", Arc::new(Int64Array::from_iter(gappy().map(|row| Some(5 - row?))))),
            ("number", Arc::new(Float64Array::from_iter_values((0..rows).map(number)))),
            ("gappy", Arc::new(Float64Array::from_iter(gappy().map(|row| row.map(number))))),
            ("never", Arc::new(Int64Array::new_null(rows as usize))),
            ("name", Arc::new(StringArray::from_iter(gappy().map(|row| row.map(|_| "Süd"))))),
            ("flag", Arc::new(BooleanArray::from_iter(gappy().map(|row| Some(row? % 2 == 0))))),
        ];
        RecordBatch::try_from_iter_with_nullable(columns.map(|(name, array)| (name, array, true)))
            .unwrap()
    }

    fn write(path: &Path, table: &RecordBatch, adapt: fn(TableFile) -> TableFile) -> Vec<u8> {
        let fields = table.schema().fields().iter().map(|field| (**field).clone()).collect();
        let mut file = adapt(TableFile::create(path, fields).unwrap());
        for first in (0..table.num_rows()).step_by(1001) {
            let batch = table.slice(first, 1001.min(table.num_rows() - first));
            file.write(batch.columns().to_vec()).unwrap();
        }
        file.finish().unwrap();
        std::fs::read(path).unwrap()
    }

    #[test]
    fn a_file_is_taken_up_with_a_new_column_as_often_as_it_is_killed() {
        let folder = tempfile::tempdir().unwrap();
        let (path, table) = (folder.path().join("table.parquet.aside"), table(20));
        let fields: Vec<_> = table.schema().fields().iter().map(|f| (**f).clone()).collect();
        let mut file = TableFile::create(&path, fields[1..].to_vec()).unwrap();
        file.write(table.columns()[1..].to_vec()).and_then(|()| file.end_group()).unwrap();
        let mark = file.mark().unwrap();
        for _ in 0..2 {
            file = TableFile::reopen(&path, fields.clone(), &mark).unwrap();
            file.write(table.columns().to_vec()).and_then(|()| file.finish()).unwrap();
        }
        let reader = ParquetRecordBatchReaderBuilder::try_new(File::open(&path).unwrap()).unwrap();
        let batches: Vec<_> = reader.build().unwrap().map(Result::unwrap).collect();
        let read = concat_batches(&table.schema(), &batches).unwrap();
        assert_eq!(read.column(0).slice(0, 20).null_count(), 20);
        assert!(read.slice(0, 20).columns()[1..] == table.columns()[1..]);
        assert!(read.slice(20, 20) == table);
    }

    #[test]
    fn the_library_reads_back_every_value_null_and_bound() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("table.parquet");
        for rows in [0, 1, 63, 64, 9009, 20_003, 80_000] {
            let table = table(rows);
            let alone = write(&path, &table, |file| file);
            assert!(alone == write(&path, &table, TableFile::overlapped), "{rows}");
            let reader = ParquetRecordBatchReaderBuilder::try_new(File::open(&path).unwrap());
            let reader = reader.unwrap();
            let mut first = 0;
            for group in reader.metadata().row_groups() {
                let own = table.column(0).slice(first, group.num_rows() as usize);
                let own: &Int64Array = own.as_any().downcast_ref().unwrap();
                let Some(Statistics::Int64(bounds)) = group.column(0).statistics() else {
                    panic!("{rows} rows have no bounds");
                };
                assert_eq!(bounds.min_opt().copied(), own.iter().flatten().min());
                assert_eq!(bounds.max_opt().copied(), own.iter().flatten().max());
                let nulls = own.iter().filter(Option::is_none).count();
                assert_eq!(bounds.null_count_opt(), Some(nulls as u64));
                first += own.len();
            }
            let batches: Vec<_> = reader.build().unwrap().map(Result::unwrap).collect();
            assert!(concat_batches(&table.schema(), &batches).unwrap() == table, "{rows}");
        }
    }
}
