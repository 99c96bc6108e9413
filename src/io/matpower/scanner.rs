//! A place in the text of a case file, and the ways past its comments and statements.

use super::fault::Fault;

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    pub rest: &'a str,
    pub line: usize,
}

impl<'a> Scanner<'a> {
    pub fn take(&mut self, fits: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) =
            self.rest.split_at(self.rest.find(|c| !fits(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    pub fn eat(&mut self, choices: &[char]) -> bool {
        self.rest.strip_prefix(choices).map(|rest| self.rest = rest).is_some()
    }

    /// Passes over spaces, a comment and continued lines, and says whether there were any.
    pub fn blanks(&mut self) -> Result<bool, Fault> {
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

    pub fn line_break(&mut self) -> Result<bool, Fault> {
        let is_break = self.eat(&['\n']);
        if is_break {
            self.line += 1;
            self.block_comments()?;
        }
        Ok(is_break)
    }

    /// At the start of a line, passes over those from `%{` to `%}`, which may nest.
    pub fn block_comments(&mut self) -> Result<(), Fault> {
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

    /// The rest of a statement, without a comment on its last line.
    pub fn statement(&mut self) -> Result<&'a str, Fault> {
        let start = self.rest;
        self.skip_statement()?;
        let text = &start[..start.len() - self.rest.len()];
        let last_line = text.rfind('\n').unwrap_or(0);
        Ok(text[last_line..].find(['%', '#']).map_or(text, |comment| &text[..last_line + comment]))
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
}
