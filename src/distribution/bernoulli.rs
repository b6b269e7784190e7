//! The Bernoulli distribution.

use super::counting::{Counted, Counting, Method};
use super::resolution::Detail;
use super::{Named, expect_probability};
use crate::error::Result;
use crate::syntax::Parameters;

/// 1 where an `f64` uniform is below p, and otherwise 0.
///
/// ```
/// use leapstream::{Bernoulli, Generator, Stream};
///
/// let hits: Vec<u32> = Stream::new(Generator::PHILOX4X32, 1)?.take(Bernoulli::new(0.25)?, 10_000)?;
/// assert!(hits.iter().sum::<u32>().abs_diff(2500) < 200);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Bernoulli {
    pub(crate) p: f64,
    counting: Counting,
}

impl Bernoulli {
    /// A probability from 0 to 1.
    pub fn new(p: f64) -> Result<Self> {
        expect_probability(Self::NAME, p)?;
        Ok(Self {
            p,
            counting: Counting {
                method: Method::Coin(p),
                largest: 1,
                is_mirrored: true,
                detail: Detail::of_chances([p, 1.0 - p]),
            },
        })
    }
}

impl Counted for Bernoulli {
    fn counting(&self) -> &Counting {
        &self.counting
    }
}

impl Named for Bernoulli {
    const NAME: &'static str = "bernoulli";
    const KEYS: &'static [&'static str] = &["p"];
    const SUMMARY: &'static str = "1 with probability p (0.5), otherwise 0";
    const EXAMPLES: &'static [&'static str] = &["bernoulli:p=0.3"];

    fn from_parameters(parameters: &Parameters) -> Result<Self> {
        Self::new(parameters.real_or("p", 0.5)?)
    }
}
