//! NEON's widening multiply, as an instruction that the compiler cannot rewrite.
//!
//! It takes the intrinsic for a product of 64-bit lanes, which NEON lacks. Wherever it then loses sight of the factors'
//! width, it multiplies lane by lane in scalar code.

use core::arch::aarch64::{uint32x2_t, uint64x2_t};

#[inline]
#[target_feature(enable = "neon")]
pub fn widening_product(a: uint32x2_t, b: uint32x2_t) -> uint64x2_t {
    let product;
    // SAFETY: this function has NEON, and the instruction touches only these registers.
    unsafe {
        core::arch::asm!(
            "umull {:v}.2d, {:v}.2s, {:v}.2s",
            lateout(vreg) product,
            in(vreg) a,
            in(vreg) b,
            options(pure, nomem, nostack, preserves_flags),
        )
    };
    product
}
