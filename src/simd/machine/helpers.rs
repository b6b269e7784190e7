//! Lends borrowed work to rayon's threads without depending on them.
//!
//! A rayon scope waits until every task has been started, however busy the pool is, and meanwhile
//! runs other people's tasks on the waiting thread. A fill must do neither.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, PoisonError, RwLock};
use std::time::Duration;

use crate::clock::Stopwatch;

/// Helpers end at about the same time as the caller, and going to sleep would take this long.
const LONGEST_SPIN: Duration = Duration::from_micros(200);

type Work<'a> = &'a (dyn Fn() + Sync + 'a);

struct Offer {
    /// A helper holds the read lock for as long as it works.
    work: RwLock<Option<Work<'static>>>,
    panic: Mutex<Option<Box<dyn std::any::Any + Send>>>,
}

impl Offer {
    fn take_up(&self) {
        if let Ok(offered) = self.work.try_read()
            && let Some(work) = *offered
            && let Err(panic) = catch_unwind(AssertUnwindSafe(work))
        {
            *self.panic.lock().unwrap_or_else(PoisonError::into_inner) = Some(panic);
        }
    }
}

/// Withdraws the offer when dropped, once the helpers that took it up have finished.
struct Withdrawal<'a>(&'a Offer);

impl Drop for Withdrawal<'_> {
    fn drop(&mut self) {
        let start = Stopwatch::start();
        while self.0.work.try_write().is_err() && start.elapsed() < LONGEST_SPIN {
            std::thread::yield_now();
        }
        *self.0.work.write().unwrap_or_else(PoisonError::into_inner) = None;
    }
}

/// Calls `work` on this thread, and on those of `helpers` threads of the current pool that come free
/// before it returns. So it should take its tasks from a queue, until that is empty.
pub fn with_helpers(helpers: usize, work: Work<'_>) {
    // SAFETY: the reference is used only under the offer's read lock, and `withdrawal` removes it
    // under the write lock before this function returns or unwinds.
    let lent = unsafe { std::mem::transmute::<Work<'_>, Work<'static>>(work) };
    let offer = Arc::new(Offer { work: RwLock::new(Some(lent)), panic: Mutex::new(None) });
    let withdrawal = Withdrawal(&offer);
    for _ in 0..helpers {
        let offer = offer.clone();
        super::threads::spawn(move || offer.take_up());
    }
    work();
    drop(withdrawal);
    if let Some(panic) = offer.panic.lock().unwrap_or_else(PoisonError::into_inner).take() {
        resume_unwind(panic);
    }
}
