//! A stream that Python's threads share, and the two ways in which a call moves it.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use leapstream::{Backend, Bits, Distribution, Error, Generator, Gpu, Sample, SimdLevel};
use pyo3::prelude::*;

use crate::cursor::Cursor;
use crate::threads::with_pool;
use crate::{bad_json, to_python};

/// Work on this many numbers is too short for other threads, or for releasing the GIL.
pub const BRIEF: usize = 1 << 12;
/// Signals are checked between steps, which grow from the first size while they stay this quick.
const FIRST_STEP: usize = 1 << 20;
const QUICK_STEP: Duration = Duration::from_millis(50);

#[pyclass(frozen, module = "leapstream._native")]
pub struct Stream {
    /// No Python code runs while this is held.
    cursor: Mutex<Cursor>,
    /// The `acquire` and `release` of the bit generator's lock, which is held for the whole of a call.
    lock: Option<[Py<PyAny>; 2]>,
    #[pyo3(get)]
    pub uses_gpu: bool,
    #[pyo3(get)]
    pub is_quasi_random: bool,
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

/// A generator's name without its parameters, and whether it is quasi-random.
#[pyfunction]
pub fn describe(generator: &str) -> PyResult<(&'static str, bool)> {
    let generator: Generator = generator.parse().map_err(to_python)?;
    Ok((generator.info().name, generator.dimensions().is_some()))
}

impl Stream {
    fn on_cpu(inner: leapstream::Result<leapstream::Stream>) -> PyResult<Self> {
        let inner = inner.map_err(to_python)?;
        let is_quasi_random = inner.generator().dimensions().is_some();
        Ok(Self { cursor: Mutex::new(Cursor::new(inner)), lock: None, uses_gpu: false, is_quasi_random })
    }

    /// A stream with the same backend, and no lock.
    fn relative(&self, inner: leapstream::Result<leapstream::Stream>) -> PyResult<Self> {
        let cursor = Mutex::new(Cursor::new(inner.map_err(to_python)?));
        Ok(Self { cursor, lock: None, ..*self })
    }

    pub fn cursor(&self) -> MutexGuard<'_, Cursor> {
        self.cursor.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    fn locked<R>(&self, py: Python<'_>, work: impl FnOnce() -> PyResult<R>) -> PyResult<R> {
        let Some([acquire, release]) = &self.lock else { return work() };
        acquire.call0(py)?;
        let result = work();
        release.call0(py)?;
        result
    }

    /// Runs short work on the stream itself, on the CPU. The work must leave it alone if it fails.
    #[inline]
    pub fn briefly<R>(&self, py: Python<'_>, work: impl FnOnce(&mut leapstream::Stream) -> R) -> PyResult<R> {
        self.locked(py, || Ok(work(self.cursor().stream())))
    }

    /// Runs work on a copy, which takes the stream's place only if there was no error and no interrupt.
    pub fn transact<R>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut leapstream::Stream) -> PyResult<R>,
    ) -> PyResult<R> {
        self.locked(py, || {
            let start = self.cursor().stream().clone();
            let mut moved = self.on_own_backend(start)?;
            let result = work(&mut moved)?;
            py.check_signals()?;
            *self.cursor().stream() = self.off_gpu(moved)?;
            Ok(result)
        })
    }

    /// A copy on the backend that was asked for.
    pub fn copy(&self, py: Python<'_>) -> PyResult<leapstream::Stream> {
        self.on_own_backend(self.briefly(py, |inner| inner.clone())?)
    }

    fn on_own_backend(&self, inner: leapstream::Stream) -> PyResult<leapstream::Stream> {
        if !self.uses_gpu {
            return Ok(inner);
        }
        shared_gpu().and_then(|gpu| inner.with_backend(Backend::Gpu(gpu))).map_err(to_python)
    }

    pub fn off_gpu(&self, inner: leapstream::Stream) -> PyResult<leapstream::Stream> {
        if self.uses_gpu { inner.with_backend(Backend::Auto).map_err(to_python) } else { Ok(inner) }
    }
}

/// Runs work on about this many numbers, with the GIL released unless it is brief.
pub fn released<R: Send>(
    py: Python<'_>,
    numbers: usize,
    work: impl FnOnce() -> leapstream::Result<R> + Send,
) -> PyResult<R> {
    if numbers <= BRIEF { work() } else { py.detach(|| with_pool(work)) }.map_err(to_python)
}

/// Hands `step` successive ranges of `count` rows of `width` numbers, and at least one. Ctrl-C ends it.
pub fn in_steps(
    py: Python<'_>,
    (count, width): (usize, usize),
    step: &mut (dyn FnMut(Range<usize>) -> leapstream::Result<()> + Send),
) -> PyResult<()> {
    if count * width <= BRIEF {
        return step(0..count).map_err(to_python);
    }
    let (mut done, mut size) = (0, FIRST_STEP.div_ceil(width.max(1)));
    loop {
        let (start, end) = (Instant::now(), count.min(done + size));
        released(py, usize::MAX, || step(done..end))?;
        if end == count {
            return Ok(());
        }
        py.check_signals()?;
        (done, size) = (end, if start.elapsed() < QUICK_STEP { 2 * size } else { size });
    }
}

/// Warns if the next samples would not all be sound. With none, it tells of those already drawn.
pub fn warn_of_overrun<T: Sample>(
    py: Python<'_>,
    stream: &leapstream::Stream,
    distribution: &dyn Distribution<T>,
    samples: u128,
) -> PyResult<()> {
    if let Some(overrun) = stream.overrun(distribution, samples).map_err(to_python)? {
        let reason = format!("{}: {overrun}", stream.generator());
        py.import("leapstream._overrun")?.call_method1("warn", (reason,))?;
    }
    Ok(())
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

    #[staticmethod]
    fn from_state(generator: &str, words: Vec<u64>) -> PyResult<Self> {
        Self::on_cpu(
            generator.parse().and_then(|generator| leapstream::Stream::from_state(generator, &words)),
        )
    }

    #[staticmethod]
    fn from_json(text: &str) -> PyResult<Self> {
        Self::on_cpu(Ok(serde_json::from_str(text).map_err(bad_json)?))
    }

    fn to_json(&self) -> PyResult<String> {
        serde_json::to_string(self.cursor().stream()).map_err(bad_json)
    }

    fn generator(&self) -> String {
        self.cursor().stream().generator().to_string()
    }

    fn number(&self) -> u64 {
        self.cursor().stream().number()
    }

    /// Whether an output gives two words.
    #[getter]
    fn splits_outputs(&self) -> PyResult<bool> {
        let mut copy = self.cursor().stream().clone();
        let start = copy.position();
        copy.fill(Bits, &mut [0u64]).map_err(to_python)?;
        Ok(copy.position().wrapping_sub(start) == 1)
    }

    #[getter]
    fn word_bits(&self) -> u32 {
        self.cursor().word_bits
    }

    /// A copy on this backend, with at most this many threads, whose calls hold this lock.
    #[pyo3(signature = (backend, threads, lock=None))]
    fn on(&self, backend: &str, threads: Option<usize>, lock: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        let name = backend.to_lowercase();
        let chosen = match name.as_str() {
            "auto" | "simd" => Backend::Auto,
            "reference" => Backend::Reference,
            "gpu" => shared_gpu().map(|_| Backend::Auto).map_err(to_python)?,
            level => Backend::Simd(level.parse::<SimdLevel>().map_err(|_| {
                to_python(Error::UnknownName(format!("unknown backend '{backend}'; choose auto, reference, simd, gpu or a SIMD level such as avx2")))
            })?),
        };
        let lock = match lock {
            Some(lock) => Some([lock.getattr("acquire")?.unbind(), lock.getattr("release")?.unbind()]),
            None => None,
        };
        let inner = self.cursor().stream().clone().with_max_threads(threads.unwrap_or(usize::MAX));
        Ok(Self { lock, uses_gpu: name == "gpu", ..self.relative(inner.with_backend(chosen))? })
    }

    fn split(&self, py: Python<'_>, streams: u64) -> PyResult<Self> {
        self.relative(self.briefly(py, |inner| inner.split(streams))?)
    }

    fn child(&self, py: Python<'_>, k: u64) -> PyResult<Self> {
        self.relative(self.briefly(py, |inner| inner.child(k))?)
    }

    fn jump(&self, py: Python<'_>, outputs: u128) -> PyResult<()> {
        self.transact(py, |inner| released(py, usize::MAX, || inner.jump(outputs)))
    }

    /// Takes the place of a stream of the same generator and backend. Like `to_json` it takes no lock, since
    /// callers may hold that, and in older NumPy it cannot be taken twice.
    fn go_to(&self, other: &Self) {
        let place = other.cursor().stream().clone();
        *self.cursor().stream() = place;
    }

    /// Calls `work` with a copy, and takes that copy's place if it returns.
    fn as_one_call<'py>(&self, work: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let py = work.py();
        self.transact(py, |inner| {
            let copy = Bound::new(py, self.relative(Ok(self.off_gpu(inner.clone())?))?)?;
            let result = work.call1((&copy,))?;
            *inner = copy.get().cursor().stream().clone();
            Ok(result)
        })
    }

    /// Warns if the stream has gone past what it has.
    fn warn_if_overrun(&self, py: Python<'_>) -> PyResult<()> {
        if self.briefly(py, |inner| inner.overrun::<u32>(Bits, 0))? == Ok(None) {
            return Ok(());
        }
        warn_of_overrun::<u32>(py, &self.copy(py)?, &Bits, 0)
    }
}
