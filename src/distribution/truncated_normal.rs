//! The normal distribution within bounds, by rejection.
//!
//! The simple way draws normals until one lies within the bounds. That is used while about half do.
//! A narrower interval proposes a uniform point, and one that lies to a side of the mean an exponential
//! distance from its nearer bound. Either is kept if a standard exponential exceeds its *cost*: the
//! logarithm of how far the normal density falls short of the proposal's there. Distances are measured
//! from the nearer bound, so they keep their digits however far out it lies.
//!
//! Robert, "Simulation of truncated normal variables" (1995).

use super::floats::Floats;
use super::inputs::{Inputs, Share};
use super::rejection::{Rejection, expect_pseudo_random};
use super::sample::Real;
use super::{Named, Transform, expect_finite, expect_in_range, expect_positive, fingerprint};
use crate::error::{Result, ensure};
use crate::generator::format::Format;
use crate::syntax::Parameters;

/// A normal, given that it lies from `low` to `high`. It is computed in `f64`, and is exact however far
/// into a tail the bounds lie.
///
/// ```
/// use leapstream::{Generator, Stream, TruncatedNormal};
///
/// let beyond_forty = TruncatedNormal::new(0.0, 1.0, 40.0, f64::INFINITY)?;
/// let samples: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(beyond_forty, 1000)?;
/// assert!(samples.iter().all(|x| (40.0..41.0).contains(x)));
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TruncatedNormal {
    pub(crate) mean: f64,
    pub(crate) sd: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
    proposal: Proposal,
    /// The sample is `origin` + `unit` · the proposal's variable.
    origin: f64,
    unit: f64,
}

/// Lengths are in standard deviations, and an interval below the mean is mirrored.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Proposal {
    Normal { start: f64, end: f64 },
    Uniform { start: f64, width: f64 },
    Exponential { scale: f64, width: f64 },
}

/// The widths from which the other proposals are accepted more often than the uniform one: round the mean,
/// and in units of the exponential's scale.
const WIDEST_CENTRAL: f64 = 2.5;
const WIDEST_IN_TAIL: f64 = 1.3;

impl TruncatedNormal {
    /// The mean and positive standard deviation are those of the normal before it is cut. The bounds are
    /// on the samples' own scale, with `low < high`, and either can be infinite.
    pub fn new(mean: f64, sd: f64, low: f64, high: f64) -> Result<Self> {
        expect_finite(Self::NAME, "mean", mean)?;
        expect_positive(Self::NAME, "sd", sd)?;
        ensure!(
            low < high,
            InvalidParameter,
            "truncated-normal: low ({low:?}) must be below high ({high:?})"
        );
        let (near, far, sign) = if high <= mean { (high, low, -1.0) } else { (low, high, 1.0) };
        let overflows = |a: f64, b: f64| a.is_finite() && b.is_finite() && (a - b).is_infinite();
        let (start, end, width) = (sign * (near - mean) / sd, sign * (far - mean) / sd, (high - low) / sd);
        ensure!(
            start < 1e300 && !overflows(low, mean) && !overflows(high, mean),
            InvalidParameter,
            "truncated-normal: the bounds are too far from the mean for f64"
        );
        // The best exponential's rate r has r − 1/r = start.
        let scale = 1.0 / if start > 1e9 { start } else { start / 2.0 + (start * start / 4.0 + 1.0).sqrt() };
        let (proposal, origin, unit) = if start < 0.0 && end - start >= WIDEST_CENTRAL {
            (Proposal::Normal { start, end }, mean, sd)
        } else if start < 0.0 || width < WIDEST_IN_TAIL * scale {
            (Proposal::Uniform { start, width }, near, far - near)
        } else {
            (Proposal::Exponential { scale, width }, near, sign * sd)
        };
        Ok(Self { mean, sd, low, high, proposal, origin, unit })
    }
}

impl Named for TruncatedNormal {
    const NAME: &'static str = "truncated-normal";
    const KEYS: &'static [&'static str] = &["mean", "sd", "low", "high"];
    const SUMMARY: &'static str = "a normal with mean (0) and sd (1), kept from low (-inf) to high (inf)";
    const EXAMPLES: &'static [&'static str] = &[
        "truncated-normal:low=-1",
        "truncated-normal:low=-0.5,high=1",
        "truncated-normal:mean=2,sd=0.3,high=-9",
    ];

    fn from_parameters(parameters: &Parameters) -> Result<Self> {
        Self::new(
            parameters.real_or("mean", 0.0)?,
            parameters.real_or("sd", 1.0)?,
            parameters.real_or("low", f64::NEG_INFINITY)?,
            parameters.real_or("high", f64::INFINITY)?,
        )
    }
}

impl Rejection<2, 1> for TruncatedNormal {
    #[inline(always)]
    fn attempt<F: Floats>(&self, [u, v]: [F; 2], []: [F; 0]) -> [F; 1] {
        // The margin is positive if the proposal is kept.
        let (variable, margin) = match self.proposal {
            Proposal::Normal { start, end } => {
                let z = u.normal_quantile();
                (z, (z - start).accept(-z + end))
            }
            Proposal::Uniform { start, width } => {
                let (distance, to_peak) = (u * width, start.min(0.0));
                (u, (-v + 1.0).neg_ln() - (distance * (distance * 0.5 + start) + to_peak * to_peak / 2.0))
            }
            Proposal::Exponential { scale, width } => {
                let distance = (-u + 1.0).neg_ln() * scale;
                let cost = (distance - scale) * (distance - scale) * 0.5;
                (distance, (-distance + width).accept((-v + 1.0).neg_ln() - cost))
            }
        };
        // Rounding can carry a sample just past a bound.
        let (sample, low, high) =
            (variable * self.unit + self.origin, u.constant(self.low), u.constant(self.high));
        [margin.accept(sample.if_below(low, low, sample.if_below(high, sample, high)))]
    }
}

impl<T: Real> Transform<T> for TruncatedNormal {
    fn share(&self) -> Share {
        Self::SHARE
    }

    fn check(&self, format: &Format) -> Result<()> {
        expect_pseudo_random(format, Self::NAME, "rejection")?;
        let reach = match self.proposal {
            Proposal::Normal { .. } => 8.3,
            Proposal::Uniform { .. } => 1.0,
            Proposal::Exponential { scale, width } => width.min(f64::LARGEST_EXPONENTIAL * scale),
        };
        expect_in_range::<f64>(Self::NAME, reach * self.unit)?;
        let ends =
            [-reach, reach].map(|variable| (self.origin + variable * self.unit).clamp(self.low, self.high));
        ends.into_iter().try_for_each(|end| expect_in_range::<T>(Self::NAME, end))
    }

    fn retries(&self) -> bool {
        true
    }

    fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [T]) {
        samples[0] = T::from_f64(self.first_accepted(inputs)[0]);
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(Self::NAME, &[self.mean, self.sd, self.low, self.high])
    }
}
