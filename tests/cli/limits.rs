//! Input past a stated limit is refused by name, in a process that may use 1 GiB at most.

use std::fs::File;
use std::io::Write;
use std::process::Command;
use std::sync::Arc;

use arrow_array::{ArrayRef, Float64Array, RecordBatch};
use parquet::arrow::ArrowWriter;
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::support::{Outcome, Study, hours};

#[track_caller]
fn refused(study: &Study, phrases: &[&str]) {
    let mut capped = Command::new("sh");
    capped
        .current_dir(study.path(""))
        .args(["-c", "ulimit -v 1048576 && exec \"$0\" check case.toml"]);
    capped.arg(env!("CARGO_BIN_EXE_windheat"));
    Outcome::of(capped).exits(2).tells(phrases);
}

/// A study whose one series comes from the file `data`.
fn reading() -> Study {
    let study = Study::new();
    study.write("case.toml", hours(1) + "load.L.demand_mw = { file = 'data', column = 'x' }");
    study
}

#[test]
fn huge_files() {
    let study = reading();
    File::create(study.path("data")).unwrap().set_len(8 << 30).unwrap();
    refused(&study, &["data", "limit of 256 MiB"]);
    File::create(study.path("case.toml")).unwrap().set_len(8 << 30).unwrap();
    refused(&study, &["case.toml", "limit of 16 MiB"]);
}

#[test]
fn too_many_rows_or_columns() {
    let study = reading();
    refused(
        study.write("data", format!("x\n{}", "1\n".repeat(5_000_001))),
        &["data", "limit of 5000000 rows"],
    );
    refused(
        study.write("data", format!("x{0}\n1{0}", ",2".repeat(5000))),
        &["data", "limit of 5000 columns"],
    );
    refused(
        study.write("data", format!("x\n{}", "1".repeat(9 << 20))),
        &["data", "limit of 1 MiB"],
    );

    let zeros: ArrayRef = Arc::new(Float64Array::from(vec![0.0; 1 << 20]));
    let batch = RecordBatch::try_from_iter([("x", zeros)]).unwrap();
    let mut writer =
        ArrowWriter::try_new(File::create(study.path("data")).unwrap(), batch.schema(), None)
            .unwrap();
    (0..5).for_each(|_| writer.write(&batch).unwrap());
    writer.close().unwrap();
    refused(&study, &["data", "limit of 5000000 rows"]);
}

#[test]
fn a_workbook_that_unpacks_to_gigabytes() {
    // 64 MiB of blanks are packed once, and that part is copied into 48 sheets.
    let mut seed = ZipWriter::new(std::io::Cursor::new(Vec::new()));
    seed.start_file("part", SimpleFileOptions::default()).unwrap();
    seed.write_all(&vec![b' '; 64 << 20]).unwrap();
    let mut seed = seed.finish_into_readable().unwrap();
    let study = reading();
    let mut book = ZipWriter::new(File::create(study.path("data")).unwrap());
    book.start_file("xl/workbook.xml", SimpleFileOptions::default()).unwrap();
    for sheet in 0..48 {
        book.raw_copy_file_rename(
            seed.by_index(0).unwrap(),
            format!("xl/worksheets/sheet{sheet}.xml"),
        )
        .unwrap();
    }
    book.finish().unwrap();
    refused(&study, &["data", "unpacks to more than the limit of 256 MiB"]);
}

#[test]
fn too_many_steps_entities_or_levels() {
    let study = Study::new();
    let endless = "time = { start = 2021-01-01T00:00:00Z, step = '1s', duration = '3650d' }";
    refused(study.write("case.toml", endless), &["time.duration", "limit of 100000000"]);
    let loads: String = (0..=100_000).map(|i| format!("load.l{i}.demand_mw = 1\n")).collect();
    refused(study.write("case.toml", hours(1) + &loads), &["100001 entities", "limit of 100000"]);
    for depth in [20, 100_000] {
        let nested = format!("load.L.demand_mw = {}{}", "[".repeat(depth), "]".repeat(depth));
        refused(study.write("case.toml", hours(1) + &nested), &["case.toml:2", "limit of 16"]);
        refused(
            study.write("case.toml", hours(1) + &"a.".repeat(depth) + "a = 1"),
            &["case.toml:2", "limit of 16"],
        );
    }
    for link in 0..40 {
        study.write(&format!("{link}.toml"), format!("extends = '{}.toml'", link + 1));
    }
    refused(study.write("case.toml", "extends = '0.toml'"), &["more than 32 files"]);
}
