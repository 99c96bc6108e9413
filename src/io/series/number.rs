//! Numbers as people and spreadsheets write them.

use super::names::plain;
use super::options::Decimal;

const MISSING: [&str; 19] = [
    "#n/a", "#nv", "#i/t", "", "-", "--", "---", "n/a", "na", "n.a.", "n/e", "nan", "null", "none",
    "k.a.", "?", "/", "无", "缺测",
];

/// Whether a cell says that there is no value.
pub(super) fn is_missing(text: &str) -> bool {
    if text.starts_with(|c: char| c.is_ascii_digit()) {
        return false;
    }
    let text = plain(text);
    is_formula_error(&text) || MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(&text))
}

/// In any language: #DIV/0!, #NAME?, #WERT!.
pub(super) fn is_formula_error(text: &str) -> bool {
    text.starts_with('#') && text.ends_with(['!', '?']) && !text.contains(char::is_lowercase)
}

pub(super) fn is_number(text: &str) -> bool {
    parse(text, Decimal::Point).is_some() || parse(text, Decimal::Comma).is_some()
}

/// The decimal mark that `text` proves: 12,5 and 1.234,5 do, 12 and 1.234 do not.
pub(super) fn proven_mark(text: &str) -> Option<Decimal> {
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    match (parse(text, Decimal::Point), parse(text, Decimal::Comma)) {
        (Some(_), None) => Some(Decimal::Point),
        (None, Some(_)) => Some(Decimal::Comma),
        _ => None,
    }
}

/// The finite number that `text` spells with this decimal mark.
pub(super) fn parse(text: &str, mark: Decimal) -> Option<f64> {
    let direct = match mark {
        Decimal::Point => text.parse().ok(),
        Decimal::Comma => None,
    };
    direct.or_else(|| parse_formatted(&plain(text), mark)).filter(|value: &f64| value.is_finite())
}

fn parse_formatted(text: &str, mark: Decimal) -> Option<f64> {
    let (point, other) = match mark {
        Decimal::Point => ('.', ','),
        Decimal::Comma => (',', '.'),
    };
    let negative = (text.strip_prefix('-'))
        .or_else(|| text.strip_suffix('-'))
        .or_else(|| text.strip_prefix('(')?.strip_suffix(')'));
    let unsigned = negative.or(text.strip_prefix('+')).unwrap_or(text);
    let (whole, rest) =
        unsigned.split_at(unsigned.find([point, 'e', 'E']).unwrap_or(unsigned.len()));
    let group_mark = [other, ' ', '\''].into_iter().find(|&c| whole.contains(c));
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let mut digits = String::with_capacity(unsigned.len());
    match group_mark {
        None if is_digits(whole) => digits.push_str(whole),
        None => return None,
        Some(group_mark) => {
            for group in whole.split(group_mark) {
                let fits = match digits.is_empty() {
                    true => (1..=3).contains(&group.len()) && !group.starts_with('0'),
                    false => group.len() == 3,
                };
                if !fits || !is_digits(group) {
                    return None;
                }
                digits.push_str(group);
            }
            // Scientific notation is never grouped, so 1,234E+03 has a decimal comma.
            if rest.contains(['e', 'E']) {
                return None;
            }
        }
    }
    if rest.contains(other) {
        return None;
    }
    digits.extend(rest.chars().map(|c| if c == point { '.' } else { c }));
    let value: f64 = digits.parse().ok()?;
    Some(if negative.is_some() { -value } else { value })
}
