//! Random samples in bulk for Monte Carlo work, with the same bits everywhere.
//!
//! A [`Stream`] is a [`Generator`]'s published sequence. Lanes and threads reach their share of it
//! by jumping, so the SIMD width, the thread count and the sizes of the calls never show in the
//! samples, floating-point normals included.
//!
//! ```
//! use leapstream::{Generator, Normal, Stream};
//!
//! let mut stream = Stream::new(Generator::MT19937, 42)?;
//! let mut samples = vec![0.0f32; 1_000_000];
//! stream.fill(Normal::standard(), &mut samples)?; // SIMD, on all cores
//!
//! stream.jump(1 << 100)?; // in logarithmic time
//! let theirs = stream.child(7)?; // a stream that overlaps no other in the tree
//! # Ok::<(), leapstream::Error>(())
//! ```
//!
//! | to | see |
//! |---|---|
//! | fill slices, jump, make child streams, save and restore | [`Stream`] |
//! | draw one sample at a time, or give each particle a stream | [`Stream::samples`], [`ItemStream`], [`Stream::fill_items`] |
//! | give each element its own parameters | [`Stream::fill_each`] |
//! | draw correlated normals, Brownian paths and other rows | [`multivariate`] |
//! | reduce billions of samples without storing them | [`simulation`] |
//! | draw inside your own shaders, or record fills into your own passes | `ItemModule`, `Gpu::prepare_fill` |
//! | test generators, streams and files | [`quality`] |
//! | use `rand` and `rand_distr` on these streams | [`StreamRng`] |
//!
//! | feature, all on by default | adds |
//! |---|---|
//! | `gpu` | `Gpu`: the same bits from WGSL shaders, through wgpu |
//! | `plot` | the `plot` module |
//! | `cli` | the `leapstream` command |
//!
//! No generator here is fit for cryptography.

#[cfg(target_endian = "big")]
compile_error!("leapstream's kernels and file formats assume a little-endian target");

mod algebra;
mod clock;
#[cfg(feature = "unstable-device")]
mod device;
mod distribution;
mod error;
mod generator;
#[cfg(feature = "gpu")]
mod gpu;
mod memory;
pub mod multivariate;
#[cfg(feature = "plot")]
pub mod plot;
pub mod quality;
mod registry;
mod simd;
pub mod simulation;
mod stream;
mod syntax;
mod verify;

pub use distribution::definition::each::{Each, Values};
pub use distribution::sample::{DType, Sample};
pub use error::{Error, Result};
#[cfg(feature = "unstable-inspect")]
#[doc(hidden)]
pub use gpu::inspect;
#[cfg(feature = "gpu")]
pub use gpu::{Gpu, GpuAdapter};
pub use registry::any_distribution::AnyDistribution;
pub use registry::distribution::{Distribution, ForItems};
pub use registry::distribution_catalogue::DistributionInfo;
pub use registry::distribution_catalogue::types::*;
pub use registry::named_generator::{Generator, GeneratorInfo};
pub use simd::level::SimdLevel;
#[cfg(feature = "gpu")]
pub use stream::gpu::item_module::{ItemKey, ItemModule};
#[cfg(feature = "gpu")]
pub use stream::gpu::prepared::PreparedFill;
pub use stream::{Backend, ItemNumbers, ItemStream, Overrun, Stream, StreamRng};
pub use syntax::parse_count;
pub use verify::Mismatch;
/// The version of wgpu whose devices and buffers [`Gpu`] takes.
#[cfg(feature = "gpu")]
pub use wgpu;

/// For the command, the Python package and the C library alone. No promise covers it.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "unstable-device")]
    pub use crate::device::device_header;
    pub use crate::distribution::definition::each::Column;
    pub use crate::distribution::definition::parameter::{Argument, Parameter, Rule};
    pub use crate::error::{printable, printable_lines};
    pub use crate::quality::drawn::{described, samples_of_streams};
    pub use crate::quality::input::{distribution_with_files, fingerprint_of_files};
    pub use crate::quality::wording::{report_line, report_row, report_text};
    pub use crate::registry::any_distribution::any_tabulated;
    pub use crate::registry::by_numbers::{Entry, Gap};
    pub use crate::simd::arrays::{exp_of_all, log_of_all, normal_quantile_of_all};
    pub use crate::simd::machine::aes::avoid_vaes;
    pub use crate::simd::machine::threads;
    pub use crate::simulation::with_long_blocks;
    pub use crate::stream::choosing::shuffle::shuffle_rows;
    #[cfg(feature = "gpu")]
    pub use crate::stream::gpu::export::{TextCheck, verify_text};
    pub use crate::stream::items::later::{fill_items_after, fill_successive_items, key_of_items};
    pub use crate::stream::{StandIn, fill_if_sound};
    pub use crate::syntax::table;
}

#[cfg(test)]
#[cfg_attr(not(feature = "gpu"), allow(dead_code))]
#[path = "../tests/suite/sweep.rs"]
mod sweep;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct ReadmeExamples;

#[cfg(doctest)]
#[doc = include_str!("../docs/recipes.md")]
struct Recipes;
