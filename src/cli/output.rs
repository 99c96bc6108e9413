//! Results to standard output; warnings, errors and progress to standard error.

use std::io::{self, ErrorKind, Write};
use std::path::Path;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use crate::Error;

/// Text from a user's files must not steer their terminal.
fn harmless(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

pub(super) fn print(text: &str) -> Result<(), Error> {
    write_line(&harmless(text))
}

pub(super) fn print_json(value: &impl Serialize) -> Result<(), Error> {
    write_line(&format!("{:#}", serde_json::json!(value)))
}

pub(super) fn write_line(text: &str) -> Result<(), Error> {
    match writeln!(io::stdout().lock(), "{text}") {
        // A reader that has seen enough, such as `head`, is no fault.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Run(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub(super) fn tell(kind: &str, text: &str) {
    // If standard error fails, there is nowhere left to say so.
    writeln!(io::stderr().lock(), "{kind}: {}", harmless(text)).ok();
}

pub(super) fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| tell("warning", warning));
}

/// Shows only on a terminal, and leaves nothing behind when dropped.
pub(super) fn progress_bar(length: usize, noun: &'static str) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} {msg}, {eta} left");
    ProgressBar::new(length as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(noun)
        .with_finish(ProgressFinish::AndClear)
}

/// A path as one word of a command that the user may paste into a shell.
pub(super) fn shell_word(path: &Path) -> String {
    let path =
        if path.to_string_lossy().starts_with('-') { &Path::new(".").join(path) } else { path };
    quoted(&path.to_string_lossy())
}

pub(super) fn quoted(word: &str) -> String {
    if cfg!(windows) { quoted_for_windows(word) } else { shell_words::quote(word).into_owned() }
}

/// cmd.exe knows no single quotes. A backslash stands for itself, unless a quote follows.
fn quoted_for_windows(word: &str) -> String {
    if !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || r"\/:._-".contains(c)) {
        return word.to_owned();
    }
    let doubled = |piece: &str| piece.to_owned() + &piece[piece.trim_end_matches('\\').len()..];
    format!("\"{}\"", word.split('"').map(doubled).collect::<Vec<_>>().join("\"\""))
}

/// For a file that the user is meant to edit, and that is therefore never replaced.
pub(super) fn must_be_new(path: &Path) -> Result<(), Error> {
    if path.symlink_metadata().is_ok() {
        let cause = "exists and would be replaced; move it, or choose another --out";
        return Err(Error::Input(format!("{} {cause}", path.display())));
    }
    Ok(())
}

pub(super) fn write_new(path: &Path, text: &str) -> Result<(), Error> {
    must_be_new(path)?;
    (path.parent().map_or(Ok(()), std::fs::create_dir_all))
        .and_then(|()| std::fs::File::create_new(path)?.write_all(text.as_bytes()))
        .map_err(|error| crate::io::log::cannot_write(path, error))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_for_windows_have_double_quotes_or_none() {
        let words = [r"outputs\s3", r"C:\My plans\R&D", r"my out\", r#"a."b c".d=1"#];
        let expected =
            [r"outputs\s3", r#""C:\My plans\R&D""#, r#""my out\\""#, r#""a.""b c"".d=1""#];
        assert_eq!(words.map(quoted_for_windows), expected);
    }
}
