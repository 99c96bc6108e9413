//! Parquet, of texts and numbers.

use std::fs::File;
use std::sync::Arc;

use arrow_array::builder::{ArrayBuilder, Float64Builder, StringBuilder};
use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::{DataType, Field, Schema, SchemaRef};
use parquet::arrow::ArrowWriter;
use parquet::basic::{Compression, ZstdLevel};
use parquet::file::metadata::{KeyValue, ParquetMetaDataReader};
use parquet::file::properties::WriterProperties;

use super::cell::{Cell, Column, Content, Written};

const GROUP_ROWS: usize = 4096;
/// A key of the footer.
const MARK: &str = "windheat_sheet";

pub(in crate::report) struct Parquet<'a> {
    writer: ArrowWriter<&'a File>,
    schema: SchemaRef,
    /// By column. Only the one of its type is filled.
    builders: Vec<(StringBuilder, Float64Builder)>,
}

impl<'a> Parquet<'a> {
    pub fn new(file: &'a File, columns: &[Column]) -> Written<Self> {
        let field = |column: &Column| {
            let is_number = matches!(column.content, Content::Decimals(_));
            Field::new(
                &column.key,
                if is_number { DataType::Float64 } else { DataType::Utf8 },
                true,
            )
        };
        let schema = Arc::new(Schema::new(columns.iter().map(field).collect::<Vec<_>>()));
        let properties = WriterProperties::builder()
            .set_compression(Compression::ZSTD(ZstdLevel::default()))
            .set_key_value_metadata(Some(vec![KeyValue::new(MARK.into(), "1".to_owned())]));
        let writer = ArrowWriter::try_new(file, schema.clone(), Some(properties.build()))?;
        Ok(Self { writer, schema, builders: columns.iter().map(|_| Default::default()).collect() })
    }

    pub fn row(&mut self, cells: &[Cell]) -> Written {
        for ((texts, numbers), cell) in self.builders.iter_mut().zip(cells) {
            match *cell {
                Cell::Text(text) => texts.append_option(Some(text).filter(|text| !text.is_empty())),
                Cell::Time(time) => texts.append_value(time.to_string()),
                Cell::Number(value) => {
                    numbers.append_option(Some(value + 0.0).filter(|value| !value.is_nan()));
                }
            }
        }
        let (texts, numbers) = &self.builders[0];
        if texts.len() + numbers.len() == GROUP_ROWS { self.end_group() } else { Ok(()) }
    }

    fn end_group(&mut self) -> Written {
        let columns = self.builders.iter_mut().zip(self.schema.fields());
        let arrays = columns.map(|((texts, numbers), field)| -> ArrayRef {
            match field.data_type() {
                DataType::Utf8 => Arc::new(texts.finish()),
                _ => Arc::new(numbers.finish()),
            }
        });
        self.writer.write(&RecordBatch::try_new(self.schema.clone(), arrays.collect())?)?;
        Ok(self.writer.flush()?)
    }

    pub fn finish(mut self) -> Written {
        self.end_group()?;
        Ok(self.writer.close().map(drop)?)
    }
}

pub(super) fn is_ours(file: &File) -> bool {
    ParquetMetaDataReader::new().parse_and_finish(file).is_ok_and(|footer| {
        let keys = footer.file_metadata().key_value_metadata();
        keys.is_some_and(|keys| keys.iter().any(|pair| pair.key == MARK))
    })
}
