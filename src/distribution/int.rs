//! Exactly uniform whole numbers.

use super::definition::each::{Each, Values};
use super::definition::parameter::{Argument, Parameter, Rule};
use super::formula::retries;
use super::inputs::{Input, Inputs, Share};
use super::law::Law;
use super::resolution::{self, Detail};
use super::sample::{DType, Whole};
use super::{Named, Transform, expect_pseudo_random, expect_to_hold, fingerprint};
use crate::error::{Result, ensure};
use crate::generator::format::Format;
use crate::syntax::Parameters;

pub const WIDEST_FOR_ONE_WORD: u64 = 1 << 24;

/// Whole numbers from `low` up to but not including `high`, each exactly as likely.
///
/// A sample is the high half of the product of random bits and the range, and the few products that
/// would favour some values are rejected (Lemire, 2019). A range up to 2^24 takes one word and a
/// larger one two, whatever the sample type.
///
/// ```
/// use leapstream::{Generator, Int, Stream};
///
/// let rolls: Vec<i32> = Stream::new(Generator::PHILOX4X32, 1)?.take(Int::new(1, 7)?, 100)?;
/// assert!(rolls.iter().all(|roll| (1..=6).contains(roll)));
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Int {
    pub(crate) low: i128,
    /// From 1 to 2^64.
    pub(crate) count: u128,
    /// The random bits in an attempt: 32 or 64.
    pub(crate) bits: u32,
    /// 2^bits mod count: a product whose low half is below this is rejected.
    pub(crate) threshold: u64,
}

impl Int {
    /// The range must not be empty, and must fit `i64` or `u64`.
    pub fn new(low: i128, high: i128) -> Result<Self> {
        ensure!(
            low < high,
            InvalidParameter,
            "int: low ({low}) must be below high ({high}), which is excluded"
        );
        let fits = low >= i64::MIN.into() && high <= if low < 0 { 1 << 63 } else { 1 << 64 };
        ensure!(fits, InvalidParameter, "int: the range from {low} to {high} fits neither i64 nor u64");
        let count = (high - low) as u128;
        Ok(Self { low, ..Self::below(count, if count <= WIDEST_FOR_ONE_WORD.into() { 32 } else { 64 }) })
    }

    /// With its own parameters for each element of [`Stream::fill_each`](crate::Stream::fill_each).
    pub fn each<'a>(low: impl Into<Values<'a, i64>>, high: impl Into<Values<'a, i64>>) -> Each<'a, Self> {
        Each::new(None, &[low.into().0, high.into().0])
    }

    /// Refuses what a fill of this type would.
    pub(crate) fn admit_as(&self, dtype: DType, format: &Format) -> Result<()> {
        self.check_as(dtype, format)?;
        resolution::check(Detail::Values(self.count), Input::Words, format)
    }

    #[inline]
    fn check_as(&self, dtype: DType, format: &Format) -> Result<()> {
        expect_pseudo_random(format, Self::NAME, "rejection")?;
        expect_to_hold(Self::NAME, self.low, self.low + self.count as i128 - 1, dtype)
    }

    pub(crate) fn below(count: u128, bits: u32) -> Self {
        Self { low: 0, count, bits, threshold: ((1 << bits) % count) as u64 }
    }

    /// One sample of [`Int::below`]. Most shares are accepted without the division that it makes.
    #[inline(always)]
    pub(crate) fn one_below(count: u64, bits: u32, share: u64, position: u64) -> u64 {
        let product = u128::from(share << (64 - bits)) * u128::from(count);
        if product as u64 >> (64 - bits) >= count {
            return (product >> 64) as u64;
        }
        Self::below(count.into(), bits).sample(share, position)
    }

    /// The sample, as the bits of an `i64` or `u64`, from a draw's share and position.
    #[inline]
    pub(crate) fn sample(&self, share: u64, position: u64) -> u64 {
        self.sample_at(share, || position)
    }

    /// The same, for a position that takes work to find.
    #[inline]
    pub(crate) fn sample_at(&self, share: u64, position: impl Fn() -> u64) -> u64 {
        let mask = u64::MAX >> (64 - self.bits);
        let (mut product, mut retry) = (u128::from(share) * self.count, 0);
        while product as u64 & mask < self.threshold {
            let words = retries::words(share, position(), retry, 0);
            (product, retry) = (
                u128::from((u64::from(words[1]) << 32 | u64::from(words[0])) & mask) * self.count,
                retry + 1,
            );
        }
        (self.low as u64).wrapping_add((product >> self.bits) as u64)
    }
}

impl Named for Int {
    const NAME: &'static str = "int";
    const KEYS: &'static [&'static str] = &["low", "high"];
    const SUMMARY: &'static str = "exactly uniform from low (0) up to but not including high";
    const EXAMPLES: &'static [&'static str] =
        &["int:low=-5,high=16700000", "int:high=3e9", "int:low=-2^63,high=5e18"];
    const PARAMETERS: &'static [Parameter] = &[
        Parameter { keys: &["low"], is_whole: true, default: Some(0.0), rule: Rule::Any },
        Parameter { keys: &["high"], is_whole: true, default: None, rule: Rule::Any },
    ];

    fn from_numbers(numbers: &[Argument]) -> Result<Self> {
        Self::new(numbers[0].whole()?, numbers[1].whole()?)
    }

    fn law_given(&self, _: &Parameters) -> Result<Law> {
        Ok(Law::whole_numbers(self.low as f64, self.count as f64))
    }
}

impl<T: Whole> Transform<T> for Int {
    fn share(&self) -> Share {
        Share::single(Input::Words, self.bits as usize / 32)
    }

    fn check(&self, format: &Format) -> Result<()> {
        self.check_as(T::DTYPE, format)
    }

    fn detail(&self) -> Detail {
        Detail::Values(self.count)
    }

    fn retries(&self) -> bool {
        self.threshold > 0
    }

    fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [T]) {
        samples.fill_with(|| {
            let position = inputs.position();
            let share = if self.bits == 32 { inputs.word().into() } else { inputs.double_word() };
            T::from_low_bits(self.sample(share, position))
        });
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(Self::NAME, &[self.low as u64, self.count as u64].map(f64::from_bits))
    }
}
