//! A stream that Python's threads share.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use leapstream::internal::Entry;
use leapstream::internal::threads::share_of_node;
use leapstream::{Backend, Bits, Error, Generator, Gpu, SimdLevel};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::cursor::Cursor;
use crate::{bad_json, call, to_python};

#[pyclass(frozen, module = "leapstream._native")]
pub struct Stream {
    /// No Python code runs while this is held, and its holder never waits for the GIL.
    cursor: Arc<Mutex<Cursor>>,
    /// The `acquire` and `release` of the bit generator's lock, which is held for the whole of a call.
    lock: Option<[Py<PyAny>; 2]>,
    /// How many of our calls hold that lock or wait for it, with a high bit set if other code can.
    claims: AtomicUsize,
    /// Whether its draws are the steps of another stream's long call, whose cursor it shares.
    pub is_part_of_call: bool,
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

pub fn on_gpu(inner: leapstream::Stream) -> leapstream::Result<leapstream::Stream> {
    inner.with_backend(Backend::Gpu(shared_gpu()?))
}

/// Releases a lock when dropped, so that even a panic does.
struct Release<'a>(Python<'a>, &'a Py<PyAny>, &'a AtomicUsize);

impl Drop for Release<'_> {
    fn drop(&mut self) {
        self.1.call0(self.0).map(drop).unwrap_or_else(|error| error.write_unraisable(self.0, None));
        self.2.fetch_sub(1, Relaxed);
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
        let cursor = Arc::new(Mutex::new(Cursor::new(inner)));
        Ok(Self {
            cursor,
            lock: None,
            claims: 0.into(),
            is_part_of_call: false,
            uses_gpu: false,
            is_quasi_random,
        })
    }

    /// A stream with the same backend, and no lock.
    fn relative(&self, inner: leapstream::Result<leapstream::Stream>) -> PyResult<Self> {
        Ok(Self { uses_gpu: self.uses_gpu, ..Self::on_cpu(inner)? })
    }

    pub fn cursor(&self) -> MutexGuard<'_, Cursor> {
        self.cursor.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    pub fn cursor_to_move(&self) -> MutexGuard<'_, Cursor> {
        let mut cursor = self.cursor();
        if !self.is_part_of_call {
            cursor.take_turn();
        }
        cursor
    }

    /// Shows the stream as others see it. During a long call that is where the call began, so that a state that a signal
    /// handler saves repeats the call.
    fn look<R>(&self, read: impl FnOnce(&leapstream::Stream) -> R) -> R {
        let mut cursor = self.cursor();
        match cursor.start_of_call.as_deref().filter(|_| !self.is_part_of_call) {
            Some(start) => read(start),
            None => read(cursor.stream()),
        }
    }

    #[inline]
    pub fn locked<R>(&self, py: Python<'_>, work: impl FnOnce() -> PyResult<R>) -> PyResult<R> {
        let Some([acquire, release]) = &self.lock else { return work() };
        self.claims.fetch_add(1, Relaxed);
        acquire.call0(py).inspect_err(|_| _ = self.claims.fetch_sub(1, Relaxed))?;
        let _release = Release(py, release, &self.claims);
        work()
    }

    /// Runs short work on the stream itself, on the CPU. The work must leave it alone if it fails.
    #[inline]
    pub fn briefly<R>(&self, py: Python<'_>, work: impl FnOnce(&mut leapstream::Stream) -> R) -> PyResult<R> {
        let run = || Ok(work(self.cursor_to_move().stream()));
        // While this holds the GIL, no new claim can come. Taking the lock would be a quarter of a scalar call.
        if self.claims.load(Relaxed) == 0 { run() } else { self.locked(py, run) }
    }

    /// A copy on the backend that was asked for.
    pub fn copy(&self, py: Python<'_>) -> PyResult<leapstream::Stream> {
        let copy = self.locked(py, || Ok(self.look(Clone::clone)))?;
        if self.uses_gpu { on_gpu(copy).map_err(to_python) } else { Ok(copy) }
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
        self.look(serde_json::to_string).map_err(bad_json)
    }

    /// The distribution that serves a method. Box-Muller would spoil quasi-random points, so those get it by inversion.
    #[inline]
    pub fn name_for<'a>(&self, name: &'a str) -> &'a str {
        let by_inversion = || Entry::named(&format!("{name}-icdf")).ok().map(|entry| entry.0.name);
        self.is_quasi_random.then(by_inversion).flatten().unwrap_or(name)
    }

    #[pyo3(signature = (name, parameters, size, dtype, out, /))]
    fn draw<'py>(
        this: &Bound<'py, Self>,
        name: &str,
        parameters: &Bound<'py, PyTuple>,
        size: &Bound<'py, PyAny>,
        dtype: &Bound<'py, PyAny>,
        out: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        call::draw(this, name, parameters, size, dtype, out)
    }

    /// Says that other code has been given the lock.
    fn share_lock(&self) {
        self.claims.fetch_or(1 << 30, Relaxed);
    }

    fn generator(&self) -> String {
        self.look(|inner| inner.generator().to_string())
    }

    fn number(&self) -> u64 {
        self.look(leapstream::Stream::number)
    }

    /// For quasi-random points: their dimensions, and which of those comes next.
    fn place_in_point(&self) -> Option<(usize, u64)> {
        self.look(|inner| Some((inner.generator().dimensions()?, inner.state()[1])))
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
        let inner =
            self.look(Clone::clone).with_max_threads(threads.or_else(share_of_node).unwrap_or(usize::MAX));
        Ok(Self { lock, uses_gpu: name == "gpu", ..self.relative(inner.with_backend(chosen))? })
    }

    fn split(&self, py: Python<'_>, streams: u64) -> PyResult<Self> {
        self.relative(self.locked(py, || Ok(self.look(|inner| inner.split(streams))))?)
    }

    fn child(&self, py: Python<'_>, k: u64) -> PyResult<Self> {
        self.relative(self.locked(py, || Ok(self.look(|inner| inner.child(k))))?)
    }

    fn jump(&self, py: Python<'_>, outputs: u128) -> PyResult<()> {
        self.transact(py, |call| call.step(usize::MAX, |inner| inner.jump(outputs)))
    }

    /// Takes the place of a stream of the same generator and backend.
    fn go_to(&self, py: Python<'_>, other: &Self) -> PyResult<()> {
        let place = other.look(Clone::clone);
        self.briefly(py, |inner| *inner = place)
    }

    /// Calls `work` with a stream whose draws are undone together if it raises.
    fn as_one_call<'py>(&self, work: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let part = Self {
            cursor: self.cursor.clone(),
            lock: None,
            claims: 0.into(),
            is_part_of_call: true,
            ..*self
        };
        self.transact(work.py(), |_| work.call1((part,)))
    }

    /// Warns if the stream has gone past what it has.
    fn warn_if_overrun(&self, py: Python<'_>) -> PyResult<()> {
        if self.look(|inner| inner.overrun::<u32>(Bits, 0)) == Ok(None) {
            return Ok(());
        }
        self.transact(py, |call| call.warn_if_overrun())
    }
}
