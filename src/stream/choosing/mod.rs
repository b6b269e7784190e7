//! Random orders and random subsets of items.

mod shuffle;
mod subsets;
