//! The normal distribution, by the Box-Muller transform.

use super::inputs::{Inputs, Share};
use super::rejection::expect_pseudo_random;
use super::sample::Real;
use super::{Named, Standard, Transform, expect_finite, expect_in_range, fingerprint};
use crate::error::{Result, ensure};
use crate::generator::format::Format;
use crate::syntax::Parameters;

/// The normal distribution, by Box and Muller's transform (1958).
///
/// Samples 2k and 2k + 1 are r cos θ and r sin θ, with r = √(−2 ln u) and θ = 2πv, within 4 ulp
/// of r. An `f32` pair takes two words, and its tails reach 6.76σ. An `f64` pair takes two
/// uniforms, and from 53-bit uniforms its tails reach 8.57σ.
///
/// ```
/// use leapstream::{Generator, Normal, Stream};
///
/// let mut heights = vec![0.0f32; 100_000];
/// Stream::new(Generator::PHILOX4X32, 1)?.fill(Normal::new(170.0, 8.0)?, &mut heights)?;
/// let mean = heights.iter().map(|&x| f64::from(x)).sum::<f64>() / 1e5;
/// assert!((mean - 170.0).abs() < 0.1);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Normal {
    pub(crate) mean: f64,
    pub(crate) sd: f64,
}

impl Normal {
    /// Mean 0 and standard deviation 1.
    pub const fn standard() -> Self {
        Self { mean: 0.0, sd: 1.0 }
    }

    /// A finite mean and standard deviation. With `sd` 0 every sample is the mean.
    #[inline]
    pub fn new(mean: f64, sd: f64) -> Result<Self> {
        Self::named(Self::NAME, [("mean", mean), ("sd", sd)])
    }

    /// For the distributions that are built on this one, and have their own names for things.
    #[inline]
    pub(super) fn named(owner: &str, [(mean_name, mean), (sd_name, sd)]: [(&str, f64); 2]) -> Result<Self> {
        expect_finite(owner, mean_name, mean)?;
        expect_finite(owner, sd_name, sd)?;
        ensure!(sd >= 0.0, InvalidParameter, "{owner}: {sd_name} must not be negative, but is {sd:?}");
        Ok(Self { mean, sd })
    }

    /// mean + sd · z, rounded once.
    pub(crate) fn scale<T: Real>(&self, z: T) -> T {
        z.fused(T::from_f64(self.sd), T::from_f64(self.mean))
    }
}

impl Named for Normal {
    const NAME: &'static str = "normal";
    const KEYS: &'static [&'static str] = &["mean", "sd"];
    const SUMMARY: &'static str = "Box-Muller pairs, with mean (0) and sd (1)";
    const EXAMPLES: &'static [&'static str] = &["normal", "normal:mean=2,sd=0.3"];

    fn from_parameters(parameters: &Parameters) -> Result<Self> {
        Self::new(parameters.real_or("mean", 0.0)?, parameters.real_or("sd", 1.0)?)
    }
}

impl<T: Real> Transform<T> for Normal {
    fn share(&self) -> Share {
        Share { input: T::INPUT, count: 2, samples: 2 }
    }

    #[inline]
    fn check(&self, format: &Format) -> Result<()> {
        expect_pseudo_random(format, Self::NAME, "Box-Muller")?;
        expect_in_range::<T>(Self::NAME, self.mean.abs() + self.sd * (2.0 * T::LARGEST_EXPONENTIAL).sqrt())
    }

    fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [T]) {
        let half_square = T::exponential(inputs);
        let radius = (half_square + half_square).sqrt();
        let (cos, sin) = T::direction(inputs);
        // Adding zero turns −0.0 into 0.0, as scaling by mean 0 and sd 1 would.
        samples[0] = self.scale(radius * cos + T::zero());
        samples[1] = self.scale(radius * sin + T::zero());
    }

    #[inline]
    fn standard(&self) -> Option<Standard> {
        Some(Standard::Normal)
    }

    #[inline]
    fn rescale(&self, z: T) -> T {
        // The caller's code may have no fused instruction. Adding 0 changes no product that is a normal number.
        if self.mean == 0.0 && self.sd > 1e-15 { z * T::from_f64(self.sd) } else { self.scale(z) }
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(Self::NAME, &[self.mean, self.sd])
    }
}
