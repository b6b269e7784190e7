//! The functions of `distribution::math`, in lanes and bit for bit.

use super::isa::{Isa, PairTable};
use super::pack::{F32, F64, Pack, U32, U64, each};
use crate::distribution::math::coefficients::*;
use crate::distribution::math::{LOG_START_F32, LOG_START_F64, ROUNDER, UNIT_24};
use crate::generator::format::UNIT_53;

/// The top 24 bits of each word, as a fraction.
#[inline(always)]
pub fn unit_f32<S: Isa, const K: usize>(words: U32<S, K>) -> F32<S, K> {
    if S::IS_AVX512 {
        // Intel's cores have one port for wide shifts, and AES needs it.
        (words & !0xFF).to_float() * (UNIT_24 / 256.0)
    } else {
        (words >> 8).signed_to_float() * UNIT_24
    }
}

/// The uniform of the two words in each lane: their top 53 bits, or with `first_bits` the
/// [concatenation](crate::generator::format::UniformRule::Concatenated) of their tops.
///
/// Without a conversion from 64 bits, the bits go into the mantissa of a power of two, which is taken off again exactly.
#[inline(always)]
pub fn uniform_f64<S: Isa, const K: usize>(words: U64<S, K>, first_bits: Option<u32>) -> F64<S, K> {
    // In a mantissa, these give the last bit the weights 2^-32 and 2^-53.
    const FOR_32: f64 = (1 << 20) as f64;
    const FOR_53: f64 = 0.5;
    match first_bits {
        None if S::IS_AVX512 => (words & !0x7FF).to_float() * (UNIT_53 / 2048.0),
        None if S::CONVERTS_WIDE => (words >> 11).to_float() * UNIT_53,
        None => {
            // The top bit lands in the exponent. So this is u + ½ for a uniform u below ½, and 2u for any other.
            let x = (words >> 11 | FOR_53.to_bits()).as_float();
            x.max(x.constant(1.0)).exact_mul_add(-0.5, x)
        }
        Some(bits) => {
            let (high, low) = (words & u64::from(u32::MAX << (32 - bits)), words >> (11 + bits));
            ((high | FOR_32.to_bits()).as_float() - (FOR_32 + FOR_53)) + (low | FOR_53.to_bits()).as_float()
        }
    }
}

/// SCALE · (word + ½) / 2^32, rounded once.
///
/// The top 24 bits convert exactly. So do the low 8 and the ½, by way of the mantissa of a power
/// of two. Only their sum rounds.
#[inline(always)]
pub fn midpoint_f32<const SCALE: u32, S: Isa, const K: usize>(words: U32<S, K>) -> F32<S, K> {
    let step = SCALE as f32 / (1u64 << 32) as f32;
    let base = step * (1 << 23) as f32;
    let low = (words & 0xFF | base.to_bits()).as_float() - (base - step / 2.0);
    (words >> 8).signed_to_float().exact_mul_add(256.0 * step, low)
}

/// SCALE · −ln u, given SCALE · u. A power of two scales every step exactly, so it costs nothing.
#[inline(always)]
pub fn neg_ln_f32<const SCALE: u32, S: Isa, const K: usize>(scaled: F32<S, K>) -> F32<S, K> {
    let scale = SCALE as f32;
    let coefficients = const {
        let (mut coefficients, mut power) = (LOG_F32, 0);
        while power < coefficients.len() {
            coefficients[power] /= SCALE.pow(power as u32 + 1) as f32;
            power += 1;
        }
        coefficients
    };
    let (start, one) = (LOG_START_F32 + (SCALE.ilog2() << 23), scaled.constant(scale));
    let (g, exponent, unit) = if S::IS_AVX512 {
        // Subtracting the bits gives 2^−exponent, and one instruction reads that back: a step fewer.
        let mirror = U32::splat(scaled.simd(), 1f32.to_bits() + start + 0x007F_FFFF);
        let power = ((mirror - scaled.to_bits()) & 0x7F80_0000).as_float();
        ((-scaled).mul_add(power, one), F32(each!(k => S::exponent_of(power.0[k]))), -1.0)
    } else {
        // The exponent stays in its field, 2^23 times too large, and ln 2 is scaled to match.
        let field = (scaled.to_bits() - start) & 0xFF80_0000;
        (one - (scaled.to_bits() - field).as_float(), field.signed_to_float(), (1 << 23) as f32)
    };
    let series = (g * g).mul_add(g.polynomial(&coefficients), g);
    exponent.mul_add(g.constant(-scale * std::f32::consts::LN_2 / unit), series)
}

/// SCALE times the standard exponential of each word.
#[inline(always)]
pub fn exponential_f32<const SCALE: u32, S: Isa, const K: usize>(words: U32<S, K>) -> F32<S, K> {
    neg_ln_f32::<SCALE, S, K>(midpoint_f32::<SCALE, S, K>(words))
}

/// Entry k times `first` · `ratio`^k.
const fn rescaled<const N: usize>(mut values: [f64; N], first: f64, ratio: f64) -> [f64; N] {
    let (mut index, mut factor) = (0, first);
    while index < N {
        values[index] *= factor;
        (index, factor) = (index + 1, factor * ratio);
    }
    values
}

/// SCALE · −ln u, for a power of two SCALE.
#[inline(always)]
pub fn neg_ln_f64<const SCALE: u32, S: Isa, const K: usize>(u: F64<S, K>) -> F64<S, K> {
    neg_ln_of_multiple::<SCALE, 1, S, K>(u)
}

/// SCALE · −ln(TIMES · u). Both powers of two go into the constants.
#[inline(always)]
pub fn neg_ln_of_multiple<const SCALE: u32, const TIMES: u32, S: Isa, const K: usize>(
    u: F64<S, K>,
) -> F64<S, K> {
    let scale = f64::from(SCALE);
    let table = &const {
        let inverses = rescaled(LOG_INVERSE_F64, -((SCALE * TIMES) as f64), 1.0);
        PairTable::new([inverses, rescaled(LOG_OF_INVERSE_F64, SCALE as f64, 1.0)])
    };
    let coefficients = const { rescaled(LOG_F64, 1.0 / SCALE as f64, 1.0 / SCALE as f64) };
    let offset = u.to_bits() - (LOG_START_F64 - (u64::from(TIMES.ilog2()) << 52));
    let (exponent, (inverse, log)) = (offset & 0xFFF << 52, (offset >> 48).look_up_pairs(table));
    let g = (u.to_bits() - exponent).as_float().mul_add(inverse, u.constant(scale));
    let series = (g * g).mul_add(g.polynomial(&coefficients), g);
    let (exponent, unit) = if S::CONVERTS_WIDE {
        (exponent.signed_to_float(), (1u64 << 52) as f64)
    } else {
        // Flipping the sign bit adds 2048.
        (((offset >> 52) ^ (ROUNDER + 2048.0).to_bits()).as_float() - (ROUNDER + 2048.0), 1.0)
    };
    exponent.mul_add(u.constant(-scale * std::f64::consts::LN_2 / unit), log) + series
}

/// radius · (cos, sin) of 2π · word / 2^32, never −0.0. The signs go on the radius, which is ready
/// last but needs one instruction for each.
#[inline(always)]
pub fn polar_f32<S: Isa, const K: usize>(radius: F32<S, K>, words: U32<S, K>) -> (F32<S, K>, F32<S, K>) {
    let doubled = words + words;
    let x = (doubled.signed_abs() - (1 << 30)).signed_to_float() * (1.0 / (1 << 30) as f32);
    let (even, odd) = ((x * x).polynomial(&COS_F32), (x * x).polynomial(&SIN_F32));
    let for_sin = radius.flip_signs(words);
    let for_cos = for_sin.flip_signs(doubled);
    (
        for_cos.unsigned_zero_product((-x).mul_add(odd, even)),
        for_sin.unsigned_zero_product(x.mul_add(odd, even)),
    )
}

/// radius · (cos, sin) of 2πv, never −0.0. The polynomials are rescaled to take whole turns.
#[inline(always)]
pub fn polar_f64<S: Isa, const K: usize>(radius: F64<S, K>, v: F64<S, K>) -> (F64<S, K>, F64<S, K>) {
    let rounded = v + ROUNDER / 4.0;
    let x = v - (rounded - ROUNDER / 4.0);
    let cos = (x * x).polynomial(&const { rescaled(COS_F64, 1.0, 16.0) }).to_bits();
    let sin = (x * (x * x).polynomial(&const { rescaled(SIN_F64, 4.0, 16.0) })).to_bits();
    let quarters: U64<S, K> = rounded.to_bits();
    let first = quarters.if_bit(1, sin, cos).as_float().flip_signs((quarters << 62) + (1 << 62));
    let second = quarters.if_bit(1, cos, sin).as_float().flip_signs(quarters << 62);
    (radius.unsigned_zero_product(first), radius.unsigned_zero_product(second))
}
