//! Accuracy on three Longyuan farms and three GEFCom2014 zones, scored here from the raw files.

use std::path::PathBuf;

use super::*;
use crate::support::shared;

/// Name in `test_days.csv`, file, power column and capacity.
const SITES: [(&str, &str, &str, f64); 6] = [
    ("longyuan01", "longyuan_farm01.csv", "power_kw", 100_000.0),
    ("longyuan02", "longyuan_farm02.csv", "power_kw", 48_000.0),
    ("longyuan11", "longyuan_farm11.csv", "power_kw", 200_000.0),
    ("gefcom_z01", "gefcom2014_zone01.csv", "power", 1.0),
    ("gefcom_z02", "gefcom2014_zone02.csv", "power", 1.0),
    ("gefcom_z03", "gefcom2014_zone03.csv", "power", 1.0),
];

/// In per cent, for each site.
struct Scores {
    rmse: Vec<f64>,
    coverage: Vec<f64>,
}

/// The mean of the farms, and of the zones.
fn means(sites: &[f64]) -> [f64; 2] {
    [&sites[..3], &sites[3..]].map(|group| group.iter().sum::<f64>() / 3.0)
}

/// Every row of each site's 60 test days counts, stuck meters too.
fn score(flags: &str) -> Scores {
    let wind = PathBuf::from(shared("data/wind"));
    let farm = Farm::new();
    fs::copy(wind.join("test_days.csv"), farm.path("days.csv")).unwrap();
    let all_days = farm.rows("days.csv");
    let (mut rmse, mut coverage) = (Vec::new(), Vec::new());
    for (site, file, power, capacity) in SITES {
        let of_site = all_days.iter().filter(|row| row["dataset"] == site);
        let days: Vec<&str> = of_site.map(|row| &row["date"][..]).collect();
        fs::write(farm.path(file), fs::read(wind.join(file)).unwrap()).unwrap();
        let range = format!("{}..{}", days[0], days[days.len() - 1]);
        let task = format!("--capacity {capacity} --backtest {range} --out out.csv");
        farm.exits(0, &format!("forecast {file} {task} {flags}"));
        let written = farm.rows("out.csv");
        let written: BTreeMap<_, _> = written.iter().map(|row| (&row["time"], row)).collect();

        // A zone's day runs from 01:00 to 00:00, so a row has the date of the row before it.
        let (shift, rows_per_day) = if capacity == 1.0 { (1, 24) } else { (0, 96) };
        let metered = farm.rows(file);
        let (mut rows, mut squares, mut covered) = (0, 0.0, 0);
        for (dated, row) in metered.iter().zip(&metered[shift..]) {
            if days.contains(&&dated["time"][..10]) {
                let actual = number(&row[power]).clamp(0.0, capacity);
                let value = |name: &str| number(&written[&row["time"]][name]);
                rows += 1;
                squares += ((value("forecast") - actual) / capacity).powi(2);
                covered += u32::from((value("p10")..=value("p90")).contains(&actual));
            }
        }
        assert_eq!(rows, 60 * rows_per_day);
        rmse.push(100.0 * (squares / rows as f64).sqrt());
        coverage.push(100.0 * f64::from(covered) / rows as f64);
    }
    println!("{flags}: RMSE {:.2?} {rmse:.2?}", means(&rmse));
    println!("{flags}: coverage {:.1?} {coverage:.1?}", means(&coverage));
    Scores { rmse, coverage }
}

/// A separate Python implementation scores 19.11 and 18.27. It bins and screens a little otherwise.
#[test]
#[cfg_attr(not(shared_data), ignore = "needs WINDHEAT_SHARED")]
fn the_power_curve_matches_an_independent_one() {
    let scores = score("--method power-curve");
    assert_near(&means(&scores.rmse), &[19.11, 18.27], 0.1);
}

/// The limits are the mean RMSE of the farms and of the zones.
fn meets(flags: &str, limits: [f64; 2]) -> Scores {
    let scores = score(flags);
    let rmse = means(&scores.rmse);
    assert!(rmse[0] <= limits[0] && rmse[1] <= limits[1], "{rmse:?}");
    assert_near(&means(&scores.coverage), &[80.0; 2], 5.0);
    scores
}

/// Gradient boosting on the neighbouring hours' speeds scores 17.69 and 16.31.
#[test]
#[cfg_attr(not(shared_data), ignore = "needs WINDHEAT_SHARED")]
fn the_blend_beats_gradient_boosting_and_its_band_holds_at_every_site() {
    assert_near(&meets("--method blend", [17.7, 16.3]).coverage, &[80.0; 6], 5.0);
}

#[test]
#[ignore = "trains 720 models; needs WINDHEAT_SHARED, and is best run with --release"]
fn the_other_methods_and_a_longer_lead() {
    score("--method persistence");
    meets("--method blend --lead-h 12", [17.7, 16.3]);
    meets("--method similar-days", [18.6, 17.6]);
}
