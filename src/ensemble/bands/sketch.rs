//! A summary of one quantity in one step over many samples, whose merge is exact.
//!
//! Values are rounded to whole keys. Keys that agree in all but their lowest `level` bits share a
//! bin, which keeps their count, least and greatest; `level` is the lowest at which there are no
//! more than [`MOST_BINS`]. All of that, and a sum of integers, depends on the set of values alone,
//! and not on the order or the groups in which they came.

use std::io::{self, Read, Write};

use crate::ensemble::statistics::quantiles;
use crate::log::stored::{damaged, fill, put_varint, take_varint};
use crate::units::{greater, lesser};

const MOST_BINS: usize = 64;
/// The widest range of bins into which keys are dealt without sorting.
const BUCKETS: u64 = 256;
/// The sum counts in parts of this many to 1.
const SUM_PARTS: f64 = (1_u64 << 30) as f64;

/// Keys are linear in the value up to `knee` and logarithmic beyond, so that a few huge values do
/// not crowd the rest into one bin.
#[derive(Debug, Clone, Copy)]
pub(super) struct Scale {
    knee: f64,
    dropped_bits: u32,
}

impl Scale {
    /// In steps of 6e-8, up to a million.
    pub const LINEAR: Self = Self { knee: 1_048_576.0, dropped_bits: 8 };
    /// To 1e-9 of the value.
    pub const LOGARITHMIC: Self = Self { knee: 1.0, dropped_bits: 22 };

    #[inline]
    fn key(self, value: f64) -> i64 {
        let bits = (value.abs() + self.knee).to_bits() - self.knee.to_bits();
        let size = ((bits + (1 << (self.dropped_bits - 1))) >> self.dropped_bits) as i64;
        let sign = value.to_bits() as i64 >> 63;
        (size ^ sign) - sign
    }

    fn value(self, key: i64) -> f64 {
        let bits = (key.unsigned_abs() << self.dropped_bits).wrapping_add(self.knee.to_bits());
        (f64::from_bits(bits) - self.knee).copysign(key as f64)
    }
}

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
    buckets: Vec<Bin>,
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
        self.sum = self.sum.wrapping_add(
            if greater(-least, most) * SUM_PARTS * (values.len() as f64) < 9e18 {
                values.iter().map(|&value| (value * SUM_PARTS) as i64).sum::<i64>().into()
            } else {
                values.iter().fold(0, |sum: i128, &value| sum.wrapping_add(parts(value)))
            },
        );
        let mut keys = std::mem::take(&mut self.keys);
        keys.resize(values.len(), 0);
        for (key, &value) in keys.iter_mut().zip(values) {
            *key = scale.key(value);
        }
        let mut sorted = std::mem::take(&mut self.buckets);
        if self.sort_into_buckets(&keys, [least, most].map(|end| scale.key(end)), &mut sorted) {
            self.absorb(sorted.iter().copied());
        } else {
            keys.sort_unstable();
            self.absorb(keys.iter().map(|&key| one(key, 1)));
        }
        (self.keys, self.buckets) = (keys, sorted);
    }

    /// Faster than sorting: makes the keys' bins at the lowest level at which a table can hold their
    /// range, and raises the sketch to that level. False if it may not need one so high.
    #[inline(always)]
    fn sort_into_buckets(
        &mut self,
        keys: &[i64],
        [least, most]: [i64; 2],
        bins: &mut Vec<Bin>,
    ) -> bool {
        let coarsest = (most.abs_diff(least) / BUCKETS).checked_ilog2().map_or(0, |bits| bits + 1);
        let level = self.level.max(coarsest as usize);
        // Positive keys start a bin at 1, and negative ones end one at −1.
        let bucket = |key: i64| (key + if key > 0 { (1 << level) - 1 } else { 0 }) >> level;
        let first = bucket(least);
        bins.clear();
        bins.resize((bucket(most) - first) as usize + 1, Bin { low: most, high: least, count: 0 });
        for &key in keys {
            let bin = &mut bins[(bucket(key) - first) as usize];
            *bin = Bin { low: bin.low.min(key), high: bin.high.max(key), count: bin.count + 1 };
        }
        // As `retain`, whose branch could not be predicted.
        let mut filled = 0;
        for place in 0..bins.len() {
            let bin = bins[place];
            bins[filled] = bin;
            filled += usize::from(bin.count > 0);
        }
        bins.truncate(filled);
        let is_needed = level == self.level || bins.len() > MOST_BINS;
        if is_needed {
            self.level = level;
        }
        is_needed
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
        if self.bins.len() > MOST_BINS {
            self.coarsen();
        }
    }

    fn coarsen(&mut self) {
        let mut meetings = [0; 65];
        for [one, next] in self.bins.array_windows() {
            meetings[meeting_level(one.low, next.low)] += 1;
        }
        let mut count = self.bins.len();
        while count > MOST_BINS {
            self.level += 1;
            count -= meetings[self.level];
        }
        std::mem::swap(&mut self.bins, &mut self.spare);
        self.bins.clear();
        self.spare.iter().for_each(|&bin| push(&mut self.bins, bin, self.level));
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

    /// Its length in two bytes, the level, the sum, and each bin as three numbers of varying length.
    pub fn write(&mut self, to: &mut impl Write) -> io::Result<()> {
        let bytes = &mut self.bytes;
        bytes.clear();
        bytes.extend([0, 0, self.level as u8]);
        for half in [self.sum as i64, ((self.sum >> 64) as i64)] {
            put_varint(bytes, zigzag(half));
        }
        let mut last = 0;
        for bin in &self.bins {
            put_varint(bytes, zigzag(bin.low - last));
            put_varint(bytes, (bin.high - bin.low) as u64);
            put_varint(bytes, bin.count);
            last = bin.high;
        }
        let length = (bytes.len() - 2) as u16;
        bytes[..2].copy_from_slice(&length.to_le_bytes());
        to.write_all(bytes)
    }

    pub fn read(&mut self, from: &mut impl Read) -> io::Result<()> {
        let mut length = [0; 2];
        fill(from, &mut length)?;
        self.bytes.resize(u16::from_le_bytes(length).into(), 0);
        fill(from, &mut self.bytes)?;
        self.decode().ok_or_else(damaged)
    }

    fn decode(&mut self) -> Option<()> {
        let (&level, mut bytes) = self.bytes.split_first().filter(|(level, _)| **level < 62)?;
        let (lower, upper) =
            (unzigzag(take_varint(&mut bytes)?), unzigzag(take_varint(&mut bytes)?));
        (self.level, self.sum) = (level.into(), i128::from(upper) << 64 | i128::from(lower as u64));
        self.bins.clear();
        let mut last = 0_i64;
        while !bytes.is_empty() {
            let low = last.checked_add(unzigzag(take_varint(&mut bytes)?))?;
            last = low.checked_add_unsigned(take_varint(&mut bytes)?)?;
            self.bins.push(Bin {
                low,
                high: last,
                count: take_varint(&mut bytes).filter(|&count| count > 0)?,
            });
        }
        Some(())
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

fn zigzag(number: i64) -> u64 {
    ((number << 1) ^ (number >> 63)) as u64
}

fn unzigzag(code: u64) -> i64 {
    (code >> 1) as i64 ^ -((code & 1) as i64)
}
