//! The normal distribution, by the ziggurat.

use super::definition::{Definition, declare};
use super::formula::{Basis, Floats, Formula, ziggurat};
use super::law::Law;
use super::normal::Normal;
use super::resolution::Detail;
use crate::error::Result;

declare! {
    /// The normal distribution, by Marsaglia and Tsang's ziggurat (2000). With AVX2, its `f64` samples come about twice as
    /// fast as those of [`Normal`]. They are not the same samples.
    ///
    /// ```
    /// use leapstream::{Generator, NormalZiggurat, Stream};
    ///
    /// let kicks: Vec<f64> = Stream::new(Generator::ARS5, 1)?.take(NormalZiggurat::new(0.0, 2.0)?, 100_000)?;
    /// assert!((kicks.iter().map(|kick| kick * kick).sum::<f64>() / 1e5 - 4.0).abs() < 0.1);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct NormalZiggurat {
        mean: f64 = Finite, default 0.0;
        sd: f64 = NotNegative, default 1.0;
    }
    /// A finite mean and standard deviation. With `sd` 0 every sample is the mean.
    fn new;
    fn each;
    drawn by formula NormalZiggurat;
}

impl NormalZiggurat {
    /// Mean 0 and standard deviation 1.
    pub const fn standard() -> Self {
        Self { mean: 0.0, sd: 1.0 }
    }
}

impl Formula<2> for NormalZiggurat {
    const BASIS: Basis = Basis::LayeredNormal;

    #[inline(always)]
    fn sample<F: Floats>(constants: [F; 2], standard: [F; 1]) -> F {
        Normal::sample(constants, standard)
    }
}

impl Definition for NormalZiggurat {
    const NAME: &'static str = "normal-ziggurat";
    const SUMMARY: &'static str = "normal by the ziggurat, with mean (0) and sd (1)";
    const EXAMPLES: &'static [&'static str] = &["normal-ziggurat", "normal-ziggurat:mean=2,sd=0.3"];

    #[inline]
    fn reach(&self, depth: f64) -> f64 {
        self.mean.abs() + self.sd * ziggurat::NORMAL.reach(depth)
    }

    fn law(&self) -> Result<Law> {
        Law::normal(self.mean, self.sd)
    }

    #[inline]
    fn is_plain(&self) -> bool {
        *self == Self::standard()
    }

    fn detail(&self) -> Detail {
        ziggurat::DETAIL
    }
}
