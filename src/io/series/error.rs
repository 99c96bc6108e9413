//! Why a file could not be read.

use std::fmt::Display;

/// One line that names the file, the place in it, the cause and the key that settles it.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{0}")]
pub(crate) struct ReadError(String);

impl ReadError {
    pub(super) fn new(place: impl Display, cause: impl Display) -> Self {
        // A file's own text must not break the line or steer the terminal.
        Self(format!("{place}: {cause}").replace(char::is_control, " "))
    }

    pub(super) fn at_row(file: impl Display, line: usize, cause: impl Display) -> Self {
        Self::new(format_args!("{file}, row {line}"), cause)
    }
}

/// A file's text as a message shows it: in quotes, and cut short where it is long.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 70;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("\"{}…\"", &text[..cut]),
        None => format!("\"{text}\""),
    }
}

/// The first few of `names`, quoted.
pub(super) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const MOST: usize = 8;
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(MOST).map(quoted).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// "1 gap", "2 gaps".
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
