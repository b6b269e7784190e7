//! The Weibull distribution, by inversion: a power of an exponential.
//!
//! Weibull, "A statistical distribution function of wide applicability" (1951).

use super::inputs::{Inputs, Share};
use super::sample::Real;
use super::{Named, Transform, expect_in_range, expect_positive, fingerprint};
use crate::error::{Result, ensure};
use crate::generator::format::Format;
use crate::syntax::Parameters;

/// The Weibull distribution: scale · E^(1/shape), for a standard exponential E.
///
/// ```
/// use leapstream::{Generator, Stream, Weibull};
///
/// let lifetimes: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(Weibull::new(2.0, 3.0)?, 100_000)?;
/// // Whatever the shape, 1 − 1/e of the samples are below the scale.
/// assert!(lifetimes.iter().filter(|&&x| x < 3.0).count().abs_diff(63_212) < 800);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weibull {
    pub(crate) shape: f64,
    pub(crate) scale: f64,
}

impl Weibull {
    /// A shape from 10^-3 to 10^12, and a positive scale.
    pub fn new(shape: f64, scale: f64) -> Result<Self> {
        let is_in_range = (1e-3..=1e12).contains(&shape);
        ensure!(is_in_range, InvalidParameter, "weibull: shape must be from 1e-3 to 1e12, not {shape:?}");
        expect_positive(Self::NAME, "scale", scale)?;
        Ok(Self { shape, scale })
    }

    /// What the transform needs: a floor for E, the factor that takes −ln E to half the logarithm of the
    /// power, and the scale.
    ///
    /// E is 0 where its uniform has rounded to 1. The floor lies within that step.
    pub(crate) fn constants<T: Real>(&self) -> [T; 3] {
        [T::epsilon() / T::from_f64(4.0), T::from_f64(-0.5 / self.shape), T::from_f64(self.scale)]
    }
}

impl Named for Weibull {
    const NAME: &'static str = "weibull";
    const KEYS: &'static [&'static str] = &["shape", "scale"];
    const SUMMARY: &'static str = "with a shape from 1e-3 to 1e12, and scale (1)";
    const EXAMPLES: &'static [&'static str] = &["weibull:shape=1.5,scale=2"];

    fn from_parameters(parameters: &Parameters) -> Result<Self> {
        Self::new(parameters.real("shape")?, parameters.real_or("scale", 1.0)?)
    }
}

impl<T: Real> Transform<T> for Weibull {
    fn share(&self) -> Share {
        Share::single(T::INPUT, 1)
    }

    fn check(&self, _: &Format) -> Result<()> {
        let root = T::LARGEST_EXPONENTIAL.powf(0.5 / self.shape);
        expect_in_range::<T>(Self::NAME, root.max(root * self.scale * root))
    }

    /// The power goes on in two halves, one on each side of the scale, so that it cannot underflow or
    /// overflow where the sample does not.
    fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [T]) {
        let [floor, factor, scale] = self.constants();
        let root = (T::exponential(inputs).max(floor).own_neg_ln() * factor).own_exp();
        samples[0] = root * scale * root;
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(Self::NAME, &[self.shape, self.scale])
    }
}
