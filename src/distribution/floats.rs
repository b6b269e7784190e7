//! One f64, or a pack of them in step. The rejection samplers are written once, over this.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::math::{self, coefficients::STIRLING_ERROR};

pub trait Floats:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// `value` in as many lanes as `self` has.
    fn constant(self, value: f64) -> Self;
    /// `if self < bound { below } else { otherwise }`.
    fn if_below(self, bound: Self, below: Self, otherwise: Self) -> Self;
    /// False if a lane is NaN.
    fn all_below(self, bound: f64) -> bool;
    fn sqrt(self) -> Self;
    fn floor(self) -> Self;
    fn abs(self) -> Self;
    fn polynomial<const N: usize>(self, coefficients: &[f64; N]) -> Self;
    /// Meaningless, but harmless, unless `self` is a positive normal number.
    fn neg_ln(self) -> Self;
    fn exp(self) -> Self;
    /// self · cos 2π`turns`, never −0.0.
    fn times_cos(self, turns: Self) -> Self;
    fn normal_quantile(self) -> Self;
    /// The same, and a number that is positive unless it lies in a tail, where it may be wrong.
    fn central_normal_quantile(self) -> (Self, Self);
    /// self · a + b, fused or not: for bounds, never for samples.
    fn loose_mul_add(self, a: Self, b: Self) -> Self;
    /// The error of Stirling's formula at a whole number from 1 to 16; otherwise meaningless.
    fn stirling_entry(self) -> Self;

    /// −ln(1 − self), for a probability below 1. The ratio puts back what rounding 1 − self lost.
    #[inline(always)]
    fn neg_ln_of_rest(self) -> Self {
        let rest = -self + 1.0;
        rest.if_below(self.constant(1.0), rest.neg_ln() * (self / (-rest + 1.0)), self)
    }

    /// `value` where `self` is positive, and otherwise NaN, which marks a rejection.
    #[inline(always)]
    fn accept(self, value: Self) -> Self {
        self.constant(0.0).if_below(self, value, self.constant(f64::NAN))
    }
}

impl Floats for f64 {
    fn constant(self, value: f64) -> f64 {
        value
    }

    fn if_below(self, bound: f64, below: f64, otherwise: f64) -> f64 {
        if self < bound { below } else { otherwise }
    }

    fn all_below(self, bound: f64) -> bool {
        self < bound
    }

    fn sqrt(self) -> f64 {
        f64::sqrt(self)
    }

    fn floor(self) -> f64 {
        f64::floor(self)
    }

    fn abs(self) -> f64 {
        f64::abs(self)
    }

    fn polynomial<const N: usize>(self, coefficients: &[f64; N]) -> f64 {
        math::polynomial(self, coefficients)
    }

    fn neg_ln(self) -> f64 {
        math::neg_ln_f64(self)
    }

    fn exp(self) -> f64 {
        math::exp::exp_f64(self)
    }

    fn times_cos(self, turns: f64) -> f64 {
        self * math::cos_sin_f64(turns).0 + 0.0
    }

    fn normal_quantile(self) -> f64 {
        math::quantile::normal_quantile_f64(self)
    }

    fn central_normal_quantile(self) -> (f64, f64) {
        let x = self.normal_quantile();
        (x, math::quantile::QUANTILE_BODY_REACH - x.abs())
    }

    fn loose_mul_add(self, a: f64, b: f64) -> f64 {
        self * a + b
    }

    fn stirling_entry(self) -> f64 {
        STIRLING_ERROR[self as usize % 16]
    }
}
