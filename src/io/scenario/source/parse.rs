//! TOML text to a tree that remembers lines.

use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::io::scenario::findings::Findings;
use crate::io::scenario::limits::MAX_NESTING;
use crate::io::scenario::tree::{Node, Origin, Source, Table, Value};

const NO_KEY: &[&str] = &[];

/// A file's bytes: UTF-8, or whatever a byte-order mark says.
pub(super) fn file(bytes: &[u8], source: &Arc<Source>, findings: &mut Findings) -> Option<Node> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // Old Mac editors end lines with a bare carriage return.
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let fault = text.find(|c| c == '\0' || (is_damaged && c == char::REPLACEMENT_CHARACTER));
    let parser =
        Parser { source, line_ends: Some(text.match_indices('\n').map(|(i, _)| i).collect()) };
    if let Some(offset) = fault {
        findings.error(
            &parser.origin(offset),
            NO_KEY,
            "is not UTF-8 text; save the file with the encoding UTF-8",
        );
        return None;
    }
    parser.parse(&text, findings)
}

/// Text that has no lines worth naming.
pub(in crate::io::scenario) fn argument(
    text: &str,
    source: &Arc<Source>,
    findings: &mut Findings,
) -> Option<Node> {
    Parser { source, line_ends: None }.parse(text, findings)
}

struct Parser<'a> {
    source: &'a Arc<Source>,
    line_ends: Option<Vec<usize>>,
}

impl Parser<'_> {
    fn origin(&self, offset: usize) -> Origin {
        let line =
            self.line_ends.as_ref().map(|ends| ends.partition_point(|&end| end < offset) + 1);
        Origin { source: self.source.clone(), line }
    }

    fn parse(&self, text: &str, findings: &mut Findings) -> Option<Node> {
        let (table, errors) = DeTable::parse_recoverable(text);
        let mut last_line = None;
        for error in &errors {
            let offset = error.span().map_or(0, |span| span.start);
            let origin = self.origin(offset);
            // One slip often gives several errors on its line.
            if last_line.replace(origin.line) != Some(origin.line) {
                findings.error(
                    &origin,
                    NO_KEY,
                    explain(error.message(), line_around(text, offset)),
                );
            }
        }
        if !errors.is_empty() {
            return None;
        }
        let root = Spanned::new(0..0, DeValue::Table(table.into_inner()));
        self.node(root, 0).map_err(|(origin, cause)| findings.error(&origin, NO_KEY, cause)).ok()
    }

    fn node(&self, value: Spanned<DeValue>, depth: usize) -> Result<Node, (Origin, String)> {
        let origin = self.origin(value.span().start);
        if depth > MAX_NESTING {
            return Err((origin, too_deep()));
        }
        let too_large =
            |digits: &str| (origin.clone(), format!("the number {digits} is too large"));
        let value = match value.into_inner() {
            DeValue::Boolean(value) => Value::Boolean(value),
            DeValue::Integer(n) => Value::Integer(
                i64::from_str_radix(n.as_str(), n.radix()).map_err(|_| too_large(n.as_str()))?,
            ),
            DeValue::Float(x) => {
                Value::Float(x.as_str().parse().map_err(|_| too_large(x.as_str()))?)
            }
            DeValue::String(text) => Value::Text(text.into_owned()),
            DeValue::Datetime(stamp) => Value::Datetime(stamp),
            DeValue::Array(items) => Value::Array(
                items
                    .into_iter()
                    .map(|item| self.node(item, depth + 1))
                    .collect::<Result<_, _>>()?,
            ),
            DeValue::Table(entries) => {
                let mut table = Table::new();
                for (key, value) in entries {
                    let origin = self.origin(key.span().start);
                    table.insert(
                        key.into_inner().into_owned(),
                        Node { origin, ..self.node(value, depth + 1)? },
                    );
                }
                Value::Table(table)
            }
        };
        Ok(Node { value, origin })
    }
}

fn line_around(text: &str, offset: usize) -> &str {
    let (before, after) = text.split_at(text.floor_char_boundary(offset));
    let start = before.rfind('\n').map_or(0, |i| i + 1);
    text[start..before.len() + after.find('\n').unwrap_or(after.len())].trim_ascii()
}

fn too_deep() -> String {
    format!("tables and arrays nest deeper than the limit of {MAX_NESTING}")
}

fn explain(message: &str, line: &str) -> String {
    // The parser's own, higher limit.
    if message.contains("recurs") {
        return too_deep();
    }
    let invisible = line.chars().find_map(|c| {
        let name = match c {
            '\u{a0}' | '\u{202f}' | '\u{2007}' => "a no-break space",
            '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => {
                "an invisible character"
            }
            _ if c.is_whitespace() && !c.is_ascii() => "a typographic space",
            _ => return None,
        };
        Some(format!(
            "; the line holds {name} (U+{:04X}), so type it again with plain spaces",
            c as u32
        ))
    });
    let hint = if let Some(hint) = &invisible {
        hint
    } else if line.contains('\\') {
        "; write a Windows path in single quotes, or with forward slashes"
    } else if line.contains(['“', '”', '„', '‘', '’']) {
        "; use straight quotes"
    } else {
        ""
    };
    let shown: String = line.chars().filter(|c| !c.is_control()).take(80).collect();
    format!("not valid TOML ({message}) in `{shown}`{hint}")
}
