//! One draw at a time from a whole stream: from an iterator, or through `rand_core`.

pub mod rng;
mod samples;
