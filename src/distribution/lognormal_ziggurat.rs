//! The log-normal distribution, by the ziggurat.

use super::definition::{Definition, declare};
use super::formula::{Basis, Floats, Formula, ziggurat};
use super::law::Law;
use super::lognormal::LogNormal;
use super::resolution::Detail;
use crate::error::Result;

declare! {
    /// e^x for each sample x of a [`NormalZiggurat`](crate::NormalZiggurat).
    ///
    /// ```
    /// use leapstream::{Generator, LogNormalZiggurat, Stream};
    ///
    /// let sizes: Vec<f64> = Stream::new(Generator::ARS5, 1)?.take(LogNormalZiggurat::new(0.0, 0.25)?, 100_000)?;
    /// assert!(sizes.iter().filter(|&&size| size < 1.0).count().abs_diff(50_000) < 800);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct LogNormalZiggurat {
        mean or mu: f64 = Finite, default 0.0;
        sigma or sd: f64 = NotNegative, default 1.0;
    }
    /// The mean and standard deviation are those of the logarithm.
    fn new;
    fn each;
    drawn by formula LogNormalZiggurat;
}

impl LogNormalZiggurat {
    /// The exponential of a standard normal.
    pub const fn standard() -> Self {
        Self { mean: 0.0, sigma: 1.0 }
    }
}

impl Formula<2> for LogNormalZiggurat {
    const BASIS: Basis = Basis::LayeredNormal;

    #[inline(always)]
    fn sample<F: Floats>(constants: [F; 2], standard: [F; 1]) -> F {
        LogNormal::sample(constants, standard)
    }
}

impl Definition for LogNormalZiggurat {
    const NAME: &'static str = "lognormal-ziggurat";
    const SUMMARY: &'static str = "lognormal by the ziggurat, with mean or mu (0) and sigma or sd (1)";
    const EXAMPLES: &'static [&'static str] = &["lognormal-ziggurat:mean=2,sigma=0.3"];

    fn reach(&self, depth: f64) -> f64 {
        let spread = self.sigma * ziggurat::NORMAL.reach(depth);
        (self.mean + spread).exp().max(self.mean.abs() + spread)
    }

    fn law(&self) -> Result<Law> {
        LogNormal { mean: self.mean, sigma: self.sigma }.law()
    }

    fn detail(&self) -> Detail {
        ziggurat::DETAIL
    }
}
