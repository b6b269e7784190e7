//! The chi-square distribution, which is a gamma.

use super::definition::{Definition, declare};
use super::fingerprint;
use super::formula::{Doubles, List};
use super::gamma::{self, Gamma};
use super::law::Law;
use crate::error::Result;

declare! {
    /// The chi-square distribution. Its samples are those of a [`Gamma`] with shape df / 2 and scale 2.
    ///
    /// ```
    /// use leapstream::{ChiSquare, Generator, Stream};
    ///
    /// let samples: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(ChiSquare::new(3.0)?, 100_000)?;
    /// assert!((samples.iter().sum::<f64>() / 1e5 - 3.0).abs() < 0.05);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct ChiSquare {
        df: f64 = Within(2e-100, 2e12);
    }
    /// From 2·10^-100 to 2·10^12 degrees of freedom, which need not be whole.
    fn new;
    fn each;
    drawn by attempt gamma::Small, gamma::Large;
}

impl ChiSquare {
    fn gamma(&self) -> Gamma {
        Gamma { shape: self.df / 2.0, scale: 2.0 }
    }
}

impl Definition for ChiSquare {
    const NAME: &'static str = "chi-square";
    const SUMMARY: &'static str = "with df degrees of freedom, from 2e-100 to 2e12";
    const EXAMPLES: &'static [&'static str] = &["chi-square:df=3"];
    const FIRST_SERVES_ALL: bool = true;

    fn regime<F: Doubles>([df]: [F; 1]) -> F {
        Gamma::regime([df * 0.5, df.constant(2.0)])
    }

    fn prepare<F: Doubles>([df]: [F; 1], regime: usize) -> List<F> {
        Gamma::prepare([df * 0.5, df.constant(2.0)], regime)
    }

    fn reach(&self, depth: f64) -> f64 {
        self.gamma().reach(depth)
    }

    fn law(&self) -> Result<Law> {
        self.gamma().law()
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(Self::NAME, &[self.df / 2.0])
    }
}
