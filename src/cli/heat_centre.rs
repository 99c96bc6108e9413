//! `windheat heat-centre`.

use std::path::PathBuf;
use std::time::Duration;

use super::input::ScenarioArgs;
use super::link::{LinkArgs, seconds};
use super::watch::Terminal;
use super::{output, run};
use crate::Error;
use crate::io::remote::Listener;
use crate::io::scenario::Side;
use crate::report::terminal;
use crate::studies::run::{Peer, run_apart};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    windheat heat-centre dhn1.toml --network DHN1 --listen 127.0.0.1:7001 &\n  \
    windheat run electric.toml --heat-centre DHN1=127.0.0.1:7001")]
pub(super) struct Args {
    #[command(flatten)]
    input: ScenarioArgs,
    /// The heat network to serve; the rest of the scenario is left out
    #[arg(long, value_name = "NAME")]
    network: String,
    /// Such as 127.0.0.1:7001; any address beyond loopback needs a token
    #[arg(long, value_name = "ADDRESS")]
    listen: String,
    /// The folder for the results [default: outputs/<scenario file stem>-<network>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The longest wait for the electricity control centre to call
    #[arg(long, value_name = "SECONDS", default_value = "3600", value_parser = seconds)]
    wait: Duration,
    #[command(flatten)]
    link: LinkArgs,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(args: &Args) -> Result<(), Error> {
    let scenario = args.input.load_side(Side::Heat(&args.network))?;
    // Several centres may serve one file.
    let out = args.out.clone().unwrap_or_else(|| {
        let mut folder = args.input.default_folder().into_os_string();
        folder.push(format!("-{}", args.network.replace(|c: char| !c.is_alphanumeric(), "-")));
        folder.into()
    });
    let listener = Listener::bind(&args.listen, args.link.access()?)?;
    let watch = Terminal::new(scenario.model.axis.steps, "steps");
    let meet = || {
        output::tell("note", &format!("{} is listening on {}", args.network, listener.address));
        let turned_away =
            |error: &Error| output::tell("warning", &format!("{error}; still listening"));
        listener.accept(&scenario.model, args.wait, &watch, &turned_away).map(Peer::Electric)
    };
    let summary = run_apart(&scenario, &out, false, meet, &watch)?;
    drop(watch);
    run::show(&summary, || terminal::run_summary(&summary), &summary.warnings, &out, args.json)
}
