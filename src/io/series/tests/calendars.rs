//! Time that is told by a column's contents, by stamps that close their rows, and by months.

use super::*;
use crate::io::series::clock::civil_text;

/// Two days of hours, of which the run is the second.
fn second_day(header: &str, cell: impl Fn(u32, u32) -> String) -> String {
    stamped(header, (0..48).map(|row| cell(30 + row / 24, row % 24)))
}

#[test]
fn time_is_found_under_any_header() {
    let unix = |day: u32, hour: u32| 1_706_572_800 + (day - 30) * 86_400 + hour * 3600;
    for text in [
        second_day("a;b;c;e", |d, h| format!("2024;1;{d};{h}")),
        second_day("Gün;Ay;Yıl;Saat", |d, h| format!("{d};1;2024;{}", h + 1)),
        second_day("id;ê1;ê2;ê3;ê4", |d, h| format!("7;01;{d};2024;{h:02}:00")),
        second_day("#YY;MM;DD;hh;mm", |d, h| format!("2024;1;{d};{h};0")),
        second_day("YEAR;MO;DY;HR", |d, h| format!("2024.0;1.0;{d}.0;{h}.0")),
        second_day("Year;DOY;Hour", |d, h| format!("2024;{d};{h}")),
        second_day("Год;Месяц;День;Час", |d, h| format!("2024;1;{d};{h}")),
        second_day("Giorno;Zona;Periodo", |d, h| format!("202401{d};NORD;{}", h + 1)),
        second_day("YYYYMMDD;HHMM", |d, h| format!("202401{d};{h:02}00")),
        second_day("Päivä;Jakso", |d, h| format!("{d}.1.2024;{}", h + 1)),
        second_day("Date;HE", |d, h| format!("2024-01-{d};HE{:02}", h + 1)),
        second_day("x", |d, h| format!("202401{d}{h:02}00")),
        second_day("x", |d, h| unix(d, h).to_string()),
        second_day("x", |d, h| format!("{}000", unix(d, h))),
        second_day("x", |d, h| format!("{:.5}", f64::from(45_291 + d) + f64::from(h) / 24.0)),
        second_day("Mes;Día;Hora", |d, h| format!("1;{d};{}", h + 1)),
        second_day("x", |d, h| format!("{d} janv. 2024 {h}h00")),
        second_day("x", |d, h| format!("Mi, {d}. 1. 2024 {h}:00 Uhr")),
        second_day("Aika", |d, h| format!("{d}.1.2024 klo {h}.00")),
        second_day("x", |d, h| format!("2024 01 {d} {h:02}:00")),
    ] {
        hours(24).gives(text, &counting(48)[24..]);
    }
}

#[test]
fn a_calendar_that_is_not_used_is_refused() {
    for text in [
        second_day("a;b;c", |d, h| format!("1;{d};{h}")),
        second_day("a;b;time", |d, h| format!("{d};1;{h}:00")),
        second_day("year;week;hour", |_, h| format!("2024;5;{h}")),
        second_day("day;hour", |d, h| format!("{d};{h}")),
        second_day("päivä;klo", |d, h| format!("{d}. tammik;{h}:00")).replace("päivä", "date"),
        stamped("Stunde", (0..48).map(|row| ((row + 6) % 24).to_string())),
        stamped("n", (0..96).map(|row| (row % 48 + 1).to_string())),
        stamped("x", (0..24).map(|row| (202_301 + row / 12 * 100 + row % 12).to_string())),
        stamped("x", (0..24).map(|row| (45_300 + row).to_string())),
        stamped("x", ["Januar", "Februar", "März"].iter().cycle().take(24)),
    ] {
        hours(24).refuses(&text, &["`time_column`"]);
        hours(24).with("time_column = 'none'").gives(text, &counting(24));
    }
    let day = stamped("hour", (1..=24).map(|hour| hour.to_string()));
    hours(24).gives(&day, &counting(24));
    run("2024-01-31T06:00Z", 60, 6).refuses(day, &["\"hour\"", "`time_column`"]);
}

#[test]
fn quantities_do_not_pass_for_a_calendar() {
    for (header, cell) in [
        ("step", &(|row| format!("{row}")) as &dyn Fn(u32) -> String),
        ("capacity;units;wind", &|row| format!("2000;{};{}", 3 + row * 5 % 7, row * 11 % 29)),
        ("power", &|row| format!("{}", 45_000 + row * row * 37 % 9000)),
        ("meter", &|row| format!("{}", 1_706_572_800 + row * row * 1013)),
        ("D;H;M", &|row| format!("{};{};{}", row * 7 % 30, row * 5 % 23, 1 + row * 5 % 12)),
    ] {
        hours(24).gives(stamped(header, (0..24).map(cell)), &counting(24));
    }
}

#[test]
fn dates_without_a_year_serve_any_year() {
    let text = stamped("month;day", ["2;27", "2;28", "3;1", "3;2"]);
    run("2024-02-28T00:00Z", 1440, 3).gives(&text, &[2.0, 2.0, 3.0]);
    run("2024-03-02T00:00Z", 1440, 2).refuses(&text, &["lacks the time from 3 March 00:00"]);
    let months = stamped("month", (7..=12).chain(1..=6).map(|month| month.to_string()));
    run("2030-06-30T00:00Z", 1440, 2).gives(months, &[12.0, 1.0]);
}

#[test]
fn stamps_that_close_their_hours_cross_both_clock_changes() {
    for (start, day, ends) in [
        // What the clock shows as the hour ends, and then the hour's start plus one.
        ("2024-03-30T23:00Z", "03-31", &["01", "03", "04", "05", "06"]),
        ("2024-03-30T23:00Z", "03-31", &["01", "02", "04", "05", "06"]),
        ("2024-10-26T22:00Z", "10-27", &["01", "02", "02", "03", "04"]),
        ("2024-10-26T22:00Z", "10-27", &["01", "02", "03", "03", "04"]),
        ("2024-10-26T22:00Z", "10-27", &["01", "2A", "2B", "03", "04"]),
    ] {
        let text = stamped("Intervallende", ends.map(|hour| format!("2024-{day} {hour}:00")));
        run(start, 60, 5).with("timezone = 'Europe/Berlin'").gives(text, &counting(5));
    }
}

#[test]
fn stamps_that_may_close_their_rows_are_asked_about() {
    let at = |minute: i64| civil_text(1_706_659_200 + 60 * minute);
    let quarters = stamped("tid", (1..=8).map(|row| at(15 * row)));
    run("2024-01-31T01:00Z", 60, 1).refuses(&quarters, &["00:15 to 2024-01-31 02:00", "`stamps`"]);
    hours(2).with("stamps = 'end'").gives(quarters, &[2.5, 6.5]);
    let noted = format!("# Stamps mark the end of each hour\n{}", stamped("t", [at(0), at(60)]));
    hours(1).refuses(noted, &["end of each hour", "`stamps`"]);
    let changing =
        stamped("end", (1..=6).map(|h| at(60 * h)).chain((1..=12).map(|q| at(360 + 15 * q))));
    hours(7).gives(changing, &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 8.5]);
}

#[test]
fn a_gap_is_measured_in_the_resolution_around_it() {
    let at = |minute: i64| civil_text(1_706_659_200 + 60 * minute) + "Z";
    let minutes = (0..20).map(|q| 15 * q).chain([300, 360, 480, 540, 600, 660, 720]);
    let case = run("2024-01-31T04:00Z", 60, 5).with("fill = 'linear'");
    let loaded = case.gives(stamped("time", minutes.map(at)), &[18.5, 21.0, 22.0, 22.5, 23.0]);
    assert!(loaded.warnings.concat().contains("1 gap (1 value)"), "{:?}", loaded.warnings);
}

#[test]
fn months_keep_their_lengths_however_they_are_stamped() {
    let december = run("2024-12-31T12:00Z", 60, 1).with("unit = 'GWh'");
    for stamps in [
        ["2024-10-01T00:00+02:00", "2024-11-01T00:00+01:00", "2024-12-01T00:00+01:00"],
        ["2024-09-30T22:00Z", "2024-10-31T23:00Z", "2024-11-30T23:00Z"],
        ["2024-10-31", "2024-11-30", "2024-12-31"],
        ["Okt 2024", "Nov 2024", "Dez 2024"],
        ["10/2024", "11/2024", "12/2024"],
    ] {
        december.gives(stamped("time", stamps), &[3000.0 / 744.0]);
    }
    december.gives(stamped("year;month", ["2024;11", "2024;12"]), &[2000.0 / 744.0]);
    december.gives(stamped("q", ["2024-04-01", "2024-07-01", "2024-10-01"]), &[3000.0 / 2208.0]);
}

#[test]
fn a_repeated_year_keeps_its_days() {
    let day = |day: i64| civil_text(1_688_169_600 + day * 86_400)[..10].to_owned();
    // From July 2023 to June 2024, in which 29 February is the 244th day.
    let text = stamped("date", (0..366).map(day));
    run("2027-02-28T00:00Z", 1440, 2).with("repeat = true").gives(&text, &[243.0, 245.0]);
    run("2020-02-28T00:00Z", 1440, 3).with("repeat = true").gives(&text, &[243.0, 244.0, 245.0]);
    let undated = format!("load\n{}", "1\n".repeat(365));
    let loaded = run("2023-01-01T00:00Z", 1440, 1000).with("repeat = true").load(undated).unwrap();
    assert!(loaded.warnings[0].contains("leap years move them"), "{:?}", loaded.warnings);
}

#[test]
fn the_bundled_zone_rules_hold_whatever_the_system_has() {
    assert!(format!("{:?}", jiff::tz::db()).contains("Bundled"), "{:?}", jiff::tz::db());
}
