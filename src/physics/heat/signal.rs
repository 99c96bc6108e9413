//! The temperature at one place through one step.

use super::tolerance::{MAX_SEGMENTS, SAME_TEMPERATURE_K};
use crate::units::lesser;

/// A constant temperature from the previous segment's end. Time runs from 0 to 1 over the step.
#[derive(Debug, Clone, Copy, Default)]
struct Segment {
    end: f64,
    temperature_c: f64,
}

impl Segment {
    /// With the mean temperature of itself, from `start`, and the next one.
    #[inline(always)]
    fn stretched(self, start: f64, next: Self) -> Self {
        let share = (next.end - self.end) / (next.end - start);
        let temperature_c = self.temperature_c + share * (next.temperature_c - self.temperature_c);
        Self { end: next.end, temperature_c }
    }
}

type Segments = [Segment; MAX_SEGMENTS + 1];

/// A temperature that is piecewise constant in time. Once complete, its last segment ends at 1.
#[derive(Debug, Clone, Default)]
pub(super) struct Signal {
    len: usize,
    segments: Segments,
}

impl Signal {
    #[inline]
    pub fn set(&mut self, temperature_c: f64) {
        self.segments[0] = Segment { end: 1.0, temperature_c };
        self.len = 1;
    }

    /// Each segment's start, end and temperature.
    #[inline]
    pub fn spans(&self) -> impl Iterator<Item = (f64, f64, f64)> + '_ {
        let mut start = 0.0;
        self.segments[..self.len].iter().map(move |segment| {
            let from = std::mem::replace(&mut start, segment.end);
            (from, segment.end, segment.temperature_c)
        })
    }

    #[inline]
    pub fn mean_c(&self) -> f64 {
        self.spans().map(|(from, to, c)| (to - from) * c).sum()
    }

    /// Its temperature, if it has only one.
    #[inline]
    pub fn steady_c(&self) -> Option<f64> {
        (self.len == 1).then_some(self.segments[0].temperature_c)
    }

    /// Writes it anew.
    #[inline(always)]
    pub fn write<T>(&mut self, write: impl FnOnce(&mut Pen) -> T) -> T {
        let last = Segment { end: 0.0, temperature_c: f64::NAN };
        let mut pen = Pen { segments: &mut self.segments, len: 0, start: 0.0, last };
        let result = write(&mut pen);
        self.len = pen.len;
        result
    }

    /// Becomes a mixture, of which `added` is this share.
    #[inline]
    pub fn mix(&mut self, own: &Self, added: &Self, share: f64) {
        let (mut own, mut added) = (&own.segments[..own.len], &added.segments[..added.len]);
        self.write(|pen| {
            while let ([a, ..], [b, ..]) = (own, added) {
                let end = lesser(a.end, b.end);
                pen.push(end, a.temperature_c + share * (b.temperature_c - a.temperature_c));
                own = &own[usize::from(a.end == end)..];
                added = &added[usize::from(b.end == end || a.end != end)..];
            }
        });
    }
}

/// Writes a signal from its start. It has the last segment at hand, so that no push reads memory.
pub(super) struct Pen<'a> {
    segments: &'a mut Segments,
    len: usize,
    start: f64,
    last: Segment,
}

impl Pen<'_> {
    /// Continues the signal to `end`. The mean is kept whatever has to be merged.
    #[inline(always)]
    pub fn push(&mut self, end: f64, temperature_c: f64) {
        let next = Segment { end, temperature_c };
        if end <= self.last.end {
            return;
        } else if (self.last.temperature_c - temperature_c).abs() < SAME_TEMPERATURE_K {
            self.last = self.last.stretched(self.start, next);
        } else if self.len < MAX_SEGMENTS {
            (self.start, self.last, self.len) = (self.last.end, next, self.len + 1);
        } else {
            self.segments[MAX_SEGMENTS] = next;
            drop_weakest_front(self.segments);
            let [.., before, last, _] = *self.segments;
            (self.start, self.last) = (before.end, last);
        }
        self.segments[(self.len - 1) % MAX_SEGMENTS] = self.last;
    }
}

/// Merges the neighbours whose merging adds the least squared error, which frees the last place.
#[cold]
#[inline(never)]
fn drop_weakest_front(segments: &mut Segments) {
    let (mut weakest, mut least, mut start) = ((0, 0.0), f64::INFINITY, 0.0);
    for (index, pair) in segments.windows(2).enumerate() {
        let (a, b) = (pair[0].end - start, pair[1].end - pair[0].end);
        let error = a * b / (a + b) * (pair[1].temperature_c - pair[0].temperature_c).powi(2);
        if error < least {
            (weakest, least) = ((index, start), error);
        }
        start = pair[0].end;
    }
    let (index, start) = weakest;
    segments[index] = segments[index].stretched(start, segments[index + 1]);
    segments.copy_within(index + 2.., index + 1);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crowded_signal_keeps_its_mean_and_its_strongest_front() {
        let temperature = |i: u32| f64::from(i % 3) + if i < 37 { 50.0 } else { 90.0 };
        let mut signal = Signal::default();
        signal
            .write(|pen| (0..100).for_each(|i| pen.push(f64::from(i + 1) / 100.0, temperature(i))));
        let mean = (0..100).map(temperature).sum::<f64>() / 100.0;
        assert!((signal.mean_c() - mean).abs() < 1e-12);
        assert_eq!(signal.spans().count(), MAX_SEGMENTS);
        for (_, end, c) in signal.spans() {
            assert!(if end <= 0.37 { c <= 52.0 } else { c >= 90.0 });
        }
    }
}
