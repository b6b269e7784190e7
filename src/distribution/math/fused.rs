//! The fused multiply-add of scalar code.
//!
//! Where the compiler cannot assume the instruction, `mul_add` calls the platform's `fma`, and MinGW's rounds more
//! than once. The `libm` crate uses the instruction if the processor has it, and otherwise exact arithmetic.

#![allow(clippy::disallowed_methods, reason = "`mul_add` is used only where it is an instruction")]

use fearless_simd::prelude::*;
use fearless_simd::{Fallback, f32x4};

const IS_INSTRUCTION: bool = cfg!(any(target_arch = "aarch64", target_feature = "fma"));

pub trait Fused: Copy {
    /// self · a + b, rounded once.
    fn fused(self, a: Self, b: Self) -> Self;
}

impl Fused for f64 {
    #[inline(always)]
    fn fused(self, a: f64, b: f64) -> f64 {
        if IS_INSTRUCTION { self.mul_add(a, b) } else { libm::fma(self, a, b) }
    }
}

impl Fused for f32 {
    #[inline(always)]
    fn fused(self, a: f32, b: f32) -> f32 {
        if IS_INSTRUCTION {
            return self.mul_add(a, b);
        }
        // Without the instruction, `fmaf` goes by way of an f64, which can round a subnormal result twice.
        let result = libm::fmaf(self, a, b);
        if result.abs() > f32::MIN_POSITIVE { result } else { fused_near_zero([self, a, b]) }
    }
}

#[cold]
fn fused_near_zero(operands: [f32; 3]) -> f32 {
    let [x, a, b] = operands.map(|operand| f32x4::splat(Fallback::new(), operand));
    x.mul_add_precise(a, b)[0]
}

/// How the scalar `f64` functions fuse.
#[derive(Clone, Copy)]
pub struct Fuser {
    has_instruction: bool,
}

impl Fuser {
    /// Runs `work`, which must be marked `#[inline(always)]`, compiled for the instruction if the processor has it. A call
    /// of `libm` for each term would take most of a polynomial's time.
    #[inline(always)]
    pub fn with<R>(work: impl FnOnce(Self) -> R) -> R {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if let Some(avx2) = fearless_simd::Level::new().as_avx2() {
            return avx2.vectorize(
                #[inline(always)]
                || work(Self { has_instruction: true }),
            );
        }
        work(Self { has_instruction: false })
    }

    /// x · a + b, rounded once.
    #[inline(always)]
    pub fn fused(self, x: f64, a: f64, b: f64) -> f64 {
        if self.has_instruction { x.mul_add(a, b) } else { x.fused(a, b) }
    }

    /// The polynomial with these coefficients, lowest power first, by Horner's rule.
    #[inline(always)]
    pub fn polynomial(self, x: f64, coefficients: &[f64]) -> f64 {
        let Some((&(mut sum), lower)) = coefficients.split_last() else { return 0.0 };
        for &coefficient in lower.iter().rev() {
            sum = self.fused(sum, x, coefficient);
        }
        sum
    }
}
