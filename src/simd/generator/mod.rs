//! A kernel for each family of generators. Each gives the published sequence in its order.

pub mod ars5;
mod counter;
mod ecuyer1988;
mod lcg;
mod lfsr113;
mod mrg32k3a;
mod pcg;
pub mod philox;
mod sobol;
mod twister;
