//! How much of a variance comes from a few values, and so how well that variance is known.

use super::moments::{Moments, scaled};
use crate::Stream;

/// Powers are summed in this many interleaved runs.
const RUNS: usize = 16;

/// The sums of the third and fourth powers of deviations, in units of the root of the sum of their squares. In those
/// units they are at most 1, however large the values are.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tails {
    cubes: f64,
    fourths: f64,
}

impl Tails {
    pub fn of(stream: &Stream, values: &[f64], moments: Moments) -> Self {
        if moments.exponent != 0 {
            let values: Vec<f64> = values.iter().map(|&value| scaled(value, -moments.exponent)).collect();
            return Self::of(stream, &values, Moments { exponent: 0, ..moments });
        }
        if moments.squares == 0.0 || moments.squares.is_nan() {
            return Self::default();
        }
        let (unit, (rows, rest)) = (moments.squares.sqrt().recip(), values.as_chunks::<RUNS>());
        let last = std::array::from_fn(|run| rest.get(run).copied().unwrap_or(moments.mean));
        stream.vectorised(
            #[inline(always)]
            || {
                let (mut cubes, mut fourths) = ([0.0; RUNS], [0.0; RUNS]);
                for row in rows.iter().chain([&last]) {
                    for run in 0..RUNS {
                        let z = (row[run] - moments.mean) * unit;
                        (cubes[run], fourths[run]) = (cubes[run] + z * z * z, fourths[run] + z * z * (z * z));
                    }
                }
                Self { cubes: cubes.iter().sum(), fourths: fourths.iter().sum() }
            },
        )
    }

    /// The tails of `whole`, from those of its parts. Each part's sums move to the whole's mean by the binomial theorem.
    pub fn merged(parts: impl IntoIterator<Item = (Self, Moments)>, whole: Moments) -> Self {
        if whole.squares == 0.0 || whole.squares.is_nan() {
            return Self::default();
        }
        parts.into_iter().fold(Self::default(), |sum, (Self { cubes, fourths }, part)| {
            let part = part.in_units(whole.exponent);
            let (squares, offset) =
                (part.squares / whole.squares, (part.mean - whole.mean) / whole.squares.sqrt());
            let (cubes, offsets) = (cubes * squares * squares.sqrt(), part.count as f64 * offset * offset);
            let moved = offset * (4.0 * cubes + offset * (6.0 * squares + offsets));
            Self {
                cubes: sum.cubes + cubes + offset * (3.0 * squares + offsets),
                fourths: sum.fourths + fourths * squares * squares + moved,
            }
        })
    }

    /// The squared relative error of the variance of `count` values. For a rare event it is 1 over the times that it came.
    pub fn doubt(self, count: u64) -> f64 {
        self.fourths - 1.0 / count as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Generator;
    use crate::simulation::joint::Joint;

    /// The kurtosis of k events among n values is 1 / (p (1 − p)) − 3, with p = k / n.
    #[test]
    fn any_division_into_blocks_gives_the_kurtosis_at_any_size() {
        let stream = Stream::new(Generator::PHILOX4X32, 1).unwrap();
        for (block, size) in [(1, 1.0), (7, 1e-200), (100, -1e200), (1000, 3.0)] {
            let values: Vec<f64> = (0..1000).map(|at| size * (2.0 + f64::from(at % 130 == 0))).collect();
            let blocks = values.chunks(block).map(|values| Joint::of(&stream, values, 1, false));
            let all = blocks.reduce(|all, next| all.merged(&next)).unwrap();
            let kurtosis = 1.0 / (0.008 * 0.992) - 3.0;
            assert!((all.tails.fourths * 1000.0 / kurtosis - 1.0).abs() < 1e-12, "{block}: {all:?}");
        }
    }
}
