//! The normal distribution, by the polar method.

use super::floats::Floats;
use super::inputs::{Inputs, Share};
use super::normal::Normal;
use super::rejection::{Rejection, expect_pseudo_random};
use super::sample::Real;
use super::{Named, Transform, expect_in_range, fingerprint};
use crate::error::Result;
use crate::generator::format::Format;
use crate::syntax::Parameters;

/// Normal pairs by Marsaglia and Bray's polar method (1964): a point of the unit disc, stretched.
/// It is computed in `f64` for both types. [`Normal`] is faster.
///
/// ```
/// use leapstream::{Generator, NormalPolar, Stream};
///
/// let normals: Vec<f64> = Stream::new(Generator::MT19937, 1)?.take(NormalPolar::standard(), 100)?;
/// assert!(normals.iter().all(|z| z.abs() < 5.0));
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NormalPolar(pub(crate) Normal);

impl NormalPolar {
    /// Mean 0 and standard deviation 1.
    pub const fn standard() -> Self {
        Self(Normal::standard())
    }

    /// A finite mean and standard deviation.
    pub fn new(mean: f64, sd: f64) -> Result<Self> {
        Normal::named(Self::NAME, [("mean", mean), ("sd", sd)]).map(Self)
    }
}

impl Named for NormalPolar {
    const NAME: &'static str = "normal-polar";
    const KEYS: &'static [&'static str] = &["mean", "sd"];
    const SUMMARY: &'static str = "normal pairs by Marsaglia's polar method";
    const EXAMPLES: &'static [&'static str] = &["normal-polar:mean=2,sd=0.3"];

    fn from_parameters(parameters: &Parameters) -> Result<Self> {
        Self::new(parameters.real_or("mean", 0.0)?, parameters.real_or("sd", 1.0)?)
    }
}

/// The closest point to the centre has a squared length of 2^-106.
const LARGEST_NORMAL: f64 = 12.2;

impl Rejection<2, 2> for NormalPolar {
    #[inline(always)]
    fn attempt<F: Floats>(&self, [u, v]: [F; 2], []: [F; 0]) -> [F; 2] {
        let (x, y) = (u * 2.0 - 1.0, v * 2.0 - 1.0);
        let square = x * x + y * y;
        let stretch = (square * (-square + 1.0)).accept((square.neg_ln() * 2.0 / square).sqrt());
        [x * stretch * self.0.sd + self.0.mean, y * stretch * self.0.sd + self.0.mean]
    }
}

impl<T: Real> Transform<T> for NormalPolar {
    fn share(&self) -> Share {
        Self::SHARE
    }

    fn check(&self, format: &Format) -> Result<()> {
        expect_pseudo_random(format, Self::NAME, "rejection")?;
        expect_in_range::<T>(Self::NAME, self.0.mean.abs() + self.0.sd * LARGEST_NORMAL)
    }

    fn retries(&self) -> bool {
        true
    }

    fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [T]) {
        samples.copy_from_slice(&self.first_accepted(inputs).map(T::from_f64));
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(Self::NAME, &[self.0.mean, self.0.sd])
    }
}
