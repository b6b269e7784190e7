//! The normal distribution, by the polar method.

use super::definition::{Definition, declare};
use super::formula::{Attempt, Doubles};
use super::law::Law;
use crate::error::Result;

declare! {
    /// Normal pairs by Marsaglia and Bray's polar method (1964): a point of the unit disc, stretched.
    /// It is computed in `f64` for both types. [`Normal`](crate::Normal) is faster.
    ///
    /// ```
    /// use leapstream::{Generator, NormalPolar, Stream};
    ///
    /// let normals: Vec<f64> = Stream::new(Generator::MT19937, 1)?.take(NormalPolar::standard(), 100)?;
    /// assert!(normals.iter().all(|z| z.abs() < 5.0));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct NormalPolar {
        mean: f64 = Finite, default 0.0;
        sd: f64 = NotNegative, default 1.0;
    }
    /// A finite mean and standard deviation.
    fn new;
    drawn by attempt NormalPolar;
}

impl NormalPolar {
    /// Mean 0 and standard deviation 1.
    pub const fn standard() -> Self {
        Self { mean: 0.0, sd: 1.0 }
    }
}

impl Attempt<2, 2, 2> for NormalPolar {
    #[inline(always)]
    fn attempt<F: Doubles>([mean, sd]: [F; 2], [u, v]: [F; 2]) -> [F; 2] {
        let (x, y) = (u * 2.0 - 1.0, v * 2.0 - 1.0);
        let square = x * x + y * y;
        let stretch = (square * (-square + 1.0)).accept((square.neg_ln() * 2.0 / square).sqrt());
        [x * stretch * sd + mean, y * stretch * sd + mean]
    }
}

impl Definition for NormalPolar {
    const NAME: &'static str = "normal-polar";
    const SUMMARY: &'static str = "normal pairs by Marsaglia's polar method";
    const EXAMPLES: &'static [&'static str] = &["normal-polar:mean=2,sd=0.3"];

    /// The closest point to the centre has a squared length of 2^-106.
    fn reach(&self, _: f64) -> f64 {
        self.mean.abs() + self.sd * 12.2
    }

    fn law(&self) -> Result<Law> {
        Law::normal(self.mean, self.sd)
    }
}
