//! Draws that each have their own parameters, on either CPU backend.

use std::hint::select_unpredictable;

use super::distribution::attempts::{Draws, WIDEST_PACK, in_whole_packs};
use super::distribution::rejection;
use super::functions::{exp_f32, exp_f64};
use super::level::{Target, dispatch};
use super::loops::map_lanes;
use super::math::{neg_ln_f32, neg_ln_f64};
use super::pack::{F32, F64, Pack};
use crate::distribution::floats::Floats;
use crate::distribution::inputs::Positions;
use crate::distribution::normal::Normal;
use crate::distribution::rejection::Rejection;
use crate::distribution::sample::Real;
use crate::distribution::varying::Counts;

/// An instruction set, or none for the reference.
#[derive(Clone, Copy, Debug)]
pub struct Lanes(pub Option<Target>);

/// Poisson or binomial draws, with the parameters of [`Counts`].
pub struct CountDraws<'a> {
    pub sampler: Counts,
    pub own: [&'a [f64]; 2],
    pub uniforms: &'a [f64],
    /// How far apart the shares start. With none, each follows the last: one uniform for a series, two for a hat.
    pub stride: Option<usize>,
    pub positions: Positions,
}

impl Lanes {
    /// Runs plain code, compiled for the instruction set. It must be marked `#[inline(always)]`.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        dispatch!(self.0.unwrap_or(Target::PORTABLE), simd => work())
    }

    /// The sample of each draw, for draws whose shares follow each other.
    pub fn accepted<const IN: usize>(
        self,
        sampler: &impl Rejection<IN, 1, 2>,
        uniforms: &[f64],
        own: [&[f64]; 2],
        positions: Positions,
    ) -> Vec<f64> {
        let draws = Draws { count: uniforms.len() / IN, uniforms: uniforms.as_chunks().0, own };
        self.settled(sampler, draws, &|draw| positions.of((IN * draw) as u64))
    }

    /// The same for any draws. `position_of` takes a draw's index.
    fn settled<const IN: usize>(
        self,
        sampler: &impl Rejection<IN, 1, 2>,
        draws: Draws<'_, IN, 2>,
        position_of: &dyn Fn(usize) -> u64,
    ) -> Vec<f64> {
        let Draws { count, uniforms, own } = draws;
        let one = |draw| sampler.accepted(uniforms[draw], [own[0][draw], own[1][draw]], position_of(draw))[0];
        match self.0 {
            // A pack takes as long as two scalar attempts.
            Some(target) if count > 1 => rejection::accepted(target, sampler, draws, position_of),
            _ => (0..count).map(one).collect(),
        }
    }

    /// How many of the draws are made under a hat.
    pub fn hats_among(self, sampler: &Counts, [trials, chances]: [&[f64]; 2]) -> usize {
        self.run(
            #[inline(always)]
            || trials.iter().zip(chances).map(|(&n, &p)| usize::from(sampler.is_by_hat(n, p))).sum(),
        )
    }

    /// The count of each draw. They are sorted by method first, so that no pack needs both.
    pub fn counts(
        self,
        CountDraws { sampler, own, uniforms, stride, positions }: CountDraws<'_>,
    ) -> Vec<f64> {
        if let [&[trials], &[p]] = own {
            return vec![if sampler.is_by_hat(trials, p) {
                sampler.accepted([uniforms[0], uniforms[1]], [trials, p], positions.of(0))[0]
            } else {
                sampler.series(trials, p).count(uniforms[0])
            }];
        }
        let (count, hats) = (own[0].len(), self.hats_among(&sampler, own));
        match stride {
            None if hats == 0 => return self.walked(&sampler, count, [uniforms, own[0], own[1]]),
            None if hats == count => return self.accepted(&sampler, uniforms, own, positions),
            _ => {}
        }
        // Those by series go before `middle`, and those by hat from there, with no branch to mispredict.
        let (middle, mut order) = (count - hats, vec![(0, 0); count]);
        let (mut next_series, mut next_hat, mut start) = (0, middle, 0);
        for (draw, (&trials, &p)) in own[0].iter().zip(own[1]).enumerate() {
            let is_by_hat = sampler.is_by_hat(trials, p);
            order[select_unpredictable(is_by_hat, next_hat, next_series)] = (draw, start);
            (next_series, next_hat) =
                (next_series + usize::from(!is_by_hat), next_hat + usize::from(is_by_hat));
            start += stride.unwrap_or(1 + usize::from(is_by_hat));
        }
        let sorted = |column: &[f64]| gathered(&order, |(draw, _)| column[draw]);
        let (chances, (by_series, by_hat)) = (sorted(own[1]), order.split_at(middle));
        let trials = if sampler.is_binomial { &sorted(own[0]) } else { &chances };
        let singles = gathered(by_series, |(_, start)| uniforms[start]);
        let walked = self.walked(&sampler, middle, [&singles, trials, &chances]);
        let pairs = gathered(by_hat, |(_, start)| [uniforms[start], uniforms[start + 1]]);
        let draws = Draws { count: hats, uniforms: &pairs, own: [&trials[middle..], &chances[middle..]] };
        let accepted = self.settled(&sampler, draws, &|hat| positions.of(by_hat[hat].1 as u64));
        let mut counts = vec![0.0; count];
        for (group, samples) in [(by_series, walked), (by_hat, accepted)] {
            group.iter().zip(samples).for_each(|(&(draw, _), count)| counts[draw] = count);
        }
        counts
    }

    /// The count of the series of each of the first `count` draws.
    fn walked(self, sampler: &Counts, count: usize, [uniforms, trials, chances]: [&[f64]; 3]) -> Vec<f64> {
        let mut counts = vec![f64::NAN; count.next_multiple_of(WIDEST_PACK)];
        if let Some(target) = self.0.filter(|_| count > 1) {
            let [uniforms, trials, chances] =
                [uniforms, trials, chances].map(|column| in_whole_packs(column, count));
            dispatch!(target, simd, K = [2, 2] => {
                for first in (0..count).step_by(F64::<_, K>::splat(simd, 0.0).lanes()) {
                    let (trials, p) = (F64::<_, K>::load(simd, &trials[first..]), F64::load(simd, &chances[first..]));
                    sampler.series(trials, p).quick_count(F64::load(simd, &uniforms[first..])).store(&mut counts[first..]);
                }
            });
        }
        counts.truncate(count);
        for (draw, count) in counts.iter_mut().enumerate().filter(|(_, count)| count.is_nan()) {
            *count = sampler.series(trials[draw], chances[draw]).count(uniforms[draw]);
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
}

/// The engine's own functions on a slice, for one of the real types.
pub trait InLanes: Real {
    fn exp_of_all(lanes: Lanes, values: &mut [Self]);

    fn neg_ln_of_all(lanes: Lanes, values: &mut [Self]);

    /// Gives each standard normal its mean and sd.
    fn scale_all(lanes: Lanes, normals: &mut [Self], means: &[f64], sds: &[f64]);
}

macro_rules! in_lanes {
    ($($type:ty: $pack:ident, $exp:ident, $neg_ln:ident;)*) => {$(
        impl InLanes for $type {
            fn exp_of_all(lanes: Lanes, values: &mut [Self]) {
                match lanes.0 {
                    Some(target) => map_lanes!(target, values, K = [4, 4], |x: $pack<_, K>| $exp(x)),
                    None => values.iter_mut().for_each(|x| *x = x.own_exp()),
                }
            }

            fn neg_ln_of_all(lanes: Lanes, values: &mut [Self]) {
                match lanes.0 {
                    Some(target) => map_lanes!(target, values, K = [2, 2], |x: $pack<_, K>| $neg_ln::<1, _, K>(x)),
                    None => values.iter_mut().for_each(|x| *x = x.own_neg_ln()),
                }
            }

            fn scale_all(lanes: Lanes, normals: &mut [Self], means: &[f64], sds: &[f64]) {
                const RUN: usize = 16;
                let in_lanes = lanes.0.map_or(0, |target| {
                    let (runs, means, sds) = (normals.as_chunks_mut::<RUN>().0, means.as_chunks().0, sds.as_chunks().0);
                    dispatch!(target, simd => {
                        let typed = |run: &[f64; RUN]| -> [Self; RUN] { std::array::from_fn(|at| run[at] as Self) };
                        for (run, (means, sds)) in runs.iter_mut().zip(means.iter().zip(sds)) {
                            let (means, sds) = (typed(means), typed(sds));
                            for at in (0..RUN).step_by($pack::<_, 1>::splat(simd, 0.0).lanes()) {
                                let (mean, sd) = ($pack::load(simd, &means[at..]), $pack::load(simd, &sds[at..]));
                                $pack::<_, 1>::load(simd, &run[at..]).mul_add(sd, mean).store(&mut run[at..]);
                            }
                        }
                    });
                    runs.len() * RUN
                });
                for at in in_lanes..normals.len() {
                    normals[at] = Normal { mean: means[at], sd: sds[at] }.scale(normals[at]);
                }
            }
        }
    )*};
}

in_lanes! {
    f32: F32, exp_f32, neg_ln_f32;
    f64: F64, exp_f64, neg_ln_f64;
}

/// A value for each sorted draw, and then a pack of copies of the last, so that any pack can be loaded whole.
fn gathered<V: Copy>(order: &[(usize, usize)], value_of: impl Fn((usize, usize)) -> V) -> Vec<V> {
    let mut values = Vec::with_capacity(order.len() + WIDEST_PACK);
    values.extend(order.iter().map(|&entry| value_of(entry)));
    if let Some(&last) = values.last() {
        values.resize(order.len() + WIDEST_PACK, last);
    }
    values
}
