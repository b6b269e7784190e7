//! The Bernoulli distribution.

use super::counting::{CountTable, SeriesRoom};
use super::definition::{Definition, declare};
use super::formula::{Attempt, Doubles};
use super::law::Law;
use super::resolution::Detail;
use crate::error::Result;

declare! {
    /// 1 where an `f64` uniform is below p, and otherwise 0.
    ///
    /// ```
    /// use leapstream::{Bernoulli, Generator, Stream};
    ///
    /// let hits: Vec<u32> = Stream::new(Generator::PHILOX4X32, 1)?.take(Bernoulli::new(0.25)?, 10_000)?;
    /// assert!(hits.iter().sum::<u32>().abs_diff(2500) < 200);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Bernoulli {
        p: f64 = Within(0.0, 1.0), default 0.5;
    }
    /// A probability from 0 to 1.
    fn new;
    fn each;
    drawn by attempt Bernoulli;
}

impl Attempt<1, 1> for Bernoulli {
    const REJECTS: bool = false;

    #[inline(always)]
    fn attempt<F: Doubles>([p]: [F; 1], [u]: [F; 1]) -> [F; 1] {
        [u.if_below(p, p.constant(1.0), p.constant(0.0))]
    }
}

impl Definition for Bernoulli {
    const NAME: &'static str = "bernoulli";
    const SUMMARY: &'static str = "1 with probability p (0.5), otherwise 0";
    const EXAMPLES: &'static [&'static str] = &["bernoulli:p=0.3"];

    fn reach(&self, _: f64) -> f64 {
        1.0
    }

    fn law(&self) -> Result<Law> {
        Ok(Law::tabulated(0.0, vec![1.0 - self.p]))
    }

    fn detail(&self) -> Detail {
        Detail::of_chances([self.p, 1.0 - self.p])
    }

    fn table<'a>(&'a self, _: &'a mut SeriesRoom) -> Option<CountTable<'a>> {
        Some(CountTable { first: 1, is_falling: true, ..CountTable::short(std::slice::from_ref(&self.p)) })
    }

    fn fingerprint(&self) -> u64 {
        super::counting::fingerprint(Self::NAME, &[self.p], 1.0, true)
    }
}
