//! A distribution that is chosen at run time.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::distribution::{Distribution, for_items};
use super::distribution_catalogue::{CATALOGUE, DistributionInfo, Parsed};
use super::named_generator::Generator;
use crate::distribution::Named;
use crate::distribution::sample::{DType, Sample};
use crate::error::{Error, Result};
use crate::simd::Kernel;
use crate::syntax::{Parameters, find_by_name, split_name};
use crate::{Tabulated, with_sample_type};

impl DistributionInfo {
    pub(crate) fn named(name: &str) -> Result<&'static Self> {
        find_by_name("distribution", name, &CATALOGUE.iter().collect::<Vec<_>>(), |info| info.name)
    }

    /// Instances that between them reach all the distribution's code.
    pub fn examples(&self) -> Vec<AnyDistribution> {
        self.examples.iter().map(|text| text.parse().expect("the catalogue's examples are valid")).collect()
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
    parsed: Parsed,
    parameters: Arc<Parameters>,
    /// Its specification, as the user wrote it.
    label: Arc<str>,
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

    /// The parameters as the user wrote them.
    pub(crate) fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    pub(crate) fn labelled(self, label: &str) -> Self {
        Self { label: label.into(), ..self }
    }

    /// A hash of what decides its samples.
    pub(crate) fn fingerprint(&self) -> u64 {
        let own = with_sample_type!(self.info.dtypes[0], T => Distribution::<T>::sampler(self).map(|sampler| sampler.fingerprint()));
        own.expect("a distribution has its preferred type")
    }

    pub(crate) fn parsed(&self) -> &Parsed {
        &self.parsed
    }

    /// The sample types that this distribution can take from the generator, the preferred one first.
    ///
    /// If there is none, the error says why the preferred one is refused.
    pub fn dtypes(&self, generator: &Generator) -> Result<Vec<DType>> {
        let format = generator.probe()?.format();
        let check = |dtype| with_sample_type!(dtype, T => Distribution::<T>::sampler(self)?.admit(&format));
        let usable: Vec<DType> =
            self.info.dtypes.iter().copied().filter(|&dtype| check(dtype).is_ok()).collect();
        if usable.is_empty() {
            check(self.info.dtypes[0])?;
        }
        Ok(usable)
    }
}

impl<T: Sample> Distribution<T> for AnyDistribution {
    fn sampler(&self) -> Result<&dyn Kernel<T>> {
        self.parsed.sampler()
    }
}

for_items!(<T> AnyDistribution, T);

impl FromStr for AnyDistribution {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, parameters) = split_name(text);
        let info = DistributionInfo::named(name)?;
        let parameters = Parameters::parse(info.name, info.parameters, parameters)?;
        let (parsed, label) = ((info.build)(&parameters)?, parameters.to_string().into());
        Ok(Self { info, parsed, parameters: parameters.into(), label })
    }
}

/// Distributions are equal when they give the same samples, however their parameters were written.
impl PartialEq for AnyDistribution {
    fn eq(&self, other: &Self) -> bool {
        self.info.name == other.info.name && self.fingerprint() == other.fingerprint()
    }
}

impl fmt::Display for AnyDistribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.label)
    }
}

impl fmt::Debug for AnyDistribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "AnyDistribution({self})")
    }
}

/// A tabulated law among the others, without the text of its lists.
pub fn any_tabulated(law: Tabulated) -> AnyDistribution {
    let info = DistributionInfo::named(Tabulated::NAME).expect("it is in the catalogue");
    let parameters = Parameters::none(info.name).into();
    AnyDistribution { info, parsed: Parsed::Tabulated(law), parameters, label: info.name.into() }
}
