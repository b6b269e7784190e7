//! The logarithmic series distribution, as a geometric count whose chance of failure is random.
//!
//! That chance is 1 − (1 − p)^u for a uniform u, so nothing is rejected and nothing is searched, however close p is to 1.
//!
//! Kemp, "Efficient generation of logarithmically distributed pseudo-random variables" (1981).

use super::counting::{LARGEST_COUNT, detail_of_series};
use super::definition::{Definition, declare};
use super::formula::{Attempt, Doubles, List};
use super::law::Law;
use super::resolution::Detail;
use crate::error::Result;

declare! {
    /// The logarithmic series distribution: a count k from 1, with a chance in proportion to p^k / k.
    ///
    /// ```
    /// use leapstream::{Generator, LogSeries, Stream};
    ///
    /// let counts: Vec<u32> = Stream::new(Generator::PHILOX4X32, 1)?.take(LogSeries::new(0.5)?, 100_000)?;
    /// assert!(counts.iter().filter(|&&count| count == 1).count().abs_diff(72_135) < 800);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct LogSeries {
        p: f64 = Within(0.0, 1.0 - f64::EPSILON / 2.0);
    }
    /// A parameter from 0, where every count is 1, to just below 1.
    fn new;
    fn each;
    drawn by attempt LogSeries;
}

impl Attempt<1, 2> for LogSeries {
    const REJECTS: bool = false;
    const MIXING: Option<&str> = Some("a mixture of geometric counts");

    #[inline(always)]
    fn attempt<F: Doubles>([rate]: [F; 1], [u, v]: [F; 2]) -> [F; 1] {
        let success = (-(u * rate)).exp();
        let failure = (u * rate).rest_of_decay(success).at_least(u.constant(f64::MIN_POSITIVE));
        [((-v + 1.0).neg_ln() / failure.neg_ln_given(success)).floor() + 1.0]
    }
}

impl Definition for LogSeries {
    const NAME: &'static str = "log-series";
    const SUMMARY: &'static str = "a count k from 1, with chances as p^k / k, for p below 1";
    const EXAMPLES: &'static [&'static str] = &["log-series:p=0.9"];

    fn prepare<F: Doubles>([p]: [F; 1], _: usize) -> List<F> {
        List::from_iter([p.neg_ln_of_rest()])
    }

    fn reach(&self, depth: f64) -> f64 {
        depth / (1.0 - self.p) + 1.0
    }

    fn law(&self) -> Result<Law> {
        let p = self.p;
        Ok(Law::long_tailed(move |count| p.powf(count - 1.0) / count, LARGEST_COUNT))
    }

    fn detail(&self) -> Detail {
        detail_of_series(self.p / 2.0)
    }
}
