//! Means and variances that merge exactly alike everywhere, over the whole range of f64.
//!
//! Squares of values beyond about 10^±154 do not fit an f64, so moments far from 1 are kept in units of
//! a power of two. Scaling by one is exact, so it changes no bit of a result that did not need it.

use crate::Stream;

/// Values are summed in this many interleaved runs, whatever the width of the vectors.
const RUNS: usize = 32;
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
        integrand: &impl Fn(&[T]) -> f64,
    ) -> Self {
        let (moments, varies) = match dimensions {
            1 => stream.vectorised(
                #[inline(always)]
                || Self::of_points(samples, 1, integrand),
            ),
            2 => stream.vectorised(
                #[inline(always)]
                || Self::of_points(samples, 2, integrand),
            ),
            _ => stream.vectorised(
                #[inline(always)]
                || Self::of_points(samples, dimensions, integrand),
            ),
        };
        let is_plain =
            exponent_of(moments.squares).is_some_and(|exponent| exponent.abs() < 2 * PLAIN_EXPONENTS);
        if is_plain || !varies {
            return moments;
        }
        Self::of_extremes(&samples.chunks_exact(dimensions).map(integrand).collect::<Vec<_>>())
    }

    #[cold]
    fn of_extremes(values: &[f64]) -> Self {
        if let Some(mean) = values.iter().copied().filter(|value| !value.is_finite()).reduce(|a, b| a + b) {
            return Self::unbounded(values.len() as u64, mean);
        }
        let exponent = values.iter().filter_map(|value| exponent_of(value.abs())).max().unwrap_or(0);
        Self { exponent, ..Self::of_points(values, 1, &|value: &[f64]| scaled(value[0], -exponent)).0 }
    }

    /// An infinite mean, or one fixed NaN, since processors differ in the NaN that they make.
    fn unbounded(count: u64, mean: f64) -> Self {
        Self { count, mean: if mean.is_nan() { f64::NAN } else { mean }, squares: f64::NAN, exponent: 0 }
    }

    /// Sums deviations from the last value, so that a large mean does not swamp the variance.
    ///
    /// Also tells whether any was not zero. Squares are summed with a minus sign, so that even one
    /// that underflows leaves a trace: it turns 0.0 into −0.0.
    #[inline(always)]
    fn of_points<T>(samples: &[T], dimensions: usize, integrand: &impl Fn(&[T]) -> f64) -> (Self, bool) {
        let (others, last) = samples.split_at(samples.len() - dimensions);
        let (count, shift) = (samples.len() / dimensions, integrand(last));
        let (mut sums, mut squares) = ([0.0; RUNS], [0.0; RUNS]);
        let rows = others.chunks_exact(RUNS * dimensions);
        let rest = rows.remainder();
        for row in rows {
            for run in 0..RUNS {
                let deviation = integrand(&row[run * dimensions..][..dimensions]) - shift;
                (sums[run], squares[run]) =
                    (sums[run] + deviation, deviation.mul_add(-deviation, squares[run]));
            }
        }
        let mut deviations = [0.0; RUNS];
        for (deviation, point) in deviations.iter_mut().zip(rest.chunks_exact(dimensions)) {
            *deviation = integrand(point) - shift;
        }
        for (run, deviation) in deviations.into_iter().enumerate() {
            (sums[run], squares[run]) = (sums[run] + deviation, deviation.mul_add(-deviation, squares[run]));
        }
        let varies =
            squares.iter().fold(0, |bits, square| bits | square.to_bits()) != 0 || !shift.is_finite();
        for width in [16, 8, 4, 2, 1] {
            for run in 0..width {
                (sums[run], squares[run]) =
                    (sums[run] + sums[run + width], squares[run] + squares[run + width]);
            }
        }
        let offset = sums[0] / count as f64;
        let squares = (squares[0] + sums[0] * offset).abs();
        (Self { count: count as u64, mean: shift + offset, squares, exponent: 0 }, varies)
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
        }
    }
}
