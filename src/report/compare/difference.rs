//! The difference between two results, and how well it is known.

use super::case::Case;
use crate::report::estimate::Estimate;
use crate::report::metrics::Metric;
use crate::text::count;

pub(super) enum Pairing {
    /// Two single runs.
    Exact,
    /// The rows, in the first and in the other, of each sample that both have drawn.
    Paired(Vec<(usize, usize)>),
    Independent,
}

impl Pairing {
    pub fn of(first: &Case, other: &Case) -> Self {
        match (&first.draws, &other.draws) {
            (None, None) => Self::Exact,
            (Some((seed, numbers)), Some((other_seed, others))) if seed == other_seed => {
                let rows = numbers.iter().enumerate();
                let pairs = rows
                    .filter_map(|(row, number)| Some((row, others.binary_search(number).ok()?)));
                let pairs: Vec<_> = pairs.collect();
                if pairs.is_empty() { Self::Independent } else { Self::Paired(pairs) }
            }
            _ => Self::Independent,
        }
    }

    pub fn pairs(&self) -> Option<&[(usize, usize)]> {
        match self {
            Self::Paired(pairs) => Some(pairs),
            _ => None,
        }
    }

    /// The other less the first, in each sample that both have.
    pub fn each(&self, first: &Case, other: &Case, metric: &Metric) -> Option<Vec<f64>> {
        let (own, others): (Vec<_>, Vec<_>) =
            self.pairs()?.iter().map(|&(a, b)| (first.totals[a], other.totals[b])).unzip();
        Some(
            metric
                .contributions(&others)
                .iter()
                .zip(metric.contributions(&own))
                .map(|(b, a)| b - a)
                .collect(),
        )
    }

    pub fn difference(&self, first: &Case, other: &Case, metric: &Metric) -> Estimate {
        if let Some(differences) = self.each(first, other, metric) {
            return Estimate::of(differences);
        }
        let [a, b] = [first, other].map(|case| Estimate::mean(&case.totals, metric));
        // Banerjee's interval: the margins add in squares. A single run is exact; one sample is not.
        let margin =
            |case: &Case, mean: Estimate| mean.margin.or(case.draws.is_none().then_some(0.0));
        let margins =
            margin(first, a).zip(margin(other, b)).filter(|_| !matches!(self, Self::Exact));
        Estimate { value: b.value - a.value, margin: margins.map(|(a, b)| a.hypot(b)) }
    }

    /// The first's figure, over the samples that the difference is taken over.
    pub fn base(&self, first: &Case, metric: &Metric) -> f64 {
        let paired = self
            .pairs()
            .map(|pairs| pairs.iter().map(|&(row, _)| first.totals[row]).collect::<Vec<_>>());
        Estimate::mean(paired.as_ref().unwrap_or(&first.totals), metric).value
    }

    pub fn method(&self) -> Option<String> {
        match self {
            Self::Exact => None,
            Self::Paired(pairs) => {
                Some(format!("sample by sample, over {}", count(pairs.len(), "pair")))
            }
            Self::Independent => Some("as a difference of means".into()),
        }
    }

    pub fn caveat(&self, first: &Case, other: &Case) -> Option<String> {
        let both = format!("{} and {}", first.label, other.label);
        match self {
            Self::Paired(pairs) if pairs.len() < first.totals.len().max(other.totals.len()) => {
                Some(format!(
                    "{both} have only {} in common; their difference is taken over those alone",
                    count(pairs.len(), "sample")
                ))
            }
            Self::Independent if first.draws.is_some() && other.draws.is_some() => Some(format!(
                "{both} have no samples in common, so their difference is less certain than it need \
                 be; run both with the same --seed and samples"
            )),
            Self::Independent => Some(format!(
                "of {both} only one is a Monte Carlo run, so their difference includes the effect of \
                 the uncertainty itself"
            )),
            _ => None,
        }
    }
}
