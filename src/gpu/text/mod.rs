//! Makes WGSL from the definitions. Nothing here needs a device.
//!
//! Floats are passed as their bits, and each operation on them is a function of the [`library`], whose name ends in
//! `_f32` or `_f64`. A module is written without those, and gets the ones that it uses when it is linked.

pub mod arguments;
pub mod fixed;
pub mod forms;
pub mod generators;
pub mod items;
pub mod library;
pub mod method;
mod stepped;
pub mod tape;
pub mod wgsl;
