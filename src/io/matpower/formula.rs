//! The arithmetic with which published distribution cases convert their ohms and kW.
//!
//! That is scalar formulas, and statements that scale whole columns, such as
//! `mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3`. Each function gives none for anything else.

use std::collections::BTreeMap;

use super::row::Matrix;

const MAX_DEPTH: usize = 32;

/// The names that `idx_bus`, `idx_brch` and `idx_gen` give to the first columns.
const COLUMNS: [&str; 3] = [
    "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN",
    "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS",
    "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN",
];

/// What a file has assigned so far.
#[derive(Default)]
pub(super) struct Scope<'a> {
    /// The struct that holds the fields; empty in version 1 of the format, which has none.
    pub owner: Option<&'a str>,
    pub fields: BTreeMap<&'a str, Matrix>,
    pub scalars: BTreeMap<&'a str, f64>,
}

struct Parser<'a, 'b> {
    rest: &'a str,
    scope: &'b Scope<'b>,
    depth: usize,
}

impl Scope<'_> {
    pub fn value(&self, formula: &str) -> Option<f64> {
        let mut parser = Parser { rest: formula, scope: self, depth: 0 };
        parser.sum().filter(|_| parser.rest.trim().is_empty())
    }

    /// Carries out a statement that sets columns to other columns of their matrix, times a factor.
    pub fn scale_columns(&mut self, statement: &str) -> Option<()> {
        let mut parser = Parser { rest: statement, scope: self, depth: 0 };
        let (field, targets) = parser.columns()?;
        parser.eat('=')?;
        let (source, sources) = parser.columns()?;
        let factor = parser.product(1.0).filter(|_| parser.rest.trim().is_empty())?;
        let matrix = self.fields.get_mut(field).filter(|_| source == field)?;
        let fit = |columns: &[usize]| columns.iter().all(|&column| column < matrix.width);
        if !(targets.len() == sources.len()
            && !targets.is_empty()
            && fit(&targets)
            && fit(&sources))
        {
            return None;
        }
        let mut scaled = Vec::new();
        for row in matrix.values.chunks_exact_mut(matrix.width) {
            scaled.extend(sources.iter().map(|&column| row[column] * factor));
            targets.iter().zip(scaled.drain(..)).for_each(|(&column, value)| row[column] = value);
        }
        Some(())
    }

    fn field<'a>(&self, name: &'a str) -> Option<&'a str> {
        let (holder, field) = name.split_once('.').unwrap_or(("", name));
        (Some(holder) == self.owner && self.fields.contains_key(field)).then_some(field)
    }
}

/// From counting from 1 to counting from 0.
fn index(number: f64) -> Option<usize> {
    (number >= 1.0 && number.fract() == 0.0).then(|| number as usize - 1)
}

impl<'a> Parser<'a, '_> {
    fn eat(&mut self, sign: char) -> Option<()> {
        self.rest = self.rest.trim_start().strip_prefix(sign)?;
        Some(())
    }

    /// A name or a number.
    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let is_number = text.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let ends = |&(at, c): &(usize, char)| {
            let signs_exponent = is_number && "+-".contains(c) && text[..at].ends_with(['e', 'E']);
            !(c.is_ascii_alphanumeric() || "_.".contains(c) || signs_exponent)
        };
        let word;
        (word, self.rest) =
            text.split_at(text.char_indices().find(ends).map_or(text.len(), |end| end.0));
        word
    }

    /// `mpc.field(:, COLUMN)`, or with a list of columns in brackets.
    fn columns(&mut self) -> Option<(&'a str, Vec<usize>)> {
        let field = self.scope.field(self.word())?;
        "(:,".chars().try_for_each(|sign| self.eat(sign))?;
        let mut columns = Vec::new();
        if self.eat('[').is_none() {
            columns.push(index(self.atom()?)?);
        } else {
            while self.eat(']').is_none() && columns.len() < MAX_DEPTH {
                columns.push(index(self.atom()?)?);
                self.eat(',');
            }
        }
        self.eat(')').map(|()| (field, columns))
    }

    fn sum(&mut self) -> Option<f64> {
        let mut sum = 0.0;
        loop {
            let sign = self.eat('-').map(|()| -1.0).or_else(|| self.eat('+').map(|()| 1.0));
            let first = self.power()?;
            sum += sign.unwrap_or(1.0) * self.product(first)?;
            if !self.rest.trim_start().starts_with(['+', '-']) {
                return Some(sum);
            }
        }
    }

    fn product(&mut self, mut value: f64) -> Option<f64> {
        loop {
            if self.eat('*').is_some() {
                value *= self.power()?;
            } else if self.eat('/').is_some() {
                value /= self.power()?;
            } else {
                return Some(value);
            }
        }
    }

    fn power(&mut self) -> Option<f64> {
        let mut value = self.atom()?;
        while self.eat('^').is_some() {
            value = value.powf(self.atom()?);
        }
        Some(value)
    }

    /// A formula up to this closing sign.
    fn inner(&mut self, close: char) -> Option<f64> {
        self.depth += 1;
        let value = if self.depth < MAX_DEPTH { self.sum()? } else { return None };
        self.depth -= 1;
        self.eat(close).map(|()| value)
    }

    fn atom(&mut self) -> Option<f64> {
        let (word, scope) = (self.word(), self.scope);
        let matrix = scope.field(word).and_then(|field| scope.fields.get(field));
        if self.eat('(').is_none() {
            let column =
                || COLUMNS.iter().find_map(|names| names.split(' ').position(|name| name == word));
            return match matrix {
                Some(matrix) => matrix.values.first().copied().filter(|_| matrix.values.len() == 1),
                None => (word.parse().ok().or_else(|| scope.scalars.get(word).copied()))
                    .or_else(|| column().map(|column| column as f64 + 1.0)),
            };
        }
        if let Some(matrix) = matrix {
            let (row, column) = (index(self.inner(',')?)?, index(self.inner(')')?)?);
            return matrix.values.chunks_exact(matrix.width.max(1)).nth(row)?.get(column).copied();
        }
        let function: fn(f64) -> f64 = match word {
            "" => |value| value,
            "sqrt" => f64::sqrt,
            "sin" => f64::sin,
            "cos" => f64::cos,
            "tan" => f64::tan,
            "acos" => f64::acos,
            _ => return None,
        };
        self.inner(')').map(function)
    }
}
