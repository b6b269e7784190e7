//! The exponential distribution, by the ziggurat.

use super::definition::{Definition, declare};
use super::exponential::{Exponential, read_scale, scale_of_rate};
use super::formula::{Basis, Floats, Formula, ziggurat};
use super::law::Law;
use super::resolution::Detail;
use crate::error::Result;
use crate::syntax::Parameters;

declare! {
    /// The exponential distribution, by Marsaglia and Tsang's ziggurat (2000). With AVX2, its `f64` samples come about
    /// twice as fast as those of [`Exponential`]. They are not the same samples.
    ///
    /// ```
    /// use leapstream::{Generator, ExponentialZiggurat, Stream};
    ///
    /// let waits: Vec<f64> = Stream::new(Generator::ARS5, 1)?.take(ExponentialZiggurat::with_rate(4.0)?, 100_000)?;
    /// assert!((waits.iter().sum::<f64>() / 1e5 - 0.25).abs() < 0.01);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct ExponentialZiggurat {
        scale or rate or lambda: f64 = Positive, default 1.0;
    }
    /// Mean `scale`, which is positive and finite.
    fn with_scale;
    fn each;
    drawn by formula ExponentialZiggurat;
}

impl ExponentialZiggurat {
    /// Mean 1.
    pub const fn standard() -> Self {
        Self { scale: 1.0 }
    }

    /// Mean 1 / `rate`.
    #[inline]
    pub fn with_rate(rate: f64) -> Result<Self> {
        Self::with_scale(scale_of_rate(Self::NAME, rate)?)
    }
}

impl Formula<1> for ExponentialZiggurat {
    const BASIS: Basis = Basis::LayeredExponential;

    #[inline(always)]
    fn sample<F: Floats>(constants: [F; 1], standard: [F; 1]) -> F {
        Exponential::sample(constants, standard)
    }
}

impl Definition for ExponentialZiggurat {
    const NAME: &'static str = "exponential-ziggurat";
    const SUMMARY: &'static str = "exponential by the ziggurat, with scale (1) or rate";
    const EXAMPLES: &'static [&'static str] = &["exponential-ziggurat", "exponential-ziggurat:rate=3"];

    #[inline]
    fn reach(&self, depth: f64) -> f64 {
        self.scale * ziggurat::EXPONENTIAL.reach(depth)
    }

    fn law(&self) -> Result<Law> {
        Exponential { scale: self.scale }.law()
    }

    fn parse(given: &Parameters) -> Result<Self> {
        Self::with_scale(read_scale(Self::NAME, given)?)
    }

    #[inline]
    fn is_plain(&self) -> bool {
        *self == Self::standard()
    }

    fn detail(&self) -> Detail {
        ziggurat::DETAIL
    }
}
