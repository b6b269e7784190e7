//! A stream for each item of a simulation: [`one`] item's draws in any order, or the first draws of [`many`].

pub mod later;
pub mod many;
pub mod one;
mod own_parameters;
pub mod sequence;
mod tile;
