//! A kernel for each distribution. Each reads a block of inputs, and takes them all the way to the
//! destination in one loop.

pub mod attempts;
mod counting;
mod exponential;
mod geometric;
mod int;
pub(super) mod normal;
mod normal_icdf;
mod raw;
pub(super) mod rejection;
mod retry_queue;
mod uniform;
mod weibull;
