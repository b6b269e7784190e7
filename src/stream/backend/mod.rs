//! The choice of backend, and how each one fills.

pub mod cpu;
pub mod parallel;
pub mod pieces;
mod stores;

use std::fmt;

use super::{Request, Stream};
use crate::distribution::sample::Sample;
use crate::error::Result;
use crate::generator::CANNOT_JUMP;
use crate::simd::elements::Lanes;
use crate::simd::level::{SimdLevel, Target, dispatch};

/// Where samples are computed. It never shows in the samples.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Backend {
    /// The SIMD backend at the best level that this processor has. It never takes a GPU.
    #[default]
    Auto,
    /// Plain scalar code on the calling thread, one step at a time.
    Reference,
    /// Lane kernels for one instruction set, on rayon threads.
    Simd(SimdLevel),
    /// Shaders on this device, read back into the slice.
    #[cfg(feature = "gpu")]
    Gpu(crate::Gpu),
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.pad("auto"),
            Self::Reference => f.pad("reference"),
            Self::Simd(level) => level.fmt(f),
            #[cfg(feature = "gpu")]
            Self::Gpu(gpu) => f.pad(&format!("gpu {}", gpu.adapter())),
        }
    }
}

impl Stream {
    /// Uses this backend from now on, or says why it cannot. It is never swapped for another.
    ///
    /// ```
    /// use leapstream::{Backend, Generator, Normal, Stream};
    ///
    /// let mut fast = Stream::new(Generator::MRG32K3A, 7)?;
    /// let mut plain = fast.clone().with_backend(Backend::Reference)?;
    /// assert_eq!(fast.take::<f64>(Normal::standard(), 999)?, plain.take(Normal::standard(), 999)?);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn with_backend(mut self, backend: Backend) -> Result<Self> {
        self.target = match backend {
            Backend::Simd(level) => Target::new(level)?,
            _ => Target::best(),
        };
        self.backend = backend;
        Ok(self)
    }

    /// Uses at most this many of the current rayon pool's threads. With 1, or 0, rayon is not touched.
    pub fn with_max_threads(mut self, threads: usize) -> Self {
        self.max_threads = threads.max(1);
        self
    }

    /// Runs `work` compiled for this stream's instruction set. It must be marked `#[inline(always)]`.
    #[inline(always)]
    pub(crate) fn vectorised<R>(&self, work: impl FnOnce() -> R) -> R {
        dispatch!(self.target, simd => work())
    }

    pub(crate) fn target(&self) -> Target {
        self.target
    }

    /// The CPU backend's lanes, for work that has no shader.
    #[inline]
    #[cfg_attr(not(feature = "gpu"), allow(unused_variables))]
    pub(crate) fn lanes(&self, work: &str) -> Result<Lanes> {
        match self.backend {
            Backend::Reference => Ok(Lanes(None)),
            Backend::Auto | Backend::Simd(_) => Ok(Lanes(Some(self.target))),
            #[cfg(feature = "gpu")]
            Backend::Gpu(_) => Err(crate::Error::Unsupported(format!(
                "the GPU backend cannot make {work}; use a CPU backend"
            ))),
        }
    }

    /// The most threads that could share a fill, whatever the pool.
    pub(crate) fn most_threads(&self) -> usize {
        let has_lanes = matches!(self.backend, Backend::Auto | Backend::Simd(_));
        if has_lanes && self.jump_cost() != CANNOT_JUMP { self.max_threads } else { 1 }
    }

    /// Refuses what the backend cannot do, even in a fill so short that it would not be asked.
    #[cfg_attr(not(feature = "gpu"), allow(unused_variables))]
    pub(in crate::stream) fn check_backend<T: Sample>(&self, request: Request<'_, T>) -> Result<()> {
        #[cfg(feature = "gpu")]
        if let Backend::Gpu(_) = self.backend {
            self.program(request)?;
        }
        Ok(())
    }

    /// Fills whole groups and moves the source past them, or fails and leaves it alone.
    #[inline(always)]
    pub(in crate::stream) fn fill_groups<T: Sample>(
        &mut self,
        request: Request<'_, T>,
        out: &mut [T],
    ) -> Result<()> {
        match &self.backend {
            Backend::Reference => cpu::fill_by_reference(&mut *self.source, request, out),
            // A pack takes longer than one scalar draw.
            Backend::Auto | Backend::Simd(_) if out.len() <= 1 => {
                cpu::fill_by_reference(&mut *self.source, request, out);
            }
            Backend::Auto | Backend::Simd(_) => self.fill_by_lanes(request, out),
            #[cfg(feature = "gpu")]
            Backend::Gpu(gpu) => self.fill_by_gpu(&gpu.clone(), request, out)?,
        }
        Ok(())
    }
}
