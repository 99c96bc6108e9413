//! A Parquet file in the making, which can be taken up again after any row group.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use arrow::array::ArrayRef;
use arrow::datatypes::{DataType, Field, Schema};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowRowGroupWriterFactory, compute_leaves};
use parquet::basic::{Compression, ZstdLevel};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::{ParquetError, Result as Written};
use parquet::file::metadata::{
    ColumnChunkMetaData, FileMetaData, ParquetMetaData, ParquetMetaDataOptions,
    ParquetMetaDataReader, ParquetMetaDataWriter,
};
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::statistics::Statistics;
use parquet::file::writer::SerializedFileWriter;

use super::cannot_write;
use crate::Error;

const GROUP_ROWS: usize = 65_536;
/// A footer ends in its length and the format's mark.
const FOOTER_TAIL: usize = 8;

pub(crate) struct TableFile {
    path: PathBuf,
    writer: SerializedFileWriter<File>,
    /// Each column is encoded alone when its group ends. A writer for every column at once, each
    /// with its own codec, scatters the heap, and memory then creeps up over a long run.
    columns: Vec<(Field, ArrowRowGroupWriterFactory)>,
    /// The open row group.
    batches: Vec<Vec<ArrayRef>>,
    rows: usize,
}

impl TableFile {
    pub fn create(path: &Path, fields: Vec<Field>) -> Result<Self, Error> {
        let file = File::create(path).map_err(|error| cannot_write(path, error))?;
        Self::on(file, path, fields).map_err(|error| failed(path, error))
    }

    fn on(file: File, path: &Path, fields: Vec<Field>) -> Written<Self> {
        let mut properties = WriterProperties::builder()
            .set_compression(Compression::ZSTD(ZstdLevel::default()))
            .set_statistics_enabled(EnabledStatistics::Chunk)
            .set_offset_index_disabled(true)
            .set_dictionary_enabled(false);
        for field in fields.iter().filter(|field| *field.data_type() == DataType::Utf8) {
            properties =
                properties.set_column_dictionary_enabled(field.name().as_str().into(), true);
        }
        let properties = Some(properties.build());
        let mut columns = Vec::new();
        for field in &fields {
            let alone = Arc::new(Schema::new(vec![field.clone()]));
            let writer = ArrowWriter::try_new(std::io::sink(), alone, properties.clone())?;
            columns.push((field.clone(), writer.into_serialized_writer()?.1));
        }
        let schema = Arc::new(Schema::new(fields));
        let (writer, _) =
            ArrowWriter::try_new(file, schema, properties)?.into_serialized_writer()?;
        Ok(Self { path: path.to_owned(), writer, columns, batches: Vec::new(), rows: 0 })
    }

    /// Goes on from a [`Self::mark`]. The row groups before it are copied onto themselves, which
    /// tells the writer of them and leaves the file as it was, should this be killed too.
    pub(super) fn reopen(path: &Path, fields: Vec<Field>, mark: &[u8]) -> Written<Self> {
        let options = ParquetMetaDataOptions::new().with_encoding_stats_as_mask(false);
        let footer = &mark[..mark.len().saturating_sub(FOOTER_TAIL)];
        let footer = ParquetMetaDataReader::decode_metadata_with_options(footer, Some(&options))?;
        let (source, file) = (File::open(path)?, File::options().write(true).open(path)?);
        let mut table = Self::on(file, path, fields)?;
        if footer.file_metadata().schema_descr().columns() != table.writer.schema_descr().columns()
        {
            return Err(ParquetError::General("another version wrote other columns".into()));
        }
        for earlier in footer.row_groups() {
            let mut group = table.writer.next_row_group()?;
            for column in earlier.columns() {
                let close = ColumnCloseResult {
                    bytes_written: column.compressed_size() as u64,
                    rows_written: earlier.num_rows() as u64,
                    metadata: as_written(column)?,
                    bloom_filter: None,
                    column_index: None,
                    offset_index: None,
                };
                group.append_column(&source, close)?;
            }
            group.close()?;
        }
        table.writer.inner().set_len(table.writer.bytes_written() as u64)?;
        Ok(table)
    }

    /// One array for each field, all of one length.
    pub fn write(&mut self, arrays: &[ArrayRef]) -> Result<(), Error> {
        self.batches.push(arrays.to_vec());
        self.rows += arrays[0].len();
        if self.rows >= GROUP_ROWS { self.end_group() } else { Ok(()) }
    }

    pub fn end_group(&mut self) -> Result<(), Error> {
        let batches = std::mem::take(&mut self.batches);
        if std::mem::take(&mut self.rows) == 0 {
            return Ok(());
        }
        let mut end = || {
            let mut group = self.writer.next_row_group()?;
            for (index, (field, factory)) in self.columns.iter().enumerate() {
                for mut column in factory.create_column_writers(0)? {
                    for batch in &batches {
                        compute_leaves(field, &batch[index])?
                            .iter()
                            .try_for_each(|leaf| column.write(leaf))?;
                    }
                    column.close()?.append_to_row_group(&mut group)?;
                }
            }
            group.close().map(drop)
        };
        end().map_err(|error| failed(&self.path, error))
    }

    /// Brings the ended row groups to the disk, and returns the footer that would close them.
    pub(super) fn mark(&mut self) -> Result<Vec<u8>, Error> {
        let mut mark = || {
            self.writer.flush()?;
            self.writer.inner().sync_data()?;
            let groups = self.writer.flushed_row_groups().to_vec();
            let rows = groups.iter().map(|group| group.num_rows()).sum();
            let schema = Arc::new(self.writer.schema_descr().clone());
            let footer =
                ParquetMetaData::new(FileMetaData::new(1, rows, None, None, schema, None), groups);
            let mut bytes = Vec::new();
            ParquetMetaDataWriter::new(&mut bytes, &footer).finish()?;
            Ok(bytes)
        };
        mark().map_err(|error| failed(&self.path, error))
    }

    pub fn finish(&mut self) -> Result<(), Error> {
        self.end_group()?;
        self.writer.finish().map(drop).map_err(|error| failed(&self.path, error))
    }
}

/// The writer repeats an integer column's bounds for old readers, and reading a footer forgets that.
fn as_written(column: &ColumnChunkMetaData) -> Written<ColumnChunkMetaData> {
    let Some(Statistics::Int64(bounds)) = column.statistics() else { return Ok(column.clone()) };
    let bounds = bounds.clone().with_backwards_compatible_min_max(true);
    column.clone().into_builder().set_statistics(bounds.into()).build()
}

fn failed(path: &Path, error: ParquetError) -> Error {
    match error {
        ParquetError::External(cause) => cannot_write(path, cause),
        other => cannot_write(path, other),
    }
}
