//! The Weibull distribution, by inversion: a power of an exponential.
//!
//! Weibull, "A statistical distribution function of wide applicability" (1951).

use super::definition::{Definition, declare};
use super::formula::{Basis, Doubles, Floats, Formula, List};
use super::law::{Law, log_ratio};
use crate::error::Result;

declare! {
    /// The Weibull distribution: scale · E^(1/shape), for a standard exponential E.
    ///
    /// ```
    /// use leapstream::{Generator, Stream, Weibull};
    ///
    /// let lifetimes: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(Weibull::new(2.0, 3.0)?, 100_000)?;
    /// // Whatever the shape, 1 − 1/e of the samples are below the scale.
    /// assert!(lifetimes.iter().filter(|&&x| x < 3.0).count().abs_diff(63_212) < 800);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Weibull {
        shape: f64 = Within(1e-3, 1e12);
        scale: f64 = Positive, default 1.0;
    }
    /// A shape from 10^-3 to 10^12, and a positive scale.
    fn new;
    fn each;
    drawn by formula Weibull;
}

/// The power goes on in two halves, one on each side of the scale, so that it cannot underflow or overflow where
/// the sample does not.
impl Formula<2> for Weibull {
    const BASIS: Basis = Basis::Exponential;

    #[inline(always)]
    fn sample<F: Floats>([factor, scale]: [F; 2], [exponential]: [F; 1]) -> F {
        // The exponential is 0 where its uniform has rounded to 1. The floor lies within that step.
        let floor = scale.constant(if scale.is_single() { f32::EPSILON.into() } else { f64::EPSILON } / 4.0);
        let root = (exponential.at_least(floor).neg_ln() * factor).exp();
        root * scale * root
    }
}

impl Definition for Weibull {
    const NAME: &'static str = "weibull";
    const SUMMARY: &'static str = "with a shape from 1e-3 to 1e12, and scale (1)";
    const EXAMPLES: &'static [&'static str] = &["weibull:shape=1.5,scale=2"];

    fn prepare<F: Doubles>([shape, scale]: [F; 2], _: usize) -> List<F> {
        List::from_iter([shape.constant(-0.5) / shape, scale])
    }

    fn reach(&self, depth: f64) -> f64 {
        let root = depth.powf(0.5 / self.shape);
        root.max(root * self.scale * root)
    }

    fn law(&self) -> Result<Law> {
        let Self { shape, scale } = *self;
        let cdf = move |x| -(-(shape * log_ratio(x, scale)).exp()).exp_m1();
        Ok(Law { roughness: Some((1.0, 1.0 / shape)), ..Law::positive(cdf) })
    }
}
