//! A unit whose size is to be chosen, as the search sees it.

/// Sizes keep this many digits, so that the plant that was run is the plant that is printed.
const DIGITS: usize = 4;

#[derive(Debug, Clone)]
pub(super) struct Candidate {
    pub min: f64,
    pub max: f64,
    /// The only sizes allowed, rising from `min` to `max`; empty if any between them is.
    pub choices: Vec<f64>,
    pub written: f64,
    /// The yearly charge for each MW or MWh, and for being built at all.
    pub charge: f64,
    pub fixed_charge: f64,
}

pub(super) fn rounded(size: f64) -> f64 {
    format!("{size:.*e}", DIGITS - 1).parse().unwrap_or(size)
}

impl Candidate {
    pub fn yearly_charge(&self, size: f64) -> f64 {
        if size > 0.0 { self.fixed_charge + self.charge * size } else { 0.0 }
    }

    pub fn allows(&self, size: f64) -> bool {
        (self.min..=self.max).contains(&size)
            && (self.choices.is_empty() || self.choices.contains(&size))
    }

    pub fn nearest_allowed(&self, size: f64) -> f64 {
        let distance = |choice: &f64| (choice - size).abs();
        let choice =
            self.choices.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        choice.unwrap_or(size.clamp(self.min, self.max))
    }

    /// A size by which to measure steps from `size`, even if that is 0.
    pub fn typical(&self, size: f64) -> f64 {
        match size {
            0.0 if self.written > 0.0 => self.written.min(self.max),
            0.0 => self.max / 4.0,
            _ => size,
        }
    }

    /// Allowed sizes around `size`: the next ones and the least, or else those further off.
    pub fn neighbours(&self, size: f64, far: bool) -> Vec<f64> {
        let mut sizes: Vec<f64> =
            if let Some(place) = self.choices.iter().position(|&choice| choice == size) {
                let steps: &[isize] = if far { &[-3, -2, 2, 3] } else { &[-1, 1] };
                steps
                    .iter()
                    .filter_map(|&step| self.choices.get(place.checked_add_signed(step)?))
                    .copied()
                    .collect()
            } else {
                let factors: &[f64] = match (size > 0.0, far) {
                    (true, false) => &[0.9, 1.1],
                    (true, true) => &[0.5, 0.75, 1.25, 1.5, 2.0],
                    (false, false) => &[0.1],
                    (false, true) => &[0.25, 0.5, 1.0],
                };
                factors
                    .iter()
                    .map(|factor| self.nearest_allowed(rounded(factor * self.typical(size))))
                    .collect()
            };
        sizes.extend((!far).then_some(self.min));
        sizes
    }
}
