//! `compare --years`: scenarios side by side, each run on the same years of its data.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::{Appraisals, Row, over_years};
use crate::io::scenario::Input;
use crate::report::estimate::Estimate;
use crate::report::metrics::{self, MONEY, Metric};
use crate::report::overview::{Overview, Variant};
use crate::report::page::{Block, Page, Table};
use crate::report::save::{may_replace, save};
use crate::studies::economics::warning_of_short_run;
use crate::studies::sweep::summary::{foresight, shortfalls_in};
use crate::studies::variants::{Runner, Variants, Years, in_order, merge_warnings};
use crate::text::count;
use crate::watch::Watch;
use crate::{Error, Totals};
use rayon::prelude::*;

pub(crate) struct YearComparison {
    paths: Vec<PathBuf>,
    /// Each with the mean of its years as its one sample.
    plants: Vec<Variant>,
    appraisals: Appraisals,
    money: String,
    pub warnings: Vec<String>,
}

impl YearComparison {
    /// Of at least one scenario file, for a page at `out`. `watch` counts runs.
    pub fn run(
        paths: &[PathBuf],
        years: Years,
        out: &Path,
        watch: &dyn Watch,
    ) -> Result<Self, Error> {
        may_replace(out)?;
        if let Some(folder) = paths.iter().find(|path| path.is_dir()) {
            let cause =
                "is a folder, and --years runs scenarios anew; name the scenario.toml in it";
            return Err(Error::Input(format!("{} {cause}", folder.display())));
        }
        let all = paths.iter().map(|path| Variants::new(Input::File(path), &[], Some(years), None));
        let all: Vec<Variants> = all.collect();
        let firsts = all.iter().map(|one| one.load_first(&[])).collect::<Result<Vec<_>, _>>()?;
        let currency = |place: usize| firsts[place].model.currency.as_deref().unwrap_or(MONEY);
        if let Some(other) = (1..paths.len()).find(|&place| currency(place) != currency(0)) {
            let [first, second] =
                [0, other].map(|at| format!("{} counts in {}", paths[at].display(), currency(at)));
            return Err(Error::Input(format!(
                "{first}, and {second}; give both the same `currency`"
            )));
        }
        let checked =
            all.iter().map(|one| one.check(&[Vec::new()], watch)).collect::<Result<Vec<_>, _>>()?;
        let ran = in_order(all.par_iter().zip(&checked).map(|(variants, checked)| {
            Runner { variants, journal: None, cluster: None, watch }.run(checked)
        }))?;
        let plants: Vec<_> = checked
            .iter()
            .flatten()
            .zip(ran.iter().flatten())
            .map(|(one, ran)| one.plant(ran))
            .collect();
        let names = || firsts.iter().map(|first| &first.model.name);
        let label =
            |(name, path): (&String, &PathBuf)| match names().filter(|own| *own == name).count() {
                1 => name.clone(),
                _ => path.display().to_string(),
            };
        let labels: Vec<String> = names().zip(paths).map(label).collect();
        let rows = plants.iter().zip(&labels).enumerate().map(|(place, (plant, label))| Row {
            label: label.clone(),
            against: labels[0].clone(),
            appraisal: plant.appraise((place > 0).then(|| &plants[0])),
        });
        let rows: Vec<Row> = rows.collect();
        let warnings =
            checked.iter().flatten().zip(&plants).zip(&rows).map(|((one, plant), row)| {
                let penalties =
                    row.appraisal.gain.as_ref().and_then(|gain| gain.warning_of_penalties());
                let own = warning_of_short_run(plant.hours).into_iter().chain(penalties);
                own.chain(shortfalls_in(plant.years, &years.list()))
                    .chain(one.warnings.clone())
                    .collect()
            });
        let mut foresights: Vec<String> =
            firsts.iter().map(|first| foresight(first, false)).collect();
        if foresights.iter().any(|own| *own != foresights[0]) {
            foresights = labels
                .iter()
                .zip(foresights)
                .map(|(label, own)| format!("{label}: {own}"))
                .collect();
        }
        foresights.dedup();
        let mean = |(plant, label): (&crate::studies::economics::Plant, &String)| Variant {
            settings: vec![label.clone()],
            label: label.clone(),
            samples: vec![Totals::mean(plant.years)],
            against: 0,
        };
        let cost = |place: &usize| rows[*place].appraisal.yearly_cost;
        let marked = (0..rows.len()).min_by(|a, b| cost(a).total_cmp(&cost(b)));
        Ok(Self {
            paths: paths.to_vec(),
            money: currency(0).into(),
            plants: plants.iter().zip(&labels).map(mean).collect(),
            warnings: merge_warnings(&warnings.collect::<Vec<_>>(), &labels, "scenario"),
            appraisals: Appraisals {
                heading: "Scenario".into(),
                rows,
                years: years.list(),
                marked,
                foresight: foresights.join(" "),
            },
        })
    }

    fn metrics(&self) -> Vec<Metric> {
        metrics::applying(self.plants.iter().flat_map(|plant| &plant.samples))
    }

    fn totals(&self) -> Table {
        let overview =
            Overview { settings: vec!["Scenario".into()], variants: &self.plants, chosen: None };
        let title = format!("Mean totals of a run{}", over_years(&self.appraisals.years));
        Table { title, word_columns: 1, ..overview.table(&self.metrics()) }
    }

    pub fn tables(&self) -> Vec<Table> {
        [self.totals()]
            .into_iter()
            .chain(self.appraisals.tables())
            .map(|table| table.in_money(&self.money))
            .collect()
    }

    pub fn to_json(&self) -> Value {
        let metrics = self.metrics();
        let figures = |of: &dyn Fn(&Metric) -> f64| -> Value {
            metrics
                .iter()
                .map(|metric| (metric.key, json!(Estimate { value: of(metric), margin: None })))
                .collect()
        };
        let runs = self.plants.iter().zip(&self.paths).zip(&self.appraisals.rows).map(|((plant, path), row)| {
            let [own, first] = [plant, &self.plants[0]].map(|plant| &plant.samples[0]);
            json!({
                "name": plant.label,
                "path": path.to_string_lossy(),
                "totals": figures(&|metric| (metric.of)(own)),
                "difference": row.appraisal.gain.as_ref().map(|_| figures(&|metric| (metric.of)(own) - (metric.of)(first))),
                "economics": row.appraisal,
            })
        });
        json!({ "years": self.appraisals.years, "runs": runs.collect::<Value>(), "warnings": self.warnings })
    }

    pub fn write_page(&self, path: &Path) -> Result<(), Error> {
        let title = format!("Comparison of {}", count(self.plants.len(), "scenario"));
        let mut page = Page::new(title, format!("Each run{}", over_years(&self.appraisals.years)));
        page.money = Some(self.money.clone());
        page.warnings.clone_from(&self.warnings);
        page.sources.extend(self.paths.iter().map(|path| {
            format!(
                "runs of {}, made for this page",
                path.file_name().unwrap_or_default().display()
            )
        }));
        self.appraisals.add_to(&mut page);
        page.section("Side by side", [Block::Table(self.totals())]);
        save(path, &page.into_html()?)
    }
}
