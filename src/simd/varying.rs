//! Draws that each have their own parameters, on either CPU backend.

use super::distribution::rejection::{self, WIDEST_PACK};
use super::functions::{exp_f32, exp_f64};
use super::level::{Target, dispatch};
use super::loops::map_lanes;
use super::pack::{F32, F64, Pack};
use super::rows::load_columns;
use crate::distribution::counting::LEAST_HAT_MEAN;
use crate::distribution::floats::Floats;
use crate::distribution::inputs::Positions;
use crate::distribution::math::exp;
use crate::distribution::rejection::Rejection;
use crate::distribution::varying::Counts;

/// An instruction set, or none for the reference.
#[derive(Clone, Copy, Debug)]
pub struct Lanes(pub Option<Target>);

/// Poisson or binomial draws, with the parameters of the rows of [`Counts`].
pub struct CountDraws<'a> {
    pub is_binomial: bool,
    pub trials: &'a [f64],
    pub chances: &'a [f64],
    /// Where each one's share starts among the uniforms.
    pub starts: &'a [usize],
    pub uniforms: &'a [f64],
    pub positions: Positions,
}

impl Lanes {
    /// Runs plain code, compiled for the instruction set. It must be marked `#[inline(always)]`.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        dispatch!(self.0.unwrap_or(Target::PORTABLE), simd => work())
    }

    /// The sample of each row. `position_of` takes a row's index.
    pub fn accepted<const IN: usize>(
        self,
        sampler: &impl Rejection<IN, 1>,
        rows: Vec<[f64; IN]>,
        position_of: &dyn Fn(usize) -> u64,
    ) -> Vec<f64> {
        match self.0 {
            // A pack takes as long as two scalar attempts.
            Some(target) if rows.len() > 1 => rejection::accepted(target, sampler, rows, position_of),
            _ => (0..).zip(rows).map(|(draw, row)| sampler.accepted(row, position_of(draw))[0]).collect(),
        }
    }

    /// The count of each draw. They are sorted by method first, so that no pack needs both.
    pub fn counts(self, draws: CountDraws<'_>) -> Vec<f64> {
        let CountDraws { is_binomial, trials, chances, starts, uniforms, positions } = draws;
        // Those by series go to the front and those by hat to the back, with no branch to mispredict.
        let (mut order, mut front, mut back) = (vec![0; starts.len()], 0, starts.len());
        for (draw, (trials, p)) in trials.iter().zip(chances).enumerate() {
            let is_by_hat = usize::from(trials * p >= LEAST_HAT_MEAN);
            (order[front], order[back - 1]) = (draw, draw);
            (front, back) = (front + 1 - is_by_hat, back - is_by_hat);
        }
        let (sampler, (by_series, by_hat)) = (Counts { is_binomial }, order.split_at(front));
        let rows_of = |group: &[usize], second: usize| {
            let row = |&draw: &usize| {
                [uniforms[starts[draw]], uniforms[starts[draw] + second], trials[draw], chances[draw]]
            };
            let mut rows = room_for_rows(group.len());
            rows.extend(group.iter().map(row));
            rows
        };
        let walked = self.walked(&sampler, rows_of(by_series, 0));
        let accepted =
            self.accepted(&sampler, rows_of(by_hat, 1), &|row| positions.of(starts[by_hat[row]] as u64));
        let mut counts = vec![0.0; starts.len()];
        for (group, samples) in [(by_series, walked), (by_hat, accepted)] {
            group.iter().zip(samples).for_each(|(&draw, count)| counts[draw] = count);
        }
        counts
    }

    /// The count of each row's series.
    fn walked(self, sampler: &Counts, mut rows: Vec<[f64; 4]>) -> Vec<f64> {
        let count = rows.len();
        let mut counts = vec![f64::NAN; count.next_multiple_of(WIDEST_PACK)];
        if let Some(target) = self.0.filter(|_| count > 1) {
            rows.resize(counts.len(), [0.0; 4]);
            dispatch!(target, simd, K = [2, 2] => {
                for first in (0..count).step_by(F64::<_, K>::splat(simd, 0.0).lanes()) {
                    let [u, _, trials, p] = load_columns::<_, K, 4>(simd, rows[first..].as_flattened());
                    sampler.series(trials, p).quick_count(u).store(&mut counts[first..]);
                }
            });
        }
        counts.truncate(count);
        for (count, &[u, _, trials, p]) in counts.iter_mut().zip(&rows).filter(|(count, _)| count.is_nan()) {
            *count = sampler.series(trials, p).count(u);
        }
        counts
    }

    /// The standard normal of each uniform, by inversion.
    pub fn normals(self, uniforms: &[f64]) -> Vec<f64> {
        let mut values = uniforms.to_vec();
        match self.0 {
            Some(target) => map_lanes!(target, &mut values, K = [4, 4], |u: F64<_, K>| u.normal_quantile()),
            None => values.iter_mut().for_each(|u| *u = u.normal_quantile()),
        }
        values
    }

    pub fn exp_f32(self, values: &mut [f32]) {
        match self.0 {
            Some(target) => map_lanes!(target, values, K = [4, 4], |x: F32<_, K>| exp_f32(x)),
            None => values.iter_mut().for_each(|x| *x = exp::exp_f32(*x)),
        }
    }

    pub fn exp_f64(self, values: &mut [f64]) {
        match self.0 {
            Some(target) => map_lanes!(target, values, K = [4, 4], |x: F64<_, K>| exp_f64(x)),
            None => values.iter_mut().for_each(|x| *x = exp::exp_f64(*x)),
        }
    }
}

/// An empty list that will not have to grow when its last pack is made whole.
pub fn room_for_rows<const IN: usize>(count: usize) -> Vec<[f64; IN]> {
    Vec::with_capacity(count.next_multiple_of(WIDEST_PACK))
}
