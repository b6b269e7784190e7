//! The normal distribution, by inversion.

use super::definition::{Definition, declare};
use super::formula::{Basis, Floats, Formula};
use super::law::Law;
use crate::error::Result;

declare! {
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
    pub struct NormalIcdf {
        mean: f64 = Finite, default 0.0;
        sd: f64 = NotNegative, default 1.0;
    }
    /// A finite mean and standard deviation.
    fn new;
    fn each;
    drawn by formula NormalIcdf;
}

impl NormalIcdf {
    /// Mean 0 and standard deviation 1.
    pub const fn standard() -> Self {
        Self { mean: 0.0, sd: 1.0 }
    }
}

impl Formula<2> for NormalIcdf {
    const BASIS: Basis = Basis::Quantile;

    #[inline(always)]
    fn sample<F: Floats>([mean, sd]: [F; 2], [z]: [F; 1]) -> F {
        z.mul_add(sd, mean)
    }
}

impl Definition for NormalIcdf {
    const NAME: &'static str = "normal-icdf";
    const SUMMARY: &'static str = "normals by the inverse distribution function; suits sobol and halton";
    const EXAMPLES: &'static [&'static str] = &["normal-icdf", "normal-icdf:mean=2,sd=0.3"];

    #[inline]
    fn reach(&self, depth: f64) -> f64 {
        self.mean.abs() + self.sd * (2.0 * depth).sqrt()
    }

    fn law(&self) -> Result<Law> {
        Law::normal(self.mean, self.sd)
    }

    #[inline]
    fn is_plain(&self) -> bool {
        *self == Self::standard()
    }
}
