//! XLSX workbooks, written here part by part.

use std::io::{Cursor, Write};

use zip::write::{SimpleFileOptions, ZipWriter};

use super::*;

/// Cells are parted by `|`. One that begins with `d` is a date serial, `t` a time, `'` text.
pub(super) fn sheet(rows: &str) -> String {
    let cell = |text: &str| match text.split_at_checked(1) {
        None => "<c/>".to_owned(),
        Some(("'", text)) => format!("<c t=\"inlineStr\"><is><t>{text}</t></is></c>"),
        Some(("d", serial)) => format!("<c s=\"1\"><v>{serial}</v></c>"),
        Some(("t", serial)) => format!("<c s=\"2\"><v>{serial}</v></c>"),
        Some(("#", _)) => format!("<c t=\"e\"><v>{text}</v></c>"),
        Some(_) => format!("<c><v>{text}</v></c>"),
    };
    let row = |line: &str| format!("<row>{}</row>", line.split('|').map(cell).collect::<String>());
    rows.lines().map(row).collect()
}

pub(super) fn workbook(sheets: &[(&str, &str)], is_1904: bool) -> Vec<u8> {
    const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut part = |name: &str, xml: String| {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    };
    let link = |id: &str, kind: &str, target: &str| {
        format!(r#"<Relationship Id="{id}" Type="{TYPES}/{kind}" Target="{target}"/>"#)
    };
    let (mut names, mut links) = (String::new(), String::new());
    for (index, (name, rows)) in sheets.iter().enumerate() {
        let path = format!("worksheets/sheet{index}.xml");
        part(
            &format!("xl/{path}"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        );
        names += &format!(r#"<sheet name="{name}" r:id="s{index}"/>"#);
        links += &link(&format!("s{index}"), "worksheet", &path);
    }
    let root = link("w", "officeDocument", "xl/workbook.xml");
    part("_rels/.rels", format!("<Relationships>{root}</Relationships>"));
    part("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>"));
    part(
        "xl/workbook.xml",
        format!(
            r#"<workbook xmlns:r="{TYPES}"><workbookPr date1904="{is_1904}"/><sheets>{names}</sheets></workbook>"#
        ),
    );
    let formats = [0, 22, 20].map(|id| format!(r#"<xf numFmtId="{id}"/>"#)).concat();
    part("xl/styles.xml", format!("<styleSheet><cellXfs>{formats}</cellXfs></styleSheet>"));
    zip.finish().unwrap().into_inner()
}

fn single(rows: &str) -> Vec<u8> {
    workbook(&[("Data", &sheet(rows))], false)
}

#[test]
fn dates_in_both_systems_and_drifting() {
    hours(2).gives(
        single("'Report\n\n|'time|'load\n|d45322|1.234\n|d45322.04166662|'2,5"),
        &[1.234, 2.5],
    );
    let rows = sheet("'time|'load\nd43860|1\nd43860.041666667|2");
    hours(2).gives(workbook(&[("Data", &rows)], true), &[1.0, 2.0]);
    let split = single(
        "'date|'time|'load\nd45321|t1|1\nd45322|t0.041666667|2\n|t0.083333333|3\nd45321|t0.958333333|0",
    );
    hours(3).gives(split, &counting(3));
}

#[test]
fn errors_name_the_sheet_and_its_row() {
    hours(2).refuses(single("\n'load\n1\n#DIV/0!\n3"), &["sheet \"Data\", row 4", "#DIV/0!"]);
    let mut cut = single("'load\n1");
    cut.truncate(cut.len() / 2);
    hours(1).refuses(cut, &["not a readable XLSX"]);
}

#[test]
fn the_sheet_is_the_one_with_the_column() {
    let [notes, a, b, wind] = ["'About\n'Made up", "'load\n1", "'load\n2", "'wind\n3"].map(sheet);
    hours(1).gives(
        workbook(&[("Notes", &notes), ("Empty", ""), ("Wind", &wind), ("A", &a)], false),
        &[1.0],
    );
    let both = workbook(&[("A", &a), ("B", &b)], false);
    hours(1).refuses(&both, &["`sheet`", "\"A\", \"B\""]);
    hours(1).with("sheet = 'b '").gives(&both, &[2.0]);
    hours(1).with("sheet = 'C'").refuses(&both, &["no sheet \"C\"", "\"A\", \"B\""]);
}

#[test]
fn a_far_cell_costs_nothing() {
    let far = |cell: &str| {
        let rows = sheet("'load\n1\n2") + &format!(r#"<row><c r="{cell}"><v>9</v></c></row>"#);
        workbook(&[("Data", &rows)], false)
    };
    hours(2).refuses(far("XFD1048576"), &["row 1048576", "5000 columns"]);
    hours(2).gives(far("ZZ1048576"), &[1.0, 2.0]);
}
