//! Tests through the public API and the command, in one binary so that it links once.

#[cfg(feature = "gpu")]
mod adapters;
#[cfg(feature = "cli")]
mod cli;
mod distributions;
mod edges;
mod error_bars;
mod family;
#[cfg(feature = "gpu")]
mod gpu;
mod known_answers;
mod laws;
mod limits;
mod quality;
mod rand_traits;
mod saved;
mod seeds;
mod simulation;
mod stability;
mod support;
mod sweep;
mod transforms;

#[cfg(feature = "gpu")]
use leapstream::{Gpu, wgpu};
