//! The continuous uniform distribution.

use super::inputs::{Inputs, Share};
use super::resolution::Detail;
use super::sample::Real;
use super::{Named, Standard, Transform, expect_finite, expect_in_range, fingerprint};
use crate::error::{Result, ensure};
use crate::generator::format::Format;
use crate::syntax::Parameters;

/// Uniform on [low, high): `low` can occur, `high` cannot.
///
/// An `f32` sample is the top 24 bits of a word times 2^-24. An `f64` sample follows the rule of
/// the generator's publisher where there is one, and otherwise takes 53 bits of two words. A range
/// gives `low + (high − low) · u`, with the bounds rounded to the sample type first.
///
/// ```
/// use leapstream::{Generator, Stream, Uniform};
///
/// let mut samples = [0.0f64; 100];
/// Stream::new(Generator::MT19937, 43)?.fill(Uniform::new(-1.0, 1.0)?, &mut samples)?;
/// assert!(samples.iter().all(|x| (-1.0..1.0).contains(x)));
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Uniform {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

/// The map min((base + width · u) · factor, top) onto a range.
#[derive(Clone, Copy, Debug)]
pub struct Stretch<T> {
    pub base: T,
    pub width: T,
    /// 2 where the range is so wide that `base` and `width` had to be halved, otherwise 1.
    pub factor: T,
    /// The last value below the upper bound, which rounding could otherwise reach.
    pub top: T,
}

impl<T: Real> Stretch<T> {
    pub fn apply(&self, u: T) -> T {
        let sample = (self.base + self.width * u) * self.factor;
        if sample < self.top { sample } else { self.top }
    }
}

impl Uniform {
    /// Uniform on [0, 1).
    pub const fn standard() -> Self {
        Self { low: 0.0, high: 1.0 }
    }

    /// Uniform on [low, high), for finite bounds with `low < high`.
    #[inline]
    pub fn new(low: f64, high: f64) -> Result<Self> {
        expect_finite(Self::NAME, "low", low)?;
        expect_finite(Self::NAME, "high", high)?;
        ensure!(low < high, InvalidParameter, "uniform: low ({low:?}) must be below high ({high:?})");
        Ok(Self { low, high })
    }

    pub(crate) fn stretch<T: Real>(&self) -> Stretch<T> {
        let (low, high) = (T::from_f64(self.low), T::from_f64(self.high));
        let factor = T::from_f64(if (high - low).is_finite() { 1.0 } else { 2.0 });
        Stretch { base: low / factor, width: high / factor - low / factor, factor, top: high.predecessor() }
    }
}

impl Named for Uniform {
    const NAME: &'static str = "uniform";
    const KEYS: &'static [&'static str] = &["low", "high"];
    const SUMMARY: &'static str = "from low (0) up to but not including high (1)";
    const EXAMPLES: &'static [&'static str] = &["uniform", "uniform:low=-0.3,high=7"];

    fn from_parameters(parameters: &Parameters) -> Result<Self> {
        Self::new(parameters.real_or("low", 0.0)?, parameters.real_or("high", 1.0)?)
    }
}

impl<T: Real> Transform<T> for Uniform {
    fn share(&self) -> Share {
        Share::single(T::INPUT, 1)
    }

    #[inline]
    fn check(&self, _: &Format) -> Result<()> {
        expect_in_range::<T>(Self::NAME, self.low.abs().max(self.high.abs()))?;
        let distinct = T::from_f64(self.low) < T::from_f64(self.high);
        ensure!(distinct, InvalidParameter, "uniform: low and high are the same number in {}", T::DTYPE);
        Ok(())
    }

    fn detail(&self) -> Detail {
        Detail::Grid
    }

    fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [T]) {
        samples[0] = self.stretch().apply(T::unit(inputs));
    }

    #[inline]
    fn standard(&self) -> Option<Standard> {
        Some(Standard::Uniform)
    }

    #[inline]
    fn rescale(&self, u: T) -> T {
        if *self == Self::standard() { u } else { self.stretch().apply(u) }
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(Self::NAME, &[self.low, self.high])
    }
}
