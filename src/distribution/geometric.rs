//! The geometric distribution, by inversion: an exponential, rounded up to a whole number of trials.

use super::definition::{Definition, declare};
use super::formula::{Attempt, Doubles, List};
use super::law::Law;
use super::resolution::Detail;
use crate::error::Result;

declare! {
    /// The trials up to and including the first success, so at least 1: ⌊E / −ln(1 − p)⌋ + 1, for a standard
    /// exponential E in `f64`.
    ///
    /// ```
    /// use leapstream::{Generator, Geometric, Stream};
    ///
    /// let trials: Vec<u32> = Stream::new(Generator::PHILOX4X32, 1)?.take(Geometric::new(0.25)?, 100_000)?;
    /// assert!(trials.iter().sum::<u32>().abs_diff(400_000) < 6000 && !trials.contains(&0));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Geometric {
        p: f64 = Within(1e-14, 1.0);
    }
    /// A chance of success from 10^-14, above which `f64` holds every count, to 1.
    fn new;
    fn each;
    drawn by attempt Geometric;
}

impl Attempt<1, 1> for Geometric {
    const REJECTS: bool = false;

    #[inline(always)]
    fn attempt<F: Doubles>([scale]: [F; 1], [u]: [F; 1]) -> [F; 1] {
        [((-u + 1.0).neg_ln() * scale).floor() + 1.0]
    }
}

impl Definition for Geometric {
    const NAME: &'static str = "geometric";
    const SUMMARY: &'static str = "the trials to the first success, from 1, with p from 1e-14";
    const EXAMPLES: &'static [&'static str] = &["geometric:p=0.01"];

    /// The scale of the exponential.
    fn prepare<F: Doubles>([p]: [F; 1], _: usize) -> List<F> {
        List::from_iter([p.if_below(p.constant(1.0), p.neg_ln_of_rest().inverse(), p.constant(0.0))])
    }

    fn reach(&self, depth: f64) -> f64 {
        (depth * self.constants()[0]).floor() + 1.0
    }

    fn law(&self) -> Result<Law> {
        let p = self.p;
        Ok(Law::discrete(move |x| if x < 1.0 { 0.0 } else { -(x * (-p).ln_1p()).exp_m1() }))
    }

    fn detail(&self) -> Detail {
        if self.p > 0.999 { Detail::of_chances([1.0 - self.p]) } else { Detail::Counts(1.0 / self.p) }
    }
}
