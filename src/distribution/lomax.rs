//! The Lomax distribution, by inversion: a Pareto distribution, moved to start at 0.
//!
//! Lomax, "Business failures: another example of the analysis of failure data" (1954).

use super::definition::{Definition, declare};
use super::formula::{Basis, Doubles, Floats, Formula, List};
use super::law::Law;
use crate::error::Result;

declare! {
    /// The Lomax distribution: a [`Pareto`](crate::Pareto) sample less its scale, without the loss of digits near 0.
    ///
    /// ```
    /// use leapstream::{Generator, Lomax, Stream};
    ///
    /// let samples: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(Lomax::new(2.0, 3.0)?, 100_000)?;
    /// assert!(samples.iter().filter(|&&x| x < 3.0).count().abs_diff(75_000) < 800);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Lomax {
        shape: f64 = Within(1e-30, 1e30);
        scale: f64 = Scale, default 1.0;
    }
    /// The shape and scale of that Pareto distribution.
    fn new;
    fn each;
    drawn by formula Lomax;
}

impl Formula<2, 3> for Lomax {
    const BASIS: Basis = Basis::Tails;

    #[inline(always)]
    fn sample<F: Floats>([inverse_shape, scale]: [F; 2], [u, rest, _]: [F; 3]) -> F {
        (rest.neg_ln_given(u) * inverse_shape).exp_m1() * scale
    }
}

impl Definition for Lomax {
    const NAME: &'static str = "lomax";
    const SUMMARY: &'static str = "pareto less its scale (1), which is NumPy's pareto";
    const EXAMPLES: &'static [&'static str] = &["lomax:shape=2.5,scale=3"];

    fn prepare<F: Doubles>([shape, scale]: [F; 2], _: usize) -> List<F> {
        List::from_iter([shape.inverse(), scale])
    }

    fn reach(&self, depth: f64) -> f64 {
        (depth / self.shape).exp() * self.scale.max(1.0)
    }

    fn law(&self) -> Result<Law> {
        let Self { shape, scale } = *self;
        Ok(Law::positive(move |x| -(-shape * (x.max(0.0) / scale).ln_1p()).exp_m1()))
    }
}
