//! Spellings of numbers, and units.

use super::*;

#[test]
fn every_spelling_of_a_number() {
    for (text, value) in [
        ("1234.5", 1234.5),
        ("1234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 234,5", 1234.5),
        ("1\u{a0}234,5", 1234.5),
        ("1\u{202f}234", 1234.0),
        ("1’234.5", 1234.5),
        ("1.234.567", 1_234_567.0),
        ("1,234,567", 1_234_567.0),
        ("0,123", 0.123),
        ("0.123", 0.123),
        ("1,234E+03", 1234.0),
        ("1.5e-3", 0.0015),
        ("+5", 5.0),
        (",5", 0.5),
        ("−1,5", -1.5),
        ("(1.5)", -1.5),
        ("1.5-", -1.5),
        ("１２．５", 12.5),
    ] {
        hours(1).gives(hourly(&[text]), &[value]);
    }
}

#[test]
fn what_is_no_number_is_refused() {
    for text in ["inf", "1e999", "12 MW", "5%", "1,23,4", "1.2.3", "12 34", "--5", "<1", "0x10"] {
        hours(3).refuses(hourly(&["1", text, "3", "4"]), &["row 3", text, "not a number"]);
    }
}

#[test]
fn an_ambiguous_mark_is_settled_by_column_then_file_then_key() {
    hours(2).gives(hourly(&["1.234", "2,5"]), &[1234.0, 2.5]);
    hours(2).gives(hourly(&["1.234", "2.5"]), &[1.234, 2.5]);
    hours(1).gives("load;wind\n1.234;0,5\n", &[1234.0]);
    hours(1).gives("load,wind\n1.234,5\n", &[1.234]);
    hours(1).refuses("load,wind\n\"1,234\",5\n", &["row 2", "`decimal`"]);
    let ambiguous = hourly(&["987", "1.234"]);
    hours(2).refuses(&ambiguous, &["row 3", "1.234", "`decimal`"]);
    hours(2).with("decimal = 'comma'").gives(&ambiguous, &[987.0, 1234.0]);
    hours(2).with("decimal = 'point'").gives(&ambiguous, &[987.0, 1.234]);
    hours(2).refuses(hourly(&["1.5", "2,5"]), &["row 3", "another decimal mark"]);
}

#[test]
fn units_become_megawatts() {
    let quarters = stamped("time", ["00", "15", "30", "45"].map(|m| format!("2024-01-31T00:{m}Z")));
    // The rows add up to 10 and average 2.5.
    for (unit, mw) in [
        ("W", 2.5e-6),
        ("kw", 2.5e-3),
        ("MW_th", 2.5),
        ("GW", 2500.0),
        ("万千瓦", 25.0),
        ("MWh", 10.0),
        ("kWh", 0.01),
        ("GJ", 10.0 / 3.6),
        ("Gcal", 11.63),
    ] {
        hours(1).with(&format!("unit = '{unit}'")).gives(&quarters, &[mw]);
    }
    run("2024-01-31T00:00Z", 30, 1).with("unit = 'MWh'\nscale = 3").gives("load\n5\n", &[30.0]);
    hours(1).with("unit = 'hp'").refuses(&quarters, &["unknown `unit`", "kW"]);
    Case { measure: Measure::Other, ..hours(1).with("unit = 'kW'") }
        .refuses(&quarters, &["use `scale`"]);
}

#[test]
fn a_stated_unit_is_not_ignored() {
    for text in ["load [kW]\n5\n", "load（kW）\n5\n", "load\nkW\n5\n"] {
        hours(1).refuses(text, &["labelled kW", "`unit`"]);
        assert!(hours(1).with("unit = 'kW'").gives(text, &[0.005]).warnings.is_empty());
        assert!(hours(1).with("scale = 0.001").gives(text, &[0.005]).warnings.is_empty());
        assert!(
            hours(1).with("scale = 2").gives(text, &[10.0]).warnings[0].contains("labelled kW")
        );
    }
    hours(1).with("column = 'load_kw'").refuses("load_kw\n5\n", &["labelled kW"]);
    hours(1).gives("load [MWh]\n5\n", &[5.0]);
    hours(1).gives("load (500 kW turbines)\n5\n", &[5.0]);
    run("2024-01-31T00:00Z", 15, 1).refuses("load [MWh]\n5\n", &["labelled MWh"]);
}
