//! Whether a generator, a set of parallel streams or a file of numbers can be trusted.
//!
//! A [`Battery`] runs empirical tests on [`Samples`]; [`analyze`] works from a generator's
//! parameters alone.
//!
//! ```
//! use leapstream::quality::{Battery, Samples};
//! use leapstream::{Generator, Stream};
//!
//! let mut battery = Battery::default();
//! battery.samples = Some(100_000);
//! let good = Samples::of_stream(&Stream::new(Generator::PHILOX4X32, 1)?);
//! let bad = Samples::of_stream(&Stream::new(Generator::RANDU, 1)?);
//! assert!(battery.run(good)?.passed);
//! assert!(!battery.run(bad)?.passed);
//! # Ok::<(), leapstream::Error>(())
//! ```

mod balance;
mod battery;
pub(crate) mod drawn;
mod empirical;
mod examination;
pub(crate) mod input;
pub(crate) mod laws;
mod neighbours;
mod origin;
mod overlap;
#[cfg(feature = "plot")]
pub(crate) mod pair_map;
mod pairs;
mod probability;
mod report;
mod rounding;
pub(crate) mod samples;
pub(crate) mod scale;
mod settings;
mod shared_runs;
mod side_by_side;
mod sorting;
mod spacing;
mod theory;
mod tracks;
pub(crate) mod wording;

pub use battery::Progress;
pub use input::{InputFormat, InputOptions, ShortDType};
pub use report::{Report, TestResult, Verdict};
pub use samples::Samples;
pub use settings::{Battery, Level};
pub use theory::{Analysis, Finding, LowBits, Spectral, analyze};
