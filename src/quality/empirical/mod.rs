//! The tests of one sequence. Each accumulates over segments of words that should be uniform.
//!
//! Most are from Knuth, The Art of Computer Programming, volume 2, section 3.3.2.

mod autocorrelation;
mod bits;
mod field;
mod lagged;
mod linear;
mod repeats;
mod simulations;
mod sparse;
mod tuples;
mod uniformity;
mod waits;
mod weights;

pub use field::Field;
pub use repeats::WholeRepeats;

use super::probability::Outcome;
use super::report::Entry;
use super::samples::{Half, MOST_PAIRED, Samples};
use super::settings::{Battery, Level};
use crate::simd::level::vectorised;

/// Below this resolution, the low bits are not a separate matter.
const LEAST_BITS_FOR_LOW: u32 = 12;

pub const UNIFORM_KURTOSIS: f64 = 1.8;

/// What tests know when they choose their sizes.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The length of the first segment, which no other exceeds.
    pub length: usize,
    /// How many of a word's top bits come from the source.
    pub bits: u32,
    pub has_low_bits: bool,
    /// The bits that the source has below those of a word.
    pub bits_below: u32,
    /// How many streams are interleaved.
    pub row: usize,
    /// How many sequences take the same tests, and so share the time for slow ones.
    pub peers: usize,
}

/// The high or the low end of the bits that the source has.
#[derive(Clone, Copy, Debug)]
pub struct End {
    pub shape: Shape,
    is_low: bool,
}

impl Shape {
    /// The shape of `length` interleaved values.
    pub fn of(samples: &Samples, length: usize, half: Half) -> Self {
        Self::at(samples.bits, samples, length, half)
    }

    /// The shape of each stream's share of those values, if the stream has this half.
    pub fn of_each(samples: &Samples, length: usize, half: Half) -> impl Iterator<Item = Option<Self>> {
        let peers = samples.names.len();
        samples.bits_of_each().map(move |bits| {
            let shape = Self { row: 1, peers, ..Self::at(bits, samples, length / peers, half) };
            (half == Half::High || bits > 32).then_some(shape)
        })
    }

    fn at(value_bits: u32, samples: &Samples, length: usize, half: Half) -> Self {
        let (bits, row) = (value_bits.min(32), samples.names.len());
        let bits_below = if half == Half::Low { 0 } else { value_bits - bits };
        Self { length, bits, has_low_bits: samples.has_low_bits, bits_below, row, peers: 1 }
    }

    /// All the bits that come from the source.
    pub fn all_bits(self) -> Field {
        Field { shift: 32 - self.bits, width: self.bits }
    }

    /// The number in the source's value, from 0 for the lowest, of a word's bit.
    fn number_of(self, bit: u32) -> u32 {
        bit + self.bits + self.bits_below - 32
    }

    pub fn ends(self) -> Vec<End> {
        let has_low = self.has_low_bits && self.bits >= LEAST_BITS_FOR_LOW;
        (0..=usize::from(has_low)).map(|index| End { shape: self, is_low: index == 1 }).collect()
    }

    /// Refuses a test that needs more values than there are.
    pub fn needs(self, values: usize) -> Result<(), String> {
        if self.length >= values { Ok(()) } else { Err(format!("needs {values} values")) }
    }
}

impl End {
    /// Up to `width` bits from this end: the low end has half of the source's.
    pub fn field(self, width: u32) -> Field {
        if self.is_low {
            Field { shift: 32 - self.shape.bits, width: width.min(self.shape.bits / 2) }
        } else {
            Field { shift: 32 - width, width }
        }
    }

    /// Like [`End::field`], but never wider than the source.
    pub fn own_field(self, width: u32) -> Field {
        self.field(width.min(self.shape.bits))
    }

    pub fn label(self) -> &'static str {
        if self.is_low { "low bits" } else { "high bits" }
    }
}

/// A test with one outcome. An `update` with loops of its own is `#[inline(always)]`, so that it gets wide vectors.
trait Accumulator: Send + 'static {
    fn update(&mut self, words: &[u32]);
    fn outcome(&self) -> Result<Outcome, String>;
}

/// A test, or several that share their work.
pub trait Test: Send {
    fn names(&self) -> Vec<&'static str>;
    fn update(&mut self, words: &[u32]);
    /// What it has found so far.
    fn entries(&self) -> Vec<Entry>;
}

struct Single<A> {
    name: &'static str,
    variant: String,
    accumulator: Result<A, String>,
}

impl<A: Accumulator> Test for Single<A> {
    fn names(&self) -> Vec<&'static str> {
        vec![self.name]
    }

    fn update(&mut self, words: &[u32]) {
        if let Ok(accumulator) = &mut self.accumulator {
            vectorised!(accumulator.update(words));
        }
    }

    fn entries(&self) -> Vec<Entry> {
        let outcome = self.accumulator.as_ref().map_err(Clone::clone).and_then(A::outcome);
        vec![Entry::new(self.name, &self.variant, outcome)]
    }
}

fn single<A: Accumulator>(
    name: &'static str,
    variant: impl Into<String>,
    accumulator: Result<A, String>,
) -> Box<dyn Test> {
    Box::new(Single { name, variant: variant.into(), accumulator })
}

/// Counts in cells of known probabilities, for a chi-square test.
struct Tally<F> {
    counts: Vec<u64>,
    probabilities: Vec<f64>,
    count: F,
}

fn tally<F: FnMut(&[u32], &mut [u64])>(probabilities: Vec<f64>, count: F) -> Tally<F> {
    Tally { counts: vec![0; probabilities.len()], probabilities, count }
}

fn equal_cells(cells: usize) -> Vec<f64> {
    vec![1.0 / cells as f64; cells]
}

/// Adds a last cell for all that the others leave.
fn with_remainder(mut probabilities: Vec<f64>) -> Vec<f64> {
    probabilities.push((1.0 - probabilities.iter().sum::<f64>()).max(0.0));
    probabilities
}

impl<F: FnMut(&[u32], &mut [u64]) + Send + 'static> Accumulator for Tally<F> {
    #[inline(always)]
    fn update(&mut self, words: &[u32]) {
        (self.count)(words, &mut self.counts);
    }

    fn outcome(&self) -> Result<Outcome, String> {
        Ok(Outcome::chi_square(&self.counts, &self.probabilities))
    }
}

/// Every test, the slowest first so that threads finish together.
pub fn plan(battery: &Battery, shape: Shape) -> Vec<Box<dyn Test>> {
    let mut tests = vec![
        single("ising", "16 × 16, Wolff clusters", simulations::Ising::new()),
        single("pi", "", simulations::Pi::new(shape)),
        Box::new(uniformity::Distances::default()),
        single("tails", "", uniformity::tails(shape)),
        single("bit-frequency", "", bits::Frequencies::new(shape)),
        single("hamming-weight", "totals", weights::Totals::new(shape, &[1, 8, 32, 128, 512, 2048])),
        single("hamming-weight", "successive words", weights::Signatures::new(shape, 1)),
        single("hamming-weight", "successive pairs", weights::Signatures::new(shape, 2)),
    ];
    if (2..=MOST_PAIRED).contains(&shape.row) {
        // Two rows hold a 64-bit output of each stream.
        let totals = weights::Totals::new(shape, &[shape.row, 2 * shape.row]);
        tests.push(single("hamming-weight", "totals of rows", totals));
    }
    if shape.bits >= repeats::Repeats::LEAST_BITS {
        tests.push(single("repeats", "", repeats::Repeats::new(shape)));
    }
    if shape.bits >= lagged::LaggedSums::LEAST_BITS && shape.row == 1 {
        tests.push(single("lagged-sum", "", lagged::LaggedSums::new(shape)));
    }
    if shape.bits >= sparse::Birthdays::LEAST_BITS_OF_SHORT && shape.peers == 1 {
        tests.push(single("birthday-spacings", "single words", sparse::Birthdays::of_single_words(shape)));
    }
    let is_thorough = battery.level != Level::Quick || !battery.tests.is_empty();
    for end in shape.ends() {
        let label = end.label();
        let widths: &[u32] = if end.is_low { &[8] } else { &[30, 20] };
        let mut fields: Vec<Field> = widths.iter().map(|&width| end.own_field(width)).collect();
        fields.dedup_by_key(|field| field.width);
        for field in fields {
            tests.push(single(
                "birthday-spacings",
                format!("{} {label}", field.width),
                sparse::Birthdays::new(shape, field),
            ));
        }
        if end.is_low && shape.peers == 1 {
            tests.push(single(
                "birthday-spacings",
                "low bits, far apart",
                sparse::Birthdays::of_words_apart(end),
            ));
        }
        if is_thorough && shape.peers == 1 {
            let grows = battery.level == Level::Endless;
            tests.push(single("linear-complexity", label, linear::Complexity::of_end(end, grows)));
        }
        tests.extend([
            single("collision", label, sparse::Collisions::new(end)),
            single(
                "binary-rank",
                format!("32 × 32, {label}"),
                linear::ranks(shape, end.own_field(if end.is_low { 4 } else { 32 }), 32),
            ),
            single("binary-rank", format!("256 × 256, {label}"), linear::ranks(shape, end.field(1), 256)),
            Box::new(autocorrelation::Autocorrelations::new(end, &battery.lags)),
            single("chi-square", label, uniformity::cells(end, battery.bins)),
            single("gap", label, waits::gaps(end)),
            single("long-gap", label, waits::LongGaps::new(end)),
            single("runs-up", label, waits::runs_up(end)),
            single("coupon-collector", label, waits::coupons(end)),
            single("poker", label, tuples::poker(end)),
            single("permutation", label, tuples::permutations(end)),
        ]);
        let serial = |&dimensions| {
            single("serial", format!("{dimensions}-D, {label}"), tuples::serial(end, dimensions))
        };
        tests.extend(battery.dimensions.iter().map(serial));
    }
    tests.push(match is_thorough {
        true => single("linear-complexity", "every bit", linear::Complexity::of_every_bit(shape)),
        false => single("linear-complexity", "outer bits", linear::Complexity::of_outer_bits(shape)),
    });
    tests
}

/// Σ a·b over the shorter length, exactly.
pub fn dot(a: &[i16], b: &[i16]) -> i64 {
    // Fields for correlation have 11 bits, so a run of this many products fits 32 bits.
    const RUN: usize = 512;
    #[inline(always)]
    fn of_run(a: &[i16], b: &[i16]) -> i64 {
        a.iter().zip(b).fold(0i32, |sum, (&a, &b)| sum.wrapping_add(i32::from(a) * i32::from(b))).into()
    }
    vectorised!({
        let mut sum = 0;
        for (a, b) in a.chunks(RUN).zip(b.chunks(RUN)) {
            sum += of_run(a, b);
        }
        sum
    })
}

/// The field whose values [`dot`] correlates.
pub fn correlation_field(end: End) -> Field {
    end.field(11)
}
