//! `montecarlo` and `merge`.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use arrow_select::concat::concat_batches;

use crate::support::{Log, Outcome, Study, assert_near, hours, repo};

/// Every file of a result by its path within the folder.
pub fn contents(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_string_lossy().into_owned();
        if path.is_file() {
            files.insert(name, fs::read(&path).unwrap());
        } else if path.is_dir() && name != ".windheat" {
            files.extend(
                contents(&path).into_iter().map(|(part, bytes)| (format!("{name}/{part}"), bytes)),
            );
        }
    }
    files
}

#[track_caller]
pub fn assert_same(one: &Path, other: &Path) {
    let (one, other) = (contents(one), contents(other));
    assert!(one.keys().eq(other.keys()), "{:?}\n{:?}", one.keys(), other.keys());
    one.iter().for_each(|(name, bytes)| assert!(*bytes == other[name], "{name} differs"));
}

fn parts(folder: &Path) -> Log {
    let logs: Vec<Log> =
        contents(folder).keys().map(|name| Log::read(&folder.join(name))).collect();
    Log(concat_batches(&logs[0].0.schema(), logs.iter().map(|log| &log.0)).unwrap())
}

/// Runs a line of arguments on the paper's S2, with outages.
fn s2(study: &Study, line: &str) -> Outcome {
    let outage = "chp.Gc1.outage = { rate = 0.1, mean_hours = 4 }";
    study.write("case.toml", format!("extends = '{}'\n{outage}", repo("scenarios/paper/s2.toml")));
    words(study, &format!("montecarlo case.toml {line}"))
}

pub fn words(study: &Study, line: &str) -> Outcome {
    study.call(&line.split_whitespace().collect::<Vec<_>>())
}

#[test]
fn the_summary_and_the_bands_are_those_of_the_logs() {
    let study = Study::new();
    let outcome = s2(&study, "--samples 61 --log full --out out").exits(0);
    for phrase in ["61 samples", "worst 5%", "error_std 0.17 (default)", "windheat report out\n"] {
        assert!(outcome.out.contains(phrase), "{}", outcome.out);
    }
    let (system, bands) = (parts(&study.path("out/system.parquet")), study.log("bands"));
    assert!(system.numbers("sample").into_iter().eq((0..61 * 24).map(|row| f64::from(row / 24))));
    let tanks = parts(&study.path("out/units.parquet")).of("kind", "tank").numbers("level_mwh");
    let mut quantities =
        vec![("tank_level_mwh", tanks.chunks(2).map(|both| both[0] + both[1]).collect())];
    for name in ["wind_available_mw", "wind_curtailed_mw", "boiler_mw", "power_price", "total_cost"]
    {
        quantities.push((name, system.numbers(name)));
    }
    for (name, values) in quantities {
        let band =
            ["mean", "p05", "p50", "p95"].map(|column| bands.of("quantity", name).numbers(column));
        for step in 0..24 {
            let mut values: Vec<f64> = values[step..].iter().step_by(24).copied().collect();
            values.sort_by(f64::total_cmp);
            let expected = [values.iter().sum::<f64>() / 61.0, values[3], values[30], values[57]];
            assert_near(
                &band.each_ref().map(|column| column[step]),
                &expected,
                1e-6 + 2e-9 * values[60].abs(),
            );
        }
    }
    let mut costs: Vec<f64> =
        system.numbers("total_cost").chunks(24).map(|day| day.iter().sum()).collect();
    assert_near(&study.log("samples").numbers("total_cost"), &costs, 1e-6);
    costs.sort_by(f64::total_cmp);
    let worst = (costs[58..].iter().sum::<f64>() + 0.05 * costs[57]) / 3.05;
    let got = [study.total("total_cost"), study.total("worst_5_percent_cost")];
    assert_near(&got, &[costs.iter().sum::<f64>() / 61.0, worst], 1e-6);
    let unit = parts(&study.path("out/units.parquet")).of("unit", "Gc1").numbers("cost");
    assert_near(&[unit.iter().filter(|&&cost| cost == 0.0).count() as f64 / 1464.0], &[0.1], 0.05);
}

#[test]
fn a_sample_depends_on_the_seed_and_its_number_alone() {
    let study = Study::new();
    for threads in [1, 5] {
        s2(
            &study,
            &format!("--samples 600 --seed 9 --log system --threads {threads} --out t{threads}"),
        )
        .exits(0);
    }
    assert_same(&study.path("t1"), &study.path("t5"));
    assert!(!study.path("t1/units.parquet").exists());
    let row = Log(Log::read(&study.path("t1/samples.parquet")).0.slice(417, 1));
    s2(&study, "--samples 1 --first 417 --seed 9 --out out").exits(0);
    assert_eq!(study.log("samples"), row);
    let wind = |line: &str| {
        s2(&study, &format!("--samples 1 --first 417 --out out {line}")).exits(0);
        study.total("wind_available_mwh")
    };
    assert_eq!(
        [wind("--seed 9 --set battery.A.capacity_mwh=90")],
        row.numbers("wind_available_mwh")[..]
    );
    assert_ne!([wind("--seed 8")], row.numbers("wind_available_mwh")[..]);
}

#[test]
fn without_chance_a_sample_is_the_plain_run() {
    let study = Study::new();
    let case = repo("scenarios/paper/s3-pipes.toml");
    let plain = study.call(&["run", &case, "--json"]).exits(0).json();
    let drawn = study.call(&[
        "montecarlo",
        &case,
        "--samples",
        "3",
        "--set",
        "uncertainty.error_std=0",
        "--json",
    ]);
    let drawn = drawn.exits(0).tells(&["nothing is left to chance"]).json();
    assert_eq!(drawn["total_cost"], plain["total_cost"]);
    assert_eq!(drawn["statistics"]["total_cost"]["std"], 0.0);
    study.write("empty.toml", hours(2));
    words(&study, "montecarlo empty.toml --samples 1").exits(0);
}

#[test]
fn resampling_moves_the_forecast_and_the_actual_wind_together() {
    let study = Study::new();
    let series = |offset: f64| {
        format!("{:?}", (0..240).map(|hour| f64::from(hour) + offset).collect::<Vec<_>>())
    };
    let farm =
        format!("capacity_mw = 300, forecast_mw = {}, actual_mw = {}", series(0.0), series(0.5));
    study.write(
        "case.toml",
        format!("{}wind.A = {{ {farm} }}\nuncertainty.resample_days = 2", hours(240)),
    );
    words(&study, "montecarlo case.toml --samples 1")
        .exits(0)
        .tells(&["wind.A.actual_mw is not used"]);
    words(
        &study,
        "montecarlo case.toml --samples 4 --log system --set uncertainty.error_std=0 --out out",
    )
    .exits(0);
    let system = parts(&study.path("out/system.parquet"));
    let [step, forecast, actual] =
        ["step", "wind_forecast_mw", "wind_available_mw"].map(|name| system.numbers(name));
    assert!(step != forecast);
    assert!(
        (0..960)
            .all(|row| actual[row] == forecast[row] + 0.5
                && forecast[row] % 24.0 == step[row] % 24.0)
    );
}

#[test]
fn merged_shards_are_one_run() {
    let study = Study::new();
    for (out, first, samples) in [("one", 0, 400), ("a", 0, 130), ("b", 130, 1), ("c", 131, 269)] {
        s2(&study, &format!("--first {first} --samples {samples} --log full --out {out}")).exits(0);
    }
    words(&study, "merge c a --out ac").exits(0).tells(&["no shard has samples 130 to 130"]);
    words(&study, "merge b ac --out ac").exits(0);
    let (merged, one) = (contents(&study.path("ac")), contents(&study.path("one")));
    for name in ["summary.json", "samples.parquet", "bands.parquet", "shard.bin", "scenario.toml"] {
        assert!(merged[name] == one[name], "{name}");
    }
    for table in ["system", "units", "heat_networks"] {
        assert!(
            parts(&study.path(&format!("ac/{table}.parquet")))
                == parts(&study.path(&format!("one/{table}.parquet")))
        );
    }
    fs::remove_file(study.path("c/system.parquet/part-0000000256.parquet")).unwrap();
    words(&study, "merge a c --out ac")
        .exits(2)
        .tells(&["its parts have 3000 rows, and its samples had 6456"]);
    assert!(contents(&study.path("ac")) == merged);
}

#[test]
fn shards_merge_wherever_their_inputs_lay_and_not_if_they_differ() {
    let study = Study::new();
    let case = hours(2)
        + "wind.A = { capacity_mw = 9, forecast_mw = { file = 'wind.csv', column = 'mw' } }";
    for (place, data) in
        [("here", "mw\n3\n4\n"), ("there", "mw\n3\n4\n"), ("changed", "mw\n3\n5\n")]
    {
        study.write(&format!("{place}/case.toml"), format!("# {place}\n{case}"));
        study.write(&format!("{place}/wind.csv"), data);
    }
    words(&study, "montecarlo here/case.toml --samples 5 --out a").exits(0);
    let with = |line: &str| {
        words(&study, &format!("montecarlo {line} --samples 5 --out b")).exits(0);
        words(&study, "merge a b --out out")
    };
    for (line, cause) in [
        ("here/case.toml --first 3", "overlap, in samples 3 to 4"),
        ("changed/case.toml --first 5", "different inputs"),
        ("here/case.toml --first 5 --set wind.A.capacity_mw=8", "different inputs"),
        ("here/case.toml --first 5 --seed 2", "different seeds, 0 and 2"),
        ("here/case.toml --first 5 --log system", "different logs"),
    ] {
        with(line).exits(2).tells(&["cannot merge a and b", cause]);
        assert!(!study.path("out/summary.json").exists());
    }
    with("there/case.toml --first 5").exits(0);
    with("a/scenario.toml --first 5").exits(0);
    assert_eq!(study.total("samples"), 10.0);
    words(&study, "merge a a --out out").exits(2).tells(&["overlap"]);
    words(&study, "merge a here --out out").exits(2).tells(&["here: it has no summary.json"]);
    words(&study, "run here/case.toml --out plain").exits(0);
    words(&study, "merge a plain --out out")
        .exits(2)
        .tells(&["no result of `windheat montecarlo`"]);
    study.write("b/shard.bin", "windheat shard 2\n");
    words(&study, "merge a b --out out").exits(2).tells(&["shard of format 2"]);
}
