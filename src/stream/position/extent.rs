//! How much a sequence has to give, and whether a request asks for more.

use std::fmt;
use std::sync::OnceLock;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::distribution::resolution;
use crate::distribution::sample::Sample;
use crate::error::Result;
use crate::generator::Engine;
use crate::generator::streams::Streams;
use crate::registry::distribution::Distribution;
use crate::stream::Stream;

/// How a request asks for more than its stream has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub enum Overrun {
    /// It passes the end of the generator's period, so outputs repeat.
    Period,
    /// It reaches outputs that belong to another numbered stream.
    NextStream,
    /// It has so many samples that the steps between the generator's outputs show in their frequencies.
    Resolution,
}

impl fmt::Display for Overrun {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Period => "the request outruns the generator's period, so its numbers repeat",
            Self::NextStream => {
                "the request runs into the next stream, and shares numbers with any run that uses it"
            }
            Self::Resolution => {
                "in so many samples the generator's resolution shows, and some values come too often or too \
                 seldom; philox4x32 has a finer one"
            }
        })
    }
}

/// Facts that can take a factorisation to find, and that all the copies of a stream share.
#[derive(Default)]
pub struct Extent {
    fresh_outputs: OnceLock<Option<BigUint>>,
    streams: OnceLock<Option<Streams>>,
    /// A position up to which neither of those is passed.
    safe_end: OnceLock<u128>,
}

impl Extent {
    pub fn streams(&self, engine: &dyn Engine) -> Option<&Streams> {
        self.streams.get_or_init(|| engine.streams()).as_ref()
    }
}

impl Stream {
    /// Whether the next `samples` samples would repeat numbers, reach another stream's, or be enough to
    /// show the generator's resolution. A fill does not check this; `gen`, estimates and Python do.
    ///
    /// ```
    /// use leapstream::{Generator, Overrun, Stream, Uniform};
    ///
    /// let stream = Stream::new(Generator::RANDU, 1)?;
    /// assert_eq!(stream.overrun::<f64>(Uniform::standard(), 1 << 30)?, Some(Overrun::Period));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn overrun<T: Sample>(
        &self,
        distribution: impl Distribution<T>,
        samples: u128,
    ) -> Result<Option<Overrun>> {
        let request = self.request(&distribution)?;
        let fresh = samples.saturating_sub(self.spare_for(request).is_some().into());
        let (groups, outputs) =
            (fresh.div_ceil(request.group.samples as u128), request.group.outputs as u128);
        // Nearly every end fits 128 bits, and then nothing is allocated.
        let end = groups.checked_mul(outputs).and_then(|used| used.checked_add(self.position));
        let passes = |limit: &BigUint| match end {
            Some(end) => limit.to_u128().is_some_and(|limit| end > limit),
            None => BigUint::from(groups) * outputs + self.position > *limit,
        };
        let crosses = |streams: &Streams| streams.last > 0 && passes(&streams.length);
        let (detail, input) = (request.sampler.detail(), request.sampler.share().input);
        Ok(if self.fresh_outputs().is_some_and(passes) {
            Some(Overrun::Period)
        } else if self.extent.streams(&*self.source).is_some_and(crosses) {
            Some(Overrun::NextStream)
        } else {
            let sound = resolution::sound_samples(detail, input, &self.format());
            (samples as f64 > sound).then_some(Overrun::Resolution)
        })
    }

    fn safe_end(&self) -> u128 {
        *self.extent.safe_end.get_or_init(|| {
            let length =
                self.extent.streams(&*self.source).filter(|streams| streams.last > 0).map(|own| &own.length);
            self.fresh_outputs()
                .into_iter()
                .chain(length)
                .filter_map(BigUint::to_u128)
                .fold(u128::MAX, u128::min)
        })
    }

    /// The outputs after which the sequence is known to repeat.
    pub(crate) fn fresh_outputs(&self) -> Option<&BigUint> {
        self.extent.fresh_outputs.get_or_init(|| self.source.fresh_outputs()).as_ref()
    }
}

/// Fills `out` if the fill is sure to have no [overrun](Stream::overrun) and no error, and tells whether it did. For a few
/// samples that is much quicker than asking first.
#[inline]
pub fn fill_if_sound<T: Sample>(
    stream: &mut Stream,
    distribution: &dyn Distribution<T>,
    out: &mut [T],
) -> bool {
    let Ok(request) = stream.request(&distribution) else { return false };
    let end = stream.position.saturating_add(request.group.outputs_for(out.len() + 1).into());
    let sound =
        resolution::sound_samples(request.sampler.detail(), request.sampler.share().input, &stream.format());
    end < stream.safe_end() && out.len() as f64 <= sound && stream.fill_requested(request, out).is_ok()
}
