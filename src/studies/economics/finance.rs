//! The arithmetic of money over years. Payments fall at the end of a year; `flows[0]` is today's.

/// The yearly payment that repays 1 over so many years.
pub(crate) fn annuity(rate: f64, years: usize) -> f64 {
    1.0 / present_value(rate, years)
}

/// Of 1 a year. A sum has no trouble at a rate of 0.
pub(super) fn present_value(rate: f64, years: usize) -> f64 {
    (0..years).fold(0.0, |later, _| (later + 1.0) / (1.0 + rate))
}

pub(super) fn net_present_value(rate: f64, flows: &[f64]) -> f64 {
    flows.iter().rev().fold(0.0, |later, flow| flow + later / (1.0 + rate))
}

/// The rate at which the flows are worth nothing today; of several, the nearest to 0.
pub(super) fn internal_rate_of_return(flows: &[f64]) -> Option<f64> {
    // 1 + rate goes from about 1e-6 to 1e6, by 0.2% a step.
    const STEPS: usize = 7000;
    const GROWTH: f64 = 1.002;
    let is_gain = |growth: f64| net_present_value(growth - 1.0, flows) > 0.0;
    let first_root = |step: f64| {
        let mut growths =
            std::iter::successors(Some(1.0), |growth| Some(growth * step)).take(STEPS);
        let mut inner = growths.find(|&growth| is_gain(growth * step) != is_gain(1.0))?;
        let mut outer = inner * step;
        for _ in 0..60 {
            let middle = (inner + outer) / 2.0;
            *(if is_gain(middle) == is_gain(1.0) { &mut inner } else { &mut outer }) = middle;
        }
        Some(inner - 1.0)
    };
    let roots = [GROWTH, 1.0 / GROWTH].into_iter().filter_map(first_root);
    roots.min_by(|a, b| a.abs().total_cmp(&b.abs()))
}

/// The years until the outlay is first earned back, without interest. Of each year's flow, `steady`
/// comes in evenly and the rest at its end.
pub(super) fn payback_y(flows: &[f64], steady: f64) -> Option<f64> {
    let mut owed = -flows.first()?;
    for (year, flow) in flows[1..].iter().enumerate() {
        if owed <= steady {
            return (steady > 0.0).then(|| year as f64 + owed.max(0.0) / steady);
        }
        owed -= flow;
    }
    None
}
