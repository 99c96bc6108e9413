//! `--vary KEY=V1,V2,...`, and the grid that several of them span.

use serde::{Deserialize, Serialize};

use crate::Error;

const MOST_VARIANTS: usize = 100_000;

/// One side of the grid: keys that take the same values together.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Vary {
    pub keys: Vec<String>,
    /// Each as `--set` takes it.
    pub values: Vec<String>,
}

impl Vary {
    fn parse(argument: &str) -> Result<Self, Error> {
        let refused = |cause: &str| Err(Error::Input(format!("--vary {argument}: {cause}")));
        let keys = split(argument, '=')[0];
        let list =
            |text: &str| split(text, ',').iter().map(|item| item.trim().to_owned()).collect();
        let values = argument.get(keys.len() + 1..).unwrap_or_default();
        let vary = Self { keys: list(keys), values: list(values) };
        if vary.keys.iter().chain(&vary.values).any(String::is_empty) {
            return refused("expected KEY=V1,V2,..., such as battery.EES.capacity_mwh=60,120,240");
        }
        let twice = match vary.numbers() {
            Some(numbers) => repeated(&numbers),
            None => repeated(&vary.values),
        };
        match twice {
            Some(place) => refused(&format!("the value {} is there twice", vary.values[place])),
            None => Ok(vary),
        }
    }

    /// The values, if all are numbers.
    pub fn numbers(&self) -> Option<Vec<f64>> {
        let number = |text: &String| match text.parse().ok()? {
            toml::Value::Integer(whole) => Some(whole as f64),
            toml::Value::Float(number) => Some(number),
            _ => None,
        };
        self.values.iter().map(number).collect()
    }
}

/// Every combination of values. The last side changes fastest.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Grid(pub Vec<Vary>);

impl Grid {
    /// `fixed` are the arguments of `--set`.
    pub fn parse(arguments: &[&str], fixed: &[&str]) -> Result<Self, Error> {
        let grid = Self(arguments.iter().map(|text| Vary::parse(text)).collect::<Result<_, _>>()?);
        let varied = grid.0.iter().flat_map(|vary| &vary.keys).map(String::as_str);
        let keys: Vec<&str> = varied.collect();
        let paths: Vec<_> = keys.iter().map(|key| parts(key)).collect();
        let is_fixed = |key: &&str| fixed.iter().any(|set| sets(set, key));
        let is_within = |path: &Vec<&str>| paths.iter().any(|p| p != path && path.starts_with(p));
        let cause = if keys.is_empty() {
            "a sweep needs at least one --vary".to_owned()
        } else if let Some(place) = repeated(&paths) {
            format!("--vary names {} twice; list all its values in one", keys[place])
        } else if let Some(place) = paths.iter().position(is_within) {
            format!("--vary names {}, and also a table that it is within", keys[place])
        } else if let Some(place) = keys.iter().position(is_fixed) {
            format!("{} is given to both --set and --vary", keys[place])
        } else if grid.len() > MOST_VARIANTS {
            format!(
                "the values of --vary give more than {MOST_VARIANTS} variants, which is the limit"
            )
        } else {
            return Ok(grid);
        };
        Err(Error::Input(cause))
    }

    pub fn len(&self) -> usize {
        self.0.iter().fold(1, |count, vary| count.saturating_mul(vary.values.len()))
    }

    /// For each side, the place of the value that a variant takes.
    pub fn places(&self, mut variant: usize) -> Vec<usize> {
        let mut places = vec![0; self.0.len()];
        for (place, vary) in places.iter_mut().zip(&self.0).rev() {
            (variant, *place) = (variant / vary.values.len(), variant % vary.values.len());
        }
        places
    }

    pub fn variant(&self, places: &[usize]) -> usize {
        self.0
            .iter()
            .zip(places)
            .fold(0, |variant, (vary, place)| variant * vary.values.len() + place)
    }

    /// Each key and its value.
    pub fn settings(&self, variant: usize) -> impl Iterator<Item = (&String, &String)> {
        let sides = self.0.iter().zip(self.places(variant));
        sides.flat_map(|(vary, place)| vary.keys.iter().map(move |key| (key, &vary.values[place])))
    }
}

fn repeated<T: PartialEq>(items: &[T]) -> Option<usize> {
    (0..items.len()).find(|&place| items[..place].contains(&items[place]))
}

/// Whether an argument of `--set` is for this key.
pub(super) fn sets(argument: &str, key: &str) -> bool {
    parts(split(argument, '=')[0]) == parts(key)
}

/// The parts of a dotted key, without their quotes.
pub(crate) fn parts(key: &str) -> Vec<&str> {
    split(key, '.').into_iter().map(|part| part.trim().trim_matches(['"', '\''])).collect()
}

/// At each `separator` that is not in quotes or brackets.
fn split(text: &str, separator: char) -> Vec<&str> {
    let (mut depth, mut quote, mut before) = (0_usize, None, ',');
    let is_cut = |c: char| {
        let is_open = depth == 0 && quote.is_none();
        match (c, quote) {
            ('"', Some('"')) if before == '\\' => {}
            (_, Some(open)) if c == open => quote = None,
            // Within a word, it is an apostrophe.
            ('"' | '\'', None) if !before.is_alphanumeric() => quote = Some(c),
            ('[' | '{', None) => depth += 1,
            (']' | '}', None) => depth = depth.saturating_sub(1),
            _ => {}
        }
        before = if before == '\\' { ' ' } else { c };
        is_open && c == separator
    };
    text.split(is_cut).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commas_and_equals_signs_within_a_key_or_value_do_not_split_it() {
        let vary =
            Vary::parse(r#"a."=1,1".b, c.d = [1, 2], { x = 1, y = "\"," }, it's, 7d"#).unwrap();
        assert_eq!(vary.keys, [r#"a."=1,1".b"#, "c.d"]);
        assert_eq!(vary.values, ["[1, 2]", r#"{ x = 1, y = "\"," }"#, "it's", "7d"]);
        assert_eq!(
            Vary::parse("a=1_000,2.5,-3e2").unwrap().numbers(),
            Some(vec![1e3, 2.5, -300.0])
        );
    }

    #[test]
    fn the_last_key_changes_fastest() {
        let grid = Grid::parse(&["a=1,2", "b=3,4,5"], &[]).unwrap();
        let places: Vec<_> = (0..grid.len()).map(|variant| grid.places(variant)).collect();
        assert_eq!(places, [[0, 0], [0, 1], [0, 2], [1, 0], [1, 1], [1, 2]]);
        assert_eq!(grid.variant(&[1, 1]), 4);
    }
}
