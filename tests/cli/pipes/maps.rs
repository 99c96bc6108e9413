//! Networks as utilities keep them: their own tables, GeoJSON and standard sizes.

use serde_json::{Value, json};

use super::{BOILER, pipe};
use crate::support::{Study, assert_near, hours};

const NETWORK: &str = "heat_network.net = { ground_c = 10, return_c = 40, supply_c = 90 }\n";

fn resolved(study: &Study) -> toml::Table {
    study.call(&["run", "case.toml", "--out", "out"]).exits(0);
    study.text("out/scenario.toml").parse().unwrap()
}

fn number(value: &toml::Value) -> f64 {
    value.as_float().or(value.as_integer().map(|whole| whole as f64)).unwrap()
}

fn collection(features: &[(&str, Value, Value)]) -> String {
    let feature = |(kind, coordinates, properties): &(&str, Value, Value)| json!({ "type": "Feature", "properties": properties, "geometry": { "type": kind, "coordinates": coordinates } });
    json!({ "type": "FeatureCollection", "features": features.iter().map(feature).collect::<Vec<_>>() }).to_string()
}

#[test]
fn a_table_keeps_its_own_headers_units_and_numbers() {
    let study = Study::new();
    study
        .write("pipes.csv", "ID,Start,End,Trasse [km],di,loss_w_per_m_k,Year laid\n1.0,1.0,2.0,1.25,107.1,0.2,1988\n")
        .write("loads.csv", "name,node,demand_kw,remarks\n1,2,750,school\n")
        .write("case.toml", hours(1) + NETWORK + &BOILER.replace("plant", "1") + "
[tables]
heat_load = { file = 'loads.csv', name_prefix = 'load-', defaults.network = 'net' }
[tables.pipe]
file = 'pipes.csv'
defaults.network = 'net'
columns = { name = 'ID', from = 'Start', to = 'End', length_m = 'Trasse [km]', inner_diameter_m = { column = 'di', unit = 'mm' } }");
    let keys = resolved(&study);
    let (pipe, load) = (&keys["pipe"]["1"], &keys["heat_load"]["load-1"]);
    let got = [&pipe["length_m"], &pipe["inner_diameter_m"], &load["demand_mw"]].map(number);
    assert_near(&got, &[1250.0, 0.1071, 0.75], 1e-12);
    let check = || study.call(&["check", "case.toml"]);
    assert!(!check().exits(0).tells(&["\"remarks\" is no key", "ignored"]).err.contains("Year"));

    study.write("loads.csv", "name,node,demand_mw,cooling\n1,2,1,30\n");
    check().exits(2).tells(&["\"cooling\"", "did you mean `cooling_k`"]);
    study.write("case.toml", study.text("case.toml").replace("'mm'", "'kW'"));
    check().exits(2).tells(&["\"kW\" is no unit of `inner_diameter_m`"]);
}

const MAP: &str = "
[tables]
pipe = { file = 'net.geojson', defaults = { network = 'net', dn = 100, insulation_series = 2 } }
heat_load = { file = 'net.geojson', where.role = 'house', snap_m = 5, defaults.network = 'net' }
heat_node = { file = 'net.geojson', where.role = 'site', defaults.network = 'net' }";

fn town(more: &[(&str, Value, Value)]) -> Study {
    let (east, north) = (500_000.0, 6_000_000.0);
    let at = |x: f64, y: f64| json!([east + x, north + y]);
    let features = [
        (
            "LineString",
            json!([at(0.2, 0.0), at(300.2, 0.0), at(300.2, 400.0)]),
            json!({ "name": "main" }),
        ),
        (
            "LineString",
            json!([at(100.2, 0.3), at(100.2, 50.3)]),
            json!({ "name": "service", "dn": 40 }),
        ),
        ("Point", at(0.0, 0.0), json!({ "name": "plant", "role": "site" })),
        ("Point", at(102.0, 52.0), json!({ "name": "school", "role": "house", "demand_kw": 100 })),
        ("Point", at(300.0, 401.0), json!({ "name": "works", "role": "house", "demand_kw": 900 })),
    ];
    let study = Study::new();
    study.write("case.toml", hours(1) + NETWORK + BOILER + MAP);
    study.write("net.geojson", collection(&[&features, more].concat()));
    study
}

#[test]
fn lines_are_snapped_cut_at_tees_and_measured() {
    let study = town(&[]);
    let keys = resolved(&study);
    let lengths =
        ["main:1", "main:2", "service"].map(|name| number(&keys["pipe"][name]["length_m"]));
    assert_near(&lengths, &[100.0, 600.0, 50.0], 1e-6);
    let flows = ["main:1", "main:2", "service"].map(|name| pipe(&study, name, "flow_kg_s")[0]);
    assert!((flows[0] - flows[1] - flows[2]).abs() < 1e-9 && flows[2] > 0.47, "{flows:?}");
    assert!(study.text("out/summary.json").contains("net.geojson"));
    // The resolved scenario needs no map.
    let first = study.log("pipes");
    study.write("case.toml", study.text("out/scenario.toml")).write("net.geojson", "");
    resolved(&study);
    assert_eq!(study.log("pipes"), first);
}

#[test]
fn loose_ends_islands_and_stray_points_are_named_with_their_coordinates() {
    let line =
        |from: f64| ("LineString", json!([[500_200.0, from], [500_200.0, 5_999_900.0]]), json!({}));
    let check = |more| town(&[more]).call(&["check", "case.toml"]);
    check(line(6_000_000.0)).exits(0).tells(&["loose ends", "(500200, 5999900)"]);
    check(line(5_999_998.0)).exits(2).tells(&["feature 6", "disconnected", "(500200, 5999998)"]);
    let stray =
        ("Point", json!([500_100.2, 6_000_070.3]), json!({ "role": "house", "demand_kw": 1 }));
    check(stray).exits(2).tells(&["(500100.2, 6000070.3)", "the nearest node is 20 m away"]);
}

#[test]
fn lengths_in_degrees_are_those_on_the_ellipsoid() {
    let study = Study::new();
    let line = |ends: Value, from: &str, to: &str| {
        ("LineString", ends, json!({ "name": to, "from": from, "to": to }))
    };
    let tables = "heat_load.homes = { network = 'net', node = 'east', demand_mw = 1 }\n\
        tables.pipe = { file = 'net.geojson', defaults = { network = 'net', dn = 100, insulation_series = 1 } }";
    study.write("case.toml", hours(1) + NETWORK + BOILER + tables).write(
        "net.geojson",
        collection(&[
            line(json!([[10.0, 59.995], [10.0, 60.005]]), "plant", "north"),
            line(json!([[10.0, 60.0], [10.01, 60.0]]), "plant", "east"),
        ]),
    );
    let keys = resolved(&study);
    // At 60° a degree of latitude is 111,412 m, and one of longitude 55,800 m.
    assert_near(
        &["north", "east"].map(|name| number(&keys["pipe"][name]["length_m"])),
        &[1114.12, 558.0],
        0.01,
    );

    study.write("net.geojson", collection(&[line(json!([[0, 0], [0, 72]]), "plant", "east")]));
    study.call(&["check", "case.toml"]).exits(2).tells(&["set `coordinates`"]);
    study.call(&["check", "case.toml", "--set", "tables.pipe.coordinates=metres"]).exits(0);
}

#[test]
fn the_proposed_size_is_the_least_within_both_limits() {
    let study = Study::new();
    let plan = "heat_load.homes = { network = 'net', node = 'town', flow_kg_s = [4, 10] }\n\
        pipe.main = { network = 'net', from = 'plant', to = 'town', length_m = 500, dn = 600, insulation_series = 3 }";
    study.write("case.toml", hours(2) + NETWORK + BOILER + plan);
    let size = |flags: &[&str]| {
        study.call(&[&["size-pipes", "case.toml", "--json"], flags].concat()).exits(0).json()["pipes"][0].clone()
    };
    // By hand, 10 kg/s is 1.91 m/s and 461 Pa/m in DN 80, 1.135 m/s and 120 Pa/m in DN 100,
    // and 0.74 m/s and 40 Pa/m in DN 125.
    let proposal = size(&["--out", "sized.toml"]);
    assert_eq!(proposal["dn"], 100);
    assert_near(&[proposal["pa_per_m"].as_f64().unwrap()], &[120.0], 1.0);
    assert_eq!(size(&["--max-pa-per-m", "500"])["dn"], 80);
    assert_eq!(size(&["--max-pa-per-m", "500", "--max-m-per-s", "1"])["dn"], 125);
    study.call(&["run", "sized.toml", "--out", "out"]).exits(0);
    assert_near(&pipe(&study, "main", "pressure_drop_pa")[1..], &[60_000.0], 500.0);
    study
        .call(&["size-pipes", "case.toml", "--out", "sized.toml"])
        .exits(2)
        .tells(&["would be replaced"]);

    let ring = "pipe.ring={ network = 'net', from = 'plant', to = 'town', length_m = 9, dn = 50, insulation_series = 1 }";
    study
        .call(&["size-pipes", "case.toml", "--set", ring])
        .exits(2)
        .tells(&["network net has loops"]);
    study
        .call(&["check", "case.toml", "--set", "pipe.main.dn=110"])
        .exits(2)
        .tells(&["110 is no standard size"]);
}
