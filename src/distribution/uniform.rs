//! The continuous uniform distribution.

use super::Standard;
use super::definition::{Definition, declare};
use super::formula::{Basis, Floats, Formula};
use super::law::Law;
use super::resolution::Detail;
use super::sample::{DType, Real};
use crate::error::{Result, ensure};

declare! {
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
    pub struct Uniform {
        low: f64 = Finite, default 0.0;
        high: f64 = Finite, default 1.0;
    }
    /// Uniform on [low, high), for finite bounds with `low < high`.
    fn new;
    fn each;
    drawn by formula Uniform;
}

impl Uniform {
    /// Uniform on [0, 1).
    pub const fn standard() -> Self {
        Self { low: 0.0, high: 1.0 }
    }

    #[inline]
    pub(crate) fn stretch<T: Real>(&self) -> Stretch<T> {
        let [base, width, factor, top] = stretch(T::number(self.low), T::number(self.high)).map(T::value_of);
        Stretch { base, width, factor, top }
    }
}

/// The constants of min((base + width · u) · factor, top). The factor is 2 where the range is so wide that the others
/// had to be halved. The top is the last value below the upper bound, which rounding could otherwise reach.
#[inline(always)]
fn stretch<F: Floats>(low: F, high: F) -> [F; 4] {
    let half_of_overflow =
        low.constant(f64::from_bits((1023 + if low.is_single() { 127 } else { 1023 }) << 52));
    let (half_width, one) = (high * 0.5 - low * 0.5, low.constant(1.0));
    let share = half_width.if_below(half_of_overflow, one, low.constant(0.5));
    let factor = half_width.if_below(half_of_overflow, one, low.constant(2.0));
    [low * share, high * share - low * share, factor, high.next_down()]
}

/// Those constants, for a whole fill. A generator's own loop and a shader then need not work them out for each sample.
#[derive(Clone, Copy, Debug)]
pub struct Stretch<T> {
    pub base: T,
    pub width: T,
    pub factor: T,
    pub top: T,
}

impl<T: Real> Stretch<T> {
    #[inline]
    pub fn constants(&self) -> [f64; 4] {
        [self.base, self.width, self.factor, self.top].map(Into::into)
    }

    #[inline]
    pub fn apply(&self, u: T) -> T {
        T::value_of(Stretched::sample(self.constants().map(T::number), [T::number(u.into())]))
    }
}

pub struct Stretched;

impl Formula<4> for Stretched {
    const BASIS: Basis = Basis::Unit;

    #[inline(always)]
    fn sample<F: Floats>([base, width, factor, top]: [F; 4], [u]: [F; 1]) -> F {
        ((base + width * u) * factor).at_most(top)
    }
}

impl Formula<2> for Uniform {
    const BASIS: Basis = Basis::Unit;

    #[inline(always)]
    fn sample<F: Floats>([low, high]: [F; 2], unit: [F; 1]) -> F {
        Stretched::sample(stretch(low, high), unit)
    }
}

impl Definition for Uniform {
    const NAME: &'static str = "uniform";
    const SUMMARY: &'static str = "from low (0) up to but not including high (1)";
    const EXAMPLES: &'static [&'static str] = &["uniform", "uniform:low=-0.3,high=7"];
    const STANDARD: Option<Standard> = Some(Standard::Uniform);

    #[inline]
    fn reach(&self, _: f64) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    fn law(&self) -> Result<Law> {
        Ok(Law { avoids_end: true, ..Law::uniform(self.low, self.high) })
    }

    #[inline]
    fn check_together(&self) -> Result<()> {
        let Self { low, high } = *self;
        ensure!(low < high, InvalidParameter, "uniform: low ({low:?}) must be below high ({high:?})");
        Ok(())
    }

    fn fit<F: Floats>([low, high]: [F; 2]) -> F {
        low.if_below(high, low, low.constant(f64::NAN))
    }

    #[inline]
    fn check_for(&self, dtype: DType) -> Result<()> {
        let is_distinct = dtype != DType::F32 || (self.low as f32) < (self.high as f32);
        ensure!(is_distinct, InvalidParameter, "uniform: low and high are the same number in {dtype}");
        Ok(())
    }

    #[inline]
    fn is_plain(&self) -> bool {
        *self == Self::standard()
    }

    fn detail(&self) -> Detail {
        Detail::Grid
    }

    #[inline]
    fn rescale<T: Real>(&self, u: T) -> T {
        if self.is_plain() { u } else { self.stretch().apply(u) }
    }
}
