//! Tests of the GPU backend's insides. Those through its public face are in `tests/suite/gpu`.

#[path = "../../../tests/suite/adapters.rs"]
pub mod adapters;
mod fills;
mod primitives;
mod translation;

use crate::{Gpu, wgpu};
