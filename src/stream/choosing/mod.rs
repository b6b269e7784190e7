//! Random orders and random subsets of items.

pub mod shuffle;
mod subsets;
