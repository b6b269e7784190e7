//! A distribution as users name it, and as streams call it.

use std::any::Any;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::distributions::CATALOGUE;
use super::generator::Generator;
use super::shaders::DistributionShader;
use crate::distribution::inputs::Group;
use crate::distribution::resolution;
use crate::distribution::sample::{DType, Sample};
use crate::error::{Error, Result};
use crate::generator::format::Format;
use crate::simd::Kernel;
use crate::syntax::{Parameters, find_by_name, split_name};
use crate::with_sample_type;

/// A transform with all its backends.
pub trait Sampler<T>: Kernel<T> + DistributionShader<T> {
    /// How it consumes a generator, if that can feed it.
    fn admit(&self, format: &Format) -> Result<Group> {
        self.check(format)?;
        resolution::check(self.detail(), self.share().input, format)?;
        Ok(self.share().group(format))
    }
}

impl<T, D: Kernel<T> + DistributionShader<T>> Sampler<T> for D {}

/// The hidden part of [`Distribution`].
pub trait Resolve<T> {
    fn sampler(&self) -> Result<&dyn Sampler<T>>;
}

/// A distribution whose samples can be of type `T`. Only this crate implements it.
pub trait Distribution<T: Sample>: Resolve<T> + Sync {}

impl<T: Sample, D: Distribution<T>> Distribution<T> for &D {}

impl<T, D: Resolve<T>> Resolve<T> for &D {
    fn sampler(&self) -> Result<&dyn Sampler<T>> {
        (**self).sampler()
    }
}

/// A distribution of a type known only at run time.
pub trait Erased: Any + Send + Sync {
    /// Fills the slot if it is a [`Slot`] for one of this distribution's sample types.
    fn offer(&self, slot: &mut dyn Any);
}

/// Receives the function that views an erased distribution as a sampler of `T`.
pub type Slot<T> = Option<fn(&dyn Any) -> Option<&dyn Sampler<T>>>;

/// What the catalogue says of a distribution.
#[derive(Debug, serde::Serialize)]
#[non_exhaustive]
pub struct DistributionInfo {
    /// The name, in lower case.
    pub name: &'static str,
    /// The keys of its parameters.
    pub parameters: &'static [&'static str],
    /// Its sample types, the preferred one first.
    pub dtypes: &'static [DType],
    /// One line on what it is, with the parameters' defaults.
    pub summary: &'static str,
    #[serde(skip)]
    pub(super) examples: &'static [&'static str],
    #[serde(skip)]
    pub(super) build: fn(&Parameters) -> Result<Arc<dyn Erased>>,
}

impl DistributionInfo {
    /// Instances that between them reach all the distribution's code.
    pub fn examples(&self) -> Vec<AnyDistribution> {
        self.examples.iter().filter_map(|text| text.parse().ok()).collect()
    }
}

/// A distribution chosen at run time, from the text that the command line takes.
///
/// It can be asked for any sample type; one that it does not have is an error.
///
/// ```
/// use leapstream::{AnyDistribution, Generator, Stream};
///
/// let distribution: AnyDistribution = "normal:mean=2,sd=0.5".parse()?;
/// let mut stream = Stream::new(Generator::PHILOX4X32, 1)?;
/// stream.fill(&distribution, &mut [0.0f32; 8])?;
/// assert!(stream.fill(&distribution, &mut [0u32; 8]).is_err());
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone)]
pub struct AnyDistribution {
    info: &'static DistributionInfo,
    parameters: Parameters,
    instance: Arc<dyn Erased>,
}

impl AnyDistribution {
    /// Every distribution.
    pub fn catalogue() -> &'static [DistributionInfo] {
        CATALOGUE
    }

    /// This distribution's entry in the catalogue.
    pub fn info(&self) -> &'static DistributionInfo {
        self.info
    }

    pub(crate) fn downcast<D: Any>(&self) -> Option<&D> {
        (&*self.instance as &dyn Any).downcast_ref()
    }

    /// The sample types that this distribution can take from the generator, the preferred one first.
    ///
    /// If there is none, the error says why the preferred one is refused.
    pub fn dtypes(&self, generator: &Generator) -> Result<Vec<DType>> {
        let format = generator.probe()?.format();
        let check = |dtype| with_sample_type!(dtype, T => Resolve::<T>::sampler(self)?.admit(&format));
        let usable: Vec<DType> =
            self.info.dtypes.iter().copied().filter(|&dtype| check(dtype).is_ok()).collect();
        if usable.is_empty() {
            check(self.info.dtypes[0])?;
        }
        Ok(usable)
    }
}

impl<T: Sample> Distribution<T> for AnyDistribution {}

impl<T: Sample> Resolve<T> for AnyDistribution {
    fn sampler(&self) -> Result<&dyn Sampler<T>> {
        let mut slot: Slot<T> = None;
        self.instance.offer(&mut slot);
        slot.and_then(|view| view(&*self.instance)).ok_or_else(|| {
            let names: Vec<_> = self.info.dtypes.iter().map(|dtype| dtype.name()).collect();
            Error::Unsupported(format!(
                "{} has no {} samples; use {}",
                self.info.name,
                T::DTYPE,
                names.join(" or ")
            ))
        })
    }
}

impl FromStr for AnyDistribution {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, parameters) = split_name(text);
        let entries: Vec<&'static DistributionInfo> = CATALOGUE.iter().collect();
        let info = find_by_name("distribution", name, &entries, |info| info.name)?;
        let parameters = Parameters::parse(info.name, info.parameters, parameters)?;
        Ok(Self { info, instance: (info.build)(&parameters)?, parameters })
    }
}

/// Distributions are equal when they give the same samples, however their parameters were written.
impl PartialEq for AnyDistribution {
    fn eq(&self, other: &Self) -> bool {
        let fingerprint = |own: &Self| with_sample_type!(own.info.dtypes[0], T => Resolve::<T>::sampler(own).map(|sampler| sampler.fingerprint()));
        self.info.name == other.info.name && fingerprint(self) == fingerprint(other)
    }
}

impl fmt::Display for AnyDistribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.parameters.to_string())
    }
}

impl fmt::Debug for AnyDistribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "AnyDistribution({self})")
    }
}
