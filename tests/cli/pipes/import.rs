//! `windheat import`, on small nets in the form that pandapipes saves.

use serde_json::{Value, json};

use super::{network, node, pipe};
use crate::support::{Study, assert_near};

fn frame(columns: &[&str], rows: Value) -> Value {
    let index: Vec<usize> = (0..rows.as_array().unwrap().len()).collect();
    json!({ "_class": "DataFrame", "_object": json!({ "columns": columns, "index": index, "data": rows }).to_string() })
}

/// Junctions 0 to 2 are the supply, with a valve after the first; 3 and 4 are the return.
fn net() -> Value {
    let constant = |value: f64| json!({ "_object": json!({ "value": value }).to_string() });
    let density =
        json!({ "x": { "_object": [300.0, 400.0] }, "y": { "_object": [1000.0, 900.0] } });
    let properties = json!({ "density": { "_object": density.to_string() }, "heat_capacity": constant(4000.0), "viscosity": constant(4e-4) });
    let pipe = [
        "from_junction",
        "to_junction",
        "length_km",
        "inner_diameter_mm",
        "k_mm",
        "u_w_per_m2k",
        "text_k",
        "in_service",
    ];
    json!({ "_class": "pandapipesNet", "_object": {
        "fluid": { "_object": json!({ "is_gas": false, "all_properties": properties }).to_string() },
        "junction": frame(&["height_m"], json!([[10.0], [10.0], [20.0], [20.0], [10.0]])),
        "valve": frame(&["junction", "element", "et", "opened"], json!([[0, 1, "ju", true], [2, 3, "ju", false]])),
        "pipe": frame(&pipe, json!([
            [1, 2, 0.5, 100.0, 0.1, 0.0, 283.15, true],
            [3, 4, 0.5, 100.0, 0.1, 0.0, 283.15, true],
            [1, 2, 0.1, 100.0, 0.1, 0.0, 283.15, false],
        ])),
        "heat_consumer": frame(&["from_junction", "to_junction", "qext_w", "deltat_k"], json!([[2, 3, 8e5, 40.0]])),
        "circ_pump_pressure": frame(
            &["return_junction", "flow_junction", "p_flow_bar", "plift_bar", "t_flow_k"],
            json!([[4, 0, 7.0, 3.0, 360.0]]),
        ),
    }})
}

#[test]
fn an_imported_net_runs_with_its_pump_its_water_and_its_heights() {
    let study = Study::new();
    let saved =
        net().to_string().replacen('{', r#"{"name": "\"NaN", "spare": [NaN, -Infinity], "#, 1);
    study.write("net.json", saved).call(&["import", "net.json"]).exits(0);
    study.call(&["run", "net.toml", "--out", "out", "--strict"]).exits(0);
    assert_near(&pipe(&study, "pipe-0", "flow_kg_s"), &[5.0], 1e-6);
    assert_near(&network(&study, "pump_bar"), &[3.0], 1e-9);
    // At 340 K, midway between supply and return, that water has 960 kg/m³.
    let (height_bar, drop_bar) =
        (960.0 * 9.80665 * 10.0 / 1e5, pipe(&study, "pipe-0", "pressure_drop_pa")[0] / 1e5);
    assert_near(&node(&study, "j2", "supply_bar"), &[7.0 - drop_bar - height_bar], 1e-9);
    assert_near(&node(&study, "j2", "return_bar"), &[4.0 + drop_bar - height_bar], 1e-9);
    study.call(&["import", "net.json"]).exits(2).tells(&["would be replaced"]);
}

#[test]
fn what_has_no_counterpart_is_refused_by_name() {
    for (table, rows, phrase) in [
        ("sink", frame(&["junction"], json!([[2]])), "sink 0 has no counterpart"),
        (
            "valve",
            frame(&["junction", "element"], json!([[0, 1], [2, 3]])),
            "join its supply to its return",
        ),
        (
            "heat_consumer",
            frame(&["from_junction", "to_junction"], json!([[1, 2]])),
            "heat_consumer 0 does not lead",
        ),
        ("circ_pump_pressure", frame(&[], json!([])), "has 0 circulation pumps"),
    ] {
        let (study, mut net) = (Study::new(), net());
        net["_object"][table] = rows;
        study
            .write("net.json", net.to_string())
            .call(&["import", "net.json"])
            .exits(2)
            .tells(&["net.json", phrase]);
    }
}
