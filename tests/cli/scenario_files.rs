//! `extends`, `--set`, and scenario files as people save them.

use crate::support::{Study, assert_near, hours, repo};

const LOAD: &str = "generator.G = { max_mw = 100, cost = { p = 2, fixed = 1 } }
[load.L]
demand_mw = { file = 'data\\load.csv', column = 'mw' }
";

#[test]
fn a_path_belongs_to_the_file_it_is_written_in() {
    let study = Study::new();
    study.write("base/plant.toml", hours(2) + LOAD).write("base/data/load.csv", "mw\n10\n20\n");
    study.write(
        "cases/dear.toml",
        "extends = '../base/plant.toml'\ngenerator.G.cost.p = 3\nload.L.demand_mw.scale = 2",
    );
    study.call(&["run", "cases/dear.toml", "--out", "out"]).exits(0);
    assert_near(&study.log("system").numbers("total_cost"), &[61.0, 121.0], 1e-6);

    study.write("other.csv", "mw\n1\n2\n");
    study
        .call(&[
            "run",
            "cases/dear.toml",
            "--out",
            "out",
            "--set",
            "load.L.demand_mw.file=other.csv",
        ])
        .exits(0);
    assert_near(&study.log("system").numbers("load_mw"), &[2.0, 4.0], 0.0);
}

#[test]
fn one_form_of_a_series_replaces_another() {
    let study = Study::new();
    study.write("case.toml", hours(2) + LOAD);
    for (series, expected) in
        [("7", [7.0, 7.0]), ("[1, 2]", [1.0, 2.0]), ("{ values = [3], repeat = true }", [3.0, 3.0])]
    {
        study
            .call(&[
                "run",
                "case.toml",
                "--out",
                "out",
                "--set",
                &format!("load.L.demand_mw={series}"),
            ])
            .exits(0);
        assert_near(&study.log("system").numbers("load_mw"), &expected, 0.0);
    }
}

#[test]
fn marks_line_ends_and_paths_from_windows_are_read() {
    let text = format!("# Wärme\n{}{LOAD}", hours(2)).replace('\n', "\r\n");
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [format!("\u{feff}{text}").into_bytes(), utf16] {
        let study = Study::new();
        study.write("case.toml", bytes).write("data/load.csv", "mw\r\n10\r\n20\r\n");
        study.call(&["run", "case.toml", "--out", "out"]).exits(0);
        assert_near(&study.log("system").numbers("load_mw"), &[10.0, 20.0], 0.0);
    }
}

#[test]
fn the_resolved_scenario_repeats_the_run_from_anywhere() {
    let study = Study::new();
    let changes = ["--set", "time.duration=3d", "--set", "battery.EES.capacity_mwh=120"];
    study
        .call(
            &[&["run", &repo("scenarios/paper/s3.toml"), "--out", "first"][..], &changes].concat(),
        )
        .exits(0);
    study.call(&["run", "first/scenario.toml", "--out", "out"]).exits(0);
    assert_eq!(study.log("system").numbers("step").len(), 72);
    assert_eq!(study.log("units"), crate::support::Log::read(&study.path("first/units.parquet")));
}

#[test]
fn a_local_start_takes_the_time_zone() {
    let study = Study::of(
        "time = { start = 2021-07-01T00:00:00, step = '15min', duration = '30min', timezone = 'Europe/Berlin' }",
    );
    let times =
        arrow_cast::cast(&study.log("system").0["time"], &arrow_schema::DataType::Int64).unwrap();
    // 2021-06-30T22:00:00Z, in microseconds
    let expected =
        arrow_array::Int64Array::from(vec![1_625_090_400_000_000, 1_625_091_300_000_000]);
    assert_eq!(times.as_ref(), &expected as &dyn arrow_array::Array);
}

#[test]
fn a_size_from_the_command_line_cuts_the_parts_of_it() {
    let study = Study::new();
    let run = |changes: &[&str]| {
        let scenario = repo("scenarios/paper/s2.toml");
        let sets = changes.iter().flat_map(|change| ["--set", change]);
        study.call(&["run", &scenario, "--out", "out"].into_iter().chain(sets).collect::<Vec<_>>())
    };
    run(&["electric_boiler.EB1.max_mw=10"]).exits(0).tells(&["direct_mw: 20 is cut to max_mw, 10"]);
    run(&["electric_boiler.EB1.direct_mw=70"]).exits(2).tells(&["70 is above max_mw"]);
    let off = [
        "electric_boiler.EB1.max_mw=0",
        "electric_boiler.EB2.max_mw=0",
        "tank.HS1.capacity_mwh=0",
        "tank.HS2.capacity_mwh=0",
        "battery.EES.capacity_mwh=0",
    ];
    assert_eq!(run(&off).exits(0).err, "");
    // S2 without them is S1.
    assert_near(&[study.total("total_cost")], &[635_090.0], 0.1);
}
