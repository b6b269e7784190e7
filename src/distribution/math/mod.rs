//! Logarithm, sine and cosine as fixed sequences of correctly rounded IEEE operations.
//!
//! A platform's own functions differ in their last bits. These do not, and the lane kernels and
//! shaders repeat them operation for operation.

#[rustfmt::skip]
pub mod coefficients;
pub mod exp;
mod fused;
pub mod quantile;

use coefficients::*;
pub use fused::{Fused, Fuser};
use num_traits::Float;

/// 2^-24.
pub const UNIT_24: f32 = f32::EPSILON / 2.0;

/// The bits of √½, where the f32 logarithm's reduced argument starts.
pub const LOG_START_F32: u32 = 0x3F35_04F3;
/// The bits where the f64 logarithm's 16 intervals start, which puts 1 in the middle of one.
pub const LOG_START_F64: u64 = 0x3FF0_0000_0000_0000 - (19 << 47);

/// Adding this rounds a small f64 to an integer, which is then in the sum's low bits.
pub const ROUNDER: f64 = (3u64 << 51) as f64;

/// The polynomial with these coefficients, lowest power first, by Horner's rule.
pub fn polynomial<T: Float + Fused>(x: T, coefficients: &[T]) -> T {
    let highest_first = coefficients.iter().rev().copied();
    highest_first.reduce(|sum, coefficient| sum.fused(x, coefficient)).unwrap_or(T::zero())
}

/// The same for `f64`, which is quicker.
pub fn polynomial_f64(x: f64, coefficients: &[f64]) -> f64 {
    Fuser::with(
        #[inline(always)]
        move |fuser| fuser.polynomial(x, coefficients),
    )
}

/// The same coefficients, as formulas take them.
pub const fn widened<const N: usize>(coefficients: [f32; N]) -> [f64; N] {
    let (mut wide, mut index) = ([0.0; N], 0);
    while index < N {
        wide[index] = coefficients[index] as f64;
        index += 1;
    }
    wide
}

/// (word + ½) / 2^32, rounded once: from 2^-33 to 1 inclusive.
pub fn midpoint_f32(word: u32) -> f32 {
    ((f64::from(word) + 0.5) / (1u64 << 32) as f64) as f32
}

/// −ln u for a positive normal u. Gives +0.0 at 1.
pub fn neg_ln_f32(u: f32) -> f32 {
    // u = 2^exponent (1 − g), with 1 − g from √½ to √2.
    let exponent = u.to_bits().wrapping_sub(LOG_START_F32) as i32 >> 23;
    let g = 1.0 - f32::from_bits(u.to_bits().wrapping_sub((exponent << 23) as u32));
    let series = (g * g).fused(polynomial(g, &LOG_F32), g);
    (exponent as f32).fused(-std::f32::consts::LN_2, series)
}

/// −ln u for a positive normal u. Gives +0.0 at 1.
#[inline]
pub fn neg_ln_f64(u: f64) -> f64 {
    // u = 2^exponent c (1 − g), with c the centre of one of 16 intervals.
    let offset = u.to_bits().wrapping_sub(LOG_START_F64);
    let (exponent, interval) = (offset as i64 >> 52, (offset >> 48) as usize % 16);
    let mantissa = f64::from_bits(u.to_bits().wrapping_sub((exponent << 52) as u64));
    Fuser::with(
        #[inline(always)]
        move |fuser| {
            let g = fuser.fused(mantissa, -LOG_INVERSE_F64[interval], 1.0);
            let series = fuser.fused(g * g, fuser.polynomial(g, &LOG_F64), g);
            fuser.fused(exponent as f64, -std::f64::consts::LN_2, LOG_OF_INVERSE_F64[interval]) + series
        },
    )
}

/// The cosine and sine of 2π · word / 2^32.
///
/// Folded into the first quadrant, the angle is π/4 + πx/4 with |x| ≤ 1. Its cosine and sine are
/// then the difference and the sum of one even and one odd polynomial, and only signs remain.
pub fn cos_sin_f32(word: u32) -> (f32, f32) {
    let folded = ((word << 1) as i32).unsigned_abs();
    let x = folded.wrapping_sub(1 << 30) as i32 as f32 / (1 << 30) as f32;
    let (even, odd) = (polynomial(x * x, &COS_F32), polynomial(x * x, &SIN_F32));
    let (cos, sin) = ((-x).fused(odd, even), x.fused(odd, even));
    match word >> 30 {
        0 => (cos, sin),
        1 => (-cos, sin),
        2 => (-cos, -sin),
        _ => (cos, -sin),
    }
}

/// The cosine and sine of 2πv, for v in [0, 1).
pub fn cos_sin_f64(v: f64) -> (f64, f64) {
    let quarter_turns = (4.0 * v).round_ties_even();
    let x = 4.0 * v - quarter_turns;
    let (cos, sin) = Fuser::with(
        #[inline(always)]
        move |fuser| (fuser.polynomial(x * x, &COS_F64), x * fuser.polynomial(x * x, &SIN_F64)),
    );
    match quarter_turns as u32 % 4 {
        0 => (cos, sin),
        1 => (-sin, cos),
        2 => (-cos, -sin),
        _ => (sin, -cos),
    }
}

#[cfg(test)]
mod accuracy;
