//! The arithmetic that formulas are written in: one number, a pack of them in step, or a value on a tape.
//!
//! Every operation gives the same bits in all three. There are no branches, so a formula computes both sides of a
//! choice and selects one. The other side may be meaningless, which does no harm.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::distribution::math::coefficients::*;
use crate::distribution::math::quantile::{QUANTILE_SPLIT_F64, normal_quantile_f64};
use crate::distribution::math::{self, Fused, exp, widened};

/// Numbers of either sample type. An `f64` operand is rounded to that type first.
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
    /// Whether the type is `f32`.
    fn is_single(self) -> bool;
    /// `value` in the arithmetic of `self`.
    fn constant(self, value: f64) -> Self;
    /// `if self < bound { below } else { otherwise }`.
    fn if_below(self, bound: Self, below: Self, otherwise: Self) -> Self;
    /// True only if every lane is below the bound. It can also be false then, so it may only skip work.
    fn all_below(self, bound: f64) -> bool;
    /// self · a + b, rounded once.
    fn mul_add(self, a: Self, b: Self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    /// The next finite number towards −∞.
    fn next_down(self) -> Self;
    /// The polynomial with these coefficients, lowest power first, by Horner's rule.
    fn polynomial(self, coefficients: &[f64]) -> Self;
    /// −ln self, for a positive normal number.
    fn neg_ln(self) -> Self;
    fn exp(self) -> Self;

    #[inline(always)]
    fn at_most(self, bound: Self) -> Self {
        self.if_below(bound, self, bound)
    }

    #[inline(always)]
    fn at_least(self, bound: Self) -> Self {
        bound.if_below(self, self, bound)
    }

    /// What `rare` gives, which must be `usual` wherever `self` is below the bound. So it can be skipped there.
    #[inline(always)]
    fn unless_below<const N: usize>(
        self,
        bound: f64,
        usual: [Self; N],
        rare: impl FnOnce() -> [Self; N],
    ) -> [Self; N] {
        if self.all_below(bound) { usual } else { rare() }
    }

    /// `value` where `self` is positive, and otherwise NaN, which marks a rejection.
    #[inline(always)]
    fn accept(self, value: Self) -> Self {
        self.constant(0.0).if_below(self, value, self.constant(f64::NAN))
    }

    /// −ln x, given x and 1 − x, each rounded. The second has the digits that the first has lost near 1.
    #[inline(always)]
    fn neg_ln_given(self, rest: Self) -> Self {
        self.neg_ln() + (rest + (self - 1.0))
    }

    /// e^self − 1, for a number that is not negative. Up to ½ ln 2 it comes from the exponential's own
    /// polynomial, with no cancellation.
    #[inline(always)]
    fn exp_m1(self) -> Self {
        let terms: &[f64] = if self.is_single() { &const { widened(EXP_F32) } } else { &EXP_F64 };
        self.if_below(self.constant(0.34), self * self.polynomial(terms), self.exp() - 1.0)
    }
}

/// Numbers of type `f64`, in which all constants are prepared and all attempts are made.
pub trait Doubles: Floats {
    fn floor(self) -> Self;
    /// self · cos 2π`turns`, never −0.0.
    fn times_cos(self, turns: Self) -> Self;
    fn normal_quantile(self) -> Self;
    /// The error of Stirling's formula at a whole number from 1 to 16.
    fn stirling_entry(self) -> Self;

    /// The normal quantile, and a number that is positive unless it lies in a tail, where it may be wrong.
    #[inline(always)]
    fn central_normal_quantile(self) -> (Self, Self) {
        (self.normal_quantile(), (self * 4.0 * (-self + 1.0)).neg_ln() * -1.0 + QUANTILE_SPLIT_F64)
    }

    /// self · a + b, fused or not: for bounds and for exact sums.
    #[inline(always)]
    fn loose_mul_add(self, a: Self, b: Self) -> Self {
        self * a + b
    }

    #[inline(always)]
    fn inverse(self) -> Self {
        self.constant(1.0) / self
    }

    /// −ln(1 − self), for a probability below 1. The ratio puts back what rounding 1 − self lost.
    #[inline(always)]
    fn neg_ln_of_rest(self) -> Self {
        let rest = -self + 1.0;
        rest.if_below(self.constant(1.0), rest.neg_ln() * (self / (-rest + 1.0)), self)
    }

    /// 1 − e^−self, for a number that is not negative, given e^−self. It does not cancel.
    #[inline(always)]
    fn rest_of_decay(self, decay: Self) -> Self {
        self.if_below(self.constant(0.34), self * (-self).polynomial(&EXP_F64), -decay + 1.0)
    }

    /// `below` where `self` is below the bound, and elsewhere `otherwise`.
    #[inline(always)]
    fn step(self, bound: f64, below: f64, otherwise: f64) -> Self {
        self.if_below(self.constant(bound), self.constant(below), self.constant(otherwise))
    }

    /// Updates a state with each count from 1 to `most`, which is even. It may stop once the excess is negative, so
    /// further updates must then leave alone what the caller reads.
    #[inline(always)]
    fn repeat<const N: usize>(
        state: [Self; N],
        most: u8,
        update: impl Fn([Self; N], Self) -> [Self; N],
        excess: impl Fn([Self; N]) -> Self,
    ) -> [Self; N] {
        repeat_in_pairs(state, most, update, excess)
    }
}

/// All lanes go on until the last may stop.
#[inline(always)]
pub fn repeat_in_pairs<F: Floats, const N: usize>(
    mut state: [F; N],
    most: u8,
    update: impl Fn([F; N], F) -> [F; N],
    excess: impl Fn([F; N]) -> F,
) -> [F; N] {
    for first in (1..=most).step_by(2) {
        for count in [first, first + 1] {
            state = update(state, state[0].constant(count.into()));
        }
        if excess(state).all_below(0.0) {
            break;
        }
    }
    state
}

/// One `f32`. That type itself cannot be given `f64` operands.
#[derive(Clone, Copy)]
pub struct Single(pub f32);

macro_rules! operators {
    ($($trait:ident::$method:ident),*) => {$(
        impl $trait for Single {
            type Output = Self;
            #[inline]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl $trait<f64> for Single {
            type Output = Self;
            #[inline]
            fn $method(self, other: f64) -> Self {
                Self(self.0.$method(other as f32))
            }
        }
    )*};
}
operators!(Add::add, Sub::sub, Mul::mul, Div::div);

impl Neg for Single {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

/// `$wrap` makes a number of a plain float, and `$(.$field)?` reads that back.
macro_rules! scalar {
    ($number:ty: $wrap:expr, $float:ident $(.$field:tt)?, $polynomial:path, $neg_ln:path, $exp:path) => {
        #[allow(clippy::unnecessary_cast, reason = "one of the two types needs it")]
        impl Floats for $number {
            #[inline]
            fn is_single(self) -> bool {
                size_of::<Self>() == 4
            }

            #[inline]
            fn constant(self, value: f64) -> Self {
                $wrap(value as $float)
            }

            #[inline]
            fn if_below(self, bound: Self, below: Self, otherwise: Self) -> Self {
                if self$(.$field)? < bound$(.$field)? { below } else { otherwise }
            }

            fn all_below(self, bound: f64) -> bool {
                self$(.$field)? < bound as $float
            }

            #[inline]
            fn mul_add(self, a: Self, b: Self) -> Self {
                $wrap(self$(.$field)?.fused(a$(.$field)?, b$(.$field)?))
            }

            fn polynomial(self, coefficients: &[f64]) -> Self {
                $wrap($polynomial(self$(.$field)?, coefficients))
            }

            forward! {
                abs(x) = $wrap($float::abs(x$(.$field)?));
                sqrt(x) = $wrap($float::sqrt(x$(.$field)?));
                next_down(x) = $wrap($float::next_down(x$(.$field)?));
                neg_ln(x) = $wrap($neg_ln(x$(.$field)?));
                exp(x) = $wrap($exp(x$(.$field)?));
            }
        }
    };
}

/// Defines methods that take only `self`.
macro_rules! forward {
    ($($method:ident($x:ident) = $body:expr;)*) => {$(
        #[inline(always)]
        fn $method(self) -> Self {
            let $x = self;
            $body
        }
    )*};
}
pub(crate) use forward;

fn narrowed_polynomial(x: f32, coefficients: &[f64]) -> f32 {
    coefficients.iter().rev().map(|&term| term as f32).reduce(|sum, term| sum.fused(x, term)).unwrap_or(x)
}

scalar!(Single: Single, f32.0, narrowed_polynomial, math::neg_ln_f32, exp::exp_f32);
scalar!(f64: f64::from, f64, math::polynomial_f64, math::neg_ln_f64, exp::exp_f64);

impl Doubles for f64 {
    forward! {
        floor(x) = f64::floor(x);
        normal_quantile(x) = normal_quantile_f64(x);
        stirling_entry(x) = STIRLING_ERROR[x as usize % 16];
    }

    fn times_cos(self, turns: f64) -> f64 {
        self * math::cos_sin_f64(turns).0 + 0.0
    }
}
