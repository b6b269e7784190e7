//! The Poisson distribution.

use super::Named;
use super::counting::{Counted, Counting, LEAST_HAT_MEAN, Method};
use super::hat::Hat;
use super::series::{MOST_THRESHOLDS, Series};
use crate::error::{Result, ensure};
use crate::syntax::Parameters;

/// The Poisson distribution: by inversion below a mean of 10, and from there by Hörmann's
/// transformed rejection (1993).
///
/// ```
/// use leapstream::{Generator, Poisson, Stream};
///
/// let counts: Vec<i64> = Stream::new(Generator::PHILOX4X32, 1)?.take(Poisson::new(9.0)?, 100_000)?;
/// assert!(counts.iter().sum::<i64>().abs_diff(900_000) < 5000);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Poisson {
    pub(crate) lambda: f64,
    counting: Counting,
}

impl Poisson {
    /// A mean from 0 to 10^15, below which `f64` holds every count.
    pub fn new(lambda: f64) -> Result<Self> {
        ensure!(
            (0.0..=1e15).contains(&lambda),
            InvalidParameter,
            "poisson: lambda must be from 0 to 1e15, not {lambda:?}"
        );
        let (largest, method) = if lambda < LEAST_HAT_MEAN {
            (MOST_THRESHOLDS as u64, Method::Series(Series::poisson(lambda)))
        } else {
            let hat = Hat::poisson(lambda);
            (hat.largest as u64, Method::Hat(hat))
        };
        Ok(Self { lambda, counting: Counting::of_mean(lambda, method, largest, false) })
    }
}

impl Counted for Poisson {
    fn counting(&self) -> &Counting {
        &self.counting
    }
}

impl Named for Poisson {
    const NAME: &'static str = "poisson";
    const KEYS: &'static [&'static str] = &["lambda"];
    const SUMMARY: &'static str = "with mean lambda, up to 1e15";
    const EXAMPLES: &'static [&'static str] =
        &["poisson:lambda=9", "poisson:lambda=12.5", "poisson:lambda=1e14"];

    fn from_parameters(parameters: &Parameters) -> Result<Self> {
        Self::new(parameters.real("lambda")?)
    }
}
