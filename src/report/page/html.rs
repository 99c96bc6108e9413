//! A page as one HTML file that needs nothing else.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::Serialize;
use sha2::{Digest, Sha256};

use super::pack::pack;
use super::{Block, Page};
use crate::Error;

/// Well under the 10 MB that many mail servers allow.
const MOST_BYTES: usize = 9_000_000;
/// What the series keep however much else the page holds.
const LEAST_SERIES_BYTES: usize = 500_000;

/// Every page begins with this and the SHA-256 of its other lines. So a page is known that the
/// program wrote and nobody has edited.
const OPENING: &str =
    "<!doctype html><!-- windheat may replace this page while the rest has SHA-256 ";
/// Far beyond any page, to bound what is read of a stranger.
const MOST_READ_BYTES: u64 = 256 << 20;
const POLICY: &str =
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";
const STYLE: &str = include_str!("../assets/page.css");
const LIBRARY: &str = concat!(
    "/*\n",
    include_str!("../assets/echarts/NOTICE"),
    "\n\n",
    include_str!("../assets/echarts/LICENSE-d3"),
    "*/\n",
    include_str!("../assets/echarts/echarts.common.min.js"),
);
const SCRIPT: &str = concat!(
    include_str!("../assets/text.js"),
    include_str!("../assets/colours.js"),
    include_str!("../assets/chart.js"),
    include_str!("../assets/spans.js"),
    include_str!("../assets/zoom.js"),
    include_str!("../assets/time_chart.js"),
    include_str!("../assets/overlay.js"),
    include_str!("../assets/xy_chart.js"),
    include_str!("../assets/page.js"),
);

#[derive(Serialize)]
struct Contents<'a> {
    #[serde(flatten)]
    page: &'a Page,
    /// The steps behind each number of a packed series.
    span_steps: usize,
    made: String,
}

impl Page {
    /// Reads the series of its time charts, and writes it all out.
    pub fn into_html(mut self) -> Result<String, Error> {
        let taken = self.document(1)?.len();
        let blocks = self.sections.iter_mut().flat_map(|section| &mut section.blocks);
        let charts = blocks.filter_map(|block| match block {
            Block::Time(chart) => Some(chart),
            _ => None,
        });
        let mut series: Vec<_> = charts.flat_map(|chart| &mut chart.series).collect();
        let bytes = MOST_BYTES.saturating_sub(taken).max(LEAST_SERIES_BYTES);
        let span_steps = match &self.clock {
            Some(clock) => pack(&mut series, clock, bytes)?,
            None => 1,
        };
        let rest = self.document(span_steps)?;
        Ok(format!("{}\n{rest}", first_line(&rest)))
    }

    fn document(&self, span_steps: usize) -> Result<String, Error> {
        let now = jiff::Timestamp::now().strftime("%Y-%m-%d at %H:%M UTC");
        let made = format!("Made by windheat {} on {now}.", env!("CARGO_PKG_VERSION"));
        let contents = serde_json::to_string(&Contents { page: self, span_steps, made })
            .map_err(|error| Error::Run(format!("internal fault: cannot write a page: {error}")))?;
        // Without a `<`, no text can end the element that it is in.
        let contents = contents.replace('<', "\\u003c");
        let title = self.title.replace('&', "&amp;").replace('<', "&lt;");
        Ok(format!(
            r#"<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{STYLE}</style>
</head>
<body>
<noscript>This report needs JavaScript. Open it in a web browser.</noscript>
<script type="application/json" id="contents">{contents}</script>
<script>{LIBRARY}</script>
<script>"use strict";
{SCRIPT}</script>
</body>
</html>
"#
        ))
    }
}

fn first_line(rest: &str) -> String {
    let hash = hex::encode(Sha256::digest(rest));
    format!("{OPENING}{hash} -->")
}

/// Whether the file is a page just as this program wrote it.
pub(crate) fn is_ours(path: &Path) -> bool {
    let mut text = String::new();
    let mut read = || File::open(path)?.take(MOST_READ_BYTES).read_to_string(&mut text);
    path.symlink_metadata().is_ok_and(|found| found.is_file())
        && read().is_ok()
        && text.split_once('\n').is_some_and(|(first, rest)| first == first_line(rest))
}
