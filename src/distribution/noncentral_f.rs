//! The noncentral F distribution: an F whose numerator is a noncentral chi-square.

use statrs::function::beta::ln_beta;

use super::beta::{GAMMA_LIKE_BETA_SHAPE, LARGEST_BETA_SHAPE};
use super::definition::{Definition, declare};
use super::fisher_f::{DEGREES, attempt_mean_square, mean_square, odds_cdf};
use super::formula::{Attempt, Doubles, List, Squeeze};
use super::gamma::{UnitGamma, largest_inverse_gamma};
use super::law::{Law, PoissonMixture};
use super::noncentral_chi_square::{
    ManyDegrees, NONCENTRALITIES, NoncentralChiSquare, Parts, noncentral_gamma_cdf,
};
use crate::error::{Result, ensure};

declare! {
    /// A [`NoncentralChiSquare`] over a central one, each divided by its degrees of freedom. It is computed in `f64`.
    ///
    /// ```
    /// use leapstream::{Generator, NoncentralF, Stream};
    ///
    /// let law = NoncentralF::new(3.0, 10.0, 6.0)?;
    /// let ratios: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(law, 100_000)?;
    /// assert!((ratios.iter().sum::<f64>() / 1e5 - 3.75).abs() < 0.06);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct NoncentralF {
        df1: f64 = DEGREES;
        df2: f64 = DEGREES;
        noncentrality: f64 = NONCENTRALITIES;
    }
    /// Degrees of freedom as for a [`FisherF`](crate::FisherF), and a noncentrality from 0 to 10^100.
    fn new;
    fn each;
    drawn by attempt Small, Large;
}

/// Attempts for any degrees of freedom.
pub struct Small;

impl Attempt<9, 6> for Small {
    #[inline(always)]
    fn attempt<F: Doubles>(
        [d, c, shrinkage, noncentrality, scale, below @ ..]: [F; 9],
        [above @ .., u, v]: [F; 6],
    ) -> [F; 1] {
        let Parts { whole, root_of_part, events } = Parts::of([d, c, shrinkage, noncentrality], above);
        let (y, shrink) = attempt_mean_square(below, u, v);
        // A kernel's parameters can make samples overflow, and infinity times 0 would pass for a rejection.
        let (factor, growth) = (scale / y, (shrink * 0.5).exp().at_most(u.constant(f64::MAX)));
        let root = root_of_part * growth;
        [whole * factor * root * root + events * factor * growth * growth]
    }
}

/// Attempts for at least 3 and 2 of them, where no gamma needs shrinking.
pub struct Large;

impl Attempt<6, 6> for Large {
    #[inline(always)]
    fn attempt<F: Doubles>([above @ .., d, c, scale]: [F; 6], [of_above @ .., u, v]: [F; 6]) -> [F; 1] {
        let [x] = ManyDegrees::attempt(above, of_above);
        [x / UnitGamma::large(d, c).attempt_at_any_size(u, v).0 * scale]
    }
}

impl Squeeze<6, 6> for Large {
    fn can_squeeze(constants: &[f64]) -> bool {
        ManyDegrees::can_squeeze(constants) && UnitGamma::is_cubed(constants[3])
    }

    #[inline(always)]
    fn squeeze<F: Doubles>([above @ .., d, c, scale]: [F; 6], [of_above @ .., u, v]: [F; 6]) -> [F; 1] {
        [ManyDegrees::squeeze(above, of_above)[0] / UnitGamma::large(d, c).squeeze(u, v) * scale]
    }
}

impl Definition for NoncentralF {
    const NAME: &'static str = "noncentral-f";
    const SUMMARY: &'static str = "f with df1 and df2, whose numerator has a noncentrality";
    const EXAMPLES: &'static [&'static str] =
        &["noncentral-f:df1=3,df2=1.5,noncentrality=2", "noncentral-f:df1=3,df2=8,noncentrality=2"];

    fn regime<F: Doubles>([df1, df2, _]: [F; 3]) -> F {
        df1.step(3.0, 0.0, 1.0) * df2.step(2.0, 0.0, 1.0)
    }

    fn prepare<F: Doubles>([df1, df2, noncentrality]: [F; 3], regime: usize) -> List<F> {
        let (above, below @ [d, c, ..]) =
            (NoncentralChiSquare::prepare([df1, noncentrality], regime), mean_square(df2));
        match regime {
            0 => above.into_iter().chain([df1.inverse()]).chain(below).collect(),
            _ => above.into_iter().chain([d, c, df2 * 0.5 / df1]).collect(),
        }
    }

    fn reach(&self, depth: f64) -> f64 {
        let above = NoncentralChiSquare { df: self.df1, noncentrality: self.noncentrality };
        above.reach(depth) / self.df1 * largest_inverse_gamma(self.df2 / 2.0, depth)
    }

    fn law(&self) -> Result<Law> {
        let (a, b, events) = (self.df1 / 2.0, self.df2 / 2.0, self.noncentrality / 2.0);
        ensure!(
            a + events <= LARGEST_BETA_SHAPE,
            Unsupported,
            "noncentral-f's law is available only with df1 + noncentrality up to 2e4"
        );
        let mixture = PoissonMixture::new(a, events);
        Ok(Law::positive(move |x| {
            if b > 10.0 * GAMMA_LIKE_BETA_SHAPE {
                return noncentral_gamma_cdf(&mixture, a * x);
            }
            let odds = (x * (a / b)).clamp(0.0, f64::MAX);
            let (share, ln_rest) = (odds / (1.0 + odds), -odds.ln_1p());
            let drop_at = |shape: f64| (shape * share.ln() + b * ln_rest - ln_beta(shape, b)).exp() / shape;
            mixture.cdf(
                |shape| odds_cdf(shape, b, odds),
                drop_at,
                |shape| share * (shape + b) / (shape + 1.0),
            )
        }))
    }
}
