//! Batches of rows to the pages and row groups of a Parquet file.

use std::fs::File;
use std::sync::Arc;

use arrow_array::ArrayRef;
use arrow_schema::{Field, Schema};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnWriter, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::basic::{Compression, ZstdLevel};
use parquet::errors::Result;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;

use super::numbers::{Numbers, PageCompressor};

/// Batches wait until they have this many rows, which still fit the processor's cache.
const PAGE_ROWS: usize = 8192;
const GROUP_ROWS: usize = 65_536;

pub(super) struct Encoder {
    pub writer: SerializedFileWriter<File>,
    fields: Vec<Field>,
    properties: WriterProperties,
    compressor: PageCompressor,
    /// By column: the batches of its next page, and its part of the open row group.
    waiting: Vec<Vec<ArrayRef>>,
    chunks: Vec<Chunk>,
    waiting_rows: usize,
    group_rows: usize,
}

enum Chunk {
    Numbers(Numbers),
    /// Such as names, which go into a dictionary.
    Other(Box<ArrowColumnWriter>),
}

impl Encoder {
    pub fn new(file: File, fields: Vec<Field>) -> Result<Self> {
        let properties = WriterProperties::builder()
            .set_compression(Compression::ZSTD(ZstdLevel::default()))
            .set_statistics_enabled(EnabledStatistics::None)
            .set_offset_index_disabled(true)
            .build();
        Ok(Self {
            writer: open(file, fields.clone(), &properties)?.0,
            waiting: vec![Vec::new(); fields.len()],
            fields,
            properties,
            compressor: PageCompressor::new()?,
            chunks: Vec::new(),
            waiting_rows: 0,
            group_rows: 0,
        })
    }

    /// One array for each field, all of one length.
    pub fn write(&mut self, arrays: Vec<ArrayRef>) -> Result<()> {
        self.waiting_rows += arrays[0].len();
        self.waiting.iter_mut().zip(arrays).for_each(|(column, array)| column.push(array));
        if self.waiting_rows >= PAGE_ROWS {
            self.end_page()?;
        }
        if self.group_rows >= GROUP_ROWS { self.end_group() } else { Ok(()) }
    }

    fn end_page(&mut self) -> Result<()> {
        if self.chunks.is_empty() {
            self.open_group()?;
        }
        for ((chunk, batches), field) in
            self.chunks.iter_mut().zip(&mut self.waiting).zip(&self.fields)
        {
            match chunk {
                Chunk::Numbers(numbers) => numbers.write(batches, &mut self.compressor)?,
                Chunk::Other(column) => batches.iter().try_for_each(|batch| {
                    compute_leaves(field, batch)?.iter().try_for_each(|leaf| column.write(leaf))
                })?,
            }
            batches.clear();
        }
        self.group_rows += std::mem::take(&mut self.waiting_rows);
        Ok(())
    }

    fn open_group(&mut self) -> Result<()> {
        for (column, field) in self.writer.schema_descr().columns().iter().zip(&self.fields) {
            if let Some(numbers) = Numbers::new(column) {
                self.chunks.push(Chunk::Numbers(numbers));
            } else {
                // The library makes writers for all the columns of a file, so this one has its own.
                let (_, alone) = open(std::io::sink(), vec![field.clone()], &self.properties)?;
                let writers = alone.create_column_writers(0)?.into_iter();
                self.chunks.extend(writers.map(|writer| Chunk::Other(Box::new(writer))));
            }
        }
        Ok(())
    }

    pub fn end_group(&mut self) -> Result<()> {
        if self.waiting_rows > 0 {
            self.end_page()?;
        }
        if std::mem::take(&mut self.group_rows) == 0 {
            return Ok(());
        }
        let mut group = self.writer.next_row_group()?;
        for chunk in self.chunks.drain(..) {
            match chunk {
                Chunk::Numbers(numbers) => {
                    let (pages, close) = numbers.close()?;
                    group.append_column(&pages, close)?;
                }
                Chunk::Other(column) => column.close()?.append_to_row_group(&mut group)?,
            }
        }
        group.close().map(drop)
    }
}

fn open<W: std::io::Write + Send>(
    to: W,
    fields: Vec<Field>,
    properties: &WriterProperties,
) -> Result<(SerializedFileWriter<W>, ArrowRowGroupWriterFactory)> {
    let schema = Arc::new(Schema::new(fields));
    ArrowWriter::try_new(to, schema, Some(properties.clone()))?.into_serialized_writer()
}
