//! The C interfaces of NumPy and numba. This module has all the package's `unsafe`.

#![allow(unsafe_code)]

pub mod aligned;
pub mod capsule;
mod lending;
pub mod numba;
