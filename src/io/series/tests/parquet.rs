//! Parquet files.

use std::sync::Arc;

use ::parquet::arrow::ArrowWriter;
use arrow_array::{
    ArrayRef, Date32Array, Float32Array, Float64Array, Int32Array, RecordBatch,
    TimestampMillisecondArray,
};

use super::*;

const START_MS: i64 = 1_706_659_200_000;

fn file(columns: Vec<(&str, ArrayRef)>) -> Vec<u8> {
    let batch = RecordBatch::try_from_iter(columns).unwrap();
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), None).unwrap();
    writer.write(&batch).unwrap();
    writer.into_inner().unwrap()
}

pub(super) fn two_hours(zone: Option<&str>) -> Vec<u8> {
    let times = TimestampMillisecondArray::from(vec![START_MS, START_MS + 3_600_000]);
    file(vec![
        ("load", Arc::new(Float64Array::from(vec![1.234, 0.1 + 0.2]))),
        ("__index_level_0__", Arc::new(times.with_timezone_opt(zone))),
    ])
}

#[test]
fn instants_and_local_times() {
    let case = hours(1).with("timezone = '+01:00'");
    case.gives(two_hours(Some("Asia/Shanghai")), &[1.234]);
    assert_eq!(case.load(two_hours(None)).unwrap().series.values(), [0.1 + 0.2]);
}

#[test]
fn dates_beside_hours() {
    let columns: Vec<(&str, ArrayRef)> = vec![
        ("date", Arc::new(Date32Array::from(vec![19_753; 2]))),
        ("hour", Arc::new(Int32Array::from(vec![1, 0]))),
        ("load", Arc::new(Float32Array::from(vec![0.1, 0.2]))),
    ];
    hours(2).gives(file(columns), &[0.2, 0.1]);
}

#[test]
fn a_null_is_a_gap() {
    let bytes =
        file(vec![("load", Arc::new(Float64Array::from(vec![Some(1.0), None, Some(3.0)])))]);
    hours(2).refuses(&bytes, &["row 2", "no value"]);
    hours(2).refuses(&bytes[..bytes.len() - 9], &["not a readable Parquet"]);
}

/// The fuzzer found that the Parquet library panics on a page that refers to a lost dictionary.
#[test]
fn damage_on_which_the_library_panics_is_an_error() {
    let mut bytes = two_hours(Some("UTC"));
    // The first page's type follows the magic number and a field header: make it an index page.
    assert_eq!(bytes[4..6], [0x15, 0x04]);
    bytes[5] = 0x02;
    hours(2).refuses(bytes, &["is damaged"]);
}

#[test]
fn every_compression() {
    use ::parquet::basic::Compression::*;
    let load: ArrayRef = Arc::new(Float64Array::from(vec![1.5, 2.5]));
    let batch = RecordBatch::try_from_iter([("load", load)]).unwrap();
    for compression in [
        SNAPPY,
        GZIP(Default::default()),
        BROTLI(Default::default()),
        LZ4,
        LZ4_RAW,
        ZSTD(Default::default()),
    ] {
        let keys =
            ::parquet::file::properties::WriterProperties::builder().set_compression(compression);
        let mut writer =
            ArrowWriter::try_new(Vec::new(), batch.schema(), Some(keys.build())).unwrap();
        writer.write(&batch).unwrap();
        hours(2).gives(writer.into_inner().unwrap(), &[1.5, 2.5]);
    }
}
