//! Errors fitted to a history, against that history.

use std::fmt::Write;

use jiff::civil::DateTime;

use super::*;

const BANDS: usize = 5;

/// Forecasts and outputs in equal steps, with NaN in gaps.
struct Figures {
    spreads: [f64; BANDS],
    autocorrelations: Vec<f64>,
    zeros: f64,
}

impl Figures {
    fn of(forecasts: &[f64], outputs: &[f64], hour_steps: usize) -> Self {
        let rows =
            || forecasts.iter().cycle().zip(outputs).map(|(&forecast, &output)| (forecast, output));
        let errors: Vec<f64> = rows().map(|(forecast, output)| output - forecast).collect();
        let known = || rows().filter(|(forecast, output)| !(forecast + output).is_nan());
        let spread = |band: usize| {
            let in_band =
                known().filter(|(forecast, _)| ((forecast * 5.0) as usize).min(BANDS - 1) == band);
            std(&in_band.map(|(forecast, output)| output - forecast).collect::<Vec<_>>())
        };
        Self {
            spreads: std::array::from_fn(spread),
            autocorrelations: (1..=24)
                .map(|lag| correlation(&errors, &errors[lag * hour_steps..]))
                .collect(),
            zeros: mean(&known().map(|(_, output)| f64::from(output == 0.0)).collect::<Vec<_>>()),
        }
    }

    /// Spreads within 10%, autocorrelations within 0.08, and the share of zeros within 3 points.
    fn assert_like(&self, measured: &Self, label: &str) {
        let worst = |ours: &[f64], theirs: &[f64], miss: fn(f64, f64) -> f64| {
            let misses = ours.iter().zip(theirs).map(|(&ours, &theirs)| miss(ours, theirs).abs());
            misses.max_by(f64::total_cmp).unwrap()
        };
        let spread = worst(&self.spreads, &measured.spreads, |ours, theirs| ours / theirs - 1.0);
        let memory =
            worst(&self.autocorrelations, &measured.autocorrelations, |ours, theirs| ours - theirs);
        let (ours, theirs) = (self.zeros, measured.zeros);
        println!(
            "{label}: spread {spread:.3}, autocorrelation {memory:.3}, zeros {ours:.4} for {theirs:.4}"
        );
        assert!(spread <= 0.10 && memory <= 0.08 && (ours - theirs).abs() <= 0.03, "{label}");
    }
}

/// Samples of a plant on these forecasts, one after another.
fn fitted(
    kind: &str,
    history: &str,
    forecasts: &[f64],
    step: &str,
    days: usize,
    samples: u64,
) -> Vec<f64> {
    let given: Vec<f64> =
        forecasts.iter().map(|&value| if value.is_nan() { 0.0 } else { value }).collect();
    let keys = format!(
        "{kind}.A = {{ capacity_mw = 1, forecast_mw = {given:?}, error_history = {history} }}"
    );
    outputs(&scenario(step, days, &keys), "A", samples).concat()
}

#[test]
#[cfg_attr(not(shared_data), ignore = "needs WINDHEAT_SHARED")]
fn samples_reproduce_each_gefcom_farm() {
    let root = std::path::absolute(std::env::var("WINDHEAT_SHARED").unwrap()).unwrap();
    for zone in 1..=3 {
        let path = root.join(format!("data/wind/gefcom2014_oos_zone0{zone}.csv"));
        let (mut forecasts, mut actuals) = (vec![f64::NAN; 8760], vec![f64::NAN; 8760]);
        for row in csv::Reader::from_path(&path).unwrap().deserialize() {
            let (time, forecast, actual): (String, f64, f64) = row.unwrap();
            let since = time
                .parse::<DateTime>()
                .unwrap()
                .duration_since(jiff::civil::date(2013, 1, 1).into());
            let hour = since.as_hours() as usize - 1;
            (forecasts[hour], actuals[hour]) = (forecast, actual);
        }
        let drawn = fitted("wind", &format!("'{}'", path.display()), &forecasts, "1h", 365, 30);
        Figures::of(&forecasts, &drawn, 1)
            .assert_like(&Figures::of(&forecasts, &actuals, 1), &format!("zone {zone}"));
    }
}

/// A history in kW of a 48 MW plant, newest row first, with blank cells and absent rows.
fn write_history(
    forecasts: &[f64],
    actuals: &[f64],
    step_s: i64,
) -> (tempfile::NamedTempFile, String) {
    let mut text = "time,planned,metered\n".to_owned();
    for (row, (forecast, actual)) in forecasts.iter().zip(actuals).enumerate().rev() {
        let time = jiff::Timestamp::from_second(1_600_000_200 + row as i64 * step_s).unwrap();
        let actual = if row % 37 == 0 { String::new() } else { format!("{:.1}", actual * 48e3) };
        if row % 1000 > 50 {
            writeln!(text, "{time},{:.1},{actual}", forecast * 48e3).unwrap();
        }
    }
    let file = tempfile::Builder::new().suffix(".csv").tempfile().unwrap();
    std::fs::write(&file, text).unwrap();
    let columns = "forecast_column = 'planned', actual_column = 'metered'";
    let keys = format!("{{ file = '{}', capacity = 48e3, {columns} }}", file.path().display());
    (file, keys)
}

#[test]
fn a_fit_recovers_a_known_farm_from_quarter_hours_with_gaps() {
    let (mut dice, mut error) = (crate::testing::Dice::new(1), 0.0);
    let forecasts: Vec<f64> =
        (0..96 * 300).map(|i| 0.5 + 0.49 * (f64::from(i) / 57.0).sin()).collect();
    let actual = |forecast: &f64| {
        error = 0.97 * error + dice.between(-0.03, 0.03);
        (forecast + error * (0.5 + forecast)).clamp(0.0, 1.0)
    };
    let actuals: Vec<f64> = forecasts.iter().map(actual).collect();
    let (_file, history) = write_history(&forecasts, &actuals, 900);
    let drawn = fitted("wind", &history, &forecasts, "15min", 300, 4);
    Figures::of(&forecasts, &drawn, 4)
        .assert_like(&Figures::of(&forecasts, &actuals, 4), "known farm");
    // Recorded, not derived: it holds later versions to this one.
    assert_eq!(drawn[1000], 0.015436653400390956);
}

#[test]
fn a_solar_plant_gives_nothing_at_night_and_a_perfect_forecast_stays_perfect() {
    let mut dice = crate::testing::Dice::new(2);
    let sun =
        |hour: i32| (0.8 * (f64::from(hour) * std::f64::consts::TAU / 24.0 + 0.1).sin()).max(0.0);
    let forecasts: Vec<f64> = (0..2400).map(sun).collect();
    let actuals: Vec<f64> = forecasts.iter().map(|value| value * dice.between(0.8, 1.2)).collect();
    let (_file, history) = write_history(&forecasts, &actuals, 3600);
    let drawn = fitted("solar", &history, &forecasts, "1h", 100, 1);
    assert!(
        drawn
            .iter()
            .zip(&forecasts)
            .all(|(output, forecast)| (*output == 0.0) == (*forecast == 0.0))
    );
    assert!(drawn != forecasts);
    let (_file, history) = write_history(&forecasts, &forecasts, 3600);
    let others: Vec<f64> = (0..24).map(|hour| f64::from(hour) / 23.0).collect();
    let drawn = fitted("wind", &history, &others, "1h", 1, 1);
    drawn.iter().zip(&others).for_each(|(output, forecast)| assert_near(*output, *forecast, 1e-9));
}
