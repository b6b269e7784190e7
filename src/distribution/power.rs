//! The power-function distribution, by inversion: a power of a uniform.

use super::definition::{Definition, declare};
use super::formula::{Basis, Doubles, Floats, Formula, List};
use super::law::Law;
use crate::error::Result;

declare! {
    /// The power-function distribution on [0, 1]: u^(1/shape), whose density rises as x^(shape − 1).
    ///
    /// ```
    /// use leapstream::{Generator, Power, Stream};
    ///
    /// let samples: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(Power::new(2.0)?, 100_000)?;
    /// assert!(samples.iter().filter(|&&x| x < 0.5).count().abs_diff(25_000) < 800);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Power {
        shape: f64 = Within(1e-30, 1e30);
    }
    /// A shape from 10^-30 to 10^30.
    fn new;
    fn each;
    drawn by formula Power;
}

impl Formula<1, 3> for Power {
    const BASIS: Basis = Basis::Tails;

    #[inline(always)]
    fn sample<F: Floats>([factor]: [F; 1], [u, rest, _]: [F; 3]) -> F {
        (u.neg_ln_given(rest) * factor).exp()
    }
}

impl Definition for Power {
    const NAME: &'static str = "power";
    const SUMMARY: &'static str = "from 0 to 1, with the distribution function x^shape";
    const EXAMPLES: &'static [&'static str] = &["power:shape=2.5"];

    fn prepare<F: Doubles>([shape]: [F; 1], _: usize) -> List<F> {
        List::from_iter([-shape.inverse()])
    }

    fn reach(&self, _: f64) -> f64 {
        1.0
    }

    fn law(&self) -> Result<Law> {
        let shape = self.shape;
        let cdf = move |x: f64| x.clamp(0.0, 1.0).powf(shape);
        Ok(Law { ends: [0.0, 1.0], roughness: Some((1.0, 1.0 / shape)), ..Law::continuous(cdf) })
    }
}
