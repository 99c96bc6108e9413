//! A page as one HTML file that needs nothing else.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::Serialize;
use sha2::{Digest, Sha256};

use super::block::Block;
use super::contents::Page;
use super::markup::{self, escaped};
use super::pack::pack;
use super::time_chart::TimeChart;
use crate::Error;
use crate::studies::run::MONEY;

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
const STYLE: &str = concat!(
    include_str!("../assets/page.css"),
    include_str!("../assets/map.css"),
    include_str!("../assets/print.css")
);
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
    include_str!("../assets/tooltip.js"),
    include_str!("../assets/print.js"),
    include_str!("../assets/spans.js"),
    include_str!("../assets/calendar.js"),
    include_str!("../assets/zoom.js"),
    include_str!("../assets/zoom_bar.js"),
    include_str!("../assets/period_totals.js"),
    include_str!("../assets/time_chart.js"),
    include_str!("../assets/overlay.js"),
    include_str!("../assets/xy_chart.js"),
    include_str!("../assets/map.js"),
    include_str!("../assets/page.js"),
);

#[derive(Serialize)]
struct Contents<'a> {
    #[serde(flatten)]
    page: &'a Page,
    /// The steps behind each number of a packed series.
    span_steps: usize,
}

impl Page {
    /// Reads the series of its time charts, and writes it all out.
    pub fn into_html(mut self) -> Result<String, Error> {
        let taken = self.document(1)?.len();
        let bytes = MOST_BYTES.saturating_sub(taken).max(LEAST_SERIES_BYTES);
        let mut span_steps = 1;
        if let Some(clock) = &self.clock {
            let blocks = self.sections.iter_mut().flat_map(|section| &mut section.blocks);
            let charts = blocks.filter_map(|block| match block {
                Block::Time(chart) => Some(chart),
                _ => None,
            });
            let mut charts: Vec<&mut TimeChart> = charts.collect();
            let drawn = charts.iter_mut().flat_map(|chart| &mut chart.series);
            let added = self.period_totals.iter_mut().flat_map(|run| &mut run.totals);
            let all = drawn.map(|own| &mut own.values).chain(added.map(|own| &mut own.values));
            span_steps = pack(&mut all.collect::<Vec<_>>(), clock, bytes)?;
            let stated = charts.into_iter().filter(|chart| chart.states_peaks);
            stated.flat_map(|chart| &mut chart.series).for_each(|series| series.find_peaks(clock));
        }
        let rest = self.document(span_steps)?;
        Ok(format!("{}\n{rest}", first_line(&rest)))
    }

    fn document(&self, span_steps: usize) -> Result<String, Error> {
        let now = jiff::Timestamp::now().strftime("%Y-%m-%d at %H:%M UTC");
        let made = format!("Made by windheat {} on {now}.", env!("CARGO_PKG_VERSION"));
        let contents = serde_json::to_string(&Contents { page: self, span_steps })
            .map_err(|error| Error::Run(format!("internal fault: cannot write a page: {error}")))?;
        let money = self.money.as_deref().unwrap_or(MONEY);
        let body = markup::body(self, &made).replace(MONEY, &escaped(money));
        let quoted = serde_json::json!(money).to_string();
        let contents = contents.replace(MONEY, &quoted[1..quoted.len() - 1]);
        // Without a `<`, no text can end the element that it is in.
        let contents = contents.replace('<', "\\u003c");
        let title = escaped(&self.title);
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
{body}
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
