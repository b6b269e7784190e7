//! A stream that fills NumPy arrays in place.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use leapstream::{
    AnyDistribution, Backend, DType, Error, Generator, Gpu, Sample, SimdLevel, with_sample_type,
};
use numpy::{Element, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

use crate::threads::with_pool;
use crate::{bad_json, to_python};

/// Signals are checked between steps, which grow from the first size while they stay this quick.
const FIRST_STEP: usize = 1 << 20;
const QUICK_STEP: Duration = Duration::from_millis(50);
/// A gap this short is generated and dropped, which beats a jump.
const SHORT_GAP: usize = 1 << 12;

#[pyclass(module = "leapstream._native")]
pub struct Stream {
    pub inner: leapstream::Stream,
    uses_gpu: bool,
}

/// The GPU, and the process that opened it. Drivers do not survive `fork`.
static GPU: Mutex<Option<(u32, Gpu)>> = Mutex::new(None);

fn shared_gpu() -> leapstream::Result<Gpu> {
    match &mut *GPU.lock().unwrap_or_else(PoisonError::into_inner) {
        Some((owner, gpu)) if *owner == std::process::id() => Ok(gpu.clone()),
        Some(_) => Err(Error::Gpu(
            "the GPU was opened before this process forked; use the CPU, or the spawn start method".into(),
        )),
        empty => Ok(empty.insert((std::process::id(), Gpu::new()?)).1.clone()),
    }
}

fn parse(distribution: &str, dtype: &str) -> PyResult<(AnyDistribution, DType)> {
    Ok((distribution.parse().map_err(to_python)?, dtype.parse().map_err(to_python)?))
}

impl Stream {
    fn on_cpu(inner: leapstream::Result<leapstream::Stream>) -> PyResult<Self> {
        Ok(Self { inner: inner.map_err(to_python)?, uses_gpu: false })
    }

    /// Repeats `step` with the GIL released until it returns true. An error or an interrupt leaves the
    /// stream where it was.
    fn advance(
        &mut self,
        py: Python<'_>,
        mut step: impl FnMut(&mut leapstream::Stream) -> leapstream::Result<bool> + Send,
    ) -> PyResult<()> {
        if self.uses_gpu {
            shared_gpu().map_err(to_python)?;
        }
        let mut moved = self.inner.clone();
        while !py.detach(|| with_pool(|| step(&mut moved))).map_err(to_python)? {
            py.check_signals()?;
        }
        self.inner = moved;
        Ok(())
    }

    fn fill_as<T: Sample + Element>(
        &mut self,
        distribution: &AnyDistribution,
        out: &Bound<'_, PyAny>,
        gaps: &[u64],
    ) -> PyResult<()> {
        let mut array: PyReadwriteArray1<'_, T> = out.extract()?;
        let samples = array.as_slice_mut()?;
        let (run, mut done, mut size, mut dropped) =
            (samples.len() / gaps.len().max(1), 0, FIRST_STEP, Vec::new());
        self.advance(out.py(), |stream| {
            let (start, end) = (Instant::now(), samples.len().min(done + size));
            stream.fill::<T>(distribution, &mut [])?;
            while done < end && start.elapsed() < QUICK_STEP {
                match gaps.get(done / run).copied().filter(|_| done % run == 0).unwrap_or(0) {
                    0 => {}
                    gap if gap <= SHORT_GAP as u64 => {
                        dropped.resize(gap as usize, T::zeroed());
                        stream.fill(distribution, &mut dropped)?;
                    }
                    gap => stream.skip::<T>(distribution, gap.into())?,
                }
                let stop = end.min((done / run + 1) * run);
                stream.fill(distribution, &mut samples[done..stop])?;
                done = stop;
            }
            size *= if start.elapsed() < QUICK_STEP { 2 } else { 1 };
            Ok(done == samples.len())
        })
    }
}

#[pymethods]
impl Stream {
    /// With no seed, the points of a quasi-random generator are unscrambled.
    #[new]
    fn new(generator: &str, seed: Option<u128>) -> PyResult<Self> {
        let generator: Generator = generator.parse().map_err(to_python)?;
        Self::on_cpu(match seed {
            Some(seed) => leapstream::Stream::with_wide_seed(generator, seed),
            None => leapstream::Stream::unscrambled(generator),
        })
    }

    /// A seed from the operating system, or none for a quasi-random generator.
    #[staticmethod]
    fn default_seed(generator: &str) -> PyResult<Option<u64>> {
        let generator: Generator = generator.parse().map_err(to_python)?;
        generator.dimensions().is_none().then(|| generator.random_seed()).transpose().map_err(to_python)
    }

    #[staticmethod]
    fn from_json(text: &str) -> PyResult<Self> {
        Self::on_cpu(Ok(serde_json::from_str(text).map_err(bad_json)?))
    }

    fn to_json(&self) -> PyResult<String> {
        serde_json::to_string(&self.inner).map_err(bad_json)
    }

    fn generator(&self) -> String {
        self.inner.generator().to_string()
    }

    fn is_quasi_random(&self) -> bool {
        self.inner.generator().dimensions().is_some()
    }

    /// A copy on this backend, with at most this many threads.
    fn on(&self, backend: &str, threads: Option<usize>) -> PyResult<Self> {
        let chosen = match backend.to_lowercase().as_str() {
            "auto" | "simd" => Backend::Auto,
            "reference" => Backend::Reference,
            "gpu" => Backend::Gpu(shared_gpu().map_err(to_python)?),
            level => Backend::Simd(level.parse::<SimdLevel>().map_err(|_| {
                to_python(Error::UnknownName(format!("unknown backend '{backend}'; choose auto, reference, simd, gpu or a SIMD level such as avx2")))
            })?),
        };
        let uses_gpu = matches!(chosen, Backend::Gpu(_));
        let inner = self.inner.clone().with_max_threads(threads.unwrap_or(usize::MAX)).with_backend(chosen);
        Ok(Self { uses_gpu, ..Self::on_cpu(inner)? })
    }

    fn split(&self, streams: u64) -> PyResult<Self> {
        Ok(Self { inner: self.inner.split(streams).map_err(to_python)?, uses_gpu: self.uses_gpu })
    }

    fn child(&self, k: u64) -> PyResult<Self> {
        Ok(Self { inner: self.inner.child(k).map_err(to_python)?, uses_gpu: self.uses_gpu })
    }

    fn number(&self) -> u64 {
        self.inner.number()
    }

    /// Why the next samples would not all be sound, if they would not.
    fn overrun(&self, distribution: &str, dtype: &str, samples: u128) -> PyResult<Option<String>> {
        let (distribution, dtype) = parse(distribution, dtype)?;
        let overrun = with_sample_type!(dtype, T => self.inner.overrun::<T>(&distribution, samples))
            .map_err(to_python)?;
        Ok(overrun.map(|overrun| format!("{}: {overrun}", self.inner.generator())))
    }

    fn jump(&mut self, py: Python<'_>, outputs: u128) -> PyResult<()> {
        self.advance(py, |stream| stream.jump(outputs).map(|()| true))
    }

    fn skip(&mut self, py: Python<'_>, distribution: &str, dtype: &str, samples: u128) -> PyResult<()> {
        let (distribution, dtype) = parse(distribution, dtype)?;
        self.advance(py, |stream| {
            with_sample_type!(dtype, T => stream.skip::<T>(&distribution, samples)).map(|()| true)
        })
    }

    /// Fills a flat array. With `gaps` it is that many equal runs, and each gap is skipped before its run.
    #[pyo3(signature = (distribution, dtype, out, gaps=None))]
    fn fill(
        &mut self,
        distribution: &str,
        dtype: &str,
        out: &Bound<'_, PyAny>,
        gaps: Option<PyReadonlyArray1<'_, u64>>,
    ) -> PyResult<()> {
        let (distribution, dtype) = parse(distribution, dtype)?;
        let gaps = gaps.as_ref().map(|gaps| gaps.as_slice()).transpose()?.unwrap_or_default();
        if !gaps.is_empty() && !out.len()?.is_multiple_of(gaps.len()) {
            return Err(to_python(Error::InvalidParameter("the runs must be of equal length".into())));
        }
        with_sample_type!(dtype, T => self.fill_as::<T>(&distribution, out, gaps))
    }

    fn shuffle(&mut self, py: Python<'_>, mut indices: PyReadwriteArray1<'_, i64>) -> PyResult<()> {
        let indices = indices.as_slice_mut()?;
        self.advance(py, |stream| stream.shuffle(indices).map(|()| true))
    }
}
