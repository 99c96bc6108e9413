//! Seeded streams of random numbers.
//!
//! A seed must give the same sample in every version and on every machine. So the generator is
//! written out here, and the transforms use only the operations that IEEE 754 rounds exactly.

use std::f64::consts::{LN_2, SQRT_2};

use sha2::{Digest, Sha256};

/// Blackman and Vigna's xoshiro256++, started from a SHA-256.
pub(super) struct Stream {
    state: [u64; 4],
}

impl Stream {
    /// Streams that differ in any argument are independent.
    pub fn new(seed: u64, sample: u64, purpose: &str, name: &str) -> Self {
        let mut hash = Sha256::new();
        for part in
            [&seed.to_le_bytes(), &sample.to_le_bytes(), purpose.as_bytes(), b"\0", name.as_bytes()]
        {
            hash.update(part);
        }
        let digest = hash.finalize();
        let (words, _) = digest.as_chunks();
        Self { state: std::array::from_fn(|i| u64::from_le_bytes(words[i])) }
    }

    #[inline]
    pub fn bits(&mut self) -> u64 {
        let [a, b, c, d] = self.state;
        let (c, d_b) = (c ^ a, d ^ b);
        self.state = [a ^ d_b, b ^ c, c ^ (b << 17), d_b.rotate_left(45)];
        a.wrapping_add(d).rotate_left(23).wrapping_add(a)
    }

    /// Between 0 and 1, and neither.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        ((self.bits() >> 12) as f64 + 0.5) / (1_u64 << 52) as f64
    }

    /// With a mean of 1.
    pub fn exponential(&mut self) -> f64 {
        -ln(self.uniform())
    }

    /// Standard normal, by Marsaglia's polar method.
    #[inline(always)]
    pub fn normals(&mut self, pairs: &mut [[f64; 2]]) {
        // A point outside the circle is overwritten by the next, which takes no branch.
        let mut inside = 0;
        while let Some(pair) = pairs.get_mut(inside) {
            let (x, y) = (2.0 * self.uniform() - 1.0, 2.0 * self.uniform() - 1.0);
            *pair = [x, y];
            inside += usize::from(x * x + y * y < 1.0);
        }
        for [x, y] in pairs {
            let square = *x * *x + *y * *y;
            let scale = (-2.0 * ln(square) / square).sqrt();
            (*x, *y) = (*x * scale, *y * scale);
        }
    }
}

/// The `index`th number of the SplitMix64 sequence that starts at `key`, without those before it.
pub(super) fn bits_at(key: u64, index: u64) -> u64 {
    let bits = key.wrapping_add((index + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// Of a positive, normal number, to 1e-12.
#[inline]
fn ln(x: f64) -> f64 {
    // x is 2^power times a number from √½ to √2, whose logarithm is 2·artanh of a small one.
    let power = (x.to_bits() as i64 - (SQRT_2 / 2.0).to_bits() as i64) >> 52;
    let rest = f64::from_bits((x.to_bits() as i64 - (power << 52)) as u64);
    let small = (rest - 1.0) / (rest + 1.0);
    let terms = [1.0 / 13.0, 1.0 / 11.0, 1.0 / 9.0, 1.0 / 7.0, 1.0 / 5.0, 1.0 / 3.0, 1.0];
    let series = terms.iter().fold(0.0, |sum, term| sum * (small * small) + term);
    f64::from(power as i32) * LN_2 + 2.0 * small * series
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::model::spread::exp;

    #[test]
    fn the_generators_give_their_published_sequences() {
        let mut stream = Stream { state: [1, 2, 3, 4] };
        let first = [41_943_041, 58_720_359, 3_588_806_011_781_223, 3_591_011_842_654_386];
        assert_eq!(first.map(|_| stream.bits()), first);
        assert_eq!(
            [0, 1].map(|index| bits_at(0, index)),
            [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4]
        );
    }

    #[test]
    fn exp_and_ln_agree_with_the_standard_library() {
        for x in (-6000..6000).map(|i| f64::from(i) * 0.0173) {
            assert!((exp(x) / x.exp() - 1.0).abs() < 1e-13, "exp({x})");
            assert!((ln(x.exp()) - x).abs() < 1e-12, "ln(exp({x}))");
        }
        assert_eq!([exp(0.0), exp(f64::NEG_INFINITY), ln(1.0)], [1.0, 0.0, 0.0]);
    }

    #[test]
    fn normals_have_the_moments_and_the_tail_of_the_bell_curve() {
        let mut values = vec![0.0; 400_000];
        Stream::new(1, 2, "test", "").normals(values.as_chunks_mut().0);
        let mean = |of: fn(f64) -> f64| values.iter().map(|&x| of(x)).sum::<f64>() / 4e5;
        assert!(mean(|x| x).abs() < 0.006);
        assert!((mean(|x| x * x) - 1.0).abs() < 0.008);
        assert!((mean(|x| x.powi(4)) - 3.0).abs() < 0.06);
        assert!((mean(|x| f64::from(x > 2.326_348)) - 0.01).abs() < 0.0006);
    }
}
