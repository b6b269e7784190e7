//! The negative binomial distribution: a Poisson count whose mean is a gamma.
//!
//! One attempt draws both. A rejected count takes its mean with it, so every mean must be rejected equally often. The
//! Poisson's hat is therefore raised to the same area for all means, and the series for small means throws away as many.

use super::beta::{LARGEST_BETA_SHAPE, beta_cdf};
use super::counting::{LEAST_HAT_MEAN, detail_of_series};
use super::definition::{Declared, Definition, declare};
use super::formula::{Attempt, Doubles, Floats, List};
use super::gamma::{UnitGamma, largest_gamma};
use super::hat::{Hat, LARGEST_POISSON_AREA};
use super::law::Law;
use super::resolution::Detail;
use super::series::Series;
use crate::error::{Result, ensure};

/// As for a Poisson.
const LARGEST_MEAN: f64 = 1e15;

declare! {
    /// The failures before the nth success, as in NumPy and R. The mean is n (1 − p) / p.
    ///
    /// ```
    /// use leapstream::{Generator, NegativeBinomial, Stream};
    ///
    /// let law = NegativeBinomial::new(2.5, 0.2)?;
    /// let failures: Vec<u32> = Stream::new(Generator::PHILOX4X32, 1)?.take(law, 100_000)?;
    /// assert!(failures.iter().sum::<u32>().abs_diff(1_000_000) < 12_000);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct NegativeBinomial {
        n: f64 = Within(1e-100, 1e100);
        p: f64 = Within(0.0, 1.0);
    }
    /// From 10^-100 to 10^100 successes, which need not be whole, each with probability `p`. The counts must stay below
    /// 10^15: that is, (n + 9√n + 57) (1 − p) / p must.
    fn new;
    fn each;
    drawn by attempt NegativeBinomial;
}

fn largest_mean<F: Floats>([n, p]: [F; 2]) -> F {
    largest_gamma(n) * ((-p + 1.0) / p.abs())
}

impl Attempt<4, 4> for NegativeBinomial {
    #[inline(always)]
    fn attempt<F: Doubles>([d, c, shrinkage, odds]: [F; 4], [u, v, s, t]: [F; 4]) -> [F; 1] {
        let (candidate, shrink) = UnitGamma { d, c, shrinkage }.attempt_at_any_size(u, v);
        let [factor] = shrink.unless_below(
            f64::MIN_POSITIVE,
            [odds],
            #[inline(always)]
            || [odds * (-shrink).at_most(u.constant(0.0)).exp()],
        );
        let (mean, least) = ((candidate * factor).at_least(u.constant(0.0)), u.constant(LEAST_HAT_MEAN));
        // A negative uniform ends the series at once.
        let small = Series::poisson(mean.at_most(least)).count(mean.if_below(least, s, u.constant(-1.0)));
        let small = (-t + 1.0 / LARGEST_POISSON_AREA).accept(small);
        let [count] = mean.unless_below(
            LEAST_HAT_MEAN,
            [small],
            #[inline(always)]
            || [mean.if_below(least, small, Hat::poisson_of_largest_area(mean.at_least(least)).count(s, t))],
        );
        [candidate.accept(count)]
    }
}

impl Definition for NegativeBinomial {
    const NAME: &'static str = "negative-binomial";
    const SUMMARY: &'static str = "the failures before the nth success of probability p";
    const EXAMPLES: &'static [&'static str] = &["negative-binomial:n=0.8,p=0.1"];

    fn prepare<F: Doubles>([n, p]: [F; 2], _: usize) -> List<F> {
        let UnitGamma { d, c, shrinkage } = UnitGamma::of(n, false);
        List::from_iter([d, c, shrinkage, (-p + 1.0) / p])
    }

    fn reach(&self, _: f64) -> f64 {
        Hat::poisson(largest_mean(self.numbers()).max(LEAST_HAT_MEAN)).largest
    }

    fn check_together(&self) -> Result<()> {
        let Self { n, p } = *self;
        ensure!(
            Self::fit([n, p]).is_finite(),
            InvalidParameter,
            "negative-binomial: p must be larger than {p:?} with n={n:?}, or counts could pass 1e15"
        );
        Ok(())
    }

    fn fit<F: Floats>(parameters @ [n, _]: [F; 2]) -> F {
        largest_mean(parameters).if_below(n.constant(LARGEST_MEAN), n.constant(0.0), n.constant(f64::NAN))
    }

    fn law(&self) -> Result<Law> {
        let (n, p, q) = (self.n, self.p, 1.0 - self.p);
        if n <= LARGEST_BETA_SHAPE {
            return Ok(Law::discrete(move |x| if x < 0.0 { 0.0 } else { beta_cdf(n, x + 1.0, p) }));
        }
        let (mean, variance) = (n * q / p, n * q / (p * p));
        Ok(Law::counting(mean, variance, variance * (1.0 + q) / p, f64::MAX, |count| {
            q * (n + count - 1.0) / count
        }))
    }

    fn detail(&self) -> Detail {
        match self.n * (1.0 - self.p) / self.p {
            mean @ ..LEAST_HAT_MEAN => detail_of_series(mean),
            mean => Detail::Counts(Hat::poisson(mean).width()),
        }
    }
}
