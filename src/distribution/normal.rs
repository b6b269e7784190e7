//! The normal distribution, by the Box-Muller transform.

use super::Standard;
use super::definition::{Definition, declare};
use super::formula::{Basis, Floats, Formula};
use super::law::Law;
use super::sample::Real;
use crate::error::Result;

declare! {
    /// The normal distribution, by Box and Muller's transform (1958).
    ///
    /// Samples 2k and 2k + 1 are r cos θ and r sin θ, with r = √(−2 ln u) and θ = 2πv, within 4 ulp
    /// of r. An `f32` pair takes two words, and its tails reach 6.76σ. An `f64` pair takes two
    /// uniforms, and from 53-bit uniforms its tails reach 8.57σ.
    ///
    /// ```
    /// use leapstream::{Generator, Normal, Stream};
    ///
    /// let mut heights = vec![0.0f32; 100_000];
    /// Stream::new(Generator::PHILOX4X32, 1)?.fill(Normal::new(170.0, 8.0)?, &mut heights)?;
    /// let mean = heights.iter().map(|&x| f64::from(x)).sum::<f64>() / 1e5;
    /// assert!((mean - 170.0).abs() < 0.1);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Normal {
        mean: f64 = Finite, default 0.0;
        sd: f64 = NotNegative, default 1.0;
    }
    /// A finite mean and standard deviation. With `sd` 0 every sample is the mean.
    fn new;
    fn each;
    drawn by formula Normal;
}

impl Normal {
    /// Mean 0 and standard deviation 1.
    pub const fn standard() -> Self {
        Self { mean: 0.0, sd: 1.0 }
    }
}

impl Formula<2> for Normal {
    const BASIS: Basis = Basis::Normal;

    #[inline(always)]
    fn sample<F: Floats>([mean, sd]: [F; 2], [z]: [F; 1]) -> F {
        z.mul_add(sd, mean)
    }
}

impl Definition for Normal {
    const NAME: &'static str = "normal";
    const SUMMARY: &'static str = "Box-Muller pairs, with mean (0) and sd (1)";
    const EXAMPLES: &'static [&'static str] = &["normal", "normal:mean=2,sd=0.3"];
    const STANDARD: Option<Standard> = Some(Standard::Normal);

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

    #[inline]
    fn rescale<T: Real>(&self, z: T) -> T {
        let (mean, sd) = (T::from_f64(self.mean), T::from_f64(self.sd));
        // The caller's code may have no fused instruction. Adding 0 changes no product that is a normal number.
        if self.mean == 0.0 && self.sd > 1e-15 { z * sd } else { z.fused(sd, mean) }
    }
}
