//! The temperature at one place through one step, and the mixing of streams.

use super::tolerance::{MAX_SEGMENTS, SAME_TEMPERATURE_K};

/// A constant temperature from the previous segment's end. Time runs from 0 to 1 over the step.
#[derive(Debug, Clone, Copy, Default)]
struct Segment {
    end: f64,
    temperature_c: f64,
}

/// A temperature that is piecewise constant in time. Once complete, its last segment ends at 1.
#[derive(Debug, Clone, Default)]
pub(super) struct Signal {
    len: usize,
    segments: [Segment; MAX_SEGMENTS + 1],
}

impl Signal {
    pub fn clear(&mut self) {
        self.len = 0;
    }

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

    pub fn mean_c(&self) -> f64 {
        self.spans().map(|(from, to, c)| (to - from) * c).sum()
    }

    /// Continues the signal to `end`. The mean is kept whatever has to be merged.
    #[inline(always)]
    pub fn push(&mut self, end: f64, temperature_c: f64) {
        let last = self.len.checked_sub(1).map(|i| self.segments[i]);
        if end <= last.map_or(0.0, |last| last.end) {
            return;
        }
        self.segments[self.len] = Segment { end, temperature_c };
        self.len += 1;
        if last.is_some_and(|last| (last.temperature_c - temperature_c).abs() < SAME_TEMPERATURE_K)
        {
            self.join(self.len - 2);
            self.len -= 1;
        } else if self.len > MAX_SEGMENTS {
            self.drop_weakest_front();
        }
    }

    fn start_of(&self, index: usize) -> f64 {
        index.checked_sub(1).map_or(0.0, |i| self.segments[i].end)
    }

    /// Stretches segment `index` over the next one too.
    #[inline]
    fn join(&mut self, index: usize) {
        let (first, second) = (self.segments[index], self.segments[index + 1]);
        let share = (second.end - first.end) / (second.end - self.start_of(index));
        self.segments[index] = Segment {
            end: second.end,
            temperature_c: first.temperature_c
                + share * (second.temperature_c - first.temperature_c),
        };
    }

    /// Merges the neighbours whose merging adds the least squared error.
    #[cold]
    fn drop_weakest_front(&mut self) {
        let (mut weakest, mut least, mut start) = (0, f64::INFINITY, 0.0);
        for (index, pair) in self.segments.windows(2).enumerate() {
            let (a, b) = (pair[0].end - start, pair[1].end - pair[0].end);
            let error = a * b / (a + b) * (pair[1].temperature_c - pair[0].temperature_c).powi(2);
            if error < least {
                (weakest, least) = (index, error);
            }
            start = pair[0].end;
        }
        self.join(weakest);
        self.segments.copy_within(weakest + 2.., weakest + 1);
        self.len -= 1;
    }
}

/// All the water that has entered a node. Without flow the signal means nothing.
#[derive(Debug, Clone, Default)]
pub(super) struct Stream {
    pub flow_kg_s: f64,
    pub signal: Signal,
}

impl Stream {
    /// Mixes in, by energy, a flow whose temperature `write` puts into an empty signal.
    #[inline]
    pub fn add<T>(&mut self, flow_kg_s: f64, write: impl FnOnce(&mut Signal) -> T) -> T {
        if self.flow_kg_s == 0.0 {
            self.flow_kg_s = flow_kg_s;
            self.signal.clear();
            return write(&mut self.signal);
        }
        let mut added = Signal::default();
        let result = write(&mut added);
        self.mix(flow_kg_s, &added);
        result
    }

    fn mix(&mut self, flow_kg_s: f64, added: &Signal) {
        self.flow_kg_s += flow_kg_s;
        let share = flow_kg_s / self.flow_kg_s;
        let own = self.signal.clone();
        self.signal.clear();
        let (mut i, mut j) = (0, 0);
        while i < own.len && j < added.len {
            let (a, b) = (own.segments[i], added.segments[j]);
            let mixed_c = a.temperature_c + share * (b.temperature_c - a.temperature_c);
            let end = a.end.min(b.end);
            self.signal.push(end, mixed_c);
            i += usize::from(a.end == end);
            j += usize::from(b.end == end || a.end != end);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crowded_signal_keeps_its_mean_and_its_strongest_front() {
        let temperature = |i: u32| f64::from(i % 3) + if i < 37 { 50.0 } else { 90.0 };
        let mut signal = Signal::default();
        for i in 0..100 {
            signal.push(f64::from(i + 1) / 100.0, temperature(i));
        }
        let mean = (0..100).map(temperature).sum::<f64>() / 100.0;
        assert!((signal.mean_c() - mean).abs() < 1e-12);
        assert_eq!(signal.spans().count(), MAX_SEGMENTS);
        for (_, end, c) in signal.spans() {
            assert!(if end <= 0.37 { c <= 52.0 } else { c >= 90.0 });
        }
    }

    #[test]
    fn streams_mix_by_energy_at_each_moment() {
        let mut stream = Stream::default();
        stream.add(1.0, |signal| signal.set(40.0));
        stream.add(3.0, |signal| {
            signal.push(0.25, 80.0);
            signal.push(1.0, 60.0);
        });
        let spans: Vec<_> = stream.signal.spans().collect();
        assert_eq!(spans, [(0.0, 0.25, 70.0), (0.25, 1.0, 55.0)]);
    }
}
