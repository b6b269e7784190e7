//! The Zipf distribution, by rejection from the whole part of a Pareto variable.
//!
//! With s = exponent − 1, that whole part is k with the chance k^−s − (k + 1)^−s. The wanted chance k^−exponent is
//! largest beside it at k = 1, and the test compares the two ratios. The Pareto variable is cut off at 2^63, where the
//! usual method rejects it, which would nearly never end for an exponent close to 1.
//!
//! Devroye, "Non-uniform random variate generation" (1986), chapter 10.

use std::f64::consts::LN_2;

use super::counting::LARGEST_COUNT;
use super::definition::{Definition, declare};
use super::formula::{Attempt, Doubles, List};
use super::law::Law;
use crate::error::Result;

declare! {
    /// The Zipf or zeta distribution: a count k from 1, with a chance in proportion to k^−exponent, **given that it is
    /// below 2^63**, as in NumPy. That leaves out 1% of the whole law at an exponent of 1.1, and 2·10^-6 at 1.3.
    ///
    /// ```
    /// use leapstream::{Generator, Stream, Zipf};
    ///
    /// let ranks: Vec<u64> = Stream::new(Generator::PHILOX4X32, 1)?.take(Zipf::new(2.0)?, 100_000)?;
    /// assert!(ranks.iter().filter(|&&rank| rank == 1).count().abs_diff(60_793) < 800);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Zipf {
        exponent: f64 = Within(1.0 + f64::EPSILON, 1000.0);
    }
    /// An exponent above 1, and up to 1,000. Samples fit 32 bits from an exponent of 2.72.
    fn new;
    fn each;
    drawn by attempt Zipf;
}

impl Attempt<4, 2> for Zipf {
    #[inline(always)]
    fn attempt<F: Doubles>([s, inverse, mass, at_one]: [F; 4], [u, v]: [F; 2]) -> [F; 1] {
        let below = u * mass;
        let pareto = ((-below + 1.0).neg_ln_given(below) * inverse).exp();
        let count = pareto.floor().at_most(u.constant(LARGEST_COUNT));
        let step = count.inverse();
        // This is (1 + 1/k)^s − 1.
        let excess = (-(step + 1.0).neg_ln_given(-step) * s).exp_m1();
        [(at_one * (excess + 1.0) - v * count * excess).accept(count)]
    }
}

impl Definition for Zipf {
    const NAME: &'static str = "zipf";
    const SUMMARY: &'static str = "a count k from 1 and below 2^63, with chances as k^-exponent";
    const EXAMPLES: &'static [&'static str] = &["zipf:exponent=3"];

    /// The last two are the Pareto variable's chances below 2^63 and below 2.
    fn prepare<F: Doubles>([exponent]: [F; 1], _: usize) -> List<F> {
        let s = exponent - 1.0;
        let below = |bits: f64| (s * (bits * LN_2)).rest_of_decay((s * (-bits * LN_2)).exp());
        List::from_iter([s, s.inverse(), below(63.0), below(1.0)])
    }

    fn reach(&self, depth: f64) -> f64 {
        (depth / (self.exponent - 1.0)).exp().min(LARGEST_COUNT)
    }

    fn law(&self) -> Result<Law> {
        let exponent = self.exponent;
        Ok(Law::long_tailed(move |count| count.powf(-exponent), LARGEST_COUNT))
    }
}
