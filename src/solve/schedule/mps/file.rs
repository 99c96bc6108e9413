//! A program's rows and variables, and their text.

use std::collections::HashMap;
use std::io::{self, Write};

use crate::solve::schedule::stage::NO_LIMIT_MW;

#[derive(Debug, Clone, Copy)]
pub(super) enum Sense {
    Equal,
    AtMost,
    AtLeast,
}

/// A stem among the file's, and a step.
type Name = (u32, u32);

struct Variable {
    name: Name,
    range: [f64; 2],
    cost: f64,
    is_whole: bool,
}

#[derive(Default)]
pub(super) struct File {
    stems: Vec<String>,
    known: HashMap<String, u32>,
    rows: Vec<(Name, Sense, f64)>,
    variables: Vec<Variable>,
    /// Variable, row and coefficient.
    entries: Vec<(u32, u32, f64)>,
    squares: Vec<(usize, f64)>,
}

impl File {
    /// The format allows only plain characters, and names that they make alike are told apart.
    fn name(&mut self, stem: &str, step: usize) -> Name {
        if let Some(&known) = self.known.get(stem) {
            return (known, step as u32);
        }
        let plain =
            |own: char| if own.is_ascii_alphanumeric() || ".-".contains(own) { own } else { '_' };
        let mut text: String = stem.chars().take(200).map(plain).collect();
        if self.stems.contains(&text) {
            text = format!("{text}~{}", self.stems.len());
        }
        self.known.insert(stem.into(), self.stems.len() as u32);
        self.stems.push(text);
        (self.stems.len() as u32 - 1, step as u32)
    }

    pub fn variable(&mut self, stem: &str, step: usize, range: [f64; 2], cost: f64) -> usize {
        let name = self.name(stem, step);
        self.variables.push(Variable { name, range, cost, is_whole: false });
        self.variables.len() - 1
    }

    pub fn binary(&mut self, stem: &str, step: usize, range: [f64; 2]) -> usize {
        let variable = self.variable(stem, step, range, 0.0);
        self.variables[variable].is_whole = true;
        variable
    }

    pub fn square(&mut self, variable: usize, cost: f64) {
        self.squares.push((variable, cost));
    }

    pub fn next_row(&self) -> usize {
        self.rows.len()
    }

    pub fn row(
        &mut self,
        stem: &str,
        step: usize,
        sense: Sense,
        value: f64,
        terms: impl IntoIterator<Item = (usize, f64)>,
    ) {
        let (name, row) = (self.name(stem, step), self.rows.len());
        self.rows.push((name, sense, value));
        terms
            .into_iter()
            .for_each(|(variable, coefficient)| self.enter(row, variable, coefficient));
    }

    /// Two for one row and variable add up.
    pub fn enter(&mut self, row: usize, variable: usize, coefficient: f64) {
        self.entries.push((variable as u32, row as u32, coefficient));
    }

    pub fn write(mut self, constant_cost: f64, out: &mut dyn Write) -> io::Result<()> {
        self.entries.sort_by_key(|&(variable, row, _)| (variable, row));
        let out = &mut io::BufWriter::new(out);
        let text = |(stem, step): Name| format!("{}[{step}]", self.stems[stem as usize]);
        writeln!(out, "NAME windheat\nROWS\n N cost")?;
        for &(name, sense, _) in &self.rows {
            writeln!(out, " {} {}", ["E", "L", "G"][sense as usize], text(name))?;
        }
        writeln!(out, "COLUMNS")?;
        let mut cells = self.entries.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).peekable();
        for (i, variable) in self.variables.iter().enumerate() {
            let name = text(variable.name);
            if variable.is_whole {
                writeln!(out, " MARKER 'MARKER' 'INTORG'")?;
            }
            writeln!(out, " {name} cost {:?}", variable.cost)?;
            while let Some(cell) = cells.next_if(|cell| cell[0].0 as usize == i) {
                let coefficient: f64 = cell.iter().map(|entry| entry.2).sum();
                if coefficient != 0.0 {
                    writeln!(
                        out,
                        " {name} {} {coefficient:?}",
                        text(self.rows[cell[0].1 as usize].0)
                    )?;
                }
            }
            if variable.is_whole {
                writeln!(out, " MARKER 'MARKER' 'INTEND'")?;
            }
        }
        // Solvers differ on the sign of a constant in the objective's own row.
        writeln!(out, " constant cost {constant_cost:?}\nRHS")?;
        for &(name, _, value) in self.rows.iter().filter(|row| row.2 != 0.0) {
            writeln!(out, " RHS {} {value:?}", text(name))?;
        }
        writeln!(out, "BOUNDS\n FX BOUND constant 1")?;
        for Variable { name, range: [lower, upper], .. } in &self.variables {
            let name = text(*name);
            if *lower <= -NO_LIMIT_MW {
                writeln!(out, " MI BOUND {name}")?;
            } else if *lower != 0.0 {
                writeln!(out, " LO BOUND {name} {lower:?}")?;
            }
            if *upper < NO_LIMIT_MW {
                writeln!(out, " UP BOUND {name} {upper:?}")?;
            }
        }
        if !self.squares.is_empty() {
            writeln!(out, "QUADOBJ")?;
        }
        for &(variable, cost) in &self.squares {
            let name = text(self.variables[variable].name);
            writeln!(out, " {name} {name} {:?}", 2.0 * cost)?;
        }
        writeln!(out, "ENDATA")?;
        out.flush()
    }
}
