//! Random scenarios with every kind of unit and key, as the lines of a TOML file.

use crate::testing::Dice;

pub(super) const STEPS: usize = 6;

pub(super) struct Draft {
    head: String,
    /// One line for each entity.
    pub entities: Vec<String>,
}

impl Draft {
    pub fn text(&self) -> String {
        format!("{}\n{}", self.head, self.entities.join("\n"))
    }
}

fn series(dice: &mut Dice, mut value: impl FnMut(&mut Dice) -> f64) -> String {
    format!("{:?}", (0..STEPS).map(|_| value(dice)).collect::<Vec<_>>())
}

fn varying(dice: &mut Dice, least: f64, most: f64) -> String {
    series(dice, |dice| dice.between(least, most))
}

/// Half of all costs are linear, and round prices make ties.
fn cost(dice: &mut Dice, letter: char) -> String {
    let square = if dice.chance(0.5) { 0.0 } else { dice.between(0.001, 0.05) };
    let price =
        if dice.chance(0.5) { dice.pick(&[20, 40]).to_string() } else { varying(dice, 5.0, 90.0) };
    format!("{letter}2 = {square}, {letter} = {price}")
}

fn fuelled(dice: &mut Dice, emits: &str) -> String {
    let mut keys = format!("co2_t_per_mwh = {{ {emits} }}");
    if dice.chance(0.4) {
        keys += &format!(", available = {}", series(dice, |dice| dice.pick(&[0.0, 0.5, 1.0, 1.0])));
    }
    if dice.chance(0.4) {
        keys += &format!(", ramp_mw_per_h = {}", dice.pick(&[0, 5, 30]));
    }
    keys
}

fn output(dice: &mut Dice) -> String {
    let min_mw = dice.pick(&[0, 0, 20]);
    format!("min_mw = {min_mw}, max_mw = {}", min_mw + dice.pick(&[0, 60, 150, 150]))
}

/// Empty, half full or full; which may be below its minimum or above its maximum.
fn store(dice: &mut Dice) -> String {
    let capacity = dice.pick(&[0.0, 30.0, 200.0, 200.0]);
    format!(
        "capacity_mwh = {capacity}, initial_mwh = {}, min_level = {}, max_level = {}, max_charge_mw = {}, \
         max_discharge_mw = 40, charge_efficiency = 0.9, discharge_efficiency = 0.8, loss_per_hour = {}",
        capacity * dice.pick(&[0.0, 0.5, 1.0]),
        dice.pick(&[0.0, 0.2]),
        dice.pick(&[0.9, 1.0]),
        dice.pick(&[10, 1000]),
        dice.pick(&[0.0, 0.02]),
    )
}

const REGIONS: &[&str] = &[
    "heat_mw = [0, 45, 170, 0], power_mw = [30, 23, 95, 120]",
    "heat_mw = [10, 90], power_mw = [5, 50]",
    "heat_mw = [0, 16, 75, 135, 32, 0], power_mw = [44, 44, 25, 110, 126, 126]",
];

pub(super) fn scenario(dice: &mut Dice) -> Draft {
    let mut entities = Vec::new();
    let mut add = |dice: &mut Dice, kind: &str, most: usize, keys: &dyn Fn(&mut Dice) -> String| {
        for _ in 0..dice.count(0, most) {
            entities.push(format!("{kind}.u{:02} = {{ {} }}", entities.len(), keys(dice)));
        }
    };
    add(dice, "load", 3, &|dice| format!("demand_mw = {}", varying(dice, 0.0, 200.0)));
    for (kind, most) in [("wind", 3), ("solar", 1)] {
        add(dice, kind, most, &|dice| {
            let [forecast, actual] = [(); 2].map(|()| varying(dice, 0.0, 150.0));
            format!("capacity_mw = 150, forecast_mw = {forecast}, actual_mw = {actual}")
        });
    }
    add(dice, "generator", 3, &|dice| {
        format!(
            "{}, cost = {{ {}, fixed = 9 }}, {}",
            output(dice),
            cost(dice, 'p'),
            fuelled(dice, "p = 0.5")
        )
    });
    add(dice, "exchange", 1, &|dice| {
        let [price, import] = [varying(dice, -60.0, 120.0), varying(dice, 0.0, 60.0)];
        format!(
            "price = {price}, max_import_mw = {import}, max_export_mw = {}",
            dice.pick(&[0, 30])
        )
    });
    add(dice, "battery", 2, &store);
    let networks = dice.count(0, 2);
    for n in 0..networks {
        let mut add =
            |dice: &mut Dice, kind: &str, most: usize, keys: &dyn Fn(&mut Dice) -> String| {
                add(dice, kind, most, &|dice| format!("network = 'n{n}', {}", keys(dice)));
            };
        add(dice, "heat_load", 3, &|dice| {
            let delay_h = dice.pick(&[0.0, 0.3, 2.0]);
            format!("demand_mw = {}, delay_h = {delay_h}, loss_mw = 2", varying(dice, 0.0, 120.0))
        });
        add(dice, "chp", 2, &|dice| {
            let (region, p, h) = (dice.pick(REGIONS), cost(dice, 'p'), cost(dice, 'h'));
            format!(
                "region = {{ {region} }}, cost = {{ {p}, {h} }}, {}",
                fuelled(dice, "p = 0.4, h = 0.1")
            )
        });
        add(dice, "fuel_boiler", 2, &|dice| {
            format!(
                "{}, cost = {{ {} }}, {}",
                output(dice),
                cost(dice, 'h'),
                fuelled(dice, "h = 0.2")
            )
        });
        add(dice, "electric_boiler", 2, &|dice| {
            let efficiency = if dice.chance(0.5) { "0.98".into() } else { varying(dice, 2.0, 4.0) };
            format!(
                "max_mw = 40, direct_mw = {}, efficiency = {efficiency}",
                dice.pick(&[0, 15, 40])
            )
        });
        add(dice, "tank", 2, &store);
    }
    entities.extend((0..networks).map(|n| format!("heat_network.n{n} = {{}}")));
    let minutes = dice.pick(&[15, 60, 240]);
    let head = format!(
        "time = {{ start = 2021-01-01T00:00:00Z, step = '{minutes}min', duration = '{}min' }}\n\
         dispatch = {{ curtailment_price = {}, co2_price = {} }}",
        minutes * STEPS,
        dice.pick(&[0, 50]),
        series(dice, |dice| dice.pick(&[0.0, 80.0])),
    );
    Draft { head, entities }
}
