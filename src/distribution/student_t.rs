//! Student's t distribution, by a form of Box and Muller's transform.
//!
//! A two-dimensional t has a uniform angle, and a radius with r² = df · (e^(2E/df) − 1) for a standard
//! exponential E. The sample is its first coordinate, so nothing is rejected. The second is dropped,
//! since it depends on the first.
//!
//! Bailey, "Polar generation of random variates with the t-distribution" (1994).

use statrs::function::beta::{beta_reg, ln_beta};

use super::beta::{LARGEST_BETA_SHAPE, beta_cdf};
use super::definition::{Definition, declare};
use super::formula::{Attempt, Doubles, List};
use super::law::{Law, normal_density, standard_normal};
use crate::error::Result;

declare! {
    /// Student's t distribution, by Bailey's method (1994), computed in `f64`.
    ///
    /// ```
    /// use leapstream::{Generator, Stream, StudentT};
    ///
    /// // With one degree of freedom, half the samples lie within ±1.
    /// let samples: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(StudentT::new(1.0)?, 100_000)?;
    /// assert!(samples.iter().filter(|x| x.abs() < 1.0).count().abs_diff(50_000) < 800);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct StudentT {
        df: f64 = Within(0.06, 1e100);
    }
    /// From 0.06 to 10^100 degrees of freedom. With fewer, samples would overflow `f64`; `f32` needs 0.42.
    fn new;
    fn each;
    drawn by attempt StudentT;
}

impl Attempt<2, 2> for StudentT {
    const REJECTS: bool = false;
    const MIXING: Option<&str> = Some("Box-Muller");

    #[inline(always)]
    fn attempt<F: Doubles>([df, inverse]: [F; 2], [u, v]: [F; 2]) -> [F; 1] {
        let excess = ((-u + 1.0).neg_ln() * inverse).exp_m1();
        // The factors of e^(2E/df) − 1 have a root each, since their product can overflow.
        [((excess * df).sqrt() * (excess + 2.0).sqrt()).times_cos(v)]
    }
}

impl Definition for StudentT {
    const NAME: &'static str = "student-t";
    const SUMMARY: &'static str = "with df degrees of freedom, from 0.06 to 1e100";
    const EXAMPLES: &'static [&'static str] = &["student-t:df=4"];

    fn prepare<F: Doubles>([df]: [F; 1], _: usize) -> List<F> {
        List::from_iter([df, df.inverse()])
    }

    fn reach(&self, depth: f64) -> f64 {
        let power = depth / self.df;
        (self.df * power.exp_m1()).sqrt() * (power.exp() + 1.0).sqrt()
    }

    fn law(&self) -> Result<Law> {
        let df = self.df;
        Ok(Law::continuous(move |x| student_cdf(df, x)))
    }
}

fn student_cdf(df: f64, x: f64) -> f64 {
    let root = x.abs() / df.sqrt();
    let tail = if df > 2.0 * LARGEST_BETA_SHAPE {
        // Fisher's series in 1 / df, to its first term.
        let size = x.abs().min(40.0);
        standard_normal(-size) + normal_density(size) * (size.powi(3) + size) / (4.0 * df)
    } else if root > 1e8 {
        // The square of x could overflow.
        (-df * root.ln() - ln_beta(df / 2.0, 0.5)).exp() / df
    } else if root > 0.01 {
        beta_reg(df / 2.0, 0.5, 1.0 / (1.0 + root * root)) / 2.0
    } else {
        0.5 - beta_cdf(0.5, df / 2.0, root * root / (1.0 + root * root)) / 2.0
    };
    if x < 0.0 { tail } else { 1.0 - tail }
}
