//! Running sums of a simulation's values, with the same bits for any width of vector.

use super::isa::Isa;
use super::pack::{F64, Pack};

/// Values are summed in this many interleaved runs.
pub const RUNS: usize = 32;

pub struct Sums<S: Isa> {
    centre: F64<S, 1>,
    deviations: [f64; RUNS],
    /// With a minus sign, even a square that underflows leaves a trace: it turns 0.0 into −0.0.
    negated_squares: [f64; RUNS],
    ends: Option<[F64<S, 1>; 2]>,
}

impl<S: Isa> Sums<S> {
    /// Sums of the deviations from `centre`, which is itself one of the values.
    #[inline(always)]
    pub fn about(simd: S, centre: f64, keeps_ends: bool) -> Self {
        let centre = F64::splat(simd, centre);
        Self {
            centre,
            deviations: [0.0; _],
            negated_squares: [0.0; _],
            ends: keeps_ends.then_some([centre; 2]),
        }
    }

    #[inline(always)]
    pub fn add(&mut self, values: &[f64; RUNS]) {
        let (simd, lanes) = (self.centre.simd(), F64::<S, 1>::LEN);
        for vector in 0..RUNS / lanes {
            let run = vector * lanes;
            let deviation = F64::load(simd, &values[run..]) - self.centre;
            let (sums, squares) = (&mut self.deviations[run..], &mut self.negated_squares[run..]);
            (F64::load(simd, sums) + deviation).store(sums);
            deviation.mul_add(-deviation, F64::load(simd, squares)).store(squares);
        }
        if let Some([least, greatest]) = &mut self.ends {
            for vector in 0..RUNS / lanes {
                let value = F64::load(simd, &values[vector * lanes..]);
                (*least, *greatest) = (least.min(value), greatest.max(value));
            }
        }
    }

    /// The sum of the deviations, and that of their squares.
    #[inline(always)]
    pub fn totals(&self) -> [f64; 2] {
        let (mut sums, mut squares) = (self.deviations, self.negated_squares);
        for width in [16, 8, 4, 2, 1] {
            for run in 0..width {
                (sums[run], squares[run]) =
                    (sums[run] + sums[run + width], squares[run] + squares[run + width]);
            }
        }
        [sums[0], -squares[0]]
    }

    #[inline(always)]
    pub fn has_varied(&self) -> bool {
        self.negated_squares.iter().fold(0, |bits, square| bits | square.to_bits()) != 0
    }

    /// The least and the greatest value, if they were kept. Neither is −0.0.
    #[inline(always)]
    pub fn ends(&self) -> Option<[f64; 2]> {
        let ([least, greatest], lanes, mut stored) = (self.ends?, F64::<S, 1>::LEN, [0.0; RUNS]);
        least.store(&mut stored);
        greatest.store(&mut stored[lanes..]);
        let fold =
            |pick: fn(f64, f64) -> f64| stored[..2 * lanes].iter().copied().fold(stored[0], pick) + 0.0;
        Some([fold(f64::min), fold(f64::max)])
    }
}
