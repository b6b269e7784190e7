//! A generator as users name it.

use std::fmt;

use super::source::Source;
use crate::error::{Error, Result};
use crate::generator::{CANNOT_JUMP, Start};
use crate::syntax::Parameters;

/// What the catalogue says of a generator, or of a family of them that takes parameters.
#[derive(Debug, serde::Serialize)]
#[non_exhaustive]
pub struct GeneratorInfo {
    /// The name, in lower case.
    pub name: &'static str,
    /// The keys of its parameters.
    pub parameters: &'static [&'static str],
    /// Specifications that between them reach every kernel of the family.
    #[serde(skip)]
    pub(super) examples: &'static [&'static str],
    /// The library or paper whose sequence it reproduces.
    pub equals: &'static str,
    /// The period, in words.
    pub period: &'static str,
    /// The random bits in an output and in an `f64` uniform, in words.
    pub resolution: &'static str,
    /// How it jumps.
    pub jump: &'static str,
    /// What it is fit for. No generator here is fit for cryptography.
    pub fit_for: &'static str,
    #[serde(skip)]
    pub(super) build: fn(&Parameters, Start<'_>) -> Result<Box<dyn Source>>,
}

impl GeneratorInfo {
    /// The generator itself, or for a family some members that between them reach all its code.
    pub fn examples(&self) -> Vec<Generator> {
        let specifications = if self.examples.is_empty() { &[self.name][..] } else { self.examples };
        specifications.iter().map(|text| text.parse().expect("the catalogue's examples are valid")).collect()
    }
}

/// Which published sequence a [`Stream`](crate::Stream) gives.
///
/// Take one of the constants, or parse the text that the command line takes:
///
/// ```
/// use leapstream::Generator;
///
/// assert_eq!("MT19937".parse(), Ok(Generator::MT19937));
/// let textbook: Generator = "lcg:a=5,c=1,m=16".parse()?;
/// assert_eq!(textbook, Generator::lcg(5, 1, 16)?);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone)]
pub struct Generator {
    info: &'static GeneratorInfo,
    parameters: Parameters,
}

/// Every valid generator accepts one of these seeds.
const PROBE_SEEDS: [u128; 4] = [1, 0, 2, 3];

impl Generator {
    pub(super) const fn preset(info: &'static GeneratorInfo) -> Self {
        Self { info, parameters: Parameters::none(info.name) }
    }

    pub(super) fn with_parameters(info: &'static GeneratorInfo, text: &str) -> Result<Self> {
        let generator = Self { info, parameters: Parameters::parse(info.name, info.parameters, text)? };
        generator.probe()?;
        Ok(generator)
    }

    /// The linear congruential generator x ← ax + c mod m, for m up to 2^64. Its seed is X0.
    pub fn lcg(a: u64, c: u64, m: u128) -> Result<Self> {
        format!("lcg:a={a},c={c},m={m}").parse()
    }

    /// Sobol points with up to 21,201 dimensions. Samples are coordinates, point after point.
    pub fn sobol(dimensions: usize) -> Result<Self> {
        format!("sobol:dim={dimensions}").parse()
    }

    /// Halton points with up to 21,201 dimensions. Samples are coordinates, point after point.
    ///
    /// With a seed and more than a few dimensions, parse `halton:dim=D,scramble=permutation` instead.
    pub fn halton(dimensions: usize) -> Result<Self> {
        format!("halton:dim={dimensions}").parse()
    }

    /// For quasi-random points, how many coordinates each has.
    pub fn dimensions(&self) -> Option<usize> {
        self.probe().ok()?.format().dimensions
    }

    /// This generator's entry in the catalogue.
    pub fn info(&self) -> &'static GeneratorInfo {
        self.info
    }

    /// Whether it jumps in logarithmic time. One that does not steps instead, and has neither streams nor threads.
    pub fn can_jump(&self) -> bool {
        self.probe().is_ok_and(|source| source.jump_cost() != CANNOT_JUMP)
    }

    /// Whether the SIMD backend makes the outputs in lanes. It transforms them in lanes either way.
    pub fn is_vectorised(&self) -> bool {
        self.probe().is_ok_and(|source| source.is_vectorised())
    }

    /// Whether the GPU backend can run this generator.
    #[cfg(feature = "gpu")]
    pub fn has_shader(&self) -> bool {
        self.probe().is_ok_and(|source| source.program().is_some())
    }

    /// A seed from the operating system that this generator accepts. Keep it to repeat the run.
    pub fn random_seed(&self) -> Result<u64> {
        for unused_bits in (0..u64::BITS).flat_map(|bits| [bits; 8]) {
            let random = entropy().map_err(|error| {
                Error::Entropy(format!("the operating system gave no seed ({error}); choose one"))
            })?;
            if self.build(Start::Seed((random >> unused_bits).into())).is_ok() {
                return Ok(random >> unused_bits);
            }
        }
        Err(Error::InvalidSeed(format!("found no seed that {self} accepts; choose one")))
    }

    pub(super) fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    pub(crate) fn build(&self, start: Start<'_>) -> Result<Box<dyn Source>> {
        (self.info.build)(&self.parameters, start).map_err(|error| match error {
            Error::InvalidSeed(reason) => Error::InvalidSeed(format!("{self}: {reason}")),
            Error::InvalidState(reason) => Error::InvalidState(format!("{self}: {reason}")),
            other => other,
        })
    }

    /// An engine at any valid seed, for what does not depend on the seed.
    pub(crate) fn probe(&self) -> Result<Box<dyn Source>> {
        let [first, others @ ..] = PROBE_SEEDS.map(Start::Seed);
        others.into_iter().fold(self.build(first), |built, start| built.or_else(|_| self.build(start)))
    }
}

impl fmt::Display for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.parameters.to_string())
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Generator({self})")
    }
}

fn entropy() -> Result<u64, impl fmt::Display> {
    #[cfg(all(target_family = "wasm", target_os = "unknown"))]
    return Err("bare WebAssembly has none");
    #[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
    getrandom::u64()
}
