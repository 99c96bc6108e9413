//! What is drawn, against the figures that were asked for.

mod history;

use super::{Distributions, Draw};
use crate::Scenario;
use crate::engine::model::{Device, UnitId};
use crate::engine::systems::ScenarioDraw;
use crate::testing::load_text;

fn scenario(step: &str, days: usize, rest: &str) -> Scenario {
    let time = format!("start = 2021-01-01T00:00:00Z, step = '{step}', duration = '{days}d'");
    load_text(&format!("time = {{ {time} }}\n{rest}"))
}

fn farm(name: &str, forecast: &str) -> String {
    format!("wind.{name} = {{ capacity_mw = 1, forecast_mw = {forecast} }}\n")
}

/// What `read` finds for a unit in each step of each of the samples, under seed 7.
fn draws<T>(
    scenario: &Scenario,
    name: &str,
    samples: u64,
    read: impl Fn(&Draw, UnitId, usize) -> T,
) -> Vec<Vec<T>> {
    let (model, distributions) = (&scenario.model, Distributions::new(&scenario.model));
    let id = UnitId(model.units.iter().position(|unit| unit.name == name).unwrap());
    let sample = |sample| {
        let mut draw = Draw::new(model, &distributions, 7, sample);
        let step = |step| {
            draw.advance(step);
            read(&draw, id, step)
        };
        (0..model.axis.steps).map(step).collect()
    };
    (0..samples).map(sample).collect()
}

fn outputs(scenario: &Scenario, name: &str, samples: u64) -> Vec<Vec<f64>> {
    draws(scenario, name, samples, |draw, id, step| {
        let (Device::Wind(plant) | Device::Solar(plant)) = &draw.model.units[id.0].device else {
            panic!()
        };
        draw.weather(id, plant, step).available_mw
    })
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn moment(values: &[f64], power: i32) -> f64 {
    let mean = mean(values);
    values.iter().map(|value| (value - mean).powi(power)).sum::<f64>() / values.len() as f64
}

fn std(values: &[f64]) -> f64 {
    moment(values, 2).sqrt()
}

/// Over the pairs in which both are numbers.
fn correlation(one: &[f64], other: &[f64]) -> f64 {
    let (one, other): (Vec<f64>, Vec<f64>) =
        one.iter().zip(other).filter(|(a, b)| !(*a + *b).is_nan()).unzip();
    let products: Vec<f64> = one.iter().zip(&other).map(|(a, b)| a * b).collect();
    (mean(&products) - mean(&one) * mean(&other)) / (std(&one) * std(&other))
}

#[track_caller]
fn assert_near(got: f64, expected: f64, tolerance: f64) {
    assert!((got - expected).abs() <= tolerance, "{got} is not within {tolerance} of {expected}");
}

#[test]
fn the_default_errors_are_bounded_unbiased_and_shaped_like_those_of_gefcom() {
    // The ten farms' spread and skew in the band around each forecast.
    for (forecast, spread, skew) in [
        (0.1, 0.098, 2.27),
        (0.3, 0.165, 0.69),
        (0.5, 0.206, -0.18),
        (0.7, 0.206, -1.04),
        (0.9, 0.145, -2.73),
    ] {
        let drawn =
            outputs(&scenario("1h", 8000, &farm("A", &forecast.to_string())), "A", 1).remove(0);
        assert!(drawn.iter().all(|output| (0.0..=1.0).contains(output)));
        assert_near(mean(&drawn), forecast, 0.004);
        assert_near(std(&drawn), spread, 0.045);
        assert_near(moment(&drawn, 3) / std(&drawn).powi(3), skew, 0.75);
        assert!(forecast > 0.1 || drawn.iter().filter(|&&output| output == 0.0).count() > 9000);
    }
}

#[test]
fn error_std_is_the_root_mean_square_over_all_forecasts() {
    let forecasts: Vec<f64> = (0..50).map(|i| 0.01 + 0.02 * f64::from(i)).collect();
    for error_std in [0.001, 0.05, 0.17, 0.35] {
        let keys = format!("uncertainty = {{ error_std = {error_std}, memory_h = 0 }}\n");
        let keys = keys + &farm("A", &format!("{{ values = {forecasts:?}, repeat = true }}"));
        let drawn = outputs(&scenario("1h", 4000, &keys), "A", 1).remove(0);
        let errors: Vec<f64> =
            drawn.iter().zip(forecasts.iter().cycle()).map(|(x, f)| x - f).collect();
        assert_near(std(&errors) / error_std, 1.0, 0.015);
        assert_near(mean(&errors) / error_std, 0.0, 0.012);
    }
}

#[test]
fn memory_is_the_same_at_any_step_length_and_from_the_first_step() {
    let keys = format!("uncertainty.memory_h = 6\n{}", farm("A", "0.5"));
    let day_std =
        |drawn: &[f64], steps: usize| std(&drawn.chunks(steps).map(mean).collect::<Vec<_>>());
    let mut spreads = Vec::new();
    for (step, hour_steps) in [("10min", 6), ("1h", 1)] {
        let drawn = outputs(&scenario(step, 5000, &keys), "A", 1).remove(0);
        for hours in [1, 6, 12] {
            assert_near(
                correlation(&drawn, &drawn[hours * hour_steps..]),
                (-(hours as f64) / 6.0).exp(),
                0.025,
            );
        }
        spreads.push(day_std(&drawn, 24 * hour_steps));
    }
    for (step, day_steps) in [("90min", 16), ("1d", 1)] {
        spreads.push(day_std(&outputs(&scenario(step, 5000, &keys), "A", 1)[0], day_steps));
    }
    spreads.iter().for_each(|spread| assert_near(spread / spreads[0], 1.0, 0.04));
    let days = outputs(&scenario("1h", 1, &keys), "A", 4000);
    let [first, last] =
        [0, 23].map(|hour| std(&days.iter().map(|day| day[hour]).collect::<Vec<_>>()));
    assert_near(first / last, 1.0, 0.04);
}

#[test]
fn farms_correlate_as_the_number_or_the_matrix_says() {
    let farms = ["A", "B", "C"].map(|name| farm(name, "0.5")).concat();
    let all = |keys: &str| {
        let scenario = scenario("1h", 3000, &format!("{farms}[uncertainty]\n{keys}"));
        ["A", "B", "C"].map(|name| outputs(&scenario, name, 1).remove(0))
    };
    let listed =
        "farms = ['C', 'A', 'B']\ncorrelation = [[1, -0.3, 0], [-0.3, 1, 0.8], [0, 0.8, 1]]";
    for (keys, expected) in [
        ("", [0.6; 3]),
        ("correlation = 0", [0.0; 3]),
        ("correlation = [[1, 1, 0.2], [1, 1, 0.2], [0.2, 0.2, 1]]", [1.0, 0.2, 0.2]),
        (listed, [0.8, -0.3, 0.0]),
    ] {
        let [a, b, c] = all(keys);
        for (got, expected) in
            [correlation(&a, &b), correlation(&a, &c), correlation(&b, &c)].iter().zip(expected)
        {
            assert_near(*got, expected, 0.03);
        }
    }
    assert!(all(listed) == all("correlation = [[1, 0.8, -0.3], [0.8, 1, 0], [-0.3, 0, 1]]"));
}

fn generator(name: &str, rate: f64) -> String {
    format!(
        "generator.{name} = {{ max_mw = 1, cost.p = 1, outage = {{ rate = {rate}, mean_hours = 20 }} }}\n"
    )
}

fn broken(scenario: &Scenario, name: &str, samples: u64) -> Vec<Vec<f64>> {
    draws(scenario, name, samples, |draw, id, _| f64::from(draw.broken().contains(&id)))
}

#[test]
fn outages_have_their_rate_and_length_at_any_step_length() {
    let units = [
        generator("G", 0.1),
        generator("H", 0.1),
        generator("never", 0.0),
        generator("always", 1.0),
    ]
    .concat();
    let long = scenario("1h", 40_000, &units);
    let [g, h] = ["G", "H"].map(|name| broken(&long, name, 1).remove(0));
    assert_near(mean(&g), 0.1, 0.006);
    assert_near(correlation(&g, &h), 0.0, 0.02);
    let spells = g.array_windows().filter(|[before, after]| before < after).count();
    // A few are too short for hourly steps to see.
    assert_near(g.iter().sum::<f64>() / spells as f64, 20.5, 1.0);
    let fine = broken(&scenario("20min", 400, &units), "G", 1).remove(0);
    assert!(fine.iter().skip(1).step_by(3).eq(&g[..9600]));
    let day = scenario("1d", 1, &units);
    assert_near(mean(&broken(&day, "G", 5000).concat()), 0.1, 0.015);
    assert_eq!(["never", "always"].map(|name| mean(&broken(&day, name, 100).concat())), [0.0, 1.0]);
}

#[test]
fn other_units_leave_a_farms_wind_and_a_units_outages_as_they_are() {
    let few = farm("M", "0.4") + &generator("N", 0.3);
    let more =
        format!("{few}{}{}battery.B.capacity_mwh = 5", farm("A", "0.7"), generator("C", 0.2));
    let [few, more] = [few, more].map(|keys| scenario("1h", 10, &keys));
    assert_eq!(outputs(&few, "M", 3), outputs(&more, "M", 3));
    assert_eq!(broken(&few, "N", 3), broken(&more, "N", 3));
}

#[test]
fn blocks_are_whole_days_from_their_season_and_the_same_for_all_farms() {
    let keys = format!("uncertainty.resample_days = 7\n{}{}", farm("A", "0.5"), farm("B", "0.5"));
    let keys = keys + "solar.S = { capacity_mw = 1, forecast_mw = 0.5 }";
    for days in [365, 100, 8] {
        let (scenario, steps) = (scenario("6h", days, &keys), 4 * days);
        let sources =
            |name| draws(&scenario, name, 300, |draw, id, step| draw.weather_step(id, step));
        let (all, mut uses) = (sources("A"), vec![0.0; steps]);
        assert!(all == sources("B") && sources("S")[0].iter().copied().eq(0..steps));
        assert!(all.iter().any(|sample| *sample != all[0]));
        for sample in &all {
            for (step, &source) in sample.iter().enumerate() {
                let distance = step.abs_diff(source);
                let distance = if days == 365 { distance.min(steps - distance) } else { distance };
                assert!(distance % 4 == 0 && distance <= 4 * 15, "{step} from {source}");
                assert!(step % 28 == 0 || source == (sample[step - 1] + 1) % steps);
                uses[source] += 1.0 / 300.0;
            }
        }
        if days == 365 {
            uses.iter().for_each(|&share| assert_near(share, 1.0, 0.25));
        }
    }
}

#[test]
fn a_seed_gives_what_it_always_gave() {
    let mut pairs = [[0.0; 2]; 2];
    super::random::Stream::new(7, 3, "error 0", "A").normals(&mut pairs);
    // From a separate implementation of the generator as the docs give it.
    let expected =
        [-0.7857664225011615, 0.3469513389339889, -0.7793648351979228, 0.03469190877724217];
    for (&normal, expected) in pairs.as_flattened().iter().zip(expected) {
        assert_near(normal, expected, 1e-11);
    }
    // These were recorded, not derived: they hold later versions to this one.
    let keys =
        format!("uncertainty.resample_days = 2\n{}{}", farm("A", "0.3"), generator("G", 0.4));
    let scenario = scenario("1h", 30, &keys);
    let sources = draws(&scenario, "A", 2, |draw, id, step| draw.weather_step(id, step));
    let got = (
        outputs(&scenario, "A", 2)[1][700],
        broken(&scenario, "G", 2)[1].iter().sum::<f64>(),
        sources[1][700],
    );
    assert_eq!(got, (0.3091349796790062, 363.0, 556));
}
