//! From the moments of a run to its answer and the error of that answer.

use serde::{Deserialize, Serialize};

use super::Partial;
use super::ends::{Ends, have_steps};
use super::moments::{Moments, scaled};
use crate::error::Result;
use crate::stream::Overrun;

/// Means that are within this many roundings of each other are the same sum, taken in another order.
const ROUNDINGS: f64 = 16.0;
/// The error where no point has crossed a step, in points. If three such errors' worth were due, under 1 run in 400
/// would see none.
const UNSEEN_POINTS: f64 = 2.0;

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
        self.estimate_to(f64::EPSILON)
    }

    /// `epsilon` is that of the type in which the values were summed.
    pub(super) fn estimate_to(&self, epsilon: f64) -> Estimate {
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
            all_values_equal: all.squares == 0.0,
            overrun,
        };
        if is_quasi {
            let (means, spread) = (means.reduce(Moments::merged).unwrap_or_default(), error(all, 1.0));
            estimate.standard_error = error(means, means.count as f64);
            // Scramblings can agree to the last bit, which is as far as their sums are right.
            if spread > 0.0 {
                let size = estimate.mean.abs().max(spread);
                if estimate.standard_error <= ROUNDINGS * epsilon * size {
                    estimate.raise_error_to(UNSEEN_POINTS * self.unseen_step(all, spread));
                }
                estimate.raise_error_to(f64::EPSILON * size);
            }
        }
        estimate
    }

    /// Where the scramblings agree: how far one point on the other side of a step would have moved the mean.
    fn unseen_step(&self, all: Moments, spread: f64) -> f64 {
        let ends: Vec<Ends> = self.replicates.iter().filter_map(|replicate| replicate.ends).collect();
        match all.ends {
            Some(whole) if have_steps(&ends) => whole.effect_of_one(all.count),
            Some(_) => 0.0,
            // Parts from older releases have no ends, but those lie at least two standard deviations apart.
            None => spread / all.count as f64 * 2.0,
        }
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
/// The bits of the ends of the moments before these notes.
const LEAST: u64 = 4;
const GREATEST: u64 = 5;
const OVERRUNS: [Overrun; 3] = [Overrun::Period, Overrun::NextStream, Overrun::Resolution];

impl From<Tally> for Saved {
    fn from(Tally { replicates, sampling }: Tally) -> Self {
        let mut rows = Vec::new();
        for Moments { count, mean, squares, exponent, ends } in replicates {
            rows.push([count, mean.to_bits(), squares.to_bits()]);
            rows.extend((exponent != 0).then_some([0, EXPONENT, u64::from(exponent as u16)]));
            if let Some(Ends { least, greatest }) = ends {
                rows.extend([[0, LEAST, least.to_bits()], [0, GREATEST, greatest.to_bits()]]);
            }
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
                    replicates.push(Moments { count, mean, squares, ..Moments::default() });
                }
                ([0, EXPONENT, exponent], Some(moments)) => moments.exponent = (exponent as i16).into(),
                ([0, LEAST, bits], Some(moments)) => {
                    moments.ends = Some(Ends { least: f64::from_bits(bits), greatest: f64::from_bits(bits) });
                }
                ([0, GREATEST, bits], Some(Moments { ends: Some(ends), .. })) => {
                    ends.greatest = f64::from_bits(bits)
                }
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
    /// it is NaN, as it is for a single point or a mean that is not finite. Where the scramblings of an integrand
    /// with steps all agree, it is what two points could change.
    pub standard_error: f64,
    /// Whether nothing varied. The standard error is then 0, and says nothing: an event that never came can still
    /// have a chance of up to 3 / count, at 95% confidence.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub all_values_equal: bool,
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
