//! The F distribution: the ratio of two gammas, each divided by its mean.

use super::beta::{LARGEST_BETA_SHAPE, beta_cdf};
use super::definition::parameter::Rule;
use super::definition::{Definition, declare};
use super::formula::{Attempt, Doubles, List};
use super::gamma::{UnitGamma, largest_gamma, largest_inverse_gamma};
use super::law::{Law, log_ratio, skewed_normal};
use crate::error::Result;

pub const DEGREES: Rule = Rule::Within(2e-100, 1e100);

declare! {
    /// The F distribution: the ratio of two chi-squares, each divided by its degrees of freedom. It is computed in `f64`.
    ///
    /// ```
    /// use leapstream::{FisherF, Generator, Stream};
    ///
    /// let ratios: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(FisherF::new(3.0, 10.0)?, 100_000)?;
    /// assert!((ratios.iter().sum::<f64>() / 1e5 - 1.25).abs() < 0.03);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct FisherF {
        df1: f64 = DEGREES;
        df2: f64 = DEGREES;
    }
    /// The degrees of freedom of the numerator and the denominator, from 2·10^-100 to 10^100. With `df2` below about 0.11
    /// samples would overflow `f64`, and `f32` needs about 1.
    fn new;
    fn each;
    drawn by attempt FisherF;
}

/// The constants of a chi-square that is divided by its degrees of freedom.
pub fn mean_square<F: Doubles>(df: F) -> [F; 4] {
    let UnitGamma { d, c, shrinkage } = UnitGamma::of(df * 0.5, false);
    [d, c, shrinkage, (df * 0.5).inverse()]
}

/// One attempt at that, as [`UnitGamma::attempt`] gives it.
#[inline(always)]
pub fn attempt_mean_square<F: Doubles>([d, c, shrinkage, scale]: [F; 4], u: F, v: F) -> (F, F) {
    let (candidate, shrink) = UnitGamma { d, c, shrinkage }.attempt_at_any_size(u, v);
    (candidate * scale, shrink)
}

impl Attempt<8, 4> for FisherF {
    #[inline(always)]
    fn attempt<F: Doubles>([d, c, shrinkage, scale, below @ ..]: [F; 8], [u, v, s, t]: [F; 4]) -> [F; 1] {
        let (x, x_shrink) = attempt_mean_square([d, c, shrinkage, scale], u, v);
        let (y, y_shrink) = attempt_mean_square(below, s, t);
        let (ratio, gap) = (x / y, y_shrink - x_shrink);
        // The factor goes on in halves, since alone it can underflow where the sample does not.
        gap.abs().unless_below(
            f64::MIN_POSITIVE,
            [ratio],
            #[inline(always)]
            || {
                let half = (gap * 0.5).exp();
                [ratio * half * half]
            },
        )
    }
}

impl Definition for FisherF {
    const NAME: &'static str = "f";
    const SUMMARY: &'static str = "a ratio of mean squares, with df1 and df2 degrees of freedom, up to 1e100";
    const EXAMPLES: &'static [&'static str] = &["f:df1=1,df2=7"];

    fn prepare<F: Doubles>(degrees: [F; 2], _: usize) -> List<F> {
        degrees.into_iter().flat_map(mean_square).collect()
    }

    fn reach(&self, depth: f64) -> f64 {
        largest_gamma(self.df1 / 2.0) / (self.df1 / 2.0) * largest_inverse_gamma(self.df2 / 2.0, depth)
    }

    fn law(&self) -> Result<Law> {
        let (a, b) = (self.df1 / 2.0, self.df2 / 2.0);
        let sd = (1.0 / a + 1.0 / b + 0.5 / (a * a) + 0.5 / (b * b)).sqrt();
        let cdf = move |x: f64| {
            if a.min(b) <= LARGEST_BETA_SHAPE {
                return odds_cdf(a, b, x * (a / b));
            }
            // The logarithm is nearly normal, with the cumulants of two gammas' logarithms.
            let skewness = (1.0 / (b * b) - 1.0 / (a * a)) / sd.powi(3);
            skewed_normal((log_ratio(x, 1.0) + 0.5 / a - 0.5 / b) / sd, skewness)
        };
        Ok(Law { roughness: (sd < 1e-3).then_some((4.0, sd)), ..Law::positive(cdf) })
    }
}

/// The distribution function of a beta variable's odds, which keep their digits in both tails.
pub fn odds_cdf(a: f64, b: f64, odds: f64) -> f64 {
    match odds {
        ..=0.0 => 0.0,
        ..1.0 => beta_cdf(a, b, odds / (1.0 + odds)),
        _ => 1.0 - beta_cdf(b, a, 1.0 / (1.0 + odds)),
    }
}
