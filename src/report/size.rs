//! The page of a sizing: what to build, what it costs and saves, how sure that is.

use super::economics::{Appraisals, Row, money, over_years, returns, worst_year};
use super::heading::Heading;
use super::metrics::{self, MONEY, decimals};
use super::page::{Axis, Block, Colour, Figure, Mark, Page, Point, Table, XyChart};
use super::technology::known;
use crate::Error;
use crate::io::log::read::Results;
use crate::studies::size::{Reference, SizeSummary, SizedUnit};
use crate::text::{amount, count, fixed};

pub(crate) struct ChosenPlant {
    heading: Heading,
    summary: SizeSummary,
}

fn strings<const N: usize>(words: [&str; N]) -> Vec<String> {
    words.map(str::to_owned).into()
}

fn size_text(unit: &SizedUnit, size: f64) -> String {
    format!("{size} {}", unit.unit)
}

impl ChosenPlant {
    pub fn read(results: &Results) -> Result<Self, Error> {
        Ok(Self { heading: Heading::read(results)?, summary: results.summarised()? })
    }

    /// What was run, as the start of a sentence.
    fn kind(&self) -> String {
        let SizeSummary { trials, years, seed, samples_per_variant, .. } = &self.summary;
        let samples = seed.zip(*samples_per_variant).map(|(seed, samples)| {
            format!(" with the same {} (seed {seed})", count(samples as usize, "sample"))
        });
        format!(
            "The best of {}{}{}, each ",
            count(*trials, "plant"),
            over_years(years),
            samples.unwrap_or_default()
        )
    }

    pub fn title(&self) -> String {
        format!(
            "{}: {}{}",
            self.heading.name,
            self.kind().replacen('T', "t", 1),
            self.heading.period
        )
    }

    fn name_of(&self, reference: Reference) -> &'static str {
        match reference {
            Reference::AsWritten => "the plant as written",
            Reference::Least if self.summary.candidates.iter().all(|unit| unit.min == 0.0) => {
                "building nothing"
            }
            Reference::Least => "the least sizes",
        }
    }

    fn what_to_build(&self) -> Table {
        let row = |unit: &SizedUnit| {
            let size = match unit.size {
                0.0 => "do not build".to_owned(),
                size if unit.is_at_upper_limit => format!("{} (the limit)", size_text(unit, size)),
                size => size_text(unit, size),
            };
            let limits = format!("{} to {}", unit.min, size_text(unit, unit.max));
            let figures =
                [money(unit.investment), unit.lifetime_y.to_string(), money(unit.yearly_charge)];
            [
                vec![
                    unit.name.clone(),
                    unit.kind.replace('_', " "),
                    size,
                    size_text(unit, unit.written),
                    limits,
                ],
                figures.into(),
            ]
            .concat()
        };
        Table {
            title: format!("What to build ({MONEY})"),
            header: strings([
                "Unit",
                "Kind",
                "Size",
                "As written",
                "Allowed",
                "Investment",
                "Lifetime (years)",
                "Charges (a year)",
            ]),
            rows: self.summary.candidates.iter().map(row).collect(),
            word_columns: 2,
            ..Table::default()
        }
    }

    fn appraisals(&self) -> Appraisals {
        let SizeSummary { references, appraisal, against, years, foresight, .. } = &self.summary;
        let base = self.name_of(*against);
        let others = references.iter().filter(|other| other.name == *against).map(|other| Row {
            label: base.into(),
            against: String::new(),
            appraisal: crate::studies::economics::Appraisal {
                gain: None,
                ..other.appraisal.clone()
            },
        });
        let chosen = Row {
            label: "the chosen plant".into(),
            against: base.into(),
            appraisal: appraisal.clone(),
        };
        let rest =
            references.iter().filter(|other| other.name != *against).map(|other| {
                match other.name {
                    Reference::Least => format!(
                        "{} leaves {} MWh unserved in a run, so it is no option.",
                        self.name_of(other.name).replacen('b', "B", 1).replacen(
                            "the",
                            "Keeping to the",
                            1
                        ),
                        amount(other.unserved_mwh)
                    ),
                    Reference::AsWritten => format!(
                        "The plant as written would cost {} a year.",
                        money(other.appraisal.yearly_cost)
                    ),
                }
            });
        Appraisals {
            heading: "Plant".into(),
            rows: others.chain([chosen]).collect(),
            years: years.clone(),
            marked: Some(1),
            foresight: rest.chain([foresight.clone()]).collect::<Vec<_>>().join(" "),
        }
    }

    /// For each unit, the sizes that were tried nearest to half, and to one and a half times, its own.
    fn flatness(&self) -> Table {
        let least = self.summary.appraisal.yearly_cost;
        let row = |unit: &SizedUnit| {
            let cell = |is_larger: bool, aim: f64| {
                let side = unit
                    .profile
                    .iter()
                    .filter(|[size, _]| *size != unit.size && (*size > unit.size) == is_larger);
                let nearest = side.min_by(|a, b| (a[0] - aim).abs().total_cmp(&(b[0] - aim).abs()));
                nearest.map_or("-".into(), |&[size, cost]| {
                    format!("+{} at {}", money(cost - least), size_text(unit, size))
                })
            };
            let typical = if unit.size > 0.0 { unit.size } else { unit.written / 2.0 };
            let cells = [(false, -0.5), (false, -0.1), (true, 0.1), (true, 0.5)]
                .map(|(is_larger, share)| cell(is_larger, unit.size + share * typical));
            [vec![unit.name.clone()], cells.into()].concat()
        };
        Table {
            title: format!("What another size adds to the yearly cost ({MONEY})"),
            note:
                "One size changes, and the others stay as chosen. Resizing them too would add less."
                    .into(),
            header: strings([
                "Unit",
                "Much smaller",
                "A little smaller",
                "A little larger",
                "Much larger",
            ]),
            rows: self.summary.candidates.iter().map(row).collect(),
            word_columns: 1,
            marked: None,
        }
    }

    pub fn tables(&self) -> Vec<Table> {
        [self.what_to_build()]
            .into_iter()
            .chain(self.appraisals().tables())
            .chain([self.flatness()])
            .map(|table| table.in_money(&self.heading.money))
            .collect()
    }

    fn profile(&self, unit: &SizedUnit) -> Block {
        let least = self.summary.appraisal.yearly_cost;
        // A size that leaves demand unserved costs so much that the rest would be a flat line.
        let most = 2.0 * self.summary.appraisal.yearly_charges.max(0.05 * least.abs());
        let (near, far): (Vec<[f64; 2]>, Vec<_>) =
            unit.profile.iter().partition(|[_, cost]| cost - least <= most);
        let (x, y) = (
            Axis::new(format!("Size ({})", unit.unit)),
            Axis::from_zero(format!("Extra cost a year ({MONEY})")),
        );
        let mut chart = XyChart::new(&unit.name, x, y);
        let colour = Colour::Of(known(&unit.kind).map_or("ink", |found| found.kind));
        chart.add(
            "Tried",
            colour,
            Mark::Line,
            near.iter().map(|&[size, cost]| Point::at(size, cost - least)),
        );
        chart.add("Chosen", Colour::Nth(1), Mark::Chosen, [Point::at(unit.size, 0.0)]);
        let off = far
            .iter()
            .map(|&[size, cost]| format!("+{} at {}", money(cost - least), size_text(unit, size)));
        let off = off.collect::<Vec<_>>().join(", ");
        chart.note(if off.is_empty() { off } else { format!("Off the chart: {off}.") }).into()
    }

    fn figures(&self) -> Vec<Figure> {
        let SizeSummary { candidates, appraisal, against, years, .. } = &self.summary;
        let figure = |label: &str, value: String, unit, note: String| Figure {
            label: label.into(),
            value,
            unit,
            note,
        };
        let mut figures: Vec<Figure> = (candidates.iter())
            .map(|unit| match unit.size {
                0.0 => figure(&unit.name, "Do not build".into(), "", String::new()),
                size => {
                    let note =
                        if unit.is_at_upper_limit { "at its upper limit" } else { "to build" };
                    figure(
                        &unit.name,
                        size.to_string(),
                        if unit.unit == "MW" { "MW" } else { "MWh" },
                        note.into(),
                    )
                }
            })
            .collect();
        figures.push(figure("Investment", money(appraisal.investment), MONEY, String::new()));
        let parts = format!("{} of it charges", money(appraisal.yearly_charges));
        figures.push(figure("Yearly cost", money(appraisal.yearly_cost), MONEY, parts));
        if let Some(gain) = appraisal.gain.as_ref().filter(|gain| gain.npv.is_some()) {
            let ([npv, irr, payback], base) =
                (returns(gain), format!("against {}", self.name_of(*against)));
            let terms = format!(
                "at {}% over {}",
                amount(100.0 * gain.discount_rate),
                count(gain.cash_flows.len().saturating_sub(1), "year")
            );
            figures.push(figure(
                "Gain a year",
                money(gain.yearly_gain),
                MONEY,
                format!("after charges, {base}"),
            ));
            figures.push(figure("Net present value", npv, MONEY, terms));
            figures.push(figure("Rate of return", irr, "", format!("payback: {payback}")));
            figures.extend(worst_year(gain, years).map(|(least, year)| {
                let pays = format!("{} of {}", gain.years_that_pay, count(years.len(), "year"));
                figure("Pays in", pays, "", format!("worst: {} in {year}", money(least)))
            }));
        }
        figures
    }

    fn totals(&self) -> Table {
        let totals = &self.summary.totals;
        let row = |metric: metrics::Metric| {
            let value = (metric.of)(totals);
            vec![metric.heading(), fixed(value, decimals(value))]
        };
        Table {
            title: "The chosen plant in the mean run".into(),
            header: strings(["Figure", "Total"]),
            rows: metrics::applying([totals].into_iter()).into_iter().map(row).collect(),
            word_columns: 1,
            ..Table::default()
        }
    }

    pub(super) fn page(&self) -> Page {
        let mut page = self.heading.page(&self.kind());
        page.figures = self.figures();
        page.section("What to build", [Block::Table(self.what_to_build())]);
        self.appraisals().add_to(&mut page);
        let profiles = self.summary.candidates.iter().map(|unit| self.profile(unit));
        page.section(
            "How much does the size matter?",
            [Block::Table(self.flatness())].into_iter().chain(profiles),
        );
        page.section("How it runs", [Block::Table(self.totals())]);
        page
    }
}
