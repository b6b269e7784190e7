//! The logistic distribution, by inversion: the logarithm of the odds.

use super::definition::{Definition, declare};
use super::formula::{Basis, Floats, Formula};
use super::law::Law;
use crate::error::Result;

declare! {
    /// The logistic distribution: location + scale · ln(u / (1 − u)).
    ///
    /// ```
    /// use leapstream::{Generator, Logistic, Stream};
    ///
    /// let samples: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(Logistic::new(5.0, 2.0)?, 100_000)?;
    /// assert!(samples.iter().filter(|&&x| x < 3.0).count().abs_diff(26_894) < 800);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Logistic {
        location: f64 = Finite, default 0.0;
        scale: f64 = Scale, default 1.0;
    }
    /// A finite location, and a positive scale.
    fn new;
    fn each;
    drawn by formula Logistic;
}

/// The two logarithms are of 2(1 − u) and 2u. They have opposite signs, so their difference does not cancel.
impl Formula<2, 3> for Logistic {
    const BASIS: Basis = Basis::Tails;

    #[inline(always)]
    fn sample<F: Floats>([location, scale]: [F; 2], [u, rest, centred]: [F; 3]) -> F {
        ((rest * 2.0).neg_ln_given(centred) - (u * 2.0).neg_ln_given(-centred)).mul_add(scale, location)
    }
}

impl Definition for Logistic {
    const NAME: &'static str = "logistic";
    const SUMMARY: &'static str = "the logarithm of the odds, with location (0) and scale (1)";
    const EXAMPLES: &'static [&'static str] = &["logistic:location=-1,scale=3"];

    fn reach(&self, depth: f64) -> f64 {
        self.location.abs() + self.scale * (depth + 1.0)
    }

    fn law(&self) -> Result<Law> {
        Ok(Law::located(self.location, self.scale, |z| 1.0 / (1.0 + (-z).exp())))
    }
}
