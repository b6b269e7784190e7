//! The Laplace distribution, by inversion: an exponential on each side of the location.

use super::definition::{Definition, declare};
use super::formula::{Basis, Floats, Formula};
use super::law::Law;
use crate::error::Result;

declare! {
    /// The Laplace or double exponential distribution, whose density falls as e^(−|x − location| / scale).
    ///
    /// ```
    /// use leapstream::{Generator, Laplace, Stream};
    ///
    /// let samples: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(Laplace::new(5.0, 2.0)?, 100_000)?;
    /// // Half of 1/e of the samples lie more than one scale below the location.
    /// assert!(samples.iter().filter(|&&x| x < 3.0).count().abs_diff(18_394) < 800);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Laplace {
        location: f64 = Finite, default 0.0;
        scale: f64 = Scale, default 1.0;
    }
    /// A finite location, and a positive scale.
    fn new;
    fn each;
    drawn by formula Laplace;
}

impl Formula<2, 3> for Laplace {
    const BASIS: Basis = Basis::Tails;

    #[inline(always)]
    fn sample<F: Floats>([location, scale]: [F; 2], [u, rest, centred]: [F; 3]) -> F {
        let distance = (u.at_most(rest) * 2.0).neg_ln_given(centred.abs());
        centred.if_below(u.constant(0.0), -distance, distance).mul_add(scale, location)
    }
}

impl Definition for Laplace {
    const NAME: &'static str = "laplace";
    const SUMMARY: &'static str = "two exponential tails, with location (0) and scale (1)";
    const EXAMPLES: &'static [&'static str] = &["laplace:location=-1,scale=3"];

    fn reach(&self, depth: f64) -> f64 {
        self.location.abs() + self.scale * depth
    }

    fn law(&self) -> Result<Law> {
        Ok(Law::located(self.location, self.scale, |z| {
            if z < 0.0 { z.exp() / 2.0 } else { 1.0 - (-z).exp() / 2.0 }
        }))
    }
}
