//! Entities from `[tables]`.

use crate::support::{Study, hours};

const NETWORK: &str = "heat_network.net = { ground_c = 10, return_c = 40, supply_c = 90 }\n";
const TABLES: &str =
    "tables = { pipe = 'data/pipes.csv', heat_load = 'data/loads.csv', chp = 'data/plants.csv' }\n";
const PIPES: &str = "name,network,from,to,length_m,inner_diameter_m,loss_w_per_m_k,max_flow_kg_s\n\
                     1,net,01,2,1200.5,0.2,0.3,\n2,net,2,3,300,0.1,0.25,4\n";
const WRITTEN: &str = "
pipe.1 = { network = 'net', from = '01', to = '2', length_m = 1200.5, inner_diameter_m = 0.2, loss_w_per_m_k = 0.3 }
pipe.2 = { network = 'net', from = '2', to = '3', length_m = 300, inner_diameter_m = 0.1, loss_w_per_m_k = 0.25, max_flow_kg_s = 4 }
heat_load.homes = { network = 'net', node = '2', demand_mw = [2, 4] }
heat_load.works = { network = 'net', node = '3', demand_mw = 1.5 }
chp.C = { network = 'net', node = '01', region = { heat_mw = [0, 9], power_mw = [0, 3] }, cost.h = 20 }";

fn study(pipes: impl AsRef<[u8]>) -> Study {
    let study = Study::new();
    study
        .write("case.toml", hours(2) + NETWORK + TABLES)
        .write("data/pipes.csv", pipes)
        .write("data/profile.csv", "share\n0.5\n1\n")
        .write(
            "data/loads.csv",
            "name,network,node,demand_mw,demand_mw.file,demand_mw.column,demand_mw.scale\n\
             homes,net,2,,profile.csv,share,4\nworks,net,3,1.5,,,\n",
        )
        .write("data/plants.csv", "name,network,node,region.heat_mw,region.power_mw,cost.h\nC,net,01,\"[0, 9]\",\"[0, 3]\",20\n");
    study
}

#[track_caller]
fn gives(study: &Study, arguments: &[&str], written: &str) {
    study.call(&[&["run", "--out", "out"], arguments].concat()).exits(0);
    let expected = Study::of(&(hours(2) + NETWORK + written));
    for table in ["units", "heat_nodes", "pipes"] {
        assert_eq!(study.log(table), expected.log(table));
    }
}

#[test]
fn a_table_says_the_same_as_its_entities_written_out() {
    let plain = study(PIPES);
    gives(&plain, &["case.toml"], WRITTEN);
    assert!(plain.text("out/summary.json").contains("pipes.csv"));
    plain.write("again.toml", plain.text("out/scenario.toml")).write("data/pipes.csv", "");
    gives(&plain, &["again.toml"], WRITTEN);

    let german = PIPES
        .replace(',', ";")
        .replace('.', ",")
        .replace('\n', "\r\n")
        .replace("length_m", "Length m");
    gives(&study(format!("\u{feff}Mains of the town\r\n\r\n{german}")), &["case.toml"], WRITTEN);
}

#[test]
fn written_keys_and_overrides_hold_over_a_table() {
    let (study, longer) = (study(PIPES), WRITTEN.replace("length_m = 300", "length_m = 900"));
    gives(&study, &["case.toml", "--set", "pipe.2.length_m=900"], &longer);
    assert!(!study.text("out/summary.json").contains("adds one"));
    study.write("longer.toml", "extends = 'case.toml'\npipe.2.length_m = 900");
    gives(&study, &["longer.toml"], &longer);
    study.write("other.csv", PIPES.replace("300", "900"));
    gives(&study, &["case.toml", "--set", "tables.pipe=other.csv"], &longer);
    gives(
        &study,
        &["case.toml", "--set", "tables.pipe={ file = 'other.csv', decimal = 'point' }"],
        &longer,
    );
}

#[test]
fn a_fault_in_a_table_is_told_once_with_its_place() {
    for (old, new, phrases) in [
        ("300", "0", ["pipes.csv:3: pipe.2.length_m", "not 0"]),
        ("300", "", ["pipes.csv:3: pipe.2", "`length_m` is missing"]),
        ("300", "3OO", ["pipes.csv", "\"3OO\" in column \"length_m\" is not a number"]),
        ("length_m", "lenght_m", ["pipes.csv: the column \"lenght_m\"", "did you mean `length_m`"]),
        ("max_flow_kg_s", "Length_m", ["pipes.csv", "two columns hold `length_m`"]),
        ("name,", "id,", ["pipes.csv", "no column \"name\""]),
        ("\n2,", "\n1,", ["pipes.csv:3: ", "pipes.csv:2 is named \"1\" too"]),
        ("\n2,", "\n,", ["pipes.csv:3", "a name must be visible text"]),
    ] {
        let outcome =
            study(PIPES.replace(old, new)).call(&["check", "case.toml"]).exits(2).tells(&phrases);
        assert_eq!(outcome.err.lines().count(), 1, "{}", outcome.err);
    }
    let study = study(PIPES);
    study
        .call(&["check", "case.toml", "--set", "tables.pipes=x.csv"])
        .exits(2)
        .tells(&["did you mean `pipe`"]);
    study
        .call(&["check", "case.toml", "--set", "tables.pipe=x.csv"])
        .exits(2)
        .tells(&["tables.pipe: x.csv"]);
    study.write("data/loads.csv", "name,network,node,demand_mw,demand_mw.scale\nhomes,net,2,1,4\n");
    study.call(&["check", "case.toml"]).exits(2).tells(&["loads.csv:2", "both filled in"]);
}

#[test]
fn a_cell_marked_missing_and_a_table_without_rows_are_warned_of() {
    let study = Study::new();
    study.write("case.toml", crate::support::hours(1) + "tables.generator = 'units.csv'");
    study.write("units.csv", "name,max_mw,cost.p,min_mw\nA,5,10,0\nB,5,20,N/A\n");
    study.call(&["check", "case.toml"]).exits(0).tells(&["units.csv:3", "\"N/A\" counts as blank"]);
    study.write("units.csv", "name,max_mw\n");
    study.call(&["check", "case.toml"]).exits(0).tells(&["the table has no rows"]);
}
