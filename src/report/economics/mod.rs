//! Whether plants pay, as tables and a chart that sweeps, comparisons and sizings share.

pub(crate) mod years;

use super::metrics::{MONEY, decimals};
use super::page::{Axis, Block, Colour, Mark, Page, Point, Table, XyChart};
use crate::studies::economics::{Appraisal, Gain};
use crate::text::{amount, count, fixed};

const MOST_ROWS: usize = 1000;
/// More years than this do not fit a sheet of paper as columns, and more plants not a chart.
const MOST_YEAR_COLUMNS: usize = 8;
const MOST_CHARTED: usize = 6;

pub(super) struct Row {
    pub label: String,
    /// The label of the plant that its gain is over.
    pub against: String,
    pub appraisal: Appraisal,
}

pub(super) struct Appraisals {
    /// What the labels are.
    pub heading: String,
    pub rows: Vec<Row>,
    /// Empty for the scenario's own period.
    pub years: Vec<i16>,
    pub marked: Option<usize>,
    /// How far the strategy sees, if that is known.
    pub foresight: String,
}

pub(super) fn money(value: f64) -> String {
    fixed(value, if value.abs() >= 100.0 { 0 } else { decimals(value) })
}

/// The net present value, the rate of return and the payback; in words where there is none.
pub(super) fn returns(gain: &Gain) -> [String; 3] {
    let Some(npv) = gain.npv else { return ["same plant"; 3].map(str::to_owned) };
    let lacking =
        |word: &str| if gain.extra_investment > 0.0 { word } else { "no outlay" }.to_owned();
    [
        money(npv),
        gain.irr.map_or_else(|| lacking("no IRR"), |rate| format!("{}%", fixed(100.0 * rate, 1))),
        gain.payback_y
            .map_or_else(|| lacking("never"), |years| format!("{} years", fixed(years, 1))),
    ]
}

/// The least gain, and its year.
pub(super) fn worst_year(gain: &Gain, years: &[i16]) -> Option<(f64, i16)> {
    gain.yearly_gain_by_year
        .iter()
        .copied()
        .zip(years.iter().copied())
        .min_by(|a, b| a.0.total_cmp(&b.0))
}

impl Appraisals {
    /// Up to `most` rows in their order: the marked one, and those that gain the most.
    fn shown(&self, most: usize) -> Vec<usize> {
        let gain = |row: usize| match &self.rows[row].appraisal.gain {
            _ if self.marked == Some(row) => f64::INFINITY,
            gain => gain.as_ref().map_or(0.0, |gain| gain.yearly_gain),
        };
        let mut shown = super::logs::foremost(0..self.rows.len(), most, gain);
        shown.sort_unstable();
        shown
    }

    fn gains(&self) -> impl Iterator<Item = (&Row, &Gain)> {
        self.rows.iter().filter_map(|row| Some((row, row.appraisal.gain.as_ref()?)))
    }

    /// A row for each plant that `cells` has any for. The base is a column unless all have the same.
    fn table(
        &self,
        title: &str,
        header: Vec<String>,
        cells: impl Fn(&Appraisal) -> Option<Vec<String>>,
    ) -> Table {
        let first = self.gains().next().map(|(row, _)| &row.against);
        let base = first.filter(|first| self.gains().all(|(row, _)| row.against == **first));
        let word_columns = if base.is_some() || first.is_none() { 1 } else { 2 };
        let line = |label: &str, against: &str, rest: Vec<String>| {
            [label, against][..word_columns]
                .iter()
                .map(|&word| word.to_owned())
                .chain(rest)
                .collect()
        };
        let mut table = Table {
            title: format!(
                "{title}{} ({MONEY})",
                base.map(|base| format!(", against {base}")).unwrap_or_default()
            ),
            header: line(&self.heading, "Against", header),
            word_columns,
            ..Table::default()
        };
        for place in self.shown(MOST_ROWS) {
            let Row { label, against, appraisal } = &self.rows[place];
            if let Some(cells) = cells(appraisal) {
                table.marked =
                    table.marked.or((self.marked == Some(place)).then_some(table.rows.len()));
                table.rows.push(line(
                    label,
                    if appraisal.gain.is_some() { against } else { "" },
                    cells,
                ));
            }
        }
        table
    }

    fn costs(&self) -> Option<Table> {
        let header = [
            "Investment",
            "Charges (a year)",
            "Running cost (a year)",
            "Yearly cost",
            "Gain (a year)",
            "NPV",
            "IRR",
            "Payback",
        ];
        let mut table =
            self.table("Costs and returns", header.map(str::to_owned).into(), |plant| {
                let costs = [
                    plant.investment,
                    plant.yearly_charges,
                    plant.yearly_running_cost,
                    plant.yearly_cost,
                ];
                let gains = plant
                    .gain
                    .as_ref()
                    .map(|gain| [vec![money(gain.yearly_gain)], returns(gain).into()].concat());
                Some([costs.map(money).into(), gains.unwrap_or(vec!["-".into(); 4])].concat())
            });
        let mut rates: Vec<_> = self
            .gains()
            .map(|(_, gain)| format!("{}%", amount(100.0 * gain.discount_rate)))
            .collect();
        rates.dedup();
        let rate = if let [rate] = &rates[..] { rate } else { "each plant's own rate" };
        let rest = if self.rows.len() > MOST_ROWS {
            " Only the plants that gain the most are shown."
        } else {
            ""
        };
        let note = format!(
            "Charges are annuities at {rate}, and upkeep. The net present value (NPV) and the internal \
             rate of return (IRR) run to the longest lifetime of what is built otherwise; payback counts \
             no interest.{rest} {}",
            self.foresight
        );
        table.note = note.trim_end().into();
        self.rows.iter().any(|row| row.appraisal.investment > 0.0).then_some(table)
    }

    fn by_year(&self) -> Option<Table> {
        let columns = if self.years.len() <= MOST_YEAR_COLUMNS { &self.years[..] } else { &[] };
        let header = ["Mean", "Worst year", "Pays in"].map(str::to_owned).into_iter();
        let header = header.chain(columns.iter().map(i16::to_string)).collect();
        let mut table = self.table("Gain in each year", header, |plant| {
            let gain = plant.gain.as_ref()?;
            let (least, year) = worst_year(gain, &self.years)?;
            let pays = format!("{} of {}", gain.years_that_pay, count(self.years.len(), "year"));
            let each = gain.yearly_gain_by_year.iter().take(columns.len()).map(|&gain| money(gain));
            Some(
                [money(gain.yearly_gain), format!("{} in {year}", money(least)), pays]
                    .into_iter()
                    .chain(each)
                    .collect(),
            )
        });
        table.note = "The gain is the saving in running cost less the extra charges, with both plants on that year's data.".into();
        (!table.rows.is_empty()).then_some(table)
    }

    pub fn tables(&self) -> impl Iterator<Item = Table> {
        self.costs().into_iter().chain(self.by_year())
    }

    pub fn chart(&self) -> XyChart {
        let x = Axis {
            categories: self.years.iter().map(i16::to_string).collect(),
            ..Axis::new("Year of the data")
        };
        let mut chart =
            XyChart::new("Gain in each year", x, Axis::from_zero(format!("Gain ({MONEY})")));
        let shown = self.shown(MOST_CHARTED).into_iter().map(|place| &self.rows[place]);
        for (place, (row, gain)) in
            shown.filter_map(|row| Some((row, row.appraisal.gain.as_ref()?))).enumerate()
        {
            let points = gain.yearly_gain_by_year.iter().take(self.years.len()).enumerate();
            chart.add(
                &row.label,
                Colour::Nth(place),
                Mark::Bars,
                points.map(|(x, &y)| Point::at(x as f64, y)),
            );
        }
        let rest = if self.rows.len() > MOST_CHARTED {
            " Only the plants that gain the most are shown."
        } else {
            ""
        };
        chart
            .wide()
            .note(format!("After charges: a bar below 0 is a year in which it does not pay.{rest}"))
    }

    pub fn add_to(&self, page: &mut Page) {
        page.section("Does it pay?", self.tables().map(Block::Table).chain([self.chart().into()]));
    }
}

/// " over the data of 2014 to 2021", or nothing.
pub(super) fn over_years(years: &[i16]) -> String {
    match years {
        [] => String::new(),
        [year] => format!(" on the data of {year}"),
        [first, .., last] => format!(" on the data of {first} to {last}"),
    }
}
