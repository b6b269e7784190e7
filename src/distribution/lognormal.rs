//! The log-normal distribution.

use super::definition::{Definition, declare};
use super::formula::{Basis, Floats, Formula};
use super::law::{Law, expect_spread, standard_normal};
use crate::error::Result;

declare! {
    /// e^x for each sample x of a [`Normal`](crate::Normal).
    ///
    /// ```
    /// use leapstream::{Generator, LogNormal, Stream};
    ///
    /// let sizes: Vec<f32> = Stream::new(Generator::PHILOX4X32, 1)?.take(LogNormal::new(0.0, 0.25)?, 100)?;
    /// assert!(sizes.iter().all(|&size| size > 0.0));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct LogNormal {
        mean or mu: f64 = Finite, default 0.0;
        sigma or sd: f64 = NotNegative, default 1.0;
    }
    /// The mean and standard deviation are those of the logarithm.
    fn new;
    fn each;
    drawn by formula LogNormal;
}

impl LogNormal {
    /// The exponential of a standard normal.
    pub const fn standard() -> Self {
        Self { mean: 0.0, sigma: 1.0 }
    }
}

impl Formula<2> for LogNormal {
    const BASIS: Basis = Basis::Normal;

    #[inline(always)]
    fn sample<F: Floats>([mean, sigma]: [F; 2], [z]: [F; 1]) -> F {
        z.mul_add(sigma, mean).exp()
    }
}

impl Definition for LogNormal {
    const NAME: &'static str = "lognormal";
    const SUMMARY: &'static str = "e to the power of a normal with mean or mu (0) and sigma or sd (1)";
    const EXAMPLES: &'static [&'static str] = &["lognormal", "lognormal:mean=-60,sigma=9"];

    fn reach(&self, depth: f64) -> f64 {
        let spread = self.sigma * (2.0 * depth).sqrt();
        (self.mean + spread).exp().max(self.mean.abs() + spread)
    }

    fn law(&self) -> Result<Law> {
        let Self { mean, sigma } = *self;
        expect_spread(sigma)?;
        let cdf = move |x: f64| standard_normal((x.max(0.0).ln() - mean) / sigma);
        Ok(Law { roughness: Some((mean.abs().max(1.0), sigma)), ..Law::positive(cdf) })
    }
}
