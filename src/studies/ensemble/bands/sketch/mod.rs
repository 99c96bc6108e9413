//! A summary of one quantity in one step over many samples, whose merge is exact.
//!
//! Values are rounded to whole keys. Keys that agree in all but their lowest `level` bits share a
//! bin, which keeps their count, least and greatest; `level` is the lowest at which there are no
//! more than [`MOST_BINS`]. All of that, and a sum of integers, depends on the set of values alone,
//! and not on the order or the groups in which they came.

mod bytes;
mod scale;

use std::hint::select_unpredictable;

use crate::studies::ensemble::statistics::quantiles;
use crate::units::{greater, lesser};
use crate::wide::{MOST_WHOLE, whole};

pub(super) use scale::Scale;

const MOST_BINS: usize = 64;
/// The widest range of bins into which keys are dealt without sorting.
const BUCKETS: usize = 256;
/// The sum counts in parts of this many to 1.
const SUM_PARTS: f64 = (1_u64 << 30) as f64;
/// So many numbers below [`MOST_WHOLE`] have a sum of 64 bits.
const SUMMED_WHOLES: usize = 2048;

#[derive(Debug, Clone, Copy, PartialEq)]
struct Bin {
    low: i64,
    high: i64,
    count: u64,
}

/// The lowest level at which two keys share a bin. Zero, which is common, has one to itself.
#[inline]
fn meeting_level(one: i64, other: i64) -> usize {
    let code = |key: i64| if key > 0 { (key - 1) | 1 << 62 } else { key };
    (64 - (code(one) ^ code(other)).leading_zeros()) as usize
}

#[derive(Debug, Default)]
pub(super) struct Sketch {
    level: usize,
    sum: i128,
    /// In order.
    bins: Vec<Bin>,
    /// Working space.
    spare: Vec<Bin>,
    keys: Vec<i64>,
    places: Vec<usize>,
    bytes: Vec<u8>,
}

impl Sketch {
    pub fn clear(&mut self) {
        (self.level, self.sum) = (0, 0);
        self.bins.clear();
    }

    #[inline(always)]
    pub fn add(&mut self, values: &[f64], scale: Scale) {
        let parts = |value: f64| (value * SUM_PARTS) as i128;
        let Some(&first) = values.first() else { return };
        let one = |key, count| Bin { low: key, high: key, count };
        let (least, most) = range(first, values);
        if least == most {
            self.sum = self.sum.wrapping_add(parts(first).wrapping_mul(values.len() as i128));
            return self.absorb([one(scale.key(first), values.len() as u64)].into_iter());
        }
        if greater(-least, most) * SUM_PARTS < MOST_WHOLE {
            for some in values.chunks(SUMMED_WHOLES) {
                let mut sum = 0_i64;
                for value in some {
                    sum += whole(value * SUM_PARTS);
                }
                self.sum = self.sum.wrapping_add(sum.into());
            }
        } else {
            self.sum = values.iter().fold(self.sum, |sum, &value| sum.wrapping_add(parts(value)));
        }
        self.keys.resize(values.len(), 0);
        for (key, &value) in self.keys.iter_mut().zip(values) {
            *key = scale.key(value);
        }
        if !self.deal_into_buckets([least, most].map(|end| scale.key(end))) {
            let mut keys = std::mem::take(&mut self.keys);
            keys.sort_unstable();
            self.absorb(keys.chunk_by(i64::eq).map(|run| one(run[0], run.len() as u64)));
            self.keys = keys;
        }
    }

    /// Faster than sorting: takes in the keys at the lowest level at which a table can hold all bins.
    /// False, and nothing done, if the sketch may not need a level so high.
    #[inline(always)]
    fn deal_into_buckets(&mut self, [least, most]: [i64; 2]) -> bool {
        let least = self.bins.first().map_or(least, |bin| bin.low.min(least));
        let most = self.bins.last().map_or(most, |bin| bin.high.max(most));
        let spread = most.abs_diff(least) / (BUCKETS as u64 - 2);
        let level = self.level.max(spread.checked_ilog2().map_or(0, |bits| bits as usize + 1));
        // Positive keys start a bin at 1, and negative ones end one at −1.
        let lifted = |key: i64| key + if key > 0 { (1 << level) - 1 } else { 0 };
        let first = lifted(least) >> level << level;
        let bucket = |key: i64| ((lifted(key) - first) as u64 >> level) as usize;
        self.places.resize(self.keys.len(), 0);
        for (place, &key) in self.places.iter_mut().zip(&self.keys) {
            *place = bucket(key);
        }
        let (mut lows, mut highs, mut counts) = ([most; BUCKETS], [least; BUCKETS], [0; BUCKETS]);
        let mut deal = |place: usize, Bin { low, high, count }| {
            let place = place % BUCKETS;
            lows[place] = select_unpredictable(low < lows[place], low, lows[place]);
            highs[place] = select_unpredictable(high > highs[place], high, highs[place]);
            counts[place] += count;
        };
        for &bin in &self.bins {
            deal(bucket(bin.low), bin);
        }
        for (&place, &key) in self.places.iter().zip(&self.keys) {
            deal(place, Bin { low: key, high: key, count: 1 });
        }
        // As `filter`, whose branch could not be predicted.
        let (mut filled, mut count) = ([0; BUCKETS], 0);
        for (place, &own) in counts[..=bucket(most)].iter().enumerate() {
            filled[count % BUCKETS] = place as u8;
            count += usize::from(own > 0);
        }
        if level > self.level && count <= MOST_BINS {
            return false;
        }
        self.level = level;
        self.bins.clear();
        let places = filled[..count].iter().map(|&place| usize::from(place));
        self.bins.extend(places.map(|at| Bin {
            low: lows[at],
            high: highs[at],
            count: counts[at],
        }));
        self.coarsen();
        true
    }

    pub fn merge(&mut self, other: &Self) {
        self.sum = self.sum.wrapping_add(other.sum);
        self.level = self.level.max(other.level);
        self.absorb(other.bins.iter().copied());
    }

    /// Takes in bins that are in order, and no wider than this level's.
    fn absorb(&mut self, others: impl Iterator<Item = Bin>) {
        std::mem::swap(&mut self.bins, &mut self.spare);
        self.bins.clear();
        let mut own = self.spare.iter().copied().peekable();
        for other in others {
            while let Some(bin) = own.next_if(|bin| bin.low <= other.low) {
                push(&mut self.bins, bin, self.level);
            }
            push(&mut self.bins, other, self.level);
        }
        own.for_each(|bin| push(&mut self.bins, bin, self.level));
        self.coarsen();
    }

    /// Raises the level until there are few enough bins.
    fn coarsen(&mut self) {
        if self.bins.len() <= MOST_BINS {
            return;
        }
        let mut meetings = [0; 65];
        for [one, next] in self.bins.array_windows() {
            meetings[meeting_level(one.low, next.low)] += 1;
        }
        let mut count = self.bins.len();
        while count > MOST_BINS {
            self.level += 1;
            count -= meetings[self.level];
        }
        let (bins, mut last) = (&mut self.bins[..], 0);
        let mut open = bins[0];
        for next in 1..bins.len() {
            let Bin { low, high, count } = bins[next];
            let meets = meeting_level(open.high, low) <= self.level;
            bins[last] = open;
            last += usize::from(!meets);
            let (low, before) = select_unpredictable(meets, (open.low, open.count), (low, 0));
            open = Bin { low, high, count: before + count };
        }
        bins[last] = open;
        self.bins.truncate(last + 1);
    }

    /// The mean and the three quantiles, to six decimals, with a bin's values taken as evenly spread.
    /// None without values.
    pub fn band(&self, scale: Scale) -> Option<[f64; 4]> {
        let (least, most) =
            (scale.value(self.bins.first()?.low), scale.value(self.bins.last()?.high));
        let count: u64 = self.bins.iter().map(|bin| bin.count).sum();
        let at = |mut rank: u64| {
            for bin in &self.bins {
                if rank < bin.count {
                    let (low, high) = (scale.value(bin.low), scale.value(bin.high));
                    return low + (high - low) * (rank as f64 / (bin.count - 1).max(1) as f64);
                }
                rank -= bin.count;
            }
            most
        };
        let mean = (self.sum as f64 / SUM_PARTS / count as f64).max(least).min(most);
        let [p05, p50, p95] = quantiles(count, at);
        Some([mean, p05, p50, p95].map(|value| (value * 1e6).round() / 1e6))
    }
}

/// The least and the greatest. Four of each are kept, so that no comparison waits for the last.
#[inline(always)]
fn range(first: f64, values: &[f64]) -> (f64, f64) {
    let (fours, rest) = values.as_chunks::<4>();
    let (mut least, mut most) = ([first; 4], [first; 4]);
    for four in fours {
        least = std::array::from_fn(|i| lesser(least[i], four[i]));
        most = std::array::from_fn(|i| greater(most[i], four[i]));
    }
    let rest = || rest.iter().copied();
    (rest().chain(least).fold(first, lesser), rest().chain(most).fold(first, greater))
}

#[inline]
fn push(bins: &mut Vec<Bin>, bin: Bin, level: usize) {
    match bins.last_mut() {
        Some(last) if meeting_level(last.low, bin.low) <= level => {
            (last.high, last.count) = (last.high.max(bin.high), last.count + bin.count);
        }
        _ => bins.push(bin),
    }
}
