//! Spellings of time, time columns, and clock changes.

use super::*;

#[test]
fn every_spelling_of_one_oclock() {
    for stamp in [
        "2024-01-31T13:00:00Z",
        "2024-01-31 13:00",
        "2024-01-31T13",
        "2024-01-31T18:30:00+05:30",
        "2024-01-31 08:00:00-0500",
        "2024-01-31T14:00+01",
        "2024-01-31T14:00+01:00[Europe/Berlin]",
        "2024-01-31 12:59:59.999",
        "2024-01-31 13:00:00 UTC",
        "2024-01-31 14:00 (CET)",
        "2024-01-31 21:00 GMT+8",
        "20240131T130000Z",
        "20240131 13:00",
        "2024013113",
        "202401311300",
        "2024/1/31 13:00",
        "2024年1月31日 13时",
        "2024/1/31 下午1:00",
        "31.01.2024 13:00",
        "31.1.24 13.00",
        "31/01/2024 13:00",
        "31-01-2024 13:00",
        "1/31/2024 1:00 PM",
        "1/31/24 1 pm",
        "31 Jan 2024 13:00",
        "31-Jan-24 13:00",
        "Jan 31, 2024 1:00 PM",
        "Wed, 31 Jan 2024 13:00:00 GMT",
        "31. Januar 2024, 13:00",
        "45322.5417",
        "45322,541666667",
        "1706706000",
        "1706706000000",
        "31.01.2024 13:00 - 31.01.2024 14:00",
        "2024-01-31 13:00 – 14:00",
        "2024-01-31T13:00Z/2024-01-31T14:00Z",
    ] {
        let text = stamped("time", [stamp]);
        run("2024-01-31T13:00Z", 60, 1).gives(&text, &[1.0]);
        run("2024-01-31T13:00:01Z", 60, 1).refuses(&text, &["does not cover"]);
    }
}

#[test]
fn twelve_am_is_midnight() {
    let text = stamped("time", ["1/31/2024 12:00 AM", "1/31/2024 12:00 PM"]);
    run("2024-01-31T00:00Z", 720, 2).gives(text, &[1.0, 2.0]);
}

#[test]
fn day_and_month_are_never_guessed() {
    let text = stamped("date", ["01/02/2024", "02/02/2024"]);
    let days = || run("2024-02-01T00:00Z", 1440, 2);
    days().refuses(&text, &["row 2", "2024-02-01 or 2024-01-02", "`date_order`"]);
    days().with("date_order = 'dmy'").gives(&text, &[1.0, 2.0]);
    run("2024-01-02T00:00Z", 1440, 2).with("date_order = 'mdy'").gives(&text, &[1.0, 1.0]);
    days().with("date_order = 'ymd'").gives(stamped("date", ["24/02/01", "24/02/02"]), &[1.0, 2.0]);
    days().gives(stamped("date", (1..=13).map(|day| format!("2/{day}/2024"))), &[1.0, 2.0]);
    days().gives(text.replace('/', "."), &[1.0, 2.0]);
    days().refuses(stamped("date", ["13/02/2024", "02/14/2024"]), &["row 3", "calendar"]);
}

#[test]
fn dates_and_hours_in_separate_columns() {
    let day = |header: &str, cell: &dyn Fn(u32) -> String| {
        hours(24).gives(stamped(header, (0..24).map(cell)), &counting(24));
    };
    day("date;time", &|h| format!("31.01.2024;{h:02}:00"));
    day("date;hour", &|h| format!("2024-01-31;{h}"));
    day("date;hour", &|h| format!("2024-01-31;{}", h + 1));
    day("date;hours", &|h| format!("2024-01-31;{h:02}\u{a0}-\u{a0}{:02}", (h + 1) % 24));
    day("date;hour", &|h| format!("20240131;{h}"));
    day("interval", &|h| format!("2024-01-31 {h:02}:00-{:02}:00", h + 1));
    day("Datum;bis;von", &|h| format!("31.01.2024;{}:00;{h}:00", h + 1));
    day("date;period", &|h| format!("2024-01-31;{h:02}:00-{:02}:00", h + 1));
    day("Date;Hour Ending", &|h| format!("2024-01-31;{}:00", h + 1));
    day("日期;时间", &|h| format!("{};{h}:00", if h == 0 { "2024年1月31日" } else { "" }));
    day("year;month;day;hour", &|h| format!("2024;1;31;{h}"));
    let quarters = stamped("date;period", (1..=96).map(|period| format!("2024-01-31;{period}")));
    run("2024-01-31T00:00Z", 15, 96).gives(quarters, &counting(96));
    let part = stamped("date;hour", ["2024-01-31;1", "2024-01-31;2"]);
    hours(2).refuses(&part, &["`stamps`"]);
    hours(2).with("stamps = 'end'").gives(&part, &[1.0, 2.0]);
}

#[test]
fn hours_beside_distinct_dates_are_a_quantity() {
    let text = stamped("date;hours", ["2024-01-31;24", "2024-02-01;24"]);
    run("2024-01-31T00:00Z", 1440, 2).gives(text, &[1.0, 2.0]);
}

#[test]
fn a_table_knows_its_own_clock() {
    let offset_s = |stamp: &str| {
        let (file, options) = (saved(stamped("time", [stamp])), Default::default());
        let zone = Files::default().table(file.path(), &options).unwrap().zone(&options).unwrap();
        zone.map(|zone| zone.to_fixed_offset().unwrap().seconds())
    };
    assert_eq!(offset_s("2024-01-31 00:00+08:00"), Some(8 * 3600));
    assert_eq!(offset_s("2024-01-31 00:00"), None);
}

#[test]
fn midnight_written_as_24() {
    let text = stamped("time", ["2024-01-30 23:00", "2024-01-30 24:00", "2024-01-31 01:00"]);
    hours(2).gives(text, &[2.0, 3.0]);
    let text = stamped("time", (1..=24).map(|hour| format!("2024-01-31 {hour:02}:00")));
    hours(24).refuses(&text, &["row 25", "`stamps`"]);
    hours(24).with("stamps = 'end'").gives(&text, &counting(24));
    run("2024-01-31T01:00Z", 60, 24).with("stamps = 'start'").gives(&text, &counting(24));
}

#[test]
fn of_several_time_columns() {
    let rows = ["2024-01-31 01:00;2024-01-31 00:00", "2024-01-31 02:00;2024-01-31 01:00"];
    for header in ["local;TimeUTC", "to;from", "issued;valid"] {
        hours(2).gives(stamped(header, rows), &[1.0, 2.0]);
    }
    hours(2).refuses(stamped("a;b", rows), &["`time_column`", "\"a\", \"b\""]);
    hours(2).with("time_column = 'B'").gives(stamped("a;b", rows), &[1.0, 2.0]);
}

#[test]
fn unreadable_times_do_not_pass_for_none() {
    let text = stamped("time", ["week 5", "week 6"]);
    hours(2).refuses(&text, &["row 2", "week 5", "`time_column`"]);
    hours(2).with("time_column = 'none'").gives(&text, &[1.0, 2.0]);
    for (header, cells) in
        [("Aika", ["31.1.2024 god. 0.00", "31.1.2024 god. 1.00"]), ("month", ["Jan-24", "Feb-24"])]
    {
        hours(2).refuses(stamped(header, cells), &["row 2", "`time_column`"]);
    }
    hours(2).gives(stamped("hour", ["1", "2"]), &[1.0, 2.0]);
    hours(2).with("time_column = 'n'").refuses(stamped("n", ["1", "2"]), &["not a date"]);
    for bad in ["", "2024-02-30 00:00", "2024-01-31 25:00", "2024-01-31 02:00 XYZ"] {
        let text = stamped("time", ["2024-01-31 00:00", "2024-01-31 01:00", bad]);
        hours(2).refuses(text, &["row 4"]);
    }
}

#[test]
fn times_without_dates() {
    hours(2).gives(stamped("time_s", ["0", "1800", "3600", "5400"]), &[1.5, 3.5]);
    let profile = stamped("time", ["00:00", "12:00"]);
    run("2024-01-31T04:00Z", 720, 3)
        .with("repeat = true\ntimezone = '+08:00'")
        .gives(profile, &[2.0, 1.0]);
}

fn berlin(start: &str, step_min: i64, steps: usize) -> Case {
    run(start, step_min, steps).with("timezone = 'Europe/Berlin'")
}

#[test]
fn the_day_of_25_hours() {
    let clock =
        ["01:30", "02:00", "02:30", "02:00", "02:30", "03:00"].map(|t| format!("2024-10-27 {t}"));
    let case = berlin("2024-10-26T23:30Z", 30, 6);
    case.gives(stamped("time", &clock), &counting(6));
    case.gives(stamped("time", clock.iter().rev()), &[6.0, 5.0, 4.0, 3.0, 2.0, 1.0]);
    let mut sorted = clock.clone();
    sorted.sort();
    case.gives(stamped("time", sorted), &[1.0, 2.0, 4.0, 3.0, 5.0, 6.0]);
    run("2024-10-27T01:30Z", 30, 1)
        .refuses(stamped("time", &clock), &["row 5", "row 3", "`timezone`"]);
    let once = ["01:00", "02:00", "03:00", "04:00"].map(|t| format!("2024-10-27 {t}"));
    berlin("2024-10-26T23:00Z", 60, 4).refuses(stamped("time", once), &["gap", "02:00:00+01:00"]);
    let numbered = stamped("date;hour", (1..=25).map(|hour| format!("2024-10-27;{hour}")));
    berlin("2024-10-26T22:00Z", 60, 25).gives(&numbered, &counting(25));
    run("2024-10-27T00:00Z", 60, 24).refuses(&numbered, &["row 26", "`timezone`"]);
}

#[test]
fn the_day_of_23_hours() {
    let case = berlin("2024-03-31T00:00Z", 60, 2);
    let text = "time;load\n2024-03-31 01:00;1\n2024-03-31 02:00;\n2024-03-31 03:00;2\n";
    case.gives(text, &[1.0, 2.0]);
    case.refuses(text.replace(";\n", ";9\n"), &["row 3", "skipped", "Europe/Berlin"]);
    for hours in [(1..=23).collect::<Vec<_>>(), (1..=24).filter(|&hour| hour != 3).collect()] {
        let days = (hours.iter().map(|hour| format!("2024-03-31;{hour}")))
            .chain((1..=24).map(|hour| format!("2024-04-01;{hour}")));
        berlin("2024-03-30T23:00Z", 60, 47).gives(stamped("date;hour", days), &counting(47));
    }
    let daily = "date;load\n2024-03-29;24\n2024-03-30;48\n2024-03-31;69\n";
    berlin("2024-03-30T22:00Z", 60, 2).with("unit = 'MWh'").gives(daily, &[2.0, 3.0]);
}

#[test]
fn the_nearest_word_on_the_zone_holds() {
    let rows = ["2024-01-31 00:00", "2024-01-31 01:00", "2024-01-31 02:00"];
    let mut case = hours(1);
    assert!(case.gives(stamped("time", rows), &[1.0]).warnings[0].contains("taken as UTC"));
    case.axis.timezone = jiff::tz::TimeZone::get("Europe/Helsinki").ok();
    assert!(case.gives(stamped("time", rows), &[3.0]).warnings.is_empty());
    case.gives(stamped("Time (UTC+1)", rows), &[2.0]);
    let case = case.with("timezone = '+01:00'");
    case.gives(stamped("time", rows), &[2.0]);
    assert!(case.gives(stamped("HourUTC", rows), &[1.0]).warnings[0].contains("in place of"));
    hours(1).with("timezone = 'Europe/Olso'").refuses(stamped("time", rows), &["Europe/Oslo"]);
    hours(1).refuses(stamped("time", ["2024-01-31 01:00+01:00", rows[2]]), &["row 3", "no offset"]);
}

#[test]
fn a_negative_offset_is_no_interval() {
    let text = stamped("time", ["2024-11-03T01:00-04:00", "2024-11-03T01:00-05:00"]);
    run("2024-11-03T05:00Z", 60, 2).gives(text, &[1.0, 2.0]);
}
