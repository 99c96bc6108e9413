//! Matching names as people type them.

use std::borrow::Cow;

/// Full-width characters, typographic dashes and no-break spaces as their ASCII forms.
pub(super) fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let ascii = |c: char| match c {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(c as u32 - 0xfee0).unwrap_or(c),
        '\u{2010}'..='\u{2014}' | '\u{2212}' => '-',
        '’' => '\'',
        '【' => '[',
        '】' => ']',
        _ if c.is_whitespace() => ' ',
        _ => c,
    };
    text.chars().map(ascii).collect::<String>().into()
}

/// What is left of a name without its case, spacing and brackets: "Load (MW)" is "load_mw".
pub(super) fn key(name: &str) -> String {
    let name = plain(name).to_lowercase();
    let mut key = name.replace(|c: char| c.is_whitespace() || "_-()[]".contains(c), "");
    // A closing minus is a sign, as in "reserve-".
    if name.trim_end().ends_with('-') {
        key.push('-');
    }
    key
}

/// The lower-case words of a name, split at punctuation and in "camelCase".
pub(super) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for c in plain(name).chars() {
        if c.is_uppercase() && previous.is_lowercase() {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphanumeric() { c } else { ' ' });
        previous = c;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

/// Whether any of `stems`, which are in lower case, is part of `text`.
pub(super) fn has_any(text: &str, stems: &[&str]) -> bool {
    let text = text.to_lowercase();
    stems.iter().any(|stem| text.contains(stem))
}

/// The candidate that `word` is most likely a slip for, if any is near.
pub(crate) fn closest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    // Comparing costs the product of the lengths, and no name is this long.
    let short = |text: &str| -> String { text.to_lowercase().chars().take(100).collect() };
    let word = short(word);
    let mut best = None;
    for candidate in candidates {
        let name = short(candidate);
        let (a, b) = (word.chars().count(), name.chars().count());
        let edits = strsim::osa_distance(&word, &name);
        let is_slip = edits < a.max(b) && edits <= (a.max(b) / 3).max(1);
        let is_part = a.min(b) >= 3 && (name.contains(&word) || word.contains(&name));
        let rank = (!is_slip, edits);
        if (is_slip || is_part) && best.is_none_or(|(least, _)| rank < least) {
            best = Some((rank, candidate));
        }
    }
    best.map(|(_, candidate)| candidate)
}
