//! Distributions: their parameters, and the scalar transforms that define their samples.

pub mod bernoulli;
pub mod beta;
pub mod binomial;
pub mod bits;
pub mod categorical;
pub mod chi_square;
pub mod counting;
pub mod exponential;
pub mod floats;
pub mod gamma;
pub mod geometric;
pub mod hat;
pub mod inputs;
pub mod int;
pub mod lognormal;
pub mod math;
pub mod normal;
pub mod normal_icdf;
pub mod normal_polar;
pub mod poisson;
pub mod raw;
pub mod rejection;
pub mod resolution;
pub mod sample;
pub mod series;
pub mod student_t;
pub mod truncated_normal;
pub mod uniform;
pub mod varying;
pub mod weibull;

use std::any::Any;

use crate::error::{Result, ensure};
use crate::generator::format::Format;
use crate::syntax::Parameters;
use inputs::{Group, Inputs, Share};
use resolution::Detail;
use sample::Real;

/// How a distribution is named and built from text.
pub trait Named: Sized {
    const NAME: &'static str;
    const KEYS: &'static [&'static str] = &[];
    const SUMMARY: &'static str;
    /// Specifications that between them reach every path of the transform.
    const EXAMPLES: &'static [&'static str] = &[Self::NAME];

    fn from_parameters(parameters: &Parameters) -> Result<Self>;
}

/// A distribution's name as a number, which picks its sequence within an item's stream.
pub trait Tagged {
    fn tag(&self) -> u64;
}

impl<D: Named> Tagged for D {
    #[inline]
    fn tag(&self) -> u64 {
        const { fingerprint(D::NAME, &[]) }
    }
}

/// The distributions that single draws are mostly made from, with their standard parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standard {
    Bits,
    Uniform,
    Exponential,
    Normal,
}

/// The definition of a distribution's samples of type `T`.
pub trait Transform<T>: Tagged + Any + Send + Sync {
    /// What one draw takes and gives.
    fn share(&self) -> Share;

    /// Refuses parameters that `T` cannot hold, or a generator that cannot feed this transform.
    fn check(&self, _format: &Format) -> Result<()> {
        Ok(())
    }

    /// The finest thing that it asks of its inputs.
    fn detail(&self) -> Detail {
        Detail::Tails
    }

    /// Whether a draw can be retried, which makes its samples depend on the stream's position.
    fn retries(&self) -> bool {
        false
    }

    /// Makes the samples of one draw.
    fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [T]);

    /// Which of those it is, apart from its parameters.
    fn standard(&self) -> Option<Standard> {
        None
    }

    /// Its sample, from that standard distribution's.
    fn rescale(&self, standard: T) -> T {
        standard
    }

    /// Identifies the distribution, so that only the same one continues an unfinished pair.
    fn fingerprint(&self) -> u64;

    /// How it consumes a generator, if that can feed it.
    fn admit(&self, format: &Format) -> Result<Group> {
        self.check(format)?;
        resolution::check(self.detail(), self.share().input, format)?;
        Ok(self.share().group(format))
    }
}

/// A multiplicative hash of a name and parameters. Saved states hold it, so it never changes.
pub const fn fingerprint(name: &str, parameters: &[f64]) -> u64 {
    let (mut hash, mut index) = (0xCBF2_9CE4_8422_2325_u64, 0);
    while index < name.len() + parameters.len() {
        let part = if index < name.len() {
            name.as_bytes()[index] as u64
        } else {
            parameters[index - name.len()].to_bits()
        };
        (hash, index) = ((hash.rotate_left(5) ^ part).wrapping_mul(0x100_0000_01B3), index + 1);
    }
    hash
}

#[inline]
pub fn expect_finite(owner: &str, name: &str, value: f64) -> Result<()> {
    ensure!(value.is_finite(), InvalidParameter, "{owner}: {name} must be finite, not {value}");
    Ok(())
}

#[inline]
pub fn expect_positive(owner: &str, name: &str, value: f64) -> Result<()> {
    ensure!(
        value > 0.0 && value.is_finite(),
        InvalidParameter,
        "{owner}: {name} must be positive and finite, not {value:?}"
    );
    Ok(())
}

/// Checks that samples as large as `extreme` stay finite in `T`.
#[inline]
pub fn expect_in_range<T: Real>(owner: &str, extreme: f64) -> Result<()> {
    ensure!(
        T::from_f64(extreme).is_finite(),
        InvalidParameter,
        "{owner}: with these parameters samples could overflow {}",
        T::DTYPE
    );
    Ok(())
}

pub fn expect_probability(owner: &str, p: f64) -> Result<()> {
    ensure!((0.0..=1.0).contains(&p), InvalidParameter, "{owner}: p must be from 0 to 1, not {p:?}");
    Ok(())
}
