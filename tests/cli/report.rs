//! `windheat report`: its files and its errors. tests/browser looks at the page itself.

use std::fs::{self, File};

use arrow_select::concat::concat_batches;
use parquet::arrow::ArrowWriter;
use serde_json::{Value, json};

use crate::support::{Study, hours, repo};

fn study() -> Study {
    Study::of(&(hours(3) + "load.L.demand_mw = 5\ngenerator.G = { max_mw = 9, cost.p = 7 }"))
}

/// What a page is drawn from.
pub fn contents(study: &Study, page: &str) -> Value {
    let html = study.text(page);
    let (_, rest) = html.split_once(r#"id="contents">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

fn edit_summary(study: &Study, key: &str, value: Value) {
    let mut summary: Value = serde_json::from_str(&study.text("out/summary.json")).unwrap();
    summary[key] = value;
    study.write("out/summary.json", summary.to_string());
}

#[test]
fn the_command_that_run_prints_works_once_the_input_is_gone() {
    let study = Study::new();
    study.call(&["example", "s3-pipes", "in"]).exits(0);
    let told = study.call(&["run", "in/s3-pipes.toml", "--out", "my run"]).exits(0).out;
    fs::remove_dir_all(study.path("in")).unwrap();
    let command = shell_words::split(told.lines().last().unwrap()).unwrap();
    assert_eq!(command, ["windheat", "report", "my run"]);
    study.call(&["report", "my run"]).exits(0);
    let page = contents(&study, "my run/report.html").to_string();
    assert!(page.contains("Temperatures in DHN1") && page.contains("outline"));
}

#[test]
fn the_farthest_consumer_is_farthest_along_the_pipes_from_any_plant() {
    let pipe = |name: &str, from: &str, to: &str, length_m: u32| {
        format!(
            "pipe.{name} = {{ network = 'N', from = '{from}', to = '{to}', length_m = {length_m}, \
             inner_diameter_m = 0.2, loss_w_per_m_k = 0.2 }}\n"
        )
    };
    let mut text = hours(1) + "heat_network.N = { ground_c = 5, return_c = 40, supply_c = 90 }\n";
    text += &[("p", "a", 100), ("a", "b", 200), ("b", "c", 400), ("c", "q", 50), ("a", "d", 150)]
        .map(|(from, to, length_m)| pipe(&format!("{from}{to}"), from, to, length_m))
        .concat();
    for node in ["p", "q"] {
        text += &format!(
            "fuel_boiler.{node} = {{ network = 'N', node = '{node}', max_mw = 9, cost.h = 1 }}\n"
        );
    }
    for node in ["b", "c", "d"] {
        text +=
            &format!("heat_load.{node} = {{ network = 'N', node = '{node}', demand_mw = 1 }}\n");
    }
    let layout: Value = serde_json::from_str(&Study::of(&text).text("out/layout.json")).unwrap();
    let far = [("b", 300.0), ("d", 250.0), ("c", 50.0)];
    let far = far.map(|(node, distance_m)| json!({ "node": node, "distance_m": distance_m }));
    let plants = ["p", "q"].map(|node| json!({ "node": node, "units": [node] }));
    let network = &layout["piped_networks"][0];
    assert_eq!([&network["plants"], &network["far_consumers"]], [&json!(plants), &json!(far)]);
}

#[test]
fn a_page_goes_with_its_result_and_one_elsewhere_names_it() {
    let study = study();
    for out in ["out/report.html", "./out/../out/other.html", "kept/page.html", "kept/page.html"] {
        study.call(&["report", "out", "--out", out]).exits(0);
    }
    study.call(&["run", "case.toml", "--out", "out", "--set", "load.L.demand_mw=6"]).exits(0);
    assert!(!study.path("out/report.html").exists() && !study.path("out/other.html").exists());
    study.call(&["report", "out"]).exits(0);
    let [old, new] = ["kept/page.html", "out/report.html"].map(|page| contents(&study, page));
    assert_eq!([&old["figures"][0]["value"], &new["figures"][0]["value"]], ["105.0", "126.0"]);
    assert_ne!(old["sources"], new["sources"]);
}

#[test]
fn only_a_page_as_it_was_written_is_replaced() {
    let study = study();
    study.call(&["report", "out"]).exits(0);
    let edited = study.text("out/report.html").replace("<body>", "<body>For the board");
    for (file, text) in
        [("out/report.html", "mine"), ("out/report.html", &edited), ("x.html", &edited)]
    {
        study.write(file, text);
        study.call(&["report", "out", "--out", file]).exits(2).tells(&[file, "would be replaced"]);
        assert_eq!(study.text(file), text);
    }
    study.call(&["report", "out", "--out", "out/system.parquet"]).exits(2);
    assert_eq!(study.log("system").numbers("load_mw"), [5.0; 3]);
}

#[test]
fn a_copy_without_hidden_files_can_be_reported_again() {
    let study = study();
    study.call(&["report", "out"]).exits(0);
    fs::remove_dir_all(study.path("out/.windheat")).unwrap();
    study.call(&["report", "out"]).exits(0);
}

#[test]
fn a_folder_that_cannot_be_read_is_named_with_the_cause() {
    let refused = |spoil: &dyn Fn(&Study), phrase: &str| {
        let study = study();
        spoil(&study);
        study.call(&["report", "out"]).exits(2).tells(&[phrase]);
        study.call(&["compare", "out", "out"]).exits(2).tells(&[phrase]);
        assert!(!study.path("out/report.html").exists());
    };
    let remove =
        |name: &'static str| move |study: &Study| fs::remove_file(study.path(name)).unwrap();
    refused(&remove("out/summary.json"), "out is incomplete");
    refused(&remove("out/units.parquet"), "units.parquet is missing");
    refused(&remove("out/layout.json"), "layout.json is missing");
    refused(&|study| _ = study.write("out/summary.json", "{"), "summary.json is damaged");
    refused(&|study| _ = study.write("out/system.parquet", "PAR1"), "system.parquet is damaged");
    refused(&|study| edit_summary(study, "format", json!(2)), "has format 2");
    refused(&|study| edit_summary(study, "steps", json!(0)), "give no period");
    refused(&|study| edit_summary(study, "steps", json!(4)), "3 rows do not fit a run of 4 steps");
    refused(&|study| edit_summary(study, "total_cost", json!("x")), "summary.json is damaged");
    let reorder = |study: &Study| {
        let rows = study.log("system").0;
        let rows = concat_batches(&rows.schema(), &[rows.slice(1, 2), rows.slice(0, 1)]).unwrap();
        let file = File::create(study.path("out/system.parquet")).unwrap();
        let mut writer = ArrowWriter::try_new(file, rows.schema(), None).unwrap();
        writer.write(&rows).unwrap();
        writer.close().unwrap();
    };
    refused(&reorder, "the rows of step 0 are out of order");

    let study = study();
    study.call(&["report", "nowhere"]).exits(2).tells(&["nowhere cannot be read"]);
    study.call(&["report", "case.toml"]).exits(2).tells(&["case.toml is a file"]);
    study.call(&["report", "."]).exits(2).tells(&["is not an output folder"]);
    assert!(!study.path(".windheat").exists() && !study.path("nowhere").exists());
}

#[test]
fn no_damage_to_a_table_ends_in_a_panic() {
    let study = Study::new();
    study.call(&["run", &repo("scenarios/paper/s2.toml"), "--out", "out"]).exits(0);
    let whole = fs::read(study.path("out/units.parquet")).unwrap();
    let mut refusals = 0;
    for place in (0..whole.len()).step_by(whole.len() / 60) {
        let mut bytes = whole.clone();
        bytes[place] ^= 0xff;
        study.write("out/units.parquet", bytes);
        let outcome = study.call(&["report", "out", "--out", "page.html"]);
        if outcome.code != Some(0) {
            assert!(!outcome.exits(2).tells(&["units.parquet is damaged"]).err.contains("panic"));
            refusals += 1;
        }
    }
    assert!(refusals > 5, "{refusals}");
}
