//! The Gumbel distribution, by inversion.
//!
//! Gumbel, "Les valeurs extrêmes des distributions statistiques" (1935).

use super::definition::{Definition, declare};
use super::formula::{Basis, Floats, Formula};
use super::law::Law;
use crate::error::Result;

declare! {
    /// The Gumbel distribution of a maximum: location − scale · ln(−ln u).
    ///
    /// ```
    /// use leapstream::{Generator, Gumbel, Stream};
    ///
    /// let samples: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(Gumbel::new(5.0, 2.0)?, 100_000)?;
    /// // 1/e of the samples are below the location.
    /// assert!(samples.iter().filter(|&&x| x < 5.0).count().abs_diff(36_788) < 800);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Gumbel {
        location: f64 = Finite, default 0.0;
        scale: f64 = Scale, default 1.0;
    }
    /// A finite location, and a positive scale.
    fn new;
    fn each;
    drawn by formula Gumbel;
}

impl Formula<2, 3> for Gumbel {
    const BASIS: Basis = Basis::Tails;

    #[inline(always)]
    fn sample<F: Floats>([location, scale]: [F; 2], [u, rest, _]: [F; 3]) -> F {
        u.neg_ln_given(rest).neg_ln().mul_add(scale, location)
    }
}

impl Definition for Gumbel {
    const NAME: &'static str = "gumbel";
    const SUMMARY: &'static str = "the law of a maximum, with location (0) and scale (1)";
    const EXAMPLES: &'static [&'static str] = &["gumbel:location=-1,scale=3"];

    fn reach(&self, depth: f64) -> f64 {
        self.location.abs() + self.scale * depth
    }

    fn law(&self) -> Result<Law> {
        Ok(Law::located(self.location, self.scale, |z| (-(-z).exp()).exp()))
    }
}
