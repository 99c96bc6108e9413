//! The part of MATLAB that case files are written in: assignments of numbers and matrices.
//!
//! Nothing is run. A statement that could compute or change the data is refused, since passing
//! over it would leave, say, impedances in ohms where the file goes on to convert them.

use std::collections::BTreeMap;

use super::Fault;

/// The fields that are read. Any other is passed over, whatever it holds.
const FIELDS: &[&str] = &["baseMVA", "bus", "gen", "branch", "gencost", "dcline"];

#[derive(Debug, Default)]
pub(super) struct Matrix {
    /// Where it is assigned.
    pub line: usize,
    /// The line on which each row starts.
    pub row_lines: Vec<usize>,
    pub width: usize,
    pub values: Vec<f64>,
}

struct Scanner<'a> {
    rest: &'a str,
    line: usize,
}

/// `text` has `\n` for each line break.
pub(super) fn fields(text: &str) -> Result<BTreeMap<&str, Matrix>, Fault> {
    let mut scanner = Scanner { rest: text, line: 1 };
    let mut fields = BTreeMap::new();
    let mut owner = None;
    scanner.block_comments()?;
    loop {
        while scanner.blanks()? || scanner.eat(&[';', ',']) || scanner.line_break()? {}
        if scanner.rest.is_empty() {
            return Ok(fields);
        }
        let (statement, line) = (scanner.rest.split('\n').next().unwrap_or_default(), scanner.line);
        let name = scanner.take(|c| c.is_ascii_alphanumeric() || "_.".contains(c));
        scanner.blanks()?;
        match name {
            "function" if owner.is_none() => scanner.skip_statement()?,
            "end" | "endfunction" | "return" => return Ok(fields),
            _ if !name.is_empty() && owner != Some(name) && scanner.eat(&['=']) => {
                // Version 1 of the format has no struct around the fields.
                let (holder, field) = name.split_once('.').unwrap_or(("", name));
                if !FIELDS.contains(&field) {
                    scanner.skip_statement()?;
                } else if *owner.get_or_insert(holder) != holder {
                    return Err(Fault::at(line, format!("`{name}` belongs to a second case")));
                } else if let Some(first) = fields.insert(field, scanner.matrix(name)?) {
                    let cause = format!("`{name}` was already given on line {}", first.line);
                    return Err(Fault::at(line, cause));
                }
            }
            _ => return Err(Fault::at(line, not_data(statement))),
        }
    }
}

fn not_data(text: &str) -> String {
    format!(
        "{} is not plain data, and a case file is read, not run; if it computes its values, \
         write it out with MATPOWER's `savecase`",
        quoted(text)
    )
}

fn quoted(text: &str) -> String {
    format!("{:?}", text.trim().chars().take(40).collect::<String>())
}

impl<'a> Scanner<'a> {
    fn take(&mut self, fits: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) =
            self.rest.split_at(self.rest.find(|c| !fits(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn eat(&mut self, choices: &[char]) -> bool {
        self.rest.strip_prefix(choices).map(|rest| self.rest = rest).is_some()
    }

    /// Passes over spaces, a comment and continued lines, and says whether there were any.
    fn blanks(&mut self) -> Result<bool, Fault> {
        let before = self.rest.len();
        loop {
            self.take(|c| c != '\n' && c.is_whitespace());
            let is_continued = self.rest.starts_with("...");
            if is_continued || self.rest.starts_with(['%', '#']) {
                self.take(|c| c != '\n');
            }
            if !(is_continued && self.line_break()?) {
                return Ok(self.rest.len() < before);
            }
        }
    }

    fn line_break(&mut self) -> Result<bool, Fault> {
        let is_break = self.eat(&['\n']);
        if is_break {
            self.line += 1;
            self.block_comments()?;
        }
        Ok(is_break)
    }

    /// At the start of a line, passes over those from `%{` to `%}`, which may nest.
    fn block_comments(&mut self) -> Result<(), Fault> {
        let (mut depth, mut opened) = (0, self.line);
        loop {
            let (line, rest) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
            match line.trim() {
                "%{" | "#{" if depth == 0 => (depth, opened) = (1, self.line),
                "%{" | "#{" => depth += 1,
                _ if depth == 0 => return Ok(()),
                "%}" | "#}" => depth -= 1,
                _ if self.rest.is_empty() => {
                    return Err(Fault::at(opened, "this block comment is never closed"));
                }
                _ => {}
            }
            (self.rest, self.line) = (rest, self.line + 1);
        }
    }

    fn skip_statement(&mut self) -> Result<(), Fault> {
        let (mut depth, opened, mut last) = (0_usize, self.line, ' ');
        loop {
            if self.blanks()? {
                last = ' ';
            }
            let Some(c) = self.rest.chars().next() else {
                let cause = "a bracket of this statement is never closed; is the file cut short?";
                return if depth == 0 { Ok(()) } else { Err(Fault::at(opened, cause)) };
            };
            match c {
                '\n' | ';' | ',' if depth == 0 => return Ok(()),
                '[' | '{' | '(' => depth += 1,
                ']' | '}' | ')' => depth = depth.saturating_sub(1),
                _ => {}
            }
            if !self.line_break()? {
                self.eat(&[c]);
            }
            // Straight after a value, an apostrophe transposes it.
            if c == '"' || (c == '\'' && !last.is_alphanumeric() && !")]}.".contains(last)) {
                self.take(|other| other != c && other != '\n');
                self.eat(&[c]);
            }
            last = c;
        }
    }

    /// A matrix in brackets, or one number, up to the end of its statement.
    fn matrix(&mut self, name: &str) -> Result<Matrix, Fault> {
        let mut matrix = Matrix { line: self.line, ..Matrix::default() };
        self.blanks()?;
        if self.eat(&['[']) {
            while !self.eat(&[']']) {
                if self.rest.is_empty() {
                    let cause = format!("`{name}` has no closing `]`; is the file cut short?");
                    return Err(Fault::at(matrix.line, cause));
                }
                self.row(name, &mut matrix)?;
                let _ = self.eat(&[';']) || self.line_break()?;
            }
        } else {
            (matrix.values, matrix.width) = (vec![self.number(name)?], 1);
            matrix.row_lines.push(self.line);
        }
        self.blanks()?;
        if self.rest.is_empty() || self.rest.starts_with([';', ',', '\n']) {
            return Ok(matrix);
        }
        Err(Fault::at(self.line, not_data(self.take(|c| c != '\n'))))
    }

    fn row(&mut self, name: &str, matrix: &mut Matrix) -> Result<(), Fault> {
        self.blanks()?;
        let (line, start) = (self.line, matrix.values.len());
        let is_over = |rest: &str| rest.is_empty() || rest.starts_with([';', '\n', ']']);
        let (mut has_tight_comma, mut has_bare_gap) = (false, false);
        while !is_over(self.rest) {
            matrix.values.push(self.number(name)?);
            let (before, has_comma, after) = (self.blanks()?, self.eat(&[',']), self.blanks()?);
            if !is_over(self.rest) {
                has_tight_comma |= has_comma && !before && !after;
                has_bare_gap |= !has_comma;
            }
        }
        if has_tight_comma && has_bare_gap {
            let cause = format!("this row of `{name}` seems to have decimal commas; use points");
            return Err(Fault::at(line, cause));
        }
        let width = matrix.values.len() - start;
        if start == 0 {
            matrix.width = width;
        }
        if width == 0 {
            return Ok(());
        }
        matrix.row_lines.push(line);
        if width != matrix.width {
            let (first, expected) = (matrix.row_lines[0], matrix.width);
            let cause = format!(
                "this row of `{name}` has {width} values, and that on line {first} has {expected}"
            );
            return Err(Fault::at(line, cause));
        }
        Ok(())
    }

    fn number(&mut self, name: &str) -> Result<f64, Fault> {
        let ends = |&(at, c): &(usize, char)| {
            c.is_whitespace() || ",;]%#".contains(c) || self.rest[at..].starts_with("...")
        };
        let end = self.rest.char_indices().find(ends).map_or(self.rest.len(), |(at, _)| at);
        let (word, rest) = self.rest.split_at(end);
        self.rest = rest;
        // MATLAB also takes Fortran's 1d3 for 1e3.
        word.parse().or_else(|_| word.replace(['d', 'D'], "e").parse()).map_err(|_| {
            let found = if word.is_empty() { "an empty place".into() } else { quoted(word) };
            Fault::at(self.line, format!("`{name}` must hold plain numbers, not {found}"))
        })
    }
}
