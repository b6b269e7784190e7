//! The exponential function.

use super::coefficients::{EXP_F32, EXP_F64};
use super::{Fused, Fuser, ROUNDER, polynomial};

/// Adding this rounds a small f32 to an integer, which is then in the sum's low bits.
pub const ROUNDER_F32: f32 = (3 << 22) as f32;
/// What ln 2 has beyond its nearest f32 and f64.
pub const LN_2_REST_F32: f32 = -1.904_654_2e-9;
pub const LN_2_REST_F64: f64 = 2.319_046_813_846_299_6e-17;
/// Arguments are clamped to these, past which the result is 0 or infinite anyway.
pub const EXP_REACH_F32: f32 = 110.0;
pub const EXP_REACH_F64: f64 = 750.0;

/// e^x = 2^k e^r. The power of two goes on in two halves, so that each is a normal number.
pub fn exp_f32(x: f32) -> f32 {
    let x = x.clamp(-EXP_REACH_F32, EXP_REACH_F32);
    let k = x.fused(std::f32::consts::LOG2_E, ROUNDER_F32) - ROUNDER_F32;
    let r = k.fused(-LN_2_REST_F32, k.fused(-std::f32::consts::LN_2, x));
    let power = |k: i32| f32::from_bits(((k + 127) as u32) << 23);
    r.fused(polynomial(r, &EXP_F32), 1.0) * power(k as i32 >> 1) * power(k as i32 - (k as i32 >> 1))
}

#[inline]
pub fn exp_f64(x: f64) -> f64 {
    let x = x.clamp(-EXP_REACH_F64, EXP_REACH_F64);
    let (k, of_rest) = Fuser::with(
        #[inline(always)]
        move |fuser| {
            let k = fuser.fused(x, std::f64::consts::LOG2_E, ROUNDER) - ROUNDER;
            let r = fuser.fused(k, -LN_2_REST_F64, fuser.fused(k, -std::f64::consts::LN_2, x));
            (k as i64, fuser.fused(r, fuser.polynomial(r, &EXP_F64), 1.0))
        },
    );
    let power = |k: i64| f64::from_bits(((k + 1023) as u64) << 52);
    of_rest * power(k >> 1) * power(k - (k >> 1))
}
