//! The geometric distribution, by inversion: an exponential, rounded up to a whole number of trials.

use super::floats::Floats;
use super::inputs::{Input, Inputs, Share};
use super::resolution::Detail;
use super::sample::{Real, Whole};
use super::{Named, Transform, fingerprint};
use crate::error::{Result, ensure};
use crate::generator::format::Format;
use crate::syntax::Parameters;

/// The trials up to and including the first success, so at least 1: ⌊E / −ln(1 − p)⌋ + 1, for a standard
/// exponential E in `f64`.
///
/// ```
/// use leapstream::{Generator, Geometric, Stream};
///
/// let trials: Vec<u32> = Stream::new(Generator::PHILOX4X32, 1)?.take(Geometric::new(0.25)?, 100_000)?;
/// assert!(trials.iter().sum::<u32>().abs_diff(400_000) < 6000 && !trials.contains(&0));
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Geometric {
    pub(crate) p: f64,
    /// The scale of the exponential.
    scale: f64,
}

impl Geometric {
    /// A chance of success from 10^-14, above which `f64` holds every count, to 1.
    pub fn new(p: f64) -> Result<Self> {
        ensure!(
            (1e-14..=1.0).contains(&p),
            InvalidParameter,
            "geometric: p must be from 1e-14 to 1, not {p:?}"
        );
        Ok(Self { p, scale: scale_for(p) })
    }

    #[inline(always)]
    pub(crate) fn trials<F: Floats>(&self, uniform: F) -> F {
        trials(uniform, uniform.constant(self.scale))
    }
}

/// The scale of the exponential for this chance of success.
#[inline(always)]
pub fn scale_for<F: Floats>(p: F) -> F {
    p.if_below(p.constant(1.0), p.constant(1.0) / p.neg_ln_of_rest(), p.constant(0.0))
}

#[inline(always)]
pub fn trials<F: Floats>(uniform: F, scale: F) -> F {
    ((-uniform + 1.0).neg_ln() * scale).floor() + 1.0
}

impl Named for Geometric {
    const NAME: &'static str = "geometric";
    const KEYS: &'static [&'static str] = &["p"];
    const SUMMARY: &'static str = "the trials to the first success, from 1, with p from 1e-14";
    const EXAMPLES: &'static [&'static str] = &["geometric:p=0.01"];

    fn from_parameters(parameters: &Parameters) -> Result<Self> {
        Self::new(parameters.real("p")?)
    }
}

impl<T: Whole> Transform<T> for Geometric {
    fn share(&self) -> Share {
        Share::single(Input::Uniforms, 1)
    }

    fn check(&self, _: &Format) -> Result<()> {
        T::expect_to_hold(Self::NAME, 1, (f64::LARGEST_EXPONENTIAL * self.scale) as i128 + 1)
    }

    fn detail(&self) -> Detail {
        if self.p > 0.999 { Detail::of_chances([1.0 - self.p]) } else { Detail::Counts(1.0 / self.p) }
    }

    fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [T]) {
        samples[0] = T::from_low_bits(self.trials(inputs.uniform()) as u64);
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(Self::NAME, &[self.p])
    }
}
