//! Times that steer work, and never show in a sample.

use std::time::{Duration, Instant};

/// On bare WebAssembly there is no clock, and asking for it panics.
const HAS_CLOCK: bool = !cfg!(all(target_family = "wasm", target_os = "unknown"));

#[derive(Clone, Copy)]
pub struct Stopwatch(Option<Instant>);

impl Stopwatch {
    pub fn start() -> Self {
        Self(HAS_CLOCK.then(Instant::now))
    }

    /// With no clock, every wait is already over.
    pub fn elapsed(self) -> Duration {
        self.0.map_or(Duration::MAX, |start| start.elapsed())
    }
}

/// The end of a time limit, if there is one.
#[derive(Clone, Copy, Default)]
pub struct Deadline(Option<(Stopwatch, Duration)>);

impl Deadline {
    pub fn after(limit: Option<Duration>) -> Self {
        Self(limit.map(|limit| (Stopwatch::start(), limit)))
    }

    pub fn has_passed(self) -> bool {
        self.0.is_some_and(|(watch, limit)| watch.elapsed() >= limit)
    }
}
