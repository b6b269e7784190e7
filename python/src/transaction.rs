//! A long call: it moves the stream a step at a time, and puts it back if it fails.
//!
//! Between two steps, a signal handler or numba on another thread can draw. They get the next numbers, and the call
//! goes on after those, so no number is handed out twice. For the same reason, a call that then fails is not undone.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use leapstream::{Backend, Bits, Distribution, Sample};
use pyo3::prelude::*;

use crate::stream::{Stream, on_gpu};
use crate::to_python;

/// Work on this many numbers is too short for other threads, or for releasing the GIL.
pub const BRIEF: usize = 1 << 12;
/// Signals are checked between steps, which grow from the first size while they stay this quick.
const FIRST_STEP: usize = 1 << 20;
const QUICK_STEP: Duration = Duration::from_millis(50);

#[derive(Clone, Copy)]
pub struct Transaction<'a> {
    py: Python<'a>,
    stream: &'a Stream,
    pub uses_gpu: bool,
}

/// Puts the stream back when dropped, unless the call is done or others have drawn.
struct Undo<'a> {
    stream: &'a Stream,
    start: Arc<leapstream::Stream>,
    turns: u64,
    is_done: bool,
}

impl Drop for Undo<'_> {
    fn drop(&mut self) {
        let mut cursor = self.stream.cursor();
        if !self.is_done && cursor.turns == self.turns {
            cursor.stream().clone_from(&self.start);
        }
        if !self.stream.is_part_of_call {
            cursor.start_of_call = None;
        }
    }
}

impl Stream {
    /// Runs a long call. An error or an interrupt leaves the stream where it was.
    pub fn transact<R>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Transaction<'_>) -> PyResult<R>,
    ) -> PyResult<R> {
        self.locked(py, || {
            let mut cursor = self.cursor_to_move();
            let start = Arc::new(cursor.stream().clone());
            if !self.is_part_of_call {
                cursor.start_of_call = Some(start.clone());
            }
            let mut undo = Undo { stream: self, start, turns: cursor.turns, is_done: false };
            drop(cursor);
            let result = work(Transaction { py, stream: self, uses_gpu: self.uses_gpu })?;
            py.check_signals()?;
            undo.is_done = true;
            Ok(result)
        })
    }
}

/// Runs work on about this many numbers, with the GIL released unless it is brief.
pub fn released<R: Send>(
    py: Python<'_>,
    numbers: usize,
    work: impl FnOnce() -> leapstream::Result<R> + Send,
) -> PyResult<R> {
    if numbers <= BRIEF { work() } else { py.detach(work) }.map_err(to_python)
}

impl Transaction<'_> {
    /// Runs one step, on about this many numbers.
    pub fn step<R: Send>(
        self,
        numbers: usize,
        work: impl FnOnce(&mut leapstream::Stream) -> leapstream::Result<R> + Send,
    ) -> PyResult<R> {
        let Self { py, stream, uses_gpu } = self;
        released(py, numbers, || {
            let mut cursor = stream.cursor();
            if !uses_gpu {
                return work(cursor.stream());
            }
            let mut moved = on_gpu(cursor.stream().clone())?;
            let result = work(&mut moved)?;
            *cursor.stream() = moved.with_backend(Backend::Auto)?;
            Ok(result)
        })
    }

    /// Hands `work` successive ranges of `count` rows of `width` numbers, and at least one. Ctrl-C ends it.
    pub fn in_steps(
        self,
        (count, width): (usize, usize),
        work: &mut (dyn FnMut(&mut leapstream::Stream, Range<usize>) -> leapstream::Result<()> + Send),
    ) -> PyResult<()> {
        let (mut done, mut size) = (0, FIRST_STEP.div_ceil(width.max(1)));
        loop {
            let (start, end) = (Instant::now(), count.min(done + size));
            self.step(count * width, |inner| work(inner, done..end))?;
            if end == count {
                return Ok(());
            }
            self.py.check_signals()?;
            (done, size) = (end, if start.elapsed() < QUICK_STEP { 2 * size } else { size });
        }
    }

    /// Warns if the next samples would not all be sound.
    pub fn warn_of_overrun<T: Sample>(
        self,
        distribution: &dyn Distribution<T>,
        samples: u128,
    ) -> PyResult<()> {
        let reason = Self { uses_gpu: false, ..self }.step(0, |inner| {
            Ok(inner
                .overrun(distribution, samples)?
                .map(|overrun| format!("{}: {overrun}", inner.generator())))
        })?;
        if let Some(reason) = reason {
            self.py.import("leapstream._warnings")?.call_method1("warn", (reason,))?;
        }
        Ok(())
    }

    /// Warns if the stream has gone past what it has.
    pub fn warn_if_overrun(self) -> PyResult<()> {
        self.warn_of_overrun::<u32>(&Bits, 0)
    }
}
