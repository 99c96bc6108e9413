//! Encodings, separators, and what surrounds the table.

use encoding_rs::{GBK, WINDOWS_1251, WINDOWS_1252};

use super::*;
use crate::io::series::{ReadOptions, Table, closest};

const CLEAN: &str = "time,load,wind\n2024-01-31T00:00Z,1.5,7\n2024-01-31T01:00Z,2.5,8\n";
const LOAD: [f64; 2] = [1.5, 2.5];

fn table(content: &str) -> std::sync::Arc<Table> {
    Files::default().table(saved(content).path(), &ReadOptions::default()).unwrap()
}

#[test]
fn unicode_in_every_form() {
    let marked = format!("\u{feff}{CLEAN}");
    hours(2).gives(&marked, &LOAD);
    for text in [CLEAN, &marked] {
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            hours(2).gives(text.encode_utf16().flat_map(bytes).collect::<Vec<_>>(), &LOAD);
        }
    }
}

#[test]
fn code_pages_are_told_apart() {
    for (encoding, time, name) in [
        (WINDOWS_1252, "Zeit", "Wärme"),
        (WINDOWS_1252, "Zeit", "Größe"),
        (WINDOWS_1252, "Tid", "Ø €"),
        (GBK, "时间", "负荷"),
        (GBK, "time", "热负荷（MW）"),
    ] {
        let text = CLEAN.replace("time", time).replace("load", name);
        hours(2).with(&format!("column = '{name}'")).gives(encoding.encode(&text).0, &LOAD);
    }
}

#[test]
fn another_code_page_must_be_named() {
    let text = CLEAN.replace("load", "нагрузка");
    let (bytes, ..) = WINDOWS_1251.encode(&text);
    let case = hours(2).with("column = 'Нагрузка'");
    case.refuses(&bytes, &["`encoding`"]);
    case.with("encoding = 'windows-1251'").gives(&bytes, &LOAD);
    hours(2).with("encoding = 'utf-8'").refuses(&bytes, &["row 1 is not valid UTF-8"]);
    hours(2).with("encoding = 'klingon'").refuses(&bytes, &["unknown encoding"]);
}

#[test]
fn what_surrounds_the_table_changes_nothing() {
    let (header, rows) = CLEAN.split_once('\n').unwrap();
    for text in [
        CLEAN.replace(',', ";"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "|"),
        CLEAN.replace(',', " , "),
        CLEAN.replace(',', ";").replace('.', ","),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', "\n\n,,\n"),
        CLEAN.replace('\n', ",\n"),
        CLEAN.replace("load", "  LOAD "),
        CLEAN.replace("load", "Load (MW)"),
        CLEAN.replace("time", ""),
        format!("sep=;\n{}", CLEAN.replace(',', ";")),
        format!("Town report, 2024\n\n{CLEAN}"),
        format!("Report,,\n,,\n{CLEAN}"),
        format!("Station,North\nLatitude,52.1\nExported,2024-02-01\n{CLEAN}"),
        format!("# Exported: 2024-02-01, 12:00; all rows\n#note\n{CLEAN}# end\n"),
        format!("# {CLEAN}"),
        format!("{header}\n,MW,MW\n{rows}"),
        format!("{header}\nUTC,[MW],m/s\n{rows}"),
        format!("When,Values,\n{CLEAN}"),
        format!("{CLEAN}Total,4,15\nSource: the meter\n"),
        format!("{CLEAN}{CLEAN}"),
        format!("latitude,longitude,height\n52.5,13.4,38\n\n{CLEAN}"),
        format!("Name,North,park\n{CLEAN}"),
        format!("{header}\n时间,负荷,风电\n{rows}"),
        format!("{CLEAN}{rows}{rows}Made up, in 2024\n"),
    ] {
        hours(2).gives(text, &LOAD);
    }
}

#[test]
fn group_names_tell_equal_names_apart() {
    let text = "time,Wind,,Solar,\n,plan,actual,plan,actual\n2024-01-31T00:00Z,1,2,3,4\n";
    hours(1).with("column = 'solar actual'").gives(text, &[4.0]);
    hours(1).refuses("load,Load ,load\n1,2,3\n", &["several columns"]);
}

#[test]
fn rows_keep_their_numbers_in_messages() {
    for end in ["\n", "\r\n", "\r"] {
        let text = "Title\n\nnote,load\n\"two\nlines\",1\n\nx,oops\ny,3\nz,4\n".replace('\n', end);
        hours(2).refuses(text, &["row 7", "\"oops\"", "not a number"]);
    }
}

#[test]
fn shifted_cells_are_refused() {
    hours(2).refuses(CLEAN.replace("2.5", "2,5"), &["row 3", "beyond the header"]);
    hours(2).refuses(CLEAN.replace("1.5,", ""), &["row 2", "2 cells for 3 columns"]);
    hours(3).refuses("load,note\n1,\n1,234,\n3,\n4,\n5,\n", &["row 3", "3 cells"]);
    hours(1).refuses("load,note\n1,\"open\n2,x\n", &["row 2", "never closed"]);
}

#[test]
fn a_single_column() {
    hours(2).gives("load\n1,5\n2,5\n", &LOAD);
    hours(2).gives("Report\n\nload\nMW\n1.5\n\n2.5\n", &LOAD);
    hours(2).refuses("load\n1\n\n3\n4\n", &["row 3", "blank"]);
    hours(2).refuses("load\n1\n#N/A\n3\n", &["row 3", "no value"]);
    hours(2).refuses("load\n1\n#SPILL!\n3\n4\n", &["row 3", "#SPILL!"]);
    hours(2).refuses("load\n1\n3\nabout 5\n4\n5\n", &["row 4"]);
}

#[test]
fn what_is_no_table_says_so() {
    hours(1).refuses("", &["is empty"]);
    hours(1).refuses("time,load\n", &["no data rows"]);
    hours(1).refuses("1,2\n3,4\n", &["`header_row`"]);
    hours(1).refuses("<!DOCTYPE html><p>Sign in", &["web page"]);
    hours(1).refuses(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", &["binary"]);
    hours(1).refuses(b"\xd0\xcf\x11\xe0\xa1\xb1", &["XLS"]);
    hours(1).with("sheet = 'a'").refuses(CLEAN, &["not a workbook"]);
    hours(1).with("column = 'laod'").refuses(CLEAN, &["did you mean \"load\""]);
    hours(1).with("column = '2'\nheader_row = 1").gives("1;2\n3;4\n", &[4.0]);
}

#[test]
fn a_table_of_entities_keeps_every_row() {
    let table = table(
        "Pipes\nName;From;Length (m)\n;;m\n#1;plant;1.200,5\np2;1;\np3;2;80\nmax;3;7\nlast;;\n",
    );
    assert_eq!(table.headers(), ["Name", "From", "Length (m)"]);
    assert_eq!((table.len(), table.line(0), &*table.text(0, 0)), (5, 4, "#1"));
    let lengths = table.numbers(table.find("length_m").unwrap()).unwrap();
    assert_eq!(lengths, [Some(1200.5), None, Some(80.0), Some(7.0), None]);
    assert_eq!(table.times(&ReadOptions::default(), None), Ok(None));
    let words = self::table("name,network\na,north\nb,south\n");
    assert_eq!((words.len(), words.find("network")), (2, Some(1)));
}

#[test]
fn a_file_is_parsed_and_hashed_once() {
    let (file, mut files) = (saved("abc"), Files::default());
    let first = files.table(file.path(), &ReadOptions::default()).unwrap();
    let zoned = ReadOptions { timezone: Some("UTC".into()), ..ReadOptions::default() };
    assert!(std::sync::Arc::ptr_eq(&first, &files.table(file.path(), &zoned).unwrap()));
    // The first example of FIPS 180.
    let hash = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    assert_eq!(files.hashes(), [(file.path().to_owned(), hash.to_owned())]);
}

#[test]
fn suggestions_are_near_or_absent() {
    let keys = ["min_mw", "max_mw", "capacity_mwh", "p"];
    assert_eq!(closest("MAX_MV", keys), Some("max_mw"));
    assert_eq!(closest("capacity", keys), Some("capacity_mwh"));
    assert_eq!(closest("colour", keys), None);
    assert_eq!(closest("x", keys), None);
}

#[test]
fn names_never_rest_on_a_guessed_encoding() {
    let names = |name: &str| format!("name,load\n{name},1\n");
    let mixed = [names("Växjö").as_bytes(), b"\xff,2\n"].concat();
    let read = |bytes: &[u8]| Files::default().table(saved(bytes).path(), &ReadOptions::default());
    for bytes in [
        &*WINDOWS_1251.encode(&names("Томска")).0,
        &encoding_rs::EUC_KR.encode(&names("서울")).0,
        &mixed,
    ] {
        let message = read(bytes).unwrap_err().to_string();
        assert!(message.contains("row 2") && message.contains("`encoding`"), "{message}");
        hours(1).gives(bytes, &[1.0]);
    }
    for (encoding, name) in [(GBK, "一号机组"), (WINDOWS_1252, "Växjö")] {
        assert_eq!(read(&encoding.encode(&names(name)).0).unwrap().text(0, 0), name);
    }
}

#[test]
fn a_failed_formula_is_no_blank() {
    let message = table("name,loss\na,#REF!\nb,1\n").numbers(1).unwrap_err().to_string();
    assert!(message.contains("row 2") && message.contains("#REF!"), "{message}");
}

#[test]
fn words_among_numbers_stay_entities() {
    for (text, rows) in [
        ("name,from,to,length_m\np1,plant,a,5\np2,1,2,6\np3,2,3,7\n", 3),
        ("name,bus\nb1,north\nb2,south\nb3,1\nb4,2\nb5,3\n", 5),
        ("name,max_mw\na,1\nb,2\ntotal,7\n", 3),
        ("name,max_mw\na,1\nb,2\ntotal,3\n", 2),
    ] {
        let table = table(text);
        assert_eq!((table.find("name"), table.len()), (Some(0), rows), "{text}");
    }
}

#[test]
fn columns_lined_up_with_spaces() {
    for text in [
        "Station 7, hourly\n\ntime              load (MW)  wind\n----\n2024-01-31 00:00  1.5  7\n2024-01-31 01:00  2.5  8\n",
        "# date time load\n31.01.2024 00:00 1,5\n31.01.2024 01:00 2,5\n",
        "wind speed  load\n 7  1.5\n 8  2.5\n",
    ] {
        hours(2).gives(text, &LOAD);
    }
    hours(2).gives("load\n1 234,5\n2 000,0\n", &[1234.5, 2000.0]);
    hours(2).refuses("a load b\n1 2 3\n1 3\n1 2 3\n1 2 3\n", &["row 3", "2 cells"]);
}

#[test]
fn several_rows_name_a_column() {
    let text = "area,N,N,S,S\nkind,load,wind,load,wind\nrun,act,act,act,act\ntime,,,,\n2024-01-31T00:00Z,1,2,3,4\n2024-01-31T01:00Z,1,2,3,4\n";
    for name in ["S load act", "load S"] {
        hours(1).with(&format!("column = '{name}'")).gives(text, &[3.0]);
    }
    hours(1).refuses(text, &["several columns"]);
    hours(2).with("column = '1'").gives(",0,1\n0,7,1.5\n1,8,2.5\n", &LOAD);
}

#[test]
fn a_long_table_names_the_column_that_tells_its_rows_apart() {
    let rows =
        ["00:00Z;17", "00:00Z;18", "01:00Z;17", "01:00Z;18"].map(|row| format!("2024-01-31T{row}"));
    hours(1).refuses(stamped("time;meter", rows), &["\"meter\" tells them apart"]);
}
