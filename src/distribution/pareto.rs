//! The Pareto distribution, by inversion: the exponential of an exponential.

use super::definition::{Definition, declare};
use super::formula::{Basis, Doubles, Floats, Formula, List};
use super::law::{Law, log_ratio};
use crate::error::Result;

declare! {
    /// The Pareto distribution: scale · (1 − u)^(−1/shape), which is at least the scale.
    ///
    /// NumPy's `pareto` is this less the scale, which is [`Lomax`](crate::Lomax).
    ///
    /// ```
    /// use leapstream::{Generator, Pareto, Stream};
    ///
    /// let samples: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(Pareto::new(2.0, 3.0)?, 100_000)?;
    /// assert!(samples.iter().filter(|&&x| x < 6.0).count().abs_diff(75_000) < 800);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Pareto {
        shape: f64 = Within(1e-30, 1e30);
        scale: f64 = Scale, default 1.0;
    }
    /// A shape from 10^-30 to 10^30, and a positive scale. Below a shape of 0.052 samples overflow `f64`, and below 0.26 `f32`.
    fn new;
    fn each;
    drawn by formula Pareto;
}

impl Formula<2, 3> for Pareto {
    const BASIS: Basis = Basis::Tails;

    #[inline(always)]
    fn sample<F: Floats>([inverse_shape, scale]: [F; 2], [u, rest, _]: [F; 3]) -> F {
        (rest.neg_ln_given(u) * inverse_shape).exp() * scale
    }
}

impl Definition for Pareto {
    const NAME: &'static str = "pareto";
    const SUMMARY: &'static str = "a power-law tail with a shape, from scale (1) up";
    const EXAMPLES: &'static [&'static str] = &["pareto:shape=2.5,scale=3"];

    fn prepare<F: Doubles>([shape, scale]: [F; 2], _: usize) -> List<F> {
        List::from_iter([shape.inverse(), scale])
    }

    fn reach(&self, depth: f64) -> f64 {
        (depth / self.shape).exp() * self.scale.max(1.0)
    }

    fn law(&self) -> Result<Law> {
        let Self { shape, scale } = *self;
        let cdf = move |x| -(-shape * log_ratio(x, scale).max(0.0)).exp_m1();
        Ok(Law { ends: [scale, f64::INFINITY], roughness: Some((1.0, 1.0 / shape)), ..Law::continuous(cdf) })
    }
}
