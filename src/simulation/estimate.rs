//! From the moments of a run to its answer and the error of that answer.

use serde::{Deserialize, Serialize};

use super::Partial;
use super::moments::{Moments, scaled};
use crate::error::Result;
use crate::stream::Overrun;

/// What a run knows of its points before it has any values.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sampling {
    pub is_quasi: bool,
    pub overrun: Option<Overrun>,
    /// If the points repeat: after how many.
    pub fresh_points: Option<u64>,
}

/// The running totals of an estimate: what a shard's [`Partial`] holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Saved", into = "Saved")]
pub struct Tally {
    /// One for each scrambling.
    replicates: Vec<Moments>,
    sampling: Sampling,
}

impl Tally {
    pub(super) fn new(replicates: Vec<Moments>, sampling: Sampling) -> Self {
        Self { replicates, sampling }
    }

    pub(super) fn merged(mut self, other: Self) -> Self {
        self.replicates.iter_mut().zip(other.replicates).for_each(|(own, other)| *own = own.merged(other));
        // A part that was stored without its overrun learns it from the others.
        if self.sampling.overrun.is_none() {
            self.sampling = other.sampling;
        }
        self
    }

    pub(super) fn estimate(&self) -> Estimate {
        let Sampling { is_quasi, overrun, fresh_points } = self.sampling;
        let all = self.replicates.iter().copied().reduce(Moments::merged).unwrap_or_default();
        let means = self.replicates.iter().map(|replicate| Moments { count: 1, squares: 0.0, ..*replicate });
        let variance = |moments: Moments| moments.squares / (moments.count as f64 - 1.0);
        let error =
            |moments: Moments, count: f64| scaled((variance(moments) / count).sqrt(), moments.exponent);
        let mut estimate = Estimate {
            count: all.count,
            mean: scaled(all.mean, all.exponent),
            variance: scaled(variance(all), 2 * all.exponent),
            standard_error: error(all, effective_count(all.count, fresh_points)),
            overrun,
        };
        if is_quasi {
            let (means, spread) = (means.reduce(Moments::merged).unwrap_or_default(), error(all, 1.0));
            estimate.standard_error = error(means, means.count as f64);
            // Scramblings can agree to the last bit, which is as far as their sums are right.
            if spread > 0.0 {
                estimate.raise_error_to(f64::EPSILON * estimate.mean.abs().max(spread));
            }
        }
        estimate
    }
}

/// How many independent points give a mean as exact as `count` that repeat after `fresh`.
pub fn effective_count(count: u64, fresh: Option<u64>) -> f64 {
    match fresh.filter(|fresh| (1..count).contains(fresh)) {
        None => count as f64,
        Some(1) => f64::NAN,
        Some(fresh) => {
            let (laps, extra) = ((count / fresh) as f64, (count % fresh) as f64);
            (count as f64).powi(2) / (fresh as f64 * laps * laps + extra * (2.0 * laps + 1.0))
        }
    }
}

/// The stored form, whose shape is fixed since some formats cannot tell that a field is missing.
///
/// Moments are a count and the bits of two floats, as some formats round those. A count of 0 marks a
/// note instead: its kind, and its value.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Tally")]
struct Saved {
    replicates: Vec<[u64; 3]>,
    is_quasi: bool,
}

/// The exponent of the moments before this note.
const EXPONENT: u64 = 1;
/// An index into [`OVERRUNS`].
const OVERRUN: u64 = 2;
const FRESH_POINTS: u64 = 3;
const OVERRUNS: [Overrun; 3] = [Overrun::Period, Overrun::NextStream, Overrun::Resolution];

impl From<Tally> for Saved {
    fn from(Tally { replicates, sampling }: Tally) -> Self {
        let mut rows = Vec::new();
        for Moments { count, mean, squares, exponent } in replicates {
            rows.push([count, mean.to_bits(), squares.to_bits()]);
            rows.extend((exponent != 0).then_some([0, EXPONENT, u64::from(exponent as u16)]));
        }
        let overrun = OVERRUNS.iter().position(|&overrun| Some(overrun) == sampling.overrun);
        rows.extend(overrun.map(|index| [0, OVERRUN, index as u64]));
        rows.extend(sampling.fresh_points.map(|points| [0, FRESH_POINTS, points]));
        Self { replicates: rows, is_quasi: sampling.is_quasi }
    }
}

impl TryFrom<Saved> for Tally {
    type Error = &'static str;

    fn try_from(Saved { replicates: rows, is_quasi }: Saved) -> Result<Self, Self::Error> {
        let (mut replicates, mut sampling) = (Vec::new(), Sampling { is_quasi, ..Sampling::default() });
        for row in rows {
            match (row, replicates.last_mut()) {
                ([count @ 1..=u64::MAX, mean, squares], _) => {
                    let (mean, squares) = (f64::from_bits(mean), f64::from_bits(squares));
                    replicates.push(Moments { count, mean, squares, exponent: 0 });
                }
                ([0, EXPONENT, exponent], Some(moments)) => moments.exponent = (exponent as i16).into(),
                ([0, OVERRUN, index @ 0..3], _) => sampling.overrun = Some(OVERRUNS[index as usize]),
                ([0, FRESH_POINTS, points], _) => sampling.fresh_points = Some(points),
                _ => return Err("the tally is damaged, or was saved by a newer leapstream"),
            }
        }
        Ok(Self { replicates, sampling })
    }
}

/// The answer of a simulation.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// How many values of the integrand there were, over all scramblings.
    pub count: u64,
    /// Their mean. It is infinite if some are, and NaN if any is, or if both infinities occur.
    pub mean: f64,
    /// Their variance, with the divisor count − 1.
    pub variance: f64,
    /// The standard error of the mean. Points that repeat after the generator's period do not shrink it.
    /// For quasi-random points it comes from the spread of the scramblings' means, so without scrambling
    /// it is NaN, as it is for a single point or a mean that is not finite.
    pub standard_error: f64,
    /// How the run asked for more than its stream has, if it did.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overrun: Option<Overrun>,
}

impl Estimate {
    /// Merges the parts of all the shards, in any order, into the bits of an undivided run.
    ///
    /// ```
    /// use leapstream::simulation::{Estimate, Shard, Simulation};
    /// use leapstream::{Exponential, Generator, Stream};
    ///
    /// let waits = Simulation::new(Stream::new(Generator::MT19937, 1)?, Exponential::standard(), 3, 100_000)?;
    /// let total = |point: &[f64]| point.iter().sum();
    /// let parts = [waits.estimate_shard(Shard::new(1, 2)?, total)?, waits.estimate_shard(Shard::new(0, 2)?, total)?];
    /// assert_eq!(Estimate::from_parts(parts)?, waits.estimate(total)?);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn from_parts(parts: impl IntoIterator<Item = Partial<Tally>>) -> Result<Self> {
        Ok(Partial::merge(parts, Tally::merged)?.estimate())
    }

    /// An error that is NaN stays so.
    pub(super) fn raise_error_to(&mut self, least: f64) {
        if self.standard_error < least {
            self.standard_error = least;
        }
    }
}
