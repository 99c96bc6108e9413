//! The arguments of both ends of a link between control centres.

use std::path::PathBuf;
use std::time::Duration;

use crate::Error;
use crate::io::remote::{Access, Token};

const TOKEN_VARIABLE: &str = "WINDHEAT_TOKEN";

#[derive(clap::Args)]
pub(super) struct LinkArgs {
    /// A file with the token that both sides share [default: the variable WINDHEAT_TOKEN]
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// The longest wait for a message from the other side
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    timeout: Duration,
}

impl LinkArgs {
    pub fn access(&self) -> Result<Access, Error> {
        let (source, text) = match (&self.token_file, std::env::var_os(TOKEN_VARIABLE)) {
            (Some(path), _) => (
                path.display().to_string(),
                std::fs::read_to_string(path).map_err(|error| error.to_string()),
            ),
            (None, Some(text)) => {
                (TOKEN_VARIABLE.into(), text.into_string().map_err(|_| "it is not text".into()))
            }
            (None, None) => return Ok(Access { token: None, timeout: self.timeout }),
        };
        let token = text.and_then(|text| Token::new(text.trim_start_matches('\u{feff}')));
        let token = token.map_err(|cause| Error::Input(format!("{source}: {cause}")))?;
        Ok(Access { token: Some(token), timeout: self.timeout })
    }
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    match text.parse() {
        Ok(seconds @ 0.01..=1e7) => Ok(Duration::from_secs_f64(seconds)),
        _ => Err("it must be a number of seconds, from 0.01 to 1e7".into()),
    }
}

/// A network's name, and its centre's address.
pub(super) fn centre(text: &str) -> Result<(String, String), String> {
    match text.rsplit_once('=') {
        Some((name, address)) if !name.is_empty() && !address.is_empty() => {
            Ok((name.into(), address.into()))
        }
        _ => Err("expected NAME=ADDRESS, such as DHN1=127.0.0.1:7001".into()),
    }
}

/// The names and the addresses, in the order of the names.
pub(super) fn sorted(centres: &[(String, String)]) -> Result<(Vec<String>, Vec<String>), Error> {
    let mut centres = centres.to_vec();
    centres.sort();
    match centres.array_windows().find(|[one, next]| one.0 == next.0) {
        Some([(name, _), _]) => Err(Error::Input(format!("--heat-centre names {name} twice"))),
        None => Ok(centres.into_iter().unzip()),
    }
}
