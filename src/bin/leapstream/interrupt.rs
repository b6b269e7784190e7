//! Puts off an interrupt until staged files have been removed, or a report has been made.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, OnceLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

static PENDING_SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
/// While this is set, signals act at once.
static NOTHING_STAGED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static DEFERRALS: AtomicUsize = AtomicUsize::new(0);

/// While one exists, an interrupt makes [`check`] fail. It takes effect when the last is dropped.
pub struct Deferral(());

impl Deferral {
    pub fn begin() -> io::Result<Self> {
        static INSTALLED: OnceLock<Result<(), io::ErrorKind>> = OnceLock::new();
        (*INSTALLED.get_or_init(|| install().map_err(|error| error.kind())))?;
        DEFERRALS.fetch_add(1, SeqCst);
        NOTHING_STAGED.store(false, SeqCst);
        Ok(Self(()))
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        if DEFERRALS.fetch_sub(1, SeqCst) == 1 {
            NOTHING_STAGED.store(true, SeqCst);
            if let signal @ 1.. = PENDING_SIGNAL.load(SeqCst) {
                // Dying of the signal, rather than exiting, also stops a shell loop around us.
                let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
            }
        }
    }
}

/// SIGHUP is left alone, since a handler would undo `nohup`.
fn install() -> io::Result<()> {
    for signal in [SIGINT, SIGTERM] {
        flag::register_conditional_default(signal, NOTHING_STAGED.clone())?;
        flag::register_usize(signal, PENDING_SIGNAL.clone(), signal as usize)?;
    }
    // With a handler, passing the file size limit is a failed write like any other.
    #[cfg(unix)]
    flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
    Ok(())
}

/// The first interrupt only makes [`check`] fail, and the second ends the process.
pub fn hold_first() -> io::Result<()> {
    let has_come = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        flag::register_conditional_default(signal, has_come.clone())?;
        flag::register(signal, has_come.clone())?;
        flag::register_usize(signal, PENDING_SIGNAL.clone(), signal as usize)?;
    }
    Ok(())
}

pub fn check() -> io::Result<()> {
    if PENDING_SIGNAL.load(SeqCst) == 0 { Ok(()) } else { Err(io::Error::other("interrupted")) }
}
