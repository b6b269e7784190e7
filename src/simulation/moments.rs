//! Means and variances that merge exactly alike everywhere, over the whole range of f64.
//!
//! Squares of values beyond about 10^±154 do not fit an f64, so moments far from 1 are kept in units of
//! a power of two. Scaling by one is exact, so it changes no bit of a result that did not need it.

use super::ends::Ends;
use crate::Stream;
use crate::simd::isa::Isa;
use crate::simd::level::dispatch;
use crate::simd::sums::{RUNS, Sums};

/// Within 2^± this, neither the square of a last digit nor a sum of 2^64 squares leaves the range.
const PLAIN_EXPONENTS: i32 = 300;

/// The moments of values in units of 2^`exponent`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moments {
    pub count: u64,
    pub mean: f64,
    /// The sum of squared deviations from the mean.
    pub squares: f64,
    pub exponent: i32,
    /// These are kept for scrambled points alone, and have no unit.
    pub ends: Option<Ends>,
}

/// x · 2^exponent, in steps whose factors are normal numbers.
pub fn scaled(mut x: f64, mut exponent: i32) -> f64 {
    while exponent != 0 {
        let step = exponent.clamp(-1000, 1000);
        (x, exponent) = (x * f64::from_bits(((1023 + step) as u64) << 52), exponent - step);
    }
    x
}

/// The power of two of a size, or about that of the least normal number for a smaller one.
pub fn exponent_of(size: f64) -> Option<i32> {
    (size > 0.0).then(|| (size.to_bits() >> 52) as i32 - 1023)
}

impl Moments {
    /// The integrand is compiled into the loop, for the stream's instruction set. Where its values are
    /// too large or small for that loop, it is called a second time.
    pub fn of<T>(
        stream: &Stream,
        samples: &[T],
        dimensions: usize,
        keeps_ends: bool,
        integrand: &impl Fn(&[T]) -> f64,
    ) -> Self {
        let target = stream.target();
        let (moments, varies) = match dimensions {
            1 => dispatch!(target, simd => Self::of_points(simd, samples, 1, keeps_ends, integrand)),
            2 => dispatch!(target, simd => Self::of_points(simd, samples, 2, keeps_ends, integrand)),
            _ => dispatch!(target, simd => Self::of_points(simd, samples, dimensions, keeps_ends, integrand)),
        };
        let is_plain =
            exponent_of(moments.squares).is_some_and(|exponent| exponent.abs() < 2 * PLAIN_EXPONENTS);
        if is_plain || !varies {
            return moments;
        }
        Self::of_extremes(&samples.chunks_exact(dimensions).map(integrand).collect::<Vec<_>>(), moments.ends)
    }

    #[cold]
    fn of_extremes(values: &[f64], ends: Option<Ends>) -> Self {
        if let Some(mean) = values.iter().copied().filter(|value| !value.is_finite()).reduce(|a, b| a + b) {
            return Self::unbounded(values.len() as u64, mean);
        }
        let exponent = values.iter().filter_map(|value| exponent_of(value.abs())).max().unwrap_or(0);
        let in_units = |value: &[f64]| scaled(value[0], -exponent);
        Self {
            exponent,
            ends,
            ..Self::of_points(fearless_simd::Fallback::new(), values, 1, false, &in_units).0
        }
    }

    /// An infinite mean, or one fixed NaN, since processors differ in the NaN that they make.
    fn unbounded(count: u64, mean: f64) -> Self {
        Self {
            count,
            mean: if mean.is_nan() { f64::NAN } else { mean },
            squares: f64::NAN,
            ..Self::default()
        }
    }

    /// Sums deviations from the last value, so that a large mean does not swamp the variance. Also tells whether
    /// any was not zero.
    #[inline(always)]
    fn of_points<S: Isa, T>(
        simd: S,
        samples: &[T],
        dimensions: usize,
        keeps_ends: bool,
        integrand: &impl Fn(&[T]) -> f64,
    ) -> (Self, bool) {
        let (others, last) = samples.split_at(samples.len() - dimensions);
        let (count, shift) = (samples.len() / dimensions, integrand(last));
        let (mut sums, rows) = (Sums::about(simd, shift, keeps_ends), others.chunks_exact(RUNS * dimensions));
        let rest = rows.remainder();
        for row in rows {
            let mut values = [0.0; RUNS];
            for run in 0..RUNS {
                values[run] = integrand(&row[run * dimensions..][..dimensions]);
            }
            sums.add(&values);
        }
        let mut values = [shift; RUNS];
        for (value, point) in values.iter_mut().zip(rest.chunks_exact(dimensions)) {
            *value = integrand(point);
        }
        sums.add(&values);
        let ([sum, squares], ends) =
            (sums.totals(), sums.ends().map(|[least, greatest]| Ends { least, greatest }));
        let offset = sum / count as f64;
        let squares = (squares - sum * offset).abs();
        let moments = Self { count: count as u64, mean: shift + offset, squares, exponent: 0, ends };
        (moments, sums.has_varied() || !shift.is_finite())
    }

    /// The power of two of the larger of the mean and the root of the squares.
    pub fn magnitude(&self) -> Option<i32> {
        let own = exponent_of(self.mean.abs()).max(exponent_of(self.squares).map(|exponent| exponent / 2));
        own.map(|own| own + self.exponent)
    }

    pub fn in_units(self, exponent: i32) -> Self {
        let change = self.exponent - exponent;
        Self { mean: scaled(self.mean, change), squares: scaled(self.squares, 2 * change), exponent, ..self }
    }

    /// Chan, Golub and LeVeque's update (1979).
    pub fn merged(self, other: Self) -> Self {
        let count = self.count.saturating_add(other.count);
        if !(self.mean.is_finite() && other.mean.is_finite()) {
            return Self::unbounded(count, self.mean + other.mean);
        }
        let magnitude = self.magnitude().max(other.magnitude());
        let exponent = magnitude.filter(|magnitude| magnitude.abs() > PLAIN_EXPONENTS).unwrap_or(0);
        let (first, second) = (self.in_units(exponent), other.in_units(exponent));
        let gap = second.mean - first.mean;
        let shift = gap * (second.count as f64 / count as f64);
        Self {
            count,
            mean: first.mean + shift,
            squares: first.squares + second.squares + shift * gap * first.count as f64,
            exponent,
            ends: self.ends.zip(other.ends).map(|(own, other)| own.merged(other)),
        }
    }
}
