//! Draws that each have their own parameters, on either CPU backend.

use super::distribution::rejection::{self, WIDEST_PACK};
use super::functions::{exp_f32, exp_f64};
use super::level::{Target, dispatch};
use super::loops::map_lanes;
use super::pack::{F32, F64};
use crate::distribution::counting::LEAST_HAT_MEAN;
use crate::distribution::floats::Floats;
use crate::distribution::math::exp;
use crate::distribution::rejection::Rejection;
use crate::distribution::varying::Counts;

/// An instruction set, or none for the reference.
#[derive(Clone, Copy, Debug)]
pub struct Lanes(pub Option<Target>);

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

    /// The count of each row of [`Counts`], which comes with its position.
    ///
    /// The rows are sorted by method first, so that no pack needs both.
    pub fn counts(
        self,
        is_binomial: bool,
        draws: impl ExactSizeIterator<Item = ([f64; 4], u64)>,
    ) -> Vec<f64> {
        let mut counts = vec![0.0; draws.len()];
        let mut groups = [(); 2].map(|()| (room_for_rows(draws.len()), Vec::with_capacity(draws.len())));
        for (index, (row, position)) in draws.enumerate() {
            let (rows, owners) = &mut groups[usize::from(row[2] * row[3] >= LEAST_HAT_MEAN)];
            rows.push(row);
            owners.push((index, position));
        }
        for ((rows, owners), is_by_hat) in groups.into_iter().zip([false, true]) {
            let accepted = self.accepted(&Counts { is_binomial, is_by_hat }, rows, &|row| owners[row].1);
            owners.iter().zip(accepted).for_each(|(&(index, _), count)| counts[index] = count);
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
