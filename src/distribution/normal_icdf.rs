//! The normal distribution, by inversion.

use super::inputs::{Inputs, Share};
use super::normal::Normal;
use super::sample::Real;
use super::{Named, Transform, expect_in_range, fingerprint};
use crate::error::Result;
use crate::generator::format::Format;
use crate::syntax::Parameters;

/// Normals by the inverse distribution function: one input for each, in the same order of size.
/// That is what quasi-random points need.
///
/// An `f32` is the quantile of (word + ½) / 2^32, and reaches 6.34σ. An `f64` is the quantile of a
/// uniform, taken as at least 2^-54, and reaches 8.29σ.
///
/// ```
/// use leapstream::{Generator, NormalIcdf, Stream};
///
/// let normals: Vec<f64> = Stream::unscrambled(Generator::sobol(1)?)?.take(NormalIcdf::standard(), 3)?;
/// assert!(normals[1] == 0.0 && (normals[2] - 0.6744897501960817).abs() < 1e-15);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NormalIcdf(pub(crate) Normal);

impl NormalIcdf {
    /// Mean 0 and standard deviation 1.
    pub const fn standard() -> Self {
        Self(Normal::standard())
    }

    /// A finite mean and standard deviation.
    pub fn new(mean: f64, sd: f64) -> Result<Self> {
        Normal::named(Self::NAME, [("mean", mean), ("sd", sd)]).map(Self)
    }
}

impl Named for NormalIcdf {
    const NAME: &'static str = "normal-icdf";
    const KEYS: &'static [&'static str] = &["mean", "sd"];
    const SUMMARY: &'static str = "normals by the inverse distribution function; suits sobol and halton";
    const EXAMPLES: &'static [&'static str] = &["normal-icdf", "normal-icdf:mean=2,sd=0.3"];

    fn from_parameters(parameters: &Parameters) -> Result<Self> {
        Self::new(parameters.real_or("mean", 0.0)?, parameters.real_or("sd", 1.0)?)
    }
}

impl<T: Real> Transform<T> for NormalIcdf {
    fn share(&self) -> Share {
        Share::single(T::INPUT, 1)
    }

    fn check(&self, _: &Format) -> Result<()> {
        expect_in_range::<T>(
            Self::NAME,
            self.0.mean.abs() + self.0.sd * (2.0 * T::LARGEST_EXPONENTIAL).sqrt(),
        )
    }

    fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [T]) {
        samples[0] = self.0.scale(T::normal_quantile(inputs));
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(Self::NAME, &[self.0.mean, self.0.sd])
    }
}
