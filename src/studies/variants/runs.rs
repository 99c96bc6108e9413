//! The runs of checked variants, on this machine's cores or on a cluster's.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Checked, Journal, Variants, about, in_order};
use crate::engine::systems::Simulation;
use crate::studies::ensemble::Sampler;
use crate::watch::Watch;
use crate::{Error, Scenario, Solver, Totals};

/// A cluster is handed this many scenarios at a time, which bounds the memory here.
const CLUSTER_BATCH: usize = 512;

/// The same draws for every variant.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Samples {
    pub seed: u64,
    pub count: u64,
}

/// Has each scenario run elsewhere, and gives the totals of each of its samples.
pub(crate) type Cluster<'a> =
    &'a (dyn Fn(&[Arc<Scenario>]) -> Result<Vec<Vec<Totals>>, Error> + Sync);

/// What one variant came to.
pub(crate) struct Ran {
    /// Year by year, and within a year sample by sample.
    pub runs: Vec<Totals>,
    /// The mean of each year's samples.
    pub by_year: Vec<Totals>,
}

#[derive(Clone, Copy)]
pub(crate) struct Runner<'a> {
    pub variants: &'a Variants<'a>,
    pub journal: Option<&'a Journal<'a>>,
    pub cluster: Option<Cluster<'a>>,
    /// It counts the runs that the journal did not have.
    pub watch: &'a dyn Watch,
}

/// A variant, and the place of a year in the list.
type Case<'a> = (&'a Checked, usize);

/// One run with no logs: that of a sample, or else of the series as they are given.
pub(crate) fn run_sample(
    scenario: &Scenario,
    sample: Option<(&Sampler, u64)>,
    watch: &dyn Watch,
) -> Result<Totals, Error> {
    if let Some((sampler, sample)) = sample {
        let failed = |error| Error::Run(format!("sample {sample}: {error}"));
        return sampler.totals(sample, watch).map_err(failed);
    }
    let (model, mut totals) = (&scenario.model, Totals::default());
    let mut simulation = Simulation::new(model.clone(), Solver::Lambda, false);
    for _ in 0..model.axis.steps {
        watch.go_on()?;
        simulation.step()?;
        totals.add(simulation.record(), model.step_length());
    }
    Ok(totals)
}

impl Runner<'_> {
    pub fn run(&self, checked: &[Checked]) -> Result<Vec<Ran>, Error> {
        let years = self.variants.years.len().max(1);
        let cases = checked.iter().flat_map(|variant| (0..years).map(move |year| (variant, year)));
        let cases: Vec<Case> = cases.collect();
        let totals = match self.cluster {
            Some(cluster) => self.elsewhere(&cases, cluster),
            None => in_order(cases.par_iter().with_max_len(1).map(|&case| self.here(case))),
        };
        let totals = self.watch.go_on().and(totals)?;
        let ran = totals.chunks(years).map(|years| Ran {
            runs: years.concat(),
            by_year: years.iter().map(|samples| Totals::mean(samples)).collect(),
        });
        Ok(ran.collect())
    }

    fn samples(&self) -> std::ops::Range<u64> {
        0..self.variants.samples.map_or(1, |samples| samples.count)
    }

    fn scenario(&self, (variant, year): Case) -> Result<Arc<Scenario>, Error> {
        let load =
            || self.variants.load(&self.variants.overrides(&variant.set, year)).map(Arc::new);
        variant.years[year].1.clone().map_or_else(load, Ok)
    }

    fn found(&self, (variant, year): Case, sample: u64) -> Option<Totals> {
        self.journal?.find(&variant.years[year].0, sample)
    }

    fn all_found(&self, case: Case) -> Option<Vec<Totals>> {
        self.samples().map(|sample| self.found(case, sample)).collect()
    }

    fn keep(&self, (variant, year): Case, sample: u64, totals: Totals) -> Result<Totals, Error> {
        self.journal
            .map_or(Ok(()), |journal| journal.note(&variant.years[year].0, sample, totals))?;
        self.watch.advance(1);
        Ok(totals)
    }

    fn here(&self, case: Case) -> Result<Vec<Totals>, Error> {
        if let Some(totals) = self.all_found(case) {
            return Ok(totals);
        }
        self.watch.go_on()?;
        let scenario = self.scenario(case)?;
        let sampler =
            self.variants.samples.map(|samples| Sampler::new(&scenario.model, samples.seed));
        in_order(self.samples().into_par_iter().map(|sample| {
            if let Some(totals) = self.found(case, sample) {
                return Ok(totals);
            }
            self.watch.go_on()?;
            let totals = run_sample(&scenario, sampler.as_ref().zip(Some(sample)), self.watch)
                .map_err(|error| about(&self.variants.overrides(&case.0.set, case.1), error))?;
            self.keep(case, sample, totals)
        }))
    }

    fn elsewhere(&self, cases: &[Case], cluster: Cluster) -> Result<Vec<Vec<Totals>>, Error> {
        let mut totals: Vec<_> =
            cases.iter().map(|&case| self.all_found(case).unwrap_or_default()).collect();
        let due: Vec<usize> = (0..cases.len()).filter(|&place| totals[place].is_empty()).collect();
        for batch in due.chunks(CLUSTER_BATCH) {
            let scenarios = in_order(batch.par_iter().map(|&place| self.scenario(cases[place])))?;
            for (&place, samples) in batch.iter().zip(cluster(&scenarios)?) {
                let kept =
                    (0..).zip(samples).map(|(sample, one)| self.keep(cases[place], sample, one));
                totals[place] = kept.collect::<Result<_, _>>()?;
            }
        }
        Ok(totals)
    }
}
