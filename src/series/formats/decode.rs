//! Bytes to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::series::error::quoted;

const ASK: &str = "set `encoding`, such as \"gbk\" or \"windows-1252\", or save it as UTF-8";

/// A byte-order mark holds over `label`, since it is the file's own word.
pub(super) fn decode<'a>(bytes: &'a [u8], label: Option<&str>) -> Result<Cow<'a, str>, String> {
    let named = label.map(|label| {
        Encoding::for_label(label.as_bytes())
            .ok_or_else(|| format!("unknown encoding {}; {ASK}", quoted(label)))
    });
    let (encoding, body) = match (Encoding::for_bom(bytes), named.transpose()?) {
        (Some((encoding, mark_length)), _) => (encoding, &bytes[mark_length..]),
        (None, Some(encoding)) => (encoding, bytes),
        (None, None) => (detect(bytes)?, bytes),
    };
    let (text, is_damaged) = encoding.decode_without_bom_handling(body);
    let line_of = |c: char| text.split(c).next().unwrap_or("").split('\n').count();
    if text.contains('\0') {
        let line = line_of('\0');
        return Err(format!(
            "is not CSV, TSV, XLSX or Parquet: row {line} holds binary data"
        ));
    }
    if is_damaged {
        let (line, name) = (line_of(char::REPLACEMENT_CHARACTER), encoding.name());
        return Err(format!("row {line} is not valid {name}; {ASK}"));
    }
    Ok(text)
}

fn detect(bytes: &[u8]) -> Result<&'static Encoding, String> {
    // Digits and separators in UTF-16 have a zero in every second byte.
    let head = &bytes[..bytes.len().min(2000)];
    let zeros = |from| {
        head.iter()
            .skip(from)
            .step_by(2)
            .filter(|&&b| b == 0)
            .count()
    };
    for (encoding, high, low) in [(UTF_16LE, 1, 0), (UTF_16BE, 0, 1)] {
        if zeros(high) * 4 > head.len() && zeros(low) * 8 < zeros(high) {
            return Ok(encoding);
        }
    }
    if head.contains(&0) || str::from_utf8(bytes).is_ok() {
        return Ok(UTF_8);
    }
    code_page(bytes).ok_or_else(|| format!("is not UTF-8, and its encoding is unclear; {ASK}"))
}

/// Western text has its accents one or two at a time among ASCII letters; Chinese text has runs
/// of byte pairs. Anything else, such as Cyrillic, is left for the user to name.
fn code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    let (mut western, mut chinese, mut other) = (0, 0, 0);
    let mut at = 0;
    for run in bytes.chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
        let is_letter = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_lowercase);
        let in_word = is_letter(usize::wrapping_sub(at, 1)) || is_letter(at + run.len());
        at += run.len();
        match run.len() {
            _ if run.is_ascii() => {}
            1 => western += 1,
            2 | 3 if in_word && run[0] >= 0xc0 => western += 1,
            2 => {}
            // The lead bytes above these belong to rare characters, but to common Cyrillic ones.
            length if length % 2 == 0 && run.iter().step_by(2).any(|&b| b < 0xd8) => chinese += 1,
            _ => other += 1,
        }
    }
    let is_gbk = || !GBK.decode_without_bom_handling(bytes).1;
    if chinese > 2 * (western + other) && is_gbk() {
        Some(GBK)
    } else if chinese + other == 0 && (western > 0 || !is_gbk()) {
        Some(WINDOWS_1252)
    } else {
        None
    }
}
