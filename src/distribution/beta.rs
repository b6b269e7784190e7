//! The beta distribution.

use super::floats::Floats;
use super::gamma::{SAFE_EXPONENT, UnitGamma};
use super::inputs::{Inputs, Share};
use super::rejection::{Rejection, expect_pseudo_random};
use super::sample::Real;
use super::{Named, Transform, fingerprint};
use crate::error::Result;
use crate::generator::format::Format;
use crate::syntax::Parameters;

/// The beta distribution: X / (X + Y) for two gamma variables, computed in `f64`.
///
/// ```
/// use leapstream::{Beta, Generator, Stream};
///
/// let shares: Vec<f32> = Stream::new(Generator::PHILOX4X32, 1)?.take(Beta::new(2.0, 5.0)?, 100)?;
/// assert!(shares.iter().all(|share| (0.0..=1.0).contains(share)));
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Beta {
    pub(crate) a: UnitGamma,
    pub(crate) b: UnitGamma,
}

impl Beta {
    /// Two shapes from 10^-100 to 10^12. The mean is a / (a + b).
    pub fn new(a: f64, b: f64) -> Result<Self> {
        Ok(Self { a: UnitGamma::new(Self::NAME, "a", a)?, b: UnitGamma::new(Self::NAME, "b", b)? })
    }
}

impl Named for Beta {
    const NAME: &'static str = "beta";
    const KEYS: &'static [&'static str] = &["a", "b", "alpha", "beta"];
    const SUMMARY: &'static str = "with shapes a or alpha and b or beta, from 1e-100 to 1e12";
    const EXAMPLES: &'static [&'static str] = &["beta:a=2,b=5", "beta:a=0.4,b=0.7"];

    fn from_parameters(parameters: &Parameters) -> Result<Self> {
        Self::new(
            parameters.real(parameters.either("a", "alpha")?)?,
            parameters.real(parameters.either("b", "beta")?)?,
        )
    }
}

/// One attempt, or NaN. The small shapes' factors are divided as logarithms, since both could underflow.
#[inline(always)]
pub fn attempt<F: Floats>(a: UnitGamma<F>, b: UnitGamma<F>, uniforms: [F; 4]) -> F {
    let (x, x_shrink) = a.attempt(uniforms[0], uniforms[1]);
    let (y, y_shrink) = b.attempt(uniforms[2], uniforms[3]);
    if !a.shrinks && !b.shrinks {
        return x / (x + y);
    }
    let gap = x_shrink - y_shrink;
    let scaled_y = y * gap.exp();
    let share = x / (x + scaled_y);
    if gap.all_below(SAFE_EXPONENT) {
        return share;
    }
    // Where y overflows, the share can still be above zero, and x no longer counts in the sum.
    let tiny = x.accept((-gap - (x / y).neg_ln()).exp());
    x.constant(f64::MAX).if_below(scaled_y, tiny, share)
}

impl Rejection<4, 1> for Beta {
    #[inline(always)]
    fn attempt<F: Floats>(&self, uniforms: [F; 4], []: [F; 0]) -> [F; 1] {
        [attempt(self.a.spread(uniforms[0]), self.b.spread(uniforms[0]), uniforms)]
    }

    fn has_squeeze(&self) -> bool {
        !self.a.shrinks && !self.b.shrinks
    }

    #[inline(always)]
    fn squeeze<F: Floats>(&self, [u, v, s, t]: [F; 4], []: [F; 0]) -> [F; 1] {
        let (x, y) = (self.a.spread(u).squeeze(u, v), self.b.spread(s).squeeze(s, t));
        [x / (x + y)]
    }
}

impl<T: Real> Transform<T> for Beta {
    fn share(&self) -> Share {
        Self::SHARE
    }

    fn check(&self, format: &Format) -> Result<()> {
        expect_pseudo_random(format, Self::NAME, "rejection")
    }

    fn retries(&self) -> bool {
        true
    }

    fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [T]) {
        samples[0] = T::from_f64(self.first_accepted(inputs)[0]);
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(Self::NAME, &[self.a.shape, self.b.shape])
    }
}
