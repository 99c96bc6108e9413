//! A table of points that maps one quantity to another.

use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Debug, Clone, PartialEq, Deserialize, JsonSchema)]
pub(crate) struct Curve {
    /// The values as read, rising or falling.
    pub x: Vec<f64>,
    /// What each becomes.
    pub y: Vec<f64>,
}

impl Curve {
    pub fn check(&self) -> Result<(), String> {
        let Self { x, y } = self;
        if x.len() != y.len() {
            return Err(format!("has {} values of `x` and {} of `y`", x.len(), y.len()));
        } else if x.len() < 2 {
            return Err("needs at least two points".into());
        }
        let rises = x[0] < x[x.len() - 1];
        match x.windows(2).position(|pair| pair[0] == pair[1] || (pair[0] < pair[1]) != rises) {
            Some(at) => Err(format!(
                "`x` must rise or fall throughout, but point {} is {} after {}",
                at + 2,
                x[at + 1],
                x[at]
            )),
            None => Ok(()),
        }
    }

    /// Linear between the points and level beyond them. The curve has passed `check`.
    pub fn at(&self, value: f64) -> f64 {
        let Self { x, y } = self;
        let rises = x[0] < x[1];
        match x.partition_point(|&point| if rises { point <= value } else { point >= value }) {
            _ if value.is_nan() => value,
            0 => y[0],
            next if next == x.len() => y[next - 1],
            next => {
                let share = (value - x[next - 1]) / (x[next] - x[next - 1]);
                y[next - 1] + share * (y[next] - y[next - 1])
            }
        }
    }
}
