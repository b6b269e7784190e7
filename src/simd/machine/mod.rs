//! What only `unsafe` code can ask of the machine, behind safe interfaces. The crate has no other.

#![allow(unsafe_code, reason = "this is the one layer that may")]

pub mod aes;
pub mod helpers;
#[cfg(target_arch = "aarch64")]
pub mod multiply;
pub mod order;
pub mod out;
pub mod pages;
pub mod threads;
