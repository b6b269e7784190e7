//! Distributions whose samples are rows of numbers.
//!
//! [`Stream::fill_rows`] fills a slice with one row after another. Each row takes a fixed number of `f64`
//! uniforms, so the sizes of the calls never show, and [`Stream::skip`] of that many uniforms passes a row.
//!
//! ```
//! use leapstream::multivariate::MultivariateNormal;
//! use leapstream::{Generator, Stream};
//!
//! let pair = MultivariateNormal::new(&[0.0, 0.0], &[1.0, 0.8, 0.8, 1.0])?;
//! let mut rows = vec![0.0; 2 * 100_000];
//! Stream::new(Generator::PHILOX4X32, 1)?.fill_rows(&pair, &mut rows)?;
//! let correlation = rows.chunks(2).map(|row| row[0] * row[1]).sum::<f64>() / 1e5;
//! assert!((correlation - 0.8).abs() < 0.02);
//! # Ok::<(), leapstream::Error>(())
//! ```
//!
//! Inside an [estimate](crate::simulation), draw [`NormalIcdf`](crate::NormalIcdf) points and call `transform`.

mod brownian;
mod cholesky;
mod dirichlet;
mod hypergeometric;
mod multinomial;
mod nearby;
mod normal;
mod rows;
mod splits;

pub use brownian::BrownianPath;
pub use dirichlet::Dirichlet;
pub use hypergeometric::MultivariateHypergeometric;
pub use multinomial::Multinomial;
pub use normal::MultivariateNormal;
pub use rows::Multivariate;

#[cfg(doc)]
use crate::Stream;
