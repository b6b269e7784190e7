//! Tests through the public API and the command, in one binary so that it links once.

#[cfg(feature = "gpu")]
mod adapters;
#[cfg(feature = "cli")]
mod cli;
mod distributions;
mod each;
mod edges;
mod error_bars;
mod estimates;
mod family;
#[cfg(feature = "gpu")]
mod gpu;
mod inversion;
mod items;
mod known_answers;
mod laws;
mod limits;
mod many_items;
mod multivariate;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod platform;
mod quality;
mod rand_traits;
mod regions;
mod saved;
mod seeds;
mod simulation;
mod single_draws;
mod stability;
mod support;
#[cfg_attr(not(feature = "gpu"), allow(dead_code))]
mod sweep;
mod transforms;

#[cfg(feature = "gpu")]
use leapstream::{Gpu, wgpu};
