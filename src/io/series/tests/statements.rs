//! Zones and units that a file states anywhere.

use super::*;

/// A run in Berlin from 06:00 UTC on a summer day.
fn berlin() -> Case {
    let mut case = run("2024-07-01T06:00Z", 60, 1);
    case.axis.timezone = jiff::tz::TimeZone::get("Europe/Berlin").ok();
    case
}

/// The load is one more than the hour, so 9 if it is read in Berlin and 7 in UTC.
fn day(header: &str, more: &str) -> String {
    stamped(header, (0..24).map(|hour| format!("2024-07-01 {hour:02}:00{more}")))
}

#[test]
fn a_zone_that_is_plainly_stated_is_used() {
    let plain = day("time", "");
    for (text, load) in [
        (format!("Zeitzone;UTC\n{plain}"), 7.0),
        (format!("{plain}\nAlla tider i UTC\n"), 7.0),
        (format!("# timezone=Europe/Helsinki\n{plain}"), 10.0),
        (format!("# Units: time in UTC, local_time in Europe/Berlin\n{plain}"), 7.0),
        (format!("# Exported 2024-08-01 12:00 UTC\n{plain}"), 9.0),
        (format!("# Times in CET/CEST\n{plain}"), 9.0),
        (format!("# Region WEST, Soll und IST\n{plain}"), 9.0),
        (day("time;x", ";GMT"), 7.0),
        (day("time;UTC offset", ";3"), 10.0),
        (day("time;z", ";-04:00"), 3.0),
        (day("time;Fuseau", ";Europe/London"), 8.0),
        (day("time;zone", ";WEST"), 9.0),
        (day("Time (Europe/Lisbon)", ""), 8.0),
        (day("Time (+05:00)", ""), 12.0),
        (day("Time (EDT)", ""), 3.0),
        (day("time", " PDT"), 0.0),
        (day("时间（北京时间）", ""), 15.0),
    ] {
        match load {
            0.0 => berlin().refuses(text, &["does not cover", "09:00:00+02:00"]),
            _ => drop(berlin().gives(text, &[load])),
        }
    }
    let letters = ["01:00;EDT", "01:00;EST", "02:00;EST"].map(|time| format!("2024-11-03 {time}"));
    run("2024-11-03T05:00Z", 60, 3).gives(stamped("time;Time Zone", letters), &counting(3));
}

#[test]
fn a_zone_that_is_not_plain_is_asked_about() {
    let plain = day("time", "");
    for text in [
        format!("# Local time (UTC+1)\n{plain}"),
        format!("# Converted from UTC\n{plain}"),
        format!("Alle Angaben in Normalzeit\n{plain}"),
        format!("Time zone;Romance\n{plain}"),
        format!("Eastern Standard Time\n\n{plain}"),
        format!("Period: 2024-07-01 00:00 UTC onwards\n{plain}"),
        day("Time (EST)", ""),
        day("time;timezone", ";W. Europe"),
        plain.replace("load", "load (hours in GMT+1)"),
    ] {
        berlin().refuses(&text, &["it says", "`timezone`"]);
        berlin().with("timezone = '+01:00'").gives(text, &[8.0]);
    }
    berlin().refuses(day("time", " CST"), &["several meanings", "`timezone`"]);
    berlin().with("timezone = 'Asia/Shanghai'").gives(day("time", " CST"), &[15.0]);
    berlin().with("timezone = 'America/Chicago'").gives(day("time", " CST"), &[1.0]);
}

#[test]
fn a_unit_is_asked_about_wherever_it_stands() {
    let rows = |more: &str| format!("2024-01-31T00:00Z;500{more}\n2024-01-31T01:00Z;500{more}\n");
    let plain = format!("time;load\n{}", rows(""));
    for text in [
        format!("Einheit;kW\n{plain}"),
        format!("Valeurs en kilowatts\n\n{plain}"),
        format!("Мощность, кВт\n\n{plain}"),
        format!("单位：千瓦\n{plain}"),
        format!("# wind in MW, load in kW\ntime;load;wind\n{}", rows(";1")),
        format!("load;hourly mean;kW\n\n{plain}"),
        format!("{plain}\nAll values in Kilowatt\n"),
        format!(";kW;MW\ntime;load;wind\n{}", rows(";1")),
        format!("time;load\nmeter;17\nunit;kW\n{}", rows("")),
        format!("time;load;x\n{}", rows(";kW")),
        format!("time;load / kW\n{}", rows("")),
        format!("time;load [kW net]\n{}", rows("")),
    ] {
        hours(1).refuses(&text, &["labelled kW", "`unit`"]);
        assert_eq!(hours(1).with("unit = 'kW'").gives(text, &[0.5]).warnings, [""; 0]);
    }
    for text in [
        format!("Turbine 2000 kW\n{plain}"),
        format!("Capacity (kW);2000\n\n{plain}"),
        format!("Prices in EUR/kWh, sun in W/m2, 13.4 W of Greenwich\n\n{plain}"),
        format!("# load in MW, wind in kW\ntime;load;wind\n{}", rows(";1")),
        format!("time;load;unit;wind;unit\n{}", rows(";MW;1;kW")),
    ] {
        assert_eq!(hours(1).gives(text, &[500.0]).warnings, [""; 0]);
    }
    let mixed = format!("time;load;unit\n{}", rows(";MW").replacen("MW", "kW", 1));
    hours(1).with("unit = 'kW'").refuses(mixed, &["row 3", "one unit"]);
    for name in ["LoadKW", "load_kW_avg", "P/kW", "Effekt i kW netto", "负荷千瓦"] {
        hours(1).with(&format!("column = '{name}'")).refuses(plain.replace("load", name), &["kW"]);
    }
}

#[test]
fn a_price_is_for_a_megawatt_hour() {
    let price = |name: &str| {
        let case = Case { measure: Measure::PricePerMwh, ..hours(1) };
        (case.with(&format!("column = '{name}'")), hourly(&["5"]).replace("load", name))
    };
    for (name, scale) in [
        ("Preis [ct/kWh]", 10.0),
        ("Pris (öre/kWh)", 10.0),
        ("Rate p/kWh", 10.0),
        ("price_eur_per_kwh", 1000.0),
        ("DKK_kWh", 1000.0),
        ("电价(元/千瓦时)", 1000.0),
        ("Gas (EUR/GJ)", 3.6),
        ("Price in cents", 0.01),
    ] {
        let (case, text) = price(name);
        case.refuses(&text, &[&format!("set `scale` to {scale} ")]);
        let loaded = case.with(&format!("scale = {scale:?}")).gives(text, &[5.0 * scale]);
        assert_eq!(loaded.warnings, [""; 0]);
    }
    let (case, text) = price("Oil (EUR/l)");
    case.refuses(text, &["per l", "`scale`"]);
    for name in ["Price (EUR/MWh)", "p", "price_ct"] {
        let (case, text) = price(name);
        case.gives(text, &[5.0]);
    }
}

#[test]
fn other_series_have_their_units_too() {
    for (measure, unit) in
        [(Measure::Celsius, "°F"), (Measure::KgPerSecond, "t/h"), (Measure::Power, "%")]
    {
        let text = hourly(&["50"]).replace("load", &format!("load ({unit})"));
        Case { measure, ..hours(1) }.refuses(text, &[&format!("labelled {unit}")]);
    }
}
