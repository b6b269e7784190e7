//! The chi-square distribution, which is a gamma.

use super::gamma::{Gamma, UnitGamma};
use super::inputs::{Inputs, Share};
use super::sample::Real;
use super::{Named, Transform, fingerprint};
use crate::error::{Result, ensure};
use crate::generator::format::Format;
use crate::syntax::Parameters;

/// The chi-square distribution. Its samples are those of a [`Gamma`] with shape df / 2 and scale 2.
///
/// ```
/// use leapstream::{ChiSquare, Generator, Stream};
///
/// let samples: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(ChiSquare::new(3.0)?, 100_000)?;
/// assert!((samples.iter().sum::<f64>() / 1e5 - 3.0).abs() < 0.05);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChiSquare(pub(crate) Gamma);

impl ChiSquare {
    /// From 2·10^-100 to 2·10^12 degrees of freedom, which need not be whole.
    pub fn new(df: f64) -> Result<Self> {
        let is_in_range = (2e-100..=2e12).contains(&df);
        ensure!(is_in_range, InvalidParameter, "chi-square: df must be from 2e-100 to 2e12, not {df:?}");
        Ok(Self(Gamma { unit: UnitGamma::of(df / 2.0), scale: 2.0 }))
    }
}

impl Named for ChiSquare {
    const NAME: &'static str = "chi-square";
    const KEYS: &'static [&'static str] = &["df"];
    const SUMMARY: &'static str = "with df degrees of freedom, from 2e-100 to 2e12";
    const EXAMPLES: &'static [&'static str] = &["chi-square:df=3"];

    fn from_parameters(parameters: &Parameters) -> Result<Self> {
        Self::new(parameters.real("df")?)
    }
}

impl<T: Real> Transform<T> for ChiSquare {
    fn share(&self) -> Share {
        Transform::<T>::share(&self.0)
    }

    fn check(&self, format: &Format) -> Result<()> {
        self.0.check_as::<T>(Self::NAME, format)
    }

    fn retries(&self) -> bool {
        true
    }

    fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [T]) {
        self.0.draw(inputs, samples);
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(Self::NAME, &[self.0.unit.shape])
    }
}
