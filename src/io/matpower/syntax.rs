//! The part of MATLAB that case files are written in: assignments of numbers and matrices.
//!
//! Beyond the conversions of [`Scope`], nothing is run. Any other statement that could change the
//! data is refused, since passing over it would give wrong numbers without a word.

use std::collections::BTreeMap;

use super::fault::Fault;
use super::formula::Scope;
use super::row::Matrix;
use super::scanner::Scanner;

/// The fields that are read. Any other that is not listed below is passed over.
const FIELDS: &[&str] = &["baseMVA", "bus", "gen", "branch", "gencost", "dcline"];
/// The fields that MATPOWER's optimal power flow always heeds, and what they add to it.
const REFUSED: &[(&str, &str)] = &[
    ("A", "constraints"),
    ("N", "costs"),
    ("Cw", "costs"),
    ("H", "costs"),
    ("user_constraints", "constraints"),
];
/// The fields of extensions that have to be switched on, and what they hold.
pub(super) const EXTENSIONS: &[(&str, &str)] = &[
    ("if", "limits on interfaces"),
    ("reserves", "reserve requirements"),
    ("softlims", "soft limits"),
    ("userfcn", "callbacks"),
    ("storage", "stores"),
    ("switch", "switches"),
];
/// Each one passes over a whole matrix.
const MAX_CONVERSIONS: usize = 1000;

/// `text` has `\n` for each line break.
pub(super) fn fields(text: &str) -> Result<BTreeMap<&str, Matrix>, Fault> {
    let (mut scanner, mut scope) = (Scanner { rest: text, line: 1 }, Scope::default());
    let mut conversions = 0;
    scanner.block_comments()?;
    loop {
        while scanner.blanks()? || scanner.eat(&[';', ',']) || scanner.line_break()? {}
        let start = scanner;
        let name = scanner.take(|c| c.is_ascii_alphanumeric() || "_.".contains(c));
        scanner.blanks()?;
        match name {
            "" if start.rest.is_empty() => return Ok(scope.fields),
            "end" | "endfunction" | "return" => return Ok(scope.fields),
            "function" if scope.owner.is_none() => _ = scanner.statement()?,
            "define_constants" => {}
            _ if !name.is_empty() && scope.owner != Some(name) && scanner.eat(&['=']) => {
                assign(&mut scanner, name, &mut scope)?;
            }
            _ if conversions == MAX_CONVERSIONS => {
                let cause =
                    format!("the file computes more than the limit of {MAX_CONVERSIONS} times");
                return Err(Fault::at(start.line, cause));
            }
            _ => {
                (scanner, conversions) = (start, conversions + 1);
                let code = scanner.statement().unwrap_or_default();
                let names_columns = code.starts_with('[')
                    && code
                        .rsplit_once('=')
                        .is_some_and(|(_, call)| call.trim().starts_with("idx_"));
                if !names_columns && scope.scale_columns(code).is_none() {
                    return Err(Fault::at(start.line, not_data(start.rest)));
                }
            }
        }
    }
}

fn assign<'a>(
    scanner: &mut Scanner<'a>,
    name: &'a str,
    scope: &mut Scope<'a>,
) -> Result<(), Fault> {
    let ((holder, field), line) = (name.split_once('.').unwrap_or(("", name)), scanner.line);
    if !FIELDS.contains(&field) {
        let code = scanner.statement()?;
        let is_empty = code.chars().all(|c| c.is_whitespace() || "[]{}".contains(c));
        let is_field =
            |(known, _): &&(&str, &str)| !is_empty && field.split('.').next() == Some(known);
        if let Some((_, what)) = REFUSED.iter().find(is_field).filter(|_| !holder.is_empty()) {
            return Err(Fault::at(
                line,
                format!(
                    "`{name}` adds {what} of the user's own, which the dispatch cannot take; remove it to run without them"
                ),
            ));
        } else if let Some((known, _)) =
            EXTENSIONS.iter().find(is_field).filter(|_| !holder.is_empty())
        {
            scope.fields.entry(known).or_default();
        }
        match scope.value(code) {
            Some(value) => scope.scalars.insert(name, value),
            None => scope.scalars.remove(name),
        };
    } else if *scope.owner.get_or_insert(holder) != holder {
        return Err(Fault::at(line, format!("`{name}` belongs to a second case")));
    } else if let Some(first) = scope.fields.insert(field, scanner.matrix(name)?) {
        return Err(Fault::at(line, format!("`{name}` was already given on line {}", first.line)));
    }
    Ok(())
}

fn not_data(text: &str) -> String {
    format!(
        "{} is not plain data, and a case file is read, not run; if it computes its values, \
         write it out with MATPOWER's `savecase`",
        quoted(text)
    )
}

fn quoted(text: &str) -> String {
    format!("{:?}", text.trim().chars().take(40).take_while(|&c| c != '\n').collect::<String>())
}

impl Scanner<'_> {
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
        let plain = word.parse().or_else(|_| word.replace(['d', 'D'], "e").parse()).ok();
        plain.or_else(|| Scope::default().value(word)).ok_or_else(|| {
            let found = if word.is_empty() { "an empty place".into() } else { quoted(word) };
            Fault::at(self.line, format!("`{name}` must hold plain numbers, not {found}"))
        })
    }
}
