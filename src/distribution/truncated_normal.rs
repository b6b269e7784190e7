//! The normal distribution within bounds, by rejection.
//!
//! The simple way draws normals until one lies within the bounds. That is used while about half do.
//! A narrower interval proposes a uniform point, and one that lies to a side of the mean an exponential
//! distance from its nearer bound. Either is kept if a standard exponential exceeds its *cost*: the
//! logarithm of how far the normal density falls short of the proposal's there. Distances are measured
//! from the nearer bound, so they keep their digits however far out it lies.
//!
//! Robert, "Simulation of truncated normal variables" (1995).

use super::definition::{Declared, Definition, declare};
use super::formula::{Attempt, Doubles, Floats, List};
use super::law::{Law, mills_ratio};
use crate::error::{Result, ensure};

/// The widths from which the other proposals are accepted more often than the uniform one: round the mean,
/// and in units of the exponential's scale.
const WIDEST_CENTRAL: f64 = 2.5;
const WIDEST_IN_TAIL: f64 = 1.3;

declare! {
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
    pub struct TruncatedNormal {
        mean: f64 = Finite, default 0.0;
        sd: f64 = Positive, default 1.0;
        low: f64 = Any, default f64::NEG_INFINITY;
        high: f64 = Any, default f64::INFINITY;
    }
    /// The mean and positive standard deviation are those of the normal before it is cut. The bounds are
    /// on the samples' own scale, with `low < high`, and either can be infinite.
    fn new;
    fn each;
    drawn by attempt FromNormal, FromUniform, FromExponential;
}

/// The interval in standard deviations, mirrored if it lies below the mean.
struct Interval<F> {
    /// The bound nearer the mean, the other, and −1 if they are mirrored.
    near: F,
    far: F,
    sign: F,
    start: F,
    end: F,
    width: F,
    /// That of the best exponential, whose rate r has r − 1/r = start.
    scale: F,
}

impl<F: Doubles> Interval<F> {
    fn of([mean, sd, low, high]: [F; 4]) -> Self {
        let (near, far) = (mean.if_below(high, low, high), mean.if_below(high, high, low));
        let sign = mean.if_below(high, sd.constant(1.0), sd.constant(-1.0));
        let (start, end, width) = (sign * (near - mean) / sd, sign * (far - mean) / sd, (high - low) / sd);
        let rate = sd.constant(1e9).if_below(start, start, start * 0.5 + (start * start * 0.25 + 1.0).sqrt());
        Self { near, far, sign, start, end, width, scale: rate.inverse() }
    }
}

/// The sample for a proposal's variable, if its margin is positive. Rounding can carry it just past a bound.
#[inline(always)]
fn placed<F: Doubles>(variable: F, margin: F, [origin, unit, low, high]: [F; 4]) -> [F; 1] {
    let sample = variable * unit + origin;
    [margin.accept(sample.if_below(low, low, sample.at_most(high)))]
}

pub struct FromNormal;

impl Attempt<6, 2> for FromNormal {
    #[inline(always)]
    fn attempt<F: Doubles>([start, end, place @ ..]: [F; 6], [u, _]: [F; 2]) -> [F; 1] {
        let z = u.normal_quantile();
        placed(z, (z - start).accept(end - z), place)
    }
}

pub struct FromUniform;

impl Attempt<7, 2> for FromUniform {
    #[inline(always)]
    fn attempt<F: Doubles>([start, width, to_peak, place @ ..]: [F; 7], [u, v]: [F; 2]) -> [F; 1] {
        let distance = u * width;
        placed(u, (-v + 1.0).neg_ln() - (distance * (distance * 0.5 + start) + to_peak), place)
    }
}

pub struct FromExponential;

impl Attempt<6, 2> for FromExponential {
    #[inline(always)]
    fn attempt<F: Doubles>([scale, width, place @ ..]: [F; 6], [u, v]: [F; 2]) -> [F; 1] {
        let distance = (-u + 1.0).neg_ln() * scale;
        let cost = (distance - scale) * (distance - scale) * 0.5;
        placed(distance, (width - distance).accept((-v + 1.0).neg_ln() - cost), place)
    }
}

impl Definition for TruncatedNormal {
    const NAME: &'static str = "truncated-normal";
    const SUMMARY: &'static str = "a normal with mean (0) and sd (1), kept from low (-inf) to high (inf)";
    const EXAMPLES: &'static [&'static str] = &[
        "truncated-normal:low=-1",
        "truncated-normal:low=-0.5,high=1",
        "truncated-normal:mean=2,sd=0.3,high=-9",
    ];

    fn regime<F: Doubles>(parameters: [F; 4]) -> F {
        let Interval { start, end, width, scale, .. } = Interval::of(parameters);
        let in_tail = width.if_below(scale * WIDEST_IN_TAIL, start.constant(1.0), start.constant(2.0));
        start.if_below(start.constant(0.0), (end - start).step(WIDEST_CENTRAL, 1.0, 0.0), in_tail)
    }

    fn prepare<F: Doubles>(parameters @ [mean, sd, low, high]: [F; 4], regime: usize) -> List<F> {
        let Interval { near, far, sign, start, end, width, scale } = Interval::of(parameters);
        let to_peak = start.at_most(start.constant(0.0));
        match regime {
            0 => List::from_iter([start, end, mean, sd, low, high]),
            1 => List::from_iter([start, width, to_peak * to_peak * 0.5, near, far - near, low, high]),
            _ => List::from_iter([scale, width, near, sign * sd, low, high]),
        }
    }

    fn reach(&self, depth: f64) -> f64 {
        let Interval { near, far, sign, width, scale, .. } = Interval::of(self.numbers());
        let (origin, distance) = match Self::regime(self.numbers()) as usize {
            0 => (self.mean, 8.3 * self.sd),
            1 => (near, far - near),
            _ => (near, width.min(depth * scale) * sign * self.sd),
        };
        let [first, last] = [origin - distance, origin + distance].map(|end| end.clamp(self.low, self.high));
        // The distance is a step in `f64`, so it need not fit the sample's type.
        if distance.is_finite() { first.abs().max(last.abs()) } else { f64::INFINITY }
    }

    fn check_together(&self) -> Result<()> {
        let Self { mean, low, high, .. } = *self;
        ensure!(
            low < high,
            InvalidParameter,
            "truncated-normal: low ({low:?}) must be below high ({high:?})"
        );
        let overflows = |bound: f64| bound.is_finite() && (bound - mean).is_infinite();
        ensure!(
            Interval::of(self.numbers()).start < 1e300 && !overflows(low) && !overflows(high),
            InvalidParameter,
            "truncated-normal: the bounds are too far from the mean for f64"
        );
        Ok(())
    }

    fn fit<F: Floats>([mean, sd, low, high]: [F; 4]) -> F {
        let (zero, unfit) = (sd.constant(0.0), sd.constant(f64::NAN));
        // Zero unless a finite bound's distance from the mean overflows.
        let overflow =
            |bound: F| bound.abs().if_below(sd.constant(f64::INFINITY), (bound - mean) * 0.0, zero);
        let start = (low - mean).at_least(mean - high) / sd;
        low.if_below(high, start.if_below(sd.constant(1e300), overflow(low) + overflow(high), unfit), unfit)
    }

    fn law(&self) -> Result<Law> {
        let Self { mean, sd, low, high } = *self;
        // Masses are signed, and measured from the likeliest point.
        let origin = mean.clamp(low, high);
        let mass_to = move |d: f64| relative_mass((origin - mean).abs() / sd, d.abs() / sd).copysign(d);
        let (first, last) = (mass_to(low - origin), mass_to(high - origin));
        let cdf = move |d: f64| {
            ((mass_to(d.clamp(low - origin, high - origin)) - first) / (last - first)).clamp(0.0, 1.0)
        };
        Ok(Law { origin, ends: [low, high], ..Law::continuous(cdf) })
    }
}

/// The normal's mass from `start`, which is not negative, over `width`, divided by its density at `start`.
fn relative_mass(start: f64, width: f64) -> f64 {
    let density = |distance: f64| (-distance * (start + distance / 2.0)).exp();
    if width * (start + 1.0) < 0.01 {
        // The ratios would cancel, and Simpson's rule is accurate.
        width * (1.0 + 4.0 * density(width / 2.0) + density(width)) / 6.0
    } else {
        mills_ratio(start) - density(width) * mills_ratio(start + width)
    }
}
