//! The exponential and the normal quantile in lanes, and with them packs as [`Floats`].
//!
//! Each repeats its scalar definition in `distribution::math`, operation for operation.

use super::isa::Isa;
use super::math::{midpoint_f32, neg_ln_f32, neg_ln_f64, neg_ln_of_multiple, polar_f64};
use super::pack::{F32, F64, U32, each};
use crate::distribution::formula::floats::{Doubles, Floats, forward};
use crate::distribution::math::ROUNDER;
use crate::distribution::math::coefficients::*;
use crate::distribution::math::exp::*;
use crate::distribution::math::quantile::*;

/// Defines e^x = 2^k · e^r, where k is x / ln 2 rounded, and r = x − k ln 2 is small enough for a polynomial.
///
/// - Adding `rounder`, a large power of two and a half, rounds to a whole number and leaves k in the low bits.
/// - ln 2 is taken off in two parts, so that r keeps its last digits (Cody and Waite, 1980).
macro_rules! exponential {
    (
        name: $name:ident, pack: $pack:ident, element: $type:ident, reach: $reach:ident, rounder: $rounder:ident,
        rest_of_ln_2: $rest:ident, polynomial: $terms:ident, times_power_of_two: $times_power:ident $(,)?
    ) => {
        #[inline(always)]
        pub fn $name<S: Isa, const K: usize>(x: $pack<S, K>) -> $pack<S, K> {
            let x = x.min(x.constant($reach)).max(x.constant(-$reach));
            let rounded = x.mul_add(x.constant(std::$type::consts::LOG2_E), x.constant($rounder));
            let k = rounded - $rounder;
            let r = k.mul_add(x.constant(-$rest), k.mul_add(x.constant(-std::$type::consts::LN_2), x));
            let near_one = r.mul_add(r.polynomial(&$terms), x.constant(1.0));
            $pack(each!(index => S::$times_power(near_one.0[index], rounded.0[index])))
        }
    };
}

exponential! {
    name: exp_f32, pack: F32, element: f32, reach: EXP_REACH_F32, rounder: ROUNDER_F32,
    rest_of_ln_2: LN_2_REST_F32, polynomial: EXP_F32, times_power_of_two: times_power_f32,
}
exponential! {
    name: exp_f64, pack: F64, element: f64, reach: EXP_REACH_F64, rounder: ROUNDER,
    rest_of_ln_2: LN_2_REST_F64, polynomial: EXP_F64, times_power_of_two: times_power_f64,
}

/// The quantile of u, divided by q = 2u − 1, as a function of w = −ln(1 − q²) (Giles, 2010).
///
/// The scalar form takes one polynomial for w below `split`, and another, in √w, for the tails. Lanes
/// cannot branch, so they would need both. Tails are rare, so theirs runs only for a pack with a lane there.
macro_rules! quantile_ratio {
    ($w:ident, split: $split:ident, body: $body:ident, tail: $tail:ident) => {{
        let body = ($w - $split / 2.0).polynomial(&$body);
        if $w.all_below($split) {
            body
        } else {
            let tail = ($w.sqrt() - $w.constant(QUANTILE_TAIL_CENTRE.into())).polynomial(&$tail);
            $w.if_below($w.constant($split), body, tail)
        }
    }};
}

/// With p the probability of the nearer tail, q = 1 − 2p comes from the word's other bits, and
/// 1 − q² = 2p + 2p · q. Neither loses digits to a subtraction.
#[inline(always)]
pub fn normal_quantile_f32<S: Isa, const K: usize>(words: U32<S, K>) -> F32<S, K> {
    let nearer = words.min(words ^ u32::MAX);
    let (twice_p, q) = (midpoint_f32::<2, S, K>(nearer), midpoint_f32::<2, S, K>(nearer ^ 0x7FFF_FFFF));
    let w = neg_ln_f32::<1, S, K>(twice_p.mul_add(q, twice_p));
    let ratio =
        quantile_ratio!(w, split: QUANTILE_SPLIT_F32, body: QUANTILE_BODY_F32, tail: QUANTILE_TAIL_F32);
    (q * ratio).flip_signs(words ^ u32::MAX)
}

#[inline(always)]
pub fn normal_quantile_f64<S: Isa, const K: usize>(u: F64<S, K>) -> F64<S, K> {
    let u = u.max(u.constant(LEAST_TAIL));
    let (q, w) = quantile_variables(u);
    q * quantile_ratio!(w, split: QUANTILE_SPLIT_F64, body: QUANTILE_BODY_F64, tail: QUANTILE_TAIL_F64)
}

/// 2u − 1, and −ln 4u(1 − u).
#[inline(always)]
fn quantile_variables<S: Isa, const K: usize>(u: F64<S, K>) -> (F64<S, K>, F64<S, K>) {
    (u.exact_mul_add(2.0, u.constant(-1.0)), neg_ln_of_multiple::<1, 4, S, K>(u * (u.constant(1.0) - u)))
}

macro_rules! floats {
    ($($pack:ident: $float:ty, $bits:ty, $neg_ln:ident, $exp:ident;)*) => {$(
        #[allow(clippy::unnecessary_cast, reason = "one of the two types needs it")]
        impl<S: Isa, const K: usize> Floats for $pack<S, K> {
            forward! {
                abs(x) = (x.to_bits() & <$bits>::MAX >> 1).as_float();
                sqrt(x) = $pack::sqrt(x);
                next_down(x) = x.constant(0.0).if_below(x, (x.to_bits() - 1).as_float(), ((-x.abs()).to_bits() + 1).as_float());
                neg_ln(x) = $neg_ln::<1, S, K>(x);
                exp(x) = $exp(x);
            }

            #[inline(always)]
            fn is_single(self) -> bool {
                size_of::<$float>() == 4
            }

            #[inline(always)]
            fn constant(self, value: f64) -> Self {
                $pack::constant(self, value as $float)
            }

            #[inline(always)]
            fn if_below(self, bound: Self, below: Self, otherwise: Self) -> Self {
                $pack::if_below(self, bound, below, otherwise)
            }

            #[inline(always)]
            fn all_below(self, bound: f64) -> bool {
                $pack::all_below(self, bound as $float)
            }

            #[inline(always)]
            fn mul_add(self, a: Self, b: Self) -> Self {
                $pack::mul_add(self, a, b)
            }

            #[inline(always)]
            fn polynomial(self, coefficients: &[f64]) -> Self {
                $pack::polynomial(self, coefficients)
            }
        }
    )*};
}

floats! {
    F32: f32, u32, neg_ln_f32, exp_f32;
    F64: f64, u64, neg_ln_f64, exp_f64;
}

macro_rules! with_f64_operands {
    ($($trait:ident::$method:ident),*) => {$(
        impl<S: Isa, const K: usize> std::ops::$trait<f64> for F32<S, K> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(other as f32)
            }
        }
    )*};
}
with_f64_operands!(Add::add, Sub::sub, Mul::mul);

impl<S: Isa, const K: usize> Doubles for F64<S, K> {
    forward! {
        floor(x) = F64::floor(x);
        normal_quantile(x) = normal_quantile_f64(x);
        stirling_entry(x) = (x + ROUNDER).to_bits().look_up(&STIRLING_ERROR);
    }

    /// The logarithm reads 0 as 2^-1023, so that lies in the tail too.
    #[inline(always)]
    fn central_normal_quantile(self) -> (Self, Self) {
        let (q, w) = quantile_variables(self);
        (
            q * (w - QUANTILE_SPLIT_F64 / 2.0).polynomial(&QUANTILE_BODY_F64),
            w.constant(QUANTILE_SPLIT_F64) - w,
        )
    }

    #[inline(always)]
    fn times_cos(self, turns: Self) -> Self {
        polar_f64(self, turns).0
    }

    #[inline(always)]
    fn loose_mul_add(self, a: Self, b: Self) -> Self {
        if S::FUSED { self.mul_add(a, b) } else { self * a + b }
    }
}
