//! A Parquet file in the making, which can be taken up again after any row group.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use arrow::array::ArrayRef;
use arrow::datatypes::{DataType, Field, Schema};
use parquet::arrow::ArrowWriter;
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
use super::encoder::Encoder;
use crate::Error;

const GROUP_ROWS: usize = 65_536;
/// A footer ends in its length and the format's mark.
const FOOTER_TAIL: usize = 8;

pub(crate) struct TableFile {
    path: PathBuf,
    writer: SerializedFileWriter<File>,
    encoder: Encoder,
    /// The open row group, by column and batch.
    columns: Vec<Vec<ArrayRef>>,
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
            .set_statistics_enabled(EnabledStatistics::None)
            .set_offset_index_disabled(true)
            .set_dictionary_enabled(false);
        for field in &fields {
            let column = field.name().as_str().into();
            properties = match field.data_type() {
                DataType::Utf8 => properties.set_column_dictionary_enabled(column, true),
                DataType::Float64 => properties,
                // Readers skip row groups by the bounds of sample, step and time.
                _ => properties.set_column_statistics_enabled(column, EnabledStatistics::Chunk),
            };
        }
        let properties = properties.build();
        let (encoder, columns) =
            (Encoder::new(&fields, &properties)?, vec![Vec::new(); fields.len()]);
        let schema = Arc::new(Schema::new(fields));
        let (writer, _) =
            ArrowWriter::try_new(file, schema, Some(properties))?.into_serialized_writer()?;
        Ok(Self { path: path.to_owned(), writer, encoder, columns, rows: 0 })
    }

    /// For work that leaves a core idle. The file's bytes are the same.
    pub(super) fn overlapped(mut self) -> Self {
        self.encoder.is_overlapped = true;
        self
    }

    /// Writes the row group that is being encoded, if there is one.
    fn catch_up(&mut self) -> Written<()> {
        let Some(chunks) = self.encoder.end()? else { return Ok(()) };
        let mut group = self.writer.next_row_group()?;
        chunks.into_iter().try_for_each(|chunk| chunk.append_to_row_group(&mut group))?;
        group.close().map(drop)
    }

    /// Goes on from a [`Self::mark`]. The row groups before it are copied onto themselves, which
    /// tells the writer of them and leaves the file as it was, should this be killed too.
    pub(super) fn reopen(path: &Path, fields: Vec<Field>, mark: &[u8]) -> Written<Self> {
        let options = ParquetMetaDataOptions::new().with_encoding_stats_as_mask(false);
        let footer = &mark[..mark.len().saturating_sub(FOOTER_TAIL)];
        let footer = ParquetMetaDataReader::decode_metadata_with_options(footer, Some(&options))?;
        let (source, file) = (File::open(path)?, File::options().write(true).open(path)?);
        let mut table = Self::on(file, path, fields)?;
        let writer = &mut table.writer;
        if footer.file_metadata().schema_descr().columns() != writer.schema_descr().columns() {
            return Err(ParquetError::General("another version wrote other columns".into()));
        }
        for earlier in footer.row_groups() {
            let mut group = writer.next_row_group()?;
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
        writer.inner().set_len(writer.bytes_written() as u64)?;
        Ok(table)
    }

    /// One array for each field, all of one length.
    pub fn write(&mut self, arrays: &[ArrayRef]) -> Result<(), Error> {
        self.columns.iter_mut().zip(arrays).for_each(|(column, array)| column.push(array.clone()));
        self.rows += arrays[0].len();
        if self.rows >= GROUP_ROWS { self.end_group() } else { Ok(()) }
    }

    pub fn end_group(&mut self) -> Result<(), Error> {
        if std::mem::take(&mut self.rows) == 0 {
            return Ok(());
        }
        let mut end = || {
            self.catch_up()?;
            self.encoder.begin(self.columns.iter_mut().map(std::mem::take))?;
            if self.encoder.is_overlapped { Ok(()) } else { self.catch_up() }
        };
        end().map_err(|error| failed(&self.path, error))
    }

    /// Brings the ended row groups to the disk, and returns the footer that would close them.
    pub(super) fn mark(&mut self) -> Result<Vec<u8>, Error> {
        let mut mark = || {
            self.catch_up()?;
            let writer = &mut self.writer;
            writer.flush()?;
            writer.inner().sync_data()?;
            let groups = writer.flushed_row_groups().to_vec();
            let rows = groups.iter().map(|group| group.num_rows()).sum();
            let schema = Arc::new(writer.schema_descr().clone());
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
        (self.catch_up().and_then(|()| self.writer.finish().map(drop)))
            .map_err(|error| failed(&self.path, error))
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
