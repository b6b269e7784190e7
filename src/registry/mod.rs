//! The catalogues of generators and distributions, where each entry meets its kernels and shaders.

pub mod any_distribution;
pub mod by_numbers;
mod canonical;
mod composite;
pub mod distribution;
pub mod distribution_catalogue;
pub mod dithered;
mod generator_catalogue;
pub mod named_generator;
pub mod source;
mod stepped;
