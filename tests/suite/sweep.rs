//! The switch between a quick run and an exhaustive one.

pub fn is_exhaustive() -> bool {
    std::env::var_os("LEAPSTREAM_EXHAUSTIVE").is_some_and(|value| value != "0")
}

/// All the cases in an exhaustive run, and otherwise every `step`-th.
pub fn sweep<T>(cases: impl IntoIterator<Item = T>, step: usize) -> Vec<T> {
    cases.into_iter().step_by(if is_exhaustive() { 1 } else { step }).collect()
}

/// The step through a sweep for which even an exhaustive run has no time. `LEAPSTREAM_EXHAUSTIVE=all` takes every case.
pub fn long_step(quick: usize, exhaustive: usize) -> usize {
    match std::env::var("LEAPSTREAM_EXHAUSTIVE").as_deref() {
        Ok("all") => 1,
        _ if is_exhaustive() => exhaustive,
        _ => quick,
    }
}
