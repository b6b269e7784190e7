//! The exponential distribution, by inversion.

use super::inputs::{Inputs, Share};
use super::sample::Real;
use super::{Named, Standard, Transform, expect_in_range, expect_positive, fingerprint};
use crate::error::{Result, ensure};
use crate::generator::format::Format;
use crate::syntax::Parameters;

/// The exponential distribution: −ln u within 4 ulp, times the scale. Never −0.0.
///
/// For `f32`, u is (word + ½) / 2^32 rounded to `f32`. For `f64`, it is 1 minus a uniform.
///
/// ```
/// use leapstream::{Exponential, Generator, Stream};
///
/// let mut waits = [0.0f64; 100];
/// Stream::new(Generator::MRG32K3A, 1)?.fill(Exponential::with_rate(4.0)?, &mut waits)?;
/// assert!(waits.iter().all(|&wait| wait >= 0.0));
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exponential {
    pub(crate) scale: f64,
}

impl Exponential {
    /// Mean 1.
    pub const fn standard() -> Self {
        Self { scale: 1.0 }
    }

    /// Mean `scale`, which is positive and finite.
    #[inline]
    pub fn with_scale(scale: f64) -> Result<Self> {
        expect_positive(Self::NAME, "scale", scale)?;
        Ok(Self { scale })
    }

    /// Mean 1 / `rate`.
    #[inline]
    pub fn with_rate(rate: f64) -> Result<Self> {
        expect_positive(Self::NAME, "rate", rate)?;
        Self::with_scale(1.0 / rate)
    }
}

impl Named for Exponential {
    const NAME: &'static str = "exponential";
    const KEYS: &'static [&'static str] = &["scale", "rate", "lambda"];
    const SUMMARY: &'static str = "with mean scale (1), or 1/rate; lambda is another name for rate";
    const EXAMPLES: &'static [&'static str] = &["exponential", "exponential:rate=3"];

    fn from_parameters(parameters: &Parameters) -> Result<Self> {
        let given: Vec<_> = Self::KEYS.iter().filter(|key| parameters.has(key)).collect();
        ensure!(given.len() < 2, InvalidParameter, "exponential: give one of scale, rate and lambda");
        match given.first() {
            None => Ok(Self::standard()),
            Some(&&"scale") => Self::with_scale(parameters.real("scale")?),
            Some(rate) => Self::with_rate(parameters.real(rate)?),
        }
    }
}

impl<T: Real> Transform<T> for Exponential {
    fn share(&self) -> Share {
        Share::single(T::INPUT, 1)
    }

    #[inline]
    fn check(&self, _: &Format) -> Result<()> {
        expect_in_range::<T>(Self::NAME, self.scale * T::LARGEST_EXPONENTIAL)
    }

    fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [T]) {
        samples[0] = self.rescale(T::exponential(inputs));
    }

    #[inline]
    fn standard(&self) -> Option<Standard> {
        Some(Standard::Exponential)
    }

    #[inline]
    fn rescale(&self, standard: T) -> T {
        standard * T::from_f64(self.scale)
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(Self::NAME, &[self.scale])
    }
}
