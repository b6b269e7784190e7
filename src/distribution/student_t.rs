//! Student's t distribution, by a form of Box and Muller's transform.
//!
//! A two-dimensional t has a uniform angle, and a radius with r² = df · (e^(2E/df) − 1) for a standard
//! exponential E. The sample is its first coordinate, so nothing is rejected. The second is dropped,
//! since it depends on the first.
//!
//! Bailey, "Polar generation of random variates with the t-distribution" (1994).

use super::floats::Floats;
use super::inputs::{Inputs, Share};
use super::math::coefficients::EXP_F64;
use super::rejection::{Rejection, expect_pseudo_random};
use super::sample::Real;
use super::{Named, Transform, expect_in_range, fingerprint};
use crate::error::{Result, ensure};
use crate::generator::format::Format;
use crate::syntax::Parameters;

/// Student's t distribution, by Bailey's method (1994), computed in `f64`.
///
/// ```
/// use leapstream::{Generator, Stream, StudentT};
///
/// // With one degree of freedom, half the samples lie within ±1.
/// let samples: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(StudentT::new(1.0)?, 100_000)?;
/// assert!(samples.iter().filter(|x| x.abs() < 1.0).count().abs_diff(50_000) < 800);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StudentT {
    pub(crate) df: f64,
}

impl StudentT {
    /// From 0.06 to 10^100 degrees of freedom. With fewer, samples would overflow `f64`; `f32` needs 0.42.
    pub fn new(df: f64) -> Result<Self> {
        let is_in_range = (0.06..=1e100).contains(&df);
        ensure!(is_in_range, InvalidParameter, "student-t: df must be from 0.06 to 1e100, not {df:?}");
        Ok(Self { df })
    }
}

impl Named for StudentT {
    const NAME: &'static str = "student-t";
    const KEYS: &'static [&'static str] = &["df"];
    const SUMMARY: &'static str = "with df degrees of freedom, from 0.06 to 1e100";
    const EXAMPLES: &'static [&'static str] = &["student-t:df=4"];

    fn from_parameters(parameters: &Parameters) -> Result<Self> {
        Self::new(parameters.real("df")?)
    }
}

/// The sample of two uniforms.
#[inline(always)]
pub fn sample<F: Floats>([u, v]: [F; 2], df: F) -> F {
    let y = (-u + 1.0).neg_ln() * (df.constant(1.0) / df);
    // Up to ½ ln 2 the exponential's own polynomial gives e^y − 1, with no cancellation.
    let excess = y.if_below(y.constant(0.34), y * y.polynomial(&EXP_F64), y.exp() - 1.0);
    // The factors of e^2y − 1 have a root each, since their product can overflow.
    ((excess * df).sqrt() * (excess + 2.0).sqrt()).times_cos(v)
}

/// Every attempt is accepted.
impl Rejection<2, 1> for StudentT {
    #[inline(always)]
    fn attempt<F: Floats>(&self, uniforms: [F; 2], []: [F; 0]) -> [F; 1] {
        [sample(uniforms, uniforms[0].constant(self.df))]
    }
}

impl<T: Real> Transform<T> for StudentT {
    fn share(&self) -> Share {
        Self::SHARE
    }

    fn check(&self, format: &Format) -> Result<()> {
        expect_pseudo_random(format, Self::NAME, "Box-Muller")?;
        let power = f64::LARGEST_EXPONENTIAL / self.df;
        expect_in_range::<T>(Self::NAME, (self.df * power.exp_m1()).sqrt() * (power.exp() + 1.0).sqrt())
    }

    fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [T]) {
        samples[0] = T::from_f64(self.first_accepted(inputs)[0]);
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(Self::NAME, &[self.df])
    }
}
