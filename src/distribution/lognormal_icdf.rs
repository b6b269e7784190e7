//! The log-normal distribution, by inversion.

use super::definition::{Definition, declare};
use super::formula::{Basis, Floats, Formula};
use super::law::Law;
use super::lognormal::LogNormal;
use crate::error::Result;

declare! {
    /// e^x for each sample x of a [`NormalIcdf`](crate::NormalIcdf). Unlike [`LogNormal`], it suits quasi-random points.
    ///
    /// ```
    /// use leapstream::{Generator, LogNormalIcdf, Stream};
    ///
    /// let samples: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(LogNormalIcdf::new(0.0, 0.25)?, 100_000)?;
    /// assert!(samples.iter().filter(|&&x| x < 1.0).count().abs_diff(50_000) < 800);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct LogNormalIcdf {
        mean or mu: f64 = Finite, default 0.0;
        sigma or sd: f64 = NotNegative, default 1.0;
    }
    /// The mean and standard deviation are those of the logarithm.
    fn new;
    fn each;
    drawn by formula LogNormalIcdf;
}

impl LogNormalIcdf {
    fn by_pairs(&self) -> LogNormal {
        LogNormal { mean: self.mean, sigma: self.sigma }
    }
}

impl Formula<2> for LogNormalIcdf {
    const BASIS: Basis = Basis::Quantile;

    #[inline(always)]
    fn sample<F: Floats>(constants: [F; 2], normal: [F; 1]) -> F {
        LogNormal::sample(constants, normal)
    }
}

impl Definition for LogNormalIcdf {
    const NAME: &'static str = "lognormal-icdf";
    const SUMMARY: &'static str = "lognormal by inversion, with mean or mu (0) and sigma or sd (1)";
    const EXAMPLES: &'static [&'static str] = &["lognormal-icdf:mean=2,sigma=0.3"];

    fn reach(&self, depth: f64) -> f64 {
        self.by_pairs().reach(depth)
    }

    fn law(&self) -> Result<Law> {
        self.by_pairs().law()
    }
}
