//! The Rayleigh distribution, by inversion: the root of an exponential.

use super::definition::{Definition, declare};
use super::formula::{Basis, Floats, Formula};
use super::law::Law;
use crate::error::Result;

declare! {
    /// The Rayleigh distribution: the length of two independent normals whose standard deviation is the scale.
    ///
    /// ```
    /// use leapstream::{Generator, Rayleigh, Stream};
    ///
    /// let samples: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(Rayleigh::new(2.0)?, 100_000)?;
    /// assert!(samples.iter().filter(|&&x| x < 2.0).count().abs_diff(39_347) < 800);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Rayleigh {
        scale: f64 = Scale, default 1.0;
    }
    /// A positive scale, which is the likeliest value.
    fn new;
    fn each;
    drawn by formula Rayleigh;
}

impl Formula<1, 3> for Rayleigh {
    const BASIS: Basis = Basis::Tails;

    #[inline(always)]
    fn sample<F: Floats>([scale]: [F; 1], [u, rest, _]: [F; 3]) -> F {
        (rest.neg_ln_given(u) * 2.0).sqrt() * scale
    }
}

impl Definition for Rayleigh {
    const NAME: &'static str = "rayleigh";
    const SUMMARY: &'static str = "the length of two normals whose sd is scale (1)";
    const EXAMPLES: &'static [&'static str] = &["rayleigh:scale=3"];

    fn reach(&self, depth: f64) -> f64 {
        self.scale * (2.0 * depth).sqrt()
    }

    fn law(&self) -> Result<Law> {
        let scale = self.scale;
        Ok(Law::positive(move |x| -(-(x.max(0.0) / scale).powi(2) / 2.0).exp_m1()))
    }
}
