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
