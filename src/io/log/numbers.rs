//! A column of 64-bit numbers in one row group, as plain Parquet pages.
//!
//! The library's column writer copies each value several times and sets up a codec for every chunk,
//! which takes longer than compressing. A plain page is only the nulls and then Arrow's own bytes.

use arrow_array::builder::BooleanBufferBuilder;
use arrow_array::{Array, ArrayRef};
use bytes::Bytes;
use parquet::basic::{Compression, Encoding, Type, ZstdLevel};
use parquet::column::page::{CompressedPage, Page, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::Result;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::statistics::{Statistics, ValueStatistics};
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;
use zstd::bulk::Compressor;

/// The codec and working space, which all columns of a table share.
pub(super) struct PageCompressor {
    codec: Compressor<'static>,
    plain: Vec<u8>,
    packed: Vec<u8>,
}

impl PageCompressor {
    pub fn new() -> Result<Self> {
        let codec = Compressor::new(ZstdLevel::default().compression_level())?;
        Ok(Self { codec, plain: Vec::new(), packed: Vec::new() })
    }

    fn page(&mut self, rows: usize) -> Result<CompressedPage> {
        self.packed.clear();
        self.packed.reserve(zstd::zstd_safe::compress_bound(self.plain.len()));
        self.codec.compress_to_buffer(&self.plain, &mut self.packed)?;
        let page = Page::DataPage {
            buf: Bytes::copy_from_slice(&self.packed),
            num_values: rows as u32,
            encoding: Encoding::PLAIN,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        };
        Ok(CompressedPage::new(page, self.plain.len()))
    }
}

pub(super) struct Numbers {
    column: ColumnDescPtr,
    pages: TrackedWrite<Vec<u8>>,
    plain_bytes: usize,
    rows: usize,
    nulls: usize,
    /// Only of whole numbers: readers skip row groups by the bounds of sample, step and time.
    bounds: Option<(i64, i64)>,
}

impl Numbers {
    /// None for a column of another kind.
    pub fn new(column: &ColumnDescPtr) -> Option<Self> {
        let fits = matches!(column.physical_type(), Type::INT64 | Type::DOUBLE)
            && (column.max_def_level(), column.max_rep_level()) == (1, 0);
        fits.then(|| Self {
            column: column.clone(),
            pages: TrackedWrite::new(Vec::new()),
            plain_bytes: 0,
            rows: 0,
            nulls: 0,
            bounds: None,
        })
    }

    /// Makes one page of the batches.
    pub fn write(&mut self, batches: &[ArrayRef], compressor: &mut PageCompressor) -> Result<()> {
        let rows = batches.iter().map(Array::len).sum();
        compressor.plain.clear();
        write_presence(batches, rows, &mut compressor.plain);
        for batch in batches {
            let data = batch.to_data();
            let bits = &data.buffer::<i64>(0)[..data.len()];
            match data.nulls() {
                Some(nulls) => nulls
                    .valid_slices()
                    .for_each(|(start, end)| self.take(&bits[start..end], &mut compressor.plain)),
                None => self.take(bits, &mut compressor.plain),
            }
            self.nulls += data.null_count();
        }
        let written =
            SerializedPageWriter::new(&mut self.pages).write_page(compressor.page(rows)?)?;
        self.plain_bytes += written.uncompressed_size;
        self.rows += rows;
        Ok(())
    }

    fn take(&mut self, bits: &[i64], plain: &mut Vec<u8>) {
        plain.extend(bits.iter().flat_map(|bits| bits.to_le_bytes()));
        if let (Type::INT64, Some(&first)) = (self.column.physical_type(), bits.first()) {
            let widen = |(least, most): (i64, i64), &own: &i64| (least.min(own), most.max(own));
            self.bounds = Some(bits.iter().fold(self.bounds.unwrap_or((first, first)), widen));
        }
    }

    pub fn close(self) -> Result<(Bytes, ColumnCloseResult)> {
        let pages = self.pages.into_inner()?;
        let mut metadata = ColumnChunkMetaData::builder(self.column)
            .set_compression(Compression::ZSTD(ZstdLevel::default()))
            .set_encodings(vec![Encoding::PLAIN, Encoding::RLE])
            .set_num_values(self.rows as i64)
            .set_total_compressed_size(pages.len() as i64)
            .set_total_uncompressed_size(self.plain_bytes as i64)
            .set_data_page_offset(0);
        if let Some((least, most)) = self.bounds {
            let nulls = Some(self.nulls as u64);
            let bounds = ValueStatistics::new(Some(least), Some(most), None, nulls, false);
            metadata = metadata.set_statistics(Statistics::Int64(bounds));
        }
        Ok((pages.into(), closed(metadata.build()?, self.rows as u64)?))
    }
}

/// What a row group needs to take in a chunk. An integer column's bounds are repeated for old
/// readers, which a footer that was read back has forgotten.
pub(super) fn closed(mut metadata: ColumnChunkMetaData, rows: u64) -> Result<ColumnCloseResult> {
    if let Some(Statistics::Int64(bounds)) = metadata.statistics() {
        let bounds = bounds.clone().with_backwards_compatible_min_max(true);
        metadata = metadata.into_builder().set_statistics(bounds.into()).build()?;
    }
    Ok(ColumnCloseResult {
        bytes_written: metadata.compressed_size() as u64,
        rows_written: rows,
        metadata,
        bloom_filter: None,
        column_index: None,
        offset_index: None,
    })
}

/// The definition levels, after their length: one run of ones, or one run of packed bits.
fn write_presence(batches: &[ArrayRef], rows: usize, plain: &mut Vec<u8>) {
    plain.extend([0; 4]);
    if batches.iter().all(|batch| batch.null_count() == 0) {
        super::stored::put_varint(plain, (rows as u64) << 1);
        plain.push(1);
    } else {
        let mut present = BooleanBufferBuilder::new(rows);
        for batch in batches {
            match batch.nulls() {
                Some(nulls) => present.append_buffer(nulls.inner()),
                None => present.append_n(batch.len(), true),
            }
        }
        super::stored::put_varint(plain, (rows.div_ceil(8) as u64) << 1 | 1);
        plain.extend(present.as_slice());
    }
    let length = (plain.len() - 4) as u32;
    plain[..4].copy_from_slice(&length.to_le_bytes());
}
