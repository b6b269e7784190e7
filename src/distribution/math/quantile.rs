//! The normal quantile function.
//!
//! With p the nearer tail's probability and q = 1 − 2p, the quantile is q times a smooth function of
//! w = −ln(1 − q²), and far out of √w. The change of variable is Giles's (2010).

use super::coefficients::*;
use super::{Fused, midpoint_f32, neg_ln_f32, neg_ln_f64, polynomial, polynomial_f64};

/// Where the tail's polynomial takes over, and the point about which it is expanded.
pub const QUANTILE_SPLIT_F32: f32 = 5.0;
pub const QUANTILE_SPLIT_F64: f64 = 6.25;
pub const QUANTILE_TAIL_CENTRE: f32 = 3.5;
/// The f64 body gives no larger quantile than this.
pub const QUANTILE_BODY_REACH: f64 = 3.31;
/// 2^-54: a smaller uniform, such as 0, is replaced by this.
pub const LEAST_TAIL: f64 = f64::EPSILON / 4.0;

/// The quantile of (word + ½) / 2^32: symmetric, never zero, and at most 6.34 in size.
pub fn normal_quantile_f32(word: u32) -> f32 {
    let nearer = word.min(!word);
    let (twice_p, q) = (2.0 * midpoint_f32(nearer), 2.0 * midpoint_f32(0x7FFF_FFFF - nearer));
    let w = neg_ln_f32(twice_p.fused(q, twice_p));
    let ratio = if w < QUANTILE_SPLIT_F32 {
        polynomial(w - QUANTILE_SPLIT_F32 / 2.0, &QUANTILE_BODY_F32)
    } else {
        polynomial(w.sqrt() - QUANTILE_TAIL_CENTRE, &QUANTILE_TAIL_F32)
    };
    if word < 1 << 31 { -(q * ratio) } else { q * ratio }
}

/// The quantile of a uniform in [0, 1): at most 8.3 in size.
pub fn normal_quantile_f64(u: f64) -> f64 {
    let u = u.max(LEAST_TAIL);
    let w = neg_ln_f64(4.0 * u * (1.0 - u));
    let ratio = if w < QUANTILE_SPLIT_F64 {
        polynomial_f64(w - QUANTILE_SPLIT_F64 / 2.0, &QUANTILE_BODY_F64)
    } else {
        polynomial_f64(w.sqrt() - f64::from(QUANTILE_TAIL_CENTRE), &QUANTILE_TAIL_F64)
    };
    (u + u - 1.0) * ratio
}
