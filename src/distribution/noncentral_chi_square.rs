//! The noncentral chi-square distribution.
//!
//! From 3 degrees of freedom, it is the square of a shifted normal plus a central chi-square of the other degrees.
//!
//! With fewer, it is a central chi-square, plus one of two degrees for each event of a Poisson process before the time λ / 2.
//! If the first event comes in time, at E, the events add up to a noncentral chi-square of two degrees, with λ − 2E. That is
//! the squared length of a fixed vector plus a normal one in the plane.
//!
//! A gamma of shape df / 2 + 1 splits at a random place into two independent parts. One is the central chi-square, and the
//! other an exponential, which gives the normal vector its length. So four uniforms are enough for any df.

use statrs::function::gamma::ln_gamma;

use super::definition::parameter::Rule;
use super::definition::{Definition, declare};
use super::fisher_f::DEGREES;
use super::formula::{Attempt, Doubles, List, Squeeze};
use super::gamma::{LARGEST_EXACT_SHAPE, UnitGamma, gamma_cdf, largest_gamma};
use super::law::{Law, PoissonMixture, skewed_normal};
use crate::error::Result;

pub const NONCENTRALITIES: Rule = Rule::Within(0.0, 1e100);

declare! {
    /// The noncentral chi-square distribution: the sum of the squares of df normals whose means have the squares' sum
    /// `noncentrality`. It is computed in `f64`.
    ///
    /// ```
    /// use leapstream::{Generator, NoncentralChiSquare, Stream};
    ///
    /// let law = NoncentralChiSquare::new(0.5, 4.0)?;
    /// let samples: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(law, 100_000)?;
    /// assert!((samples.iter().sum::<f64>() / 1e5 - 4.5).abs() < 0.07);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct NoncentralChiSquare {
        df: f64 = DEGREES;
        noncentrality: f64 = NONCENTRALITIES;
    }
    /// From 2·10^-100 to 10^100 degrees of freedom, and a noncentrality from 0 to 10^100. The mean is their sum.
    fn new;
    fn each;
    drawn by attempt FewDegrees, ManyDegrees;
}

/// A sample is `whole` · `root_of_part`² + `events`. The square alone can underflow where a multiple of it does not.
pub struct Parts<F> {
    /// The chi-square of df + 2 degrees, or NaN.
    pub whole: F,
    pub root_of_part: F,
    pub events: F,
}

impl<F: Doubles> Parts<F> {
    #[inline(always)]
    pub fn of([d, c, shrinkage, noncentrality]: [F; 4], [u, v, s, t]: [F; 4]) -> Self {
        let (candidate, shrink) = UnitGamma { d, c, shrinkage }.attempt_at_any_size(u, v);
        let (whole, root_of_part, zero) = (candidate * 2.0, (shrink * -0.5).exp(), u.constant(0.0));
        let radius_squared = whole * shrink.rest_of_decay(root_of_part * root_of_part);
        let (left, cos) = (noncentrality - (-s + 1.0).neg_ln() * 2.0, u.constant(1.0).times_cos(t));
        let along = left.abs().sqrt() + radius_squared.abs().sqrt() * cos;
        let events = along * along + radius_squared * (-cos * cos + 1.0);
        Self { whole, root_of_part, events: zero.if_below(left, events, zero) }
    }
}

pub struct FewDegrees;

impl Attempt<4, 4> for FewDegrees {
    #[inline(always)]
    fn attempt<F: Doubles>(constants: [F; 4], uniforms: [F; 4]) -> [F; 1] {
        let Parts { whole, root_of_part, events } = Parts::of(constants, uniforms);
        [whole * root_of_part * root_of_part + events]
    }
}

pub struct ManyDegrees;

impl Attempt<3, 4> for ManyDegrees {
    #[inline(always)]
    fn attempt<F: Doubles>([d, c, shift]: [F; 3], [u, v, s, _]: [F; 4]) -> [F; 1] {
        let shifted = s.normal_quantile() + shift;
        [UnitGamma::large(d, c).attempt_at_any_size(u, v).0 * 2.0 + shifted * shifted]
    }
}

impl Squeeze<3, 4> for ManyDegrees {
    fn can_squeeze(constants: &[f64]) -> bool {
        UnitGamma::is_cubed(constants[0])
    }

    #[inline(always)]
    fn squeeze<F: Doubles>([d, c, shift]: [F; 3], [u, v, s, _]: [F; 4]) -> [F; 1] {
        let (z, is_central) = s.central_normal_quantile();
        [is_central.accept(UnitGamma::large(d, c).squeeze(u, v) * 2.0 + (z + shift) * (z + shift))]
    }
}

impl Definition for NoncentralChiSquare {
    const NAME: &'static str = "noncentral-chi-square";
    const SUMMARY: &'static str = "with df degrees of freedom and a noncentrality, each up to 1e100";
    const EXAMPLES: &'static [&'static str] =
        &["noncentral-chi-square:df=0.7,noncentrality=3", "noncentral-chi-square:df=4,noncentrality=3"];

    fn regime<F: Doubles>([df, _]: [F; 2]) -> F {
        df.step(3.0, 0.0, 1.0)
    }

    fn prepare<F: Doubles>([df, noncentrality]: [F; 2], regime: usize) -> List<F> {
        let UnitGamma { d, c, .. } = UnitGamma::of(df * 0.5 + [1.0, -0.5][regime], true);
        match regime {
            0 => List::from_iter([d, c, (df * 0.5).inverse(), noncentrality]),
            _ => List::from_iter([d, c, noncentrality.sqrt()]),
        }
    }

    fn reach(&self, _: f64) -> f64 {
        (self.noncentrality.sqrt() + 8.3 + (2.0 * largest_gamma(self.df / 2.0 + 1.0)).sqrt()).powi(2)
    }

    fn law(&self) -> Result<Law> {
        let (shape, events) = (self.df / 2.0, self.noncentrality / 2.0);
        if shape + events > LARGEST_EXACT_SHAPE {
            let (mean, sd) = (shape + events, (shape + 2.0 * events).sqrt());
            let skewness = 2.0 * (shape + 3.0 * events) / sd.powi(3);
            let cdf = move |x: f64| skewed_normal((x / 2.0 - mean) / sd, skewness);
            return Ok(Law { roughness: Some((4.0, sd / mean)), ..Law::positive(cdf) });
        }
        let mixture = PoissonMixture::new(shape, events);
        Ok(Law::positive(move |x| noncentral_gamma_cdf(&mixture, x / 2.0)))
    }
}

/// For gammas of scale 1, mixed by their shapes.
pub fn noncentral_gamma_cdf(mixture: &PoissonMixture, x: f64) -> f64 {
    let x = x.clamp(0.0, 1e9);
    let drop_at = |shape: f64| (shape * x.ln() - x - ln_gamma(shape + 1.0)).exp();
    mixture.cdf(|shape| gamma_cdf(shape, 1.0, x), drop_at, |shape| x / (shape + 1.0))
}
