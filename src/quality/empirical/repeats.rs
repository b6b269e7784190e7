//! How often a whole value comes again. A generator that permutes a counter has too few repeats, and one
//! with fewer states or bits than it seems to have has too many.

use std::borrow::Cow;

use super::{Accumulator, Field, Shape, vectorised};
use crate::quality::probability::Outcome;
use crate::quality::report::Entry;
use crate::quality::samples::{Samples, Segment};
use crate::quality::sorting::repeats;

/// With at most one value for 2^6 that could be, the count is close to Poisson.
const SPARSENESS: u32 = 6;
const LEAST_VALUES: usize = 100;

#[derive(Default)]
struct Count {
    repeats: u64,
    expected: f64,
}

impl Count {
    #[inline(always)]
    fn add<T: Copy + Ord + Into<u64>>(&mut self, values: &[T], bits: u32) {
        self.repeats += repeats(values);
        // The series of n − m + m(1 − 1/m)^n, which would itself cancel to nothing.
        let (n, m) = (values.len() as f64, 2f64.powi(bits as i32));
        self.expected +=
            n * (n - 1.0) / (2.0 * m) * (1.0 - (n - 2.0) / (3.0 * m) * (1.0 - (n - 3.0) / (4.0 * m)));
    }
}

pub struct Repeats {
    field: Field,
    count: Count,
}

impl Repeats {
    /// Values with fewer bits repeat all the time, and other tests see how evenly.
    pub const LEAST_BITS: u32 = 14;

    pub fn new(shape: Shape) -> Result<Self, String> {
        shape.needs(LEAST_VALUES).map(|()| Self { field: shape.all_bits(), count: Count::default() })
    }
}

impl Accumulator for Repeats {
    #[inline(always)]
    fn update(&mut self, words: &[u32]) {
        for round in words.chunks(1 << (self.field.width - SPARSENESS)) {
            let fields: Cow<'_, [u32]> = match self.field.width {
                32 => round.into(),
                _ => round.iter().map(|&word| self.field.of(word)).collect(),
            };
            self.count.add(&fields, self.field.width);
        }
    }

    fn outcome(&self) -> Result<Outcome, String> {
        Ok(Outcome::poisson(self.count.repeats, self.count.expected))
    }
}

/// Repeats of values that have more than 32 bits.
pub struct WholeRepeats {
    bits: u32,
    /// The bits that each stream has beyond those.
    excesses: Vec<u32>,
    values: usize,
    count: Count,
}

impl WholeRepeats {
    pub fn new(samples: &Samples) -> Self {
        let excesses = samples.bits_of_each().map(|bits| bits - samples.bits).collect();
        Self { bits: samples.bits, excesses, values: 0, count: Count::default() }
    }

    pub fn update(&mut self, Segment { words, low_words, .. }: &Segment) {
        let lows = low_words.iter().zip(self.excesses.iter().cycle());
        let lows = lows.map(|(low, excess)| low >> excess << (64 - self.bits));
        let values = words.iter().zip(lows).map(|(&high, low)| u64::from(high) << 32 | u64::from(low));
        vectorised!(self.count.add(&values.collect::<Vec<_>>(), self.bits));
        self.values += words.len();
    }

    pub fn entry(&self) -> Entry {
        let outcome =
            (self.values >= LEAST_VALUES).then(|| Outcome::poisson(self.count.repeats, self.count.expected));
        Entry::new("repeats", "whole values", outcome.ok_or_else(|| format!("needs {LEAST_VALUES} values")))
    }
}
