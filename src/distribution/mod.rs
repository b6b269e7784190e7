//! Distributions, a file for each.
//!
//! Nearly all are a [`definition`], whose samples come from a [`formula`] that every backend shares. The few that compute
//! in integers or from a list implement [`Named`] and [`Transform`] themselves.

pub mod bernoulli;
pub mod beta;
pub mod binomial;
pub mod bits;
pub mod categorical;
pub mod cauchy;
pub mod chi_square;
pub mod counting;
pub mod definition;
pub mod exponential;
pub mod exponential_ziggurat;
pub mod fisher_f;
pub mod formula;
pub mod gamma;
pub mod geometric;
pub mod gumbel;
pub mod hat;
pub mod hypergeometric;
pub mod inputs;
pub mod int;
pub mod laplace;
pub mod law;
pub mod log_series;
pub mod logistic;
pub mod lognormal;
pub mod lognormal_icdf;
pub mod lognormal_ziggurat;
pub mod lomax;
pub mod math;
pub mod negative_binomial;
pub mod noncentral_chi_square;
pub mod noncentral_f;
pub mod normal;
pub mod normal_icdf;
pub mod normal_polar;
pub mod normal_ziggurat;
pub mod pareto;
pub mod poisson;
pub mod power;
pub mod raw;
pub mod rayleigh;
pub mod resolution;
pub mod sample;
pub mod series;
pub mod student_t;
pub mod tabulated;
pub mod triangular;
pub mod truncated_normal;
pub mod uniform;
pub mod von_mises;
pub mod wald;
pub mod weibull;
pub mod zipf;

use std::any::Any;

use crate::error::{Error, Result, ensure};
use crate::generator::format::Format;
use crate::syntax::Parameters;
use counting::{CountTable, SeriesRoom};
use definition::Recipe;
use definition::parameter::{Argument, Parameter};
use formula::{List, Method};
use inputs::{Group, Inputs, Share};
use law::Law;
use resolution::Detail;
use sample::DType;

/// What the catalogue knows of a distribution.
pub trait Named: Sized {
    const NAME: &'static str;
    const SUMMARY: &'static str;
    /// Specifications that between them reach every path of the transform.
    const EXAMPLES: &'static [&'static str] = &[Self::NAME];
    /// Those of its parameters that are single numbers.
    const PARAMETERS: &'static [Parameter] = &[];
    /// Every key that its text can have.
    const KEYS: &'static [&'static str] = &[];
    /// For parameters that are known only when it is drawn from.
    const RECIPE: Option<fn() -> &'static Recipe> = None;

    /// From a number for each of the parameters.
    fn from_numbers(_numbers: &[Argument]) -> Result<Self> {
        Err(Error::Unsupported(format!("{} takes a list, not single numbers", Self::NAME)))
    }

    fn from_parameters(given: &Parameters) -> Result<Self> {
        Self::from_numbers(&read_all(Self::PARAMETERS, given)?)
    }

    /// Its distribution function. It was built from these parameters.
    fn law_given(&self, given: &Parameters) -> Result<Law> {
        Err(Error::Unsupported(format!(
            "{given} has no distribution function; leave it out to test the generator's words"
        )))
    }
}

fn read_all(parameters: &[Parameter], given: &Parameters) -> Result<List<Argument>> {
    parameters.iter().map(|parameter| parameter.read(given)).collect()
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

impl Standard {
    pub const COUNT: usize = 4;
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

    /// Makes the samples of a whole number of draws.
    fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [T]);

    /// The method and the constants that those come from, if they come from a formula.
    fn formula(&self) -> Option<(&'static Method, List<f64>)> {
        None
    }

    /// The same samples from a table, if they can be had so.
    fn table<'a>(&'a self, _room: &'a mut SeriesRoom) -> Option<CountTable<'a>> {
        None
    }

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

pub const FINGERPRINT_FACTOR: u64 = 0x100_0000_01B3;

/// A multiplicative hash of a name and parameters. Saved states hold it, so it never changes.
pub const fn fingerprint(name: &str, parameters: &[f64]) -> u64 {
    let (mut hash, mut index) = (0xCBF2_9CE4_8422_2325_u64, 0);
    while index < name.len() + parameters.len() {
        let part = if index < name.len() {
            name.as_bytes()[index] as u64
        } else {
            parameters[index - name.len()].to_bits()
        };
        (hash, index) = ((hash.rotate_left(5) ^ part).wrapping_mul(FINGERPRINT_FACTOR), index + 1);
    }
    hash
}

/// Checks that the type holds samples as large as `extreme`.
#[inline(always)]
pub fn expect_in_range(owner: &str, extreme: f64, dtype: DType) -> Result<()> {
    match dtype {
        DType::F32 if (extreme as f32).is_finite() => Ok(()),
        DType::F64 if extreme.is_finite() => Ok(()),
        DType::F32 | DType::F64 => Err(overflow(owner, dtype)),
        _ => expect_to_hold(owner, 0, (extreme as i64).into(), dtype),
    }
}

#[cold]
fn overflow(owner: &str, dtype: DType) -> Error {
    Error::InvalidParameter(format!("{owner}: with these parameters samples could overflow {dtype}"))
}

/// Checks that an integer type holds these samples.
#[inline]
pub fn expect_to_hold(owner: &str, least: i128, most: i128, dtype: DType) -> Result<()> {
    let fits = dtype.wholes().contains(&least) && dtype.wholes().contains(&most);
    ensure!(fits, Unsupported, "{owner}: samples from {least} to {most} do not fit {dtype}");
    Ok(())
}

/// Refuses quasi-random points, for a sampler that does not map each coordinate to one sample.
#[inline]
pub fn expect_pseudo_random(format: &Format, name: &str, technique: &str) -> Result<()> {
    ensure!(
        format.dimensions.is_none(),
        Unsupported,
        "{name} uses {technique}, which mixes coordinates and spoils the evenness of quasi-random points; \
         use a distribution made by inversion, such as normal-icdf, exponential or categorical"
    );
    Ok(())
}
