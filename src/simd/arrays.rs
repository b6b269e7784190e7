//! The samplers' exponential, logarithm and normal quantile for any numbers, in place.

use super::elements::Lanes;
use super::level::Target;
use super::loops::map_lanes;
use super::pack::F64;
use crate::distribution::formula::{Doubles, Floats};
use crate::distribution::math::quantile::LEAST_TAIL;

/// Replaces each value by e to its power.
pub fn exp_of_all(values: &mut [f64]) {
    map_lanes!(Target::best(), values, K = [4, 4], |x: F64<_, K>| {
        Floats::if_below(x, Floats::constant(x, f64::INFINITY), x.exp(), x)
    });
}

/// Replaces each value by its natural logarithm.
pub fn log_of_all(values: &mut [f64]) {
    map_lanes!(Target::best(), values, K = [4, 4], |x: F64<_, K>| log(x));
}

#[inline(always)]
fn log<F: Doubles>(x: F) -> F {
    const DOUBLINGS: u32 = 54;
    let (zero, least_normal) = (x.constant(0.0), x.constant(f64::MIN_POSITIVE));
    let normal = x.if_below(least_normal, x * (1u64 << DOUBLINGS) as f64, x);
    let log =
        x.step(f64::MIN_POSITIVE, -f64::from(DOUBLINGS) * std::f64::consts::LN_2, 0.0) - normal.neg_ln();
    let of_positive = zero.if_below(x, log, x.step(0.0, f64::NAN, f64::NEG_INFINITY));
    x.if_below(x.constant(f64::INFINITY), of_positive, x)
}

/// Replaces each chance by its standard normal quantile.
pub fn normal_quantile_of_all(chances: &mut [f64]) {
    let lanes = Lanes(Some(Target::best()));
    for part in chances.chunks_mut(1 << 10) {
        let quantiles = lanes.normals(part);
        for (chance, quantile) in part.iter_mut().zip(quantiles) {
            *chance = if (LEAST_TAIL..1.0).contains(chance) { quantile } else { far_quantile(*chance) };
        }
    }
}

/// For a chance that no uniform is. In the far tail this is Newton's method on the logarithm, with Laplace's continued
/// fraction for the density over the chance.
#[cold]
fn far_quantile(chance: f64) -> f64 {
    const LN_ROOT_TAU: f64 = 0.918_938_533_204_672_7;
    let refined = |z: f64, _| {
        let slope = (1..=24).rev().fold(z, |rest, term| z + f64::from(term) / rest);
        z - (z * z / 2.0 + LN_ROOT_TAU + log(slope) + log(chance)) / slope
    };
    match chance {
        0.0 => f64::NEG_INFINITY,
        1.0 => f64::INFINITY,
        0.0..1.0 => -(0..5).fold((-2.0 * log(chance)).sqrt(), refined),
        _ => f64::NAN,
    }
}
