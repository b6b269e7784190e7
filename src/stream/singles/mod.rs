//! One draw at a time: from an item's own stream, from an iterator, or through `rand_core`.

pub mod item;
pub mod rng;
mod samples;
