//! The methods and the backtest together, on a farm whose true law is known.

use super::generated::{self, NOISE};
use super::weather::{Element, HOUR_S};
use super::*;

fn first_days(history: &History, days: usize) -> History {
    let rows = days * 24 * history.weather.rows_per_hour();
    History { weather: history.weather.cut(0..rows), power: history.power[..rows].to_vec() }
}

fn backtest(history: &History, days: &str, lead_s: i64, method: Method) -> Vec<Prediction> {
    let backtest = Backtest::new(history, days.parse().unwrap(), lead_s).unwrap();
    backtest.run(method, &()).unwrap()
}

/// RMSE against the farm's law, without its noise.
fn miss(method: Method, history: &History, weather: &Weather) -> f64 {
    let predictions = forecast(method, history, weather).unwrap();
    assert_eq!(predictions.len(), weather.len());
    let squares = predictions.iter().enumerate().map(|(row, p)| {
        assert_eq!(p.time_s, weather.time_s(row));
        assert!(0.0 <= p.p10 && p.p10 <= p.mean && p.mean <= p.p90 && p.p90 <= 1.0);
        (p.mean - generated::true_power(weather, row)).powi(2)
    });
    (squares.sum::<f64>() / weather.len() as f64).sqrt()
}

#[test]
fn the_learning_methods_find_what_a_power_curve_cannot() {
    let all = generated::history(63, HOUR_S);
    let (history, weather) = (first_days(&all, 60), all.weather.cut(60 * 24..63 * 24));
    let curve = miss(Method::PowerCurve, &history, &weather);
    assert!(curve < 0.09, "{curve}");
    assert!(miss(Method::Blend, &history, &weather) < curve / 3.0);
    assert!(miss(Method::SimilarDays, &history, &weather) < curve);
}

#[test]
fn history_and_weather_may_differ_in_step() {
    for (history_s, weather_s) in [(900, HOUR_S), (HOUR_S, 900), (HOUR_S, 3 * HOUR_S)] {
        let history = generated::history(30, history_s);
        let weather = generated::history(31, weather_s).weather;
        let weather = weather.cut(weather.days()[30].clone());
        for method in [Method::Blend, Method::SimilarDays] {
            let miss = miss(method, &history, &weather);
            assert!(miss < 0.08, "{method:?} {history_s} {weather_s} {miss}");
        }
    }
}

#[test]
fn the_band_of_even_noise_is_four_fifths_of_its_reach() {
    let all = generated::history(125, HOUR_S);
    let weather = all.weather.cut(121 * 24..125 * 24);
    let predictions = forecast(Method::Blend, &first_days(&all, 120), &weather).unwrap();
    let reach: f64 = predictions.iter().map(|p| (p.p90 - p.p10) / 2.0).sum();
    let reach = reach / predictions.len() as f64;
    // The model's own error can only widen it.
    assert!((0.8 * NOISE..1.3 * NOISE).contains(&reach), "{reach}");
}

#[test]
fn a_days_forecast_depends_on_nothing_later_and_not_on_its_power() {
    let mut history = generated::history(24, HOUR_S);
    // Too short to be a stuck meter, unless the test day is seen to continue it.
    history.power[20 * 24 - 3..20 * 24].fill(0.5);
    let mut changed = history.clone();
    changed.power[20 * 24..].fill(0.5);
    changed.weather.speed[21 * 24..].reverse();
    let mut earlier = history.clone();
    earlier.power[19 * 24..20 * 24].reverse();
    for method in Method::ALL {
        let run = |history| backtest(history, "2024-01-21..2024-01-21", 0, method);
        let original = run(&history);
        assert_eq!(original.len(), 24);
        assert_eq!(original, run(&changed), "{method:?}");
        assert_ne!(original, run(&earlier), "{method:?}");
    }
}

#[test]
fn power_within_the_lead_time_is_not_used() {
    let history = generated::history(21, HOUR_S);
    let run = |history: &History, changed_row: usize| {
        let mut history = history.clone();
        history.power[changed_row] = 1.0;
        backtest(&history, "2024-01-21..2024-01-21", 12 * HOUR_S, Method::Blend)
    };
    assert_eq!(run(&history, 20 * 24 - 12), run(&history, 20 * 24 - 1));
    assert_ne!(run(&history, 20 * 24 - 13), run(&history, 20 * 24 - 1));
}

#[test]
fn persistence_repeats_the_last_day_and_is_scored_by_hand() {
    let mut history = generated::history(21, HOUR_S);
    for hour in 0..24 {
        let yesterday = 0.3 + hour as f64 / 100.0;
        history.power[19 * 24 + hour] = yesterday;
        history.power[20 * 24 + hour] = yesterday + if hour < 12 { 0.1 } else { -0.2 };
    }
    let backtest = Backtest::new(&history, "2024-01-21..2024-01-25".parse().unwrap(), 0).unwrap();
    let predictions = backtest.run(Method::Persistence, &()).unwrap();
    let means: Vec<f64> = predictions.iter().map(|p| p.mean).collect();
    assert_eq!(means, history.power[19 * 24..20 * 24]);
    let score = backtest.score(&predictions).unwrap();
    assert_eq!((backtest.days(), score.rows), (1, 24));
    assert!((score.rmse_percent - 250.0_f64.sqrt()).abs() < 1e-9);
    assert!((score.mae_percent - 15.0).abs() < 1e-9);
    assert!((score.bias_percent - 5.0).abs() < 1e-9);
}

#[test]
fn the_power_curve_recovers_a_straight_line() {
    let mut history = generated::history(20, HOUR_S);
    history.power = history.weather.speed.iter().map(|s| s / 20.0).collect();
    let mut weather = generated::history(21, HOUR_S).weather.cut(480..483);
    weather.speed = vec![4.0, 7.3, 10.0];
    let predictions = forecast(Method::PowerCurve, &history, &weather).unwrap();
    for (prediction, expected) in predictions.iter().zip([0.2, 0.365, 0.5]) {
        assert!((prediction.mean - expected).abs() < 1e-9);
    }
}

#[test]
fn odd_histories_give_finite_forecasts() {
    let all = generated::history(16, HOUR_S);
    let weather = all.weather.cut(15 * 24 + 5..15 * 24 + 6);
    let mut blank = first_days(&all, 15);
    (blank.weather.others.values_mut()).for_each(|values| values.fill(f64::NAN));
    let mut repeating = first_days(&all, 15);
    (repeating.weather.others.values_mut()).for_each(|values| values.fill(10.0));
    for row in 0..repeating.power.len() {
        repeating.weather.speed[row] = (row % 2) as f64;
        repeating.power[row] = -0.001 * (row % 2) as f64;
    }
    for method in Method::ALL {
        assert!(miss(method, &blank, &weather) < 1.0);
        assert!(forecast(method, &repeating, &weather).unwrap()[0].mean < 1e-9);
    }
}

#[test]
fn an_element_that_the_weather_leaves_blank_is_not_learnt() {
    let all = generated::history(21, HOUR_S);
    let (mut history, mut weather) = (first_days(&all, 20), all.weather.cut(20 * 24..21 * 24));
    weather.others.get_mut(&Element::Direction).unwrap()[4..].fill(f64::NAN);
    let blank = forecast(Method::Blend, &history, &weather).unwrap();
    history.weather.others.remove(&Element::Direction);
    weather.others.remove(&Element::Direction);
    assert_eq!(blank, forecast(Method::Blend, &history, &weather).unwrap());
}

#[test]
fn too_little_history_says_how_much_there_is() {
    let mut history = generated::history(15, 900);
    history.power[..96 + 48].fill(f64::NAN);
    let error = forecast(Method::Blend, &history, &history.weather).unwrap_err();
    assert_eq!(
        error.to_string(),
        "too little history: 13.5 days have usable speed and power, and at least 14 are needed"
    );
}
