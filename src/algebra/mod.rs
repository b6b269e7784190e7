//! The mathematics of jumping and of periods. Nothing here knows a generator.

pub mod affine;
pub mod cycle;
pub mod gf2;
pub mod lattice;
pub mod matrix;
pub mod polynomial;
pub mod primes;
pub mod primitivity;
