//! Tells the caller how far a run has got, and stops it when asked.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use crate::clock::Stopwatch;
use crate::error::{Result, ensure};

/// A thread reports no more often than this, so that quick blocks do not wait for each other's reports.
const PAUSE: Duration = Duration::from_millis(10);

#[derive(Clone)]
pub struct Callback(pub Arc<dyn Fn(u64, u64) -> ControlFlow<()> + Send + Sync>);

impl fmt::Debug for Callback {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Callback")
    }
}

/// The progress of one run, which its threads share.
#[derive(Default)]
pub struct Progress<'a> {
    callback: Option<&'a Callback>,
    total: u64,
    done: Mutex<u64>,
    is_cancelled: AtomicBool,
}

/// One thread's points that have not been reported yet.
#[derive(Default)]
pub struct Unreported {
    points: u64,
    since: Option<Stopwatch>,
}

impl<'a> Progress<'a> {
    pub fn new(callback: Option<&'a Callback>, total: u64) -> Self {
        Self { callback, total, ..Self::default() }
    }

    /// Counts a block's points, and reports them after a pause or at the end of a task.
    pub fn count(&self, own: &mut Unreported, points: u64, is_last: bool) -> Result<()> {
        if self.callback.is_none() {
            return Ok(());
        }
        own.points += points;
        if is_last || own.since.is_none_or(|since| since.elapsed() >= PAUSE) {
            self.report(own.points)?;
            *own = Unreported { points: 0, since: Some(Stopwatch::start()) };
        }
        self.check()
    }

    pub fn report(&self, points: u64) -> Result<()> {
        let Some(Callback(callback)) = self.callback else { return Ok(()) };
        let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
        if !self.is_cancelled.load(Relaxed) {
            *done += points;
            self.is_cancelled.store(callback(*done, self.total).is_break(), Relaxed);
        }
        self.check()
    }

    pub fn check(&self) -> Result<()> {
        ensure!(
            !self.is_cancelled.load(Relaxed),
            Cancelled,
            "the run was cancelled by its progress callback"
        );
        Ok(())
    }
}
