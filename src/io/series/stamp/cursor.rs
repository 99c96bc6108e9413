//! Reading a short text from the left.

/// The text not yet read.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a>(pub &'a str);

impl<'a> Cursor<'a> {
    /// Reads nothing unless `read` succeeds.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let found = read(&mut ahead)?;
        *self = ahead;
        Some(found)
    }

    #[inline(always)]
    pub fn any(&mut self, marks: &[&'static str]) -> Option<&'static str> {
        let starts =
            |mark: &&str| self.0.get(..mark.len()).is_some_and(|s| s.eq_ignore_ascii_case(mark));
        let mark = marks.iter().copied().find(starts)?;
        self.0 = &self.0[mark.len()..];
        Some(mark)
    }

    pub fn spaces(&mut self) {
        self.0 = self.0.trim_start_matches(' ');
    }

    pub fn take(&mut self, fits: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.0.split_at(self.0.find(|c| !fits(c)).unwrap_or(self.0.len()));
        self.0 = rest;
        taken
    }

    /// A number and how many digits it has.
    pub fn number(&mut self) -> Option<(i64, usize)> {
        let digits = self.take(|c| c.is_ascii_digit());
        Some((digits.parse().ok()?, digits.len()))
    }

    pub fn two_digits(&mut self) -> Option<i64> {
        self.number().and_then(|(value, digits)| (digits <= 2).then_some(value))
    }
}
