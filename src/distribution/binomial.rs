//! The binomial distribution.

use super::counting::{Counted, Counting, LEAST_HAT_MEAN, Method};
use super::hat::Hat;
use super::series::Series;
use super::{Named, expect_probability};
use crate::error::{Result, ensure};
use crate::syntax::Parameters;

/// The successes in n trials: by inversion while the rarer outcome's mean is below 10, and from there
/// by Hörmann's transformed rejection (1993).
///
/// ```
/// use leapstream::{Binomial, Generator, Stream};
///
/// let heads: Vec<u32> = Stream::new(Generator::PHILOX4X32, 1)?.take(Binomial::new(10, 0.5)?, 100)?;
/// assert!(heads.iter().all(|&count| count <= 10));
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Binomial {
    pub(crate) n: u64,
    pub(crate) p: f64,
    counting: Counting,
}

impl Binomial {
    /// Up to 10^15 trials, each a success with probability `p`.
    pub fn new(n: u64, p: f64) -> Result<Self> {
        ensure!(n <= 10u64.pow(15), InvalidParameter, "binomial: n must be from 0 to 1e15");
        expect_probability(Self::NAME, p)?;
        let (trials, rarer) = (n as f64, p.min(1.0 - p));
        let method = if trials * rarer < LEAST_HAT_MEAN {
            Method::Series(Series::binomial(trials, rarer))
        } else {
            Method::Hat(Hat::binomial(trials, rarer))
        };
        Ok(Self { n, p, counting: Counting::of_mean(trials * rarer, method, n, p > 0.5) })
    }
}

impl Counted for Binomial {
    fn counting(&self) -> &Counting {
        &self.counting
    }
}

impl Named for Binomial {
    const NAME: &'static str = "binomial";
    const KEYS: &'static [&'static str] = &["n", "p"];
    const SUMMARY: &'static str = "the successes in n trials, up to 1e15, of probability p";
    const EXAMPLES: &'static [&'static str] = &["binomial:n=10,p=0.6", "binomial:n=1000,p=0.97"];

    fn from_parameters(parameters: &Parameters) -> Result<Self> {
        Self::new(parameters.integer("n")?.try_into().unwrap_or(u64::MAX), parameters.real("p")?)
    }
}
