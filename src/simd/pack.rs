//! Packs of K native vectors that act as one.
//!
//! The simple way to vectorise is to replace each number by one vector. But a polynomial is one long
//! chain of dependent instructions, each of which waits about four cycles for the last. Running K chains
//! in step fills those cycles, and with packs a kernel is still written as if for one number:
//! `(x * x).mul_add(a, b)` does each operation on all K vectors before the next.
//!
//! There are four packs: [`U32`], [`U64`], [`F32`] and [`F64`]. The macros here only save writing the
//! same method for each. `pack!` has what all four share, and `integer_and_float!` what belongs to an
//! integer and the float of its width. What only one type has is written out at the end.

use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Shl, Shr, Sub};

use fearless_simd::prelude::*;
use num_traits::AsPrimitive;

use super::isa::{Isa, PairTable};
use super::machine::order::in_order;
use super::machine::out::Out;
use crate::distribution::math::Fused;

/// Builds an array of K from an expression in `$index`.
///
/// A kernel has hundreds of these, so each is written out. As loops, which even `[value; K]` is, they
/// would take the compiler longer than all its other work.
macro_rules! each {
    ($index:ident => $value:expr) => {
        each!($index => $value, lengths: [1: 0] [2: 0 1] [3: 0 1 2] [4: 0 1 2 3] [8: 0 1 2 3 4 5 6 7])
    };
    ($index:ident => $value:expr, lengths: $([$length:literal: $($at:literal)*])*) => {
        $(if const { K == $length } {
            $crate::simd::pack::of_length::<_, $length, K>([$({ let $index = $at % K; $value }),*])
        } else)* {
            unreachable!("a pack has 1, 2, 3, 4 or 8 vectors")
        }
    };
}
pub(super) use each;

/// The same array, where the compiler cannot see that N is K.
#[inline(always)]
pub fn of_length<T: Copy, const N: usize, const K: usize>(array: [T; N]) -> [T; K] {
    *array.first_chunk().expect("the lengths are equal")
}

/// Dozens of instructions, which inlined into every polynomial would take minutes to compile.
#[inline(never)]
fn emulated_mul_add<S: Isa, V: SimdFloat<S, Element: Fused>>(x: V, a: V, b: V) -> V {
    x.token().vectorize(
        #[inline(always)]
        || match size_of::<V::Element>() {
            4 => x.mul_add_precise(a, b),
            // For f64, that leaves zeros and extreme values to the platform's `fma`.
            _ => V::from_fn(x.token(), |lane| x[lane].fused(a[lane], b[lane])),
        },
    )
}

/// What all packs share.
pub trait Pack<S: Isa>: Copy {
    type Element: bytemuck::Pod;
    const LEN: usize;

    #[inline(always)]
    fn lanes(self) -> usize {
        Self::LEN
    }

    fn splat(simd: S, value: Self::Element) -> Self;

    fn simd(self) -> S;

    /// Reads the start of the slice.
    fn load(simd: S, slice: &[Self::Element]) -> Self;

    /// Writes the start of the slice.
    fn store(self, slice: &mut [Self::Element]);

    /// Writes the next elements of a destination.
    fn put(self, out: &mut Out<'_, Self::Element>);
}

/// Implements operators between two packs, and between a pack and one number.
macro_rules! operators {
    (pack: $pack:ident, element: $element:ty, traits: [$($trait:ident::$method:ident),*]) => {$(
        impl<S: Isa, const K: usize> $trait for $pack<S, K> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(each!(k => self.0[k].$method(other.0[k])))
            }
        }
        operators!(pack: $pack, only_with: $element, trait: $trait::$method);
    )*};
    (pack: $pack:ident, only_with: $element:ty, trait: $trait:ident::$method:ident) => {
        impl<S: Isa, const K: usize> $trait<$element> for $pack<S, K> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: $element) -> Self {
                Self(each!(k => self.0[k].$method(other)))
            }
        }
    };
}

/// Defines a pack of one of `fearless_simd`'s vector types, with what all packs can do.
macro_rules! pack {
    (name: $pack:ident, vector: $vector:ident, element: $element:ty) => {
        #[derive(Clone, Copy)]
        pub struct $pack<S: Isa, const K: usize>(pub [S::$vector; K]);

        impl<S: Isa, const K: usize> Pack<S> for $pack<S, K> {
            type Element = $element;
            const LEN: usize = K * <S::$vector as SimdBase<S>>::LEN;

            #[inline(always)]
            fn splat(simd: S, value: $element) -> Self {
                let vector = S::$vector::splat(simd, value);
                Self(each!(_k => vector))
            }

            #[inline(always)]
            fn simd(self) -> S {
                self.0[0].token()
            }

            #[inline(always)]
            fn load(simd: S, slice: &[$element]) -> Self {
                let (lanes, slice) = (Self::LEN / K, &slice[..Self::LEN]);
                Self(each!(k => S::$vector::from_slice(simd, &slice[k * lanes..][..lanes])))
            }

            #[inline(always)]
            fn store(self, slice: &mut [$element]) {
                let (lanes, slice) = (Self::LEN / K, &mut slice[..Self::LEN]);
                for k in 0..K {
                    self.0[k].store_slice(&mut slice[k * lanes..][..lanes]);
                }
            }

            #[inline(always)]
            fn put(self, out: &mut Out<'_, $element>) {
                out.put::<S, K>(each!(k => self.0[k].bitcast()));
            }
        }

        #[allow(dead_code, reason = "not every type needs every method")]
        impl<S: Isa, const K: usize> $pack<S, K> {
            /// A pack of this type with `value` in every lane.
            #[inline(always)]
            pub fn constant(self, value: $element) -> Self {
                Self::splat(self.simd(), value)
            }

            /// Unspecified for NaN, and between 0.0 and −0.0; likewise `max`.
            #[inline(always)]
            pub fn min(self, other: Self) -> Self {
                Self(each!(k => self.0[k].min(other.0[k])))
            }

            #[inline(always)]
            pub fn max(self, other: Self) -> Self {
                Self(each!(k => self.0[k].max(other.0[k])))
            }

            /// `if self < bound { below } else { otherwise }`, lane by lane.
            #[inline(always)]
            pub fn if_below(self, bound: Self, below: Self, otherwise: Self) -> Self {
                Self(each!(k => self.0[k].simd_lt(bound.0[k]).select(below.0[k], otherwise.0[k])))
            }
        }

        operators!(pack: $pack, element: $element, traits: [Add::add, Sub::sub, Mul::mul]);
    };
}

/// Defines the integer and the float pack of one width, which convert to each other.
macro_rules! integer_and_float {
    (
        integer: $integer:ident { vector: $integers:ident, element: $unsigned:ty, signed_vector: $signed:ident },
        float: $float:ident { vector: $floats:ident, element: $real:ty } $(,)?
    ) => {
        pack!(name: $integer, vector: $integers, element: $unsigned);
        operators!(pack: $integer, element: $unsigned, traits: [BitAnd::bitand, BitOr::bitor, BitXor::bitxor]);
        operators!(pack: $integer, only_with: u32, trait: Shl::shl);
        operators!(pack: $integer, only_with: u32, trait: Shr::shr);
        pack!(name: $float, vector: $floats, element: $real);
        operators!(pack: $float, element: $real, traits: [Div::div]);

        #[allow(dead_code, reason = "not every type needs every method")]
        impl<S: Isa, const K: usize> $integer<S, K> {
            /// The floats with these bits.
            #[inline(always)]
            pub fn as_float(self) -> $float<S, K> {
                $float(each!(k => self.0[k].bitcast()))
            }

            /// Converts lanes read as unsigned integers, rounding to nearest.
            #[inline(always)]
            pub fn to_float(self) -> $float<S, K> {
                $float(each!(k => self.0[k].to_float()))
            }

            /// Converts lanes read as signed integers.
            #[inline(always)]
            pub fn signed_to_float(self) -> $float<S, K> {
                $float(each!(k => self.0[k].bitcast::<S::$signed>().to_float()))
            }

            /// The absolute values of lanes read as signed integers.
            #[inline(always)]
            pub fn signed_abs(self) -> Self {
                Self(each!(k => self.0[k].bitcast::<S::$signed>().abs().bitcast()))
            }

            /// `if self & bit != 0 { set } else { clear }`, lane by lane.
            #[inline(always)]
            pub fn if_bit(self, bit: $unsigned, set: Self, clear: Self) -> Self {
                Self(each!(k => (self.0[k] & bit).simd_eq(bit).select(set.0[k], clear.0[k])))
            }
        }

        #[allow(dead_code, reason = "not every type needs every method")]
        impl<S: Isa, const K: usize> $float<S, K> {
            #[inline(always)]
            pub fn to_bits(self) -> $integer<S, K> {
                $integer(each!(k => self.0[k].bitcast()))
            }

            /// self · a + b, rounded once on every instruction set.
            #[inline(always)]
            pub fn mul_add(self, a: Self, b: Self) -> Self {
                Self(each!(k => if S::FUSED {
                    self.0[k].mul_add_precise(a.0[k], b.0[k])
                } else {
                    emulated_mul_add(self.0[k], a.0[k], b.0[k])
                }))
            }

            /// self · a + b where the product is exact, so that fusing makes no difference.
            #[inline(always)]
            pub fn exact_mul_add(self, a: $real, b: Self) -> Self {
                if S::FUSED { self.mul_add(self.constant(a), b) } else { self * a + b }
            }

            /// The product plus 0.0, which turns −0.0 into 0.0. It must not underflow.
            #[inline(always)]
            pub fn unsigned_zero_product(self, other: Self) -> Self {
                if S::FUSED { self.mul_add(other, self.constant(0.0)) } else { self * other + 0.0 }
            }

            #[inline(always)]
            pub fn floor(self) -> Self {
                Self(each!(k => self.0[k].floor()))
            }

            #[inline(always)]
            pub fn all_below(self, bound: $real) -> bool {
                let mut all = self.0[0].simd_lt(bound);
                for k in 1..K {
                    all &= self.0[k].simd_lt(bound);
                }
                all.all_true()
            }

            /// A bit for each lane, the first one lowest, which is set unless the lane is below the bound.
            #[inline(always)]
            pub fn not_below(self, bound: Self) -> u64 {
                let marks: [u64; K] = each!(k => self.0[k].simd_ge(bound.0[k]).to_bitmask() << (k * Self::LEN / K));
                marks.into_iter().fold(0, BitOr::bitor)
            }

            #[inline(always)]
            pub fn sqrt(self) -> Self {
                Self(each!(k => self.0[k].sqrt()))
            }

            /// The polynomial with these coefficients, lowest power first, by Horner's rule.
            #[inline(always)]
            pub fn polynomial(self, coefficients: &[impl AsPrimitive<$real>]) -> Self {
                let last = coefficients.len() - 1;
                let mut sum = self.constant(coefficients[last].as_());
                // Unrolled, the K chains are scheduled one after another, and a long one then waits
                // on its own latency. A loop of unknown length keeps them in step.
                for coefficient in coefficients[..if last >= 12 { std::hint::black_box(last) } else { last }].iter().rev() {
                    sum = sum.mul_add(self, self.constant(coefficient.as_()));
                    // On x86 a barrier does the same for short polynomials.
                    if const { S::LANES >= 8 } {
                        sum = Self(each!(k => in_order::<S>(sum.0[k].bitcast()).bitcast()));
                    }
                }
                sum
            }

            /// Negates the lanes where `signs` has its top bit set.
            #[inline(always)]
            pub fn flip_signs(self, signs: $integer<S, K>) -> Self {
                (self.to_bits() ^ (signs & !(<$unsigned>::MAX >> 1))).as_float()
            }
        }

        impl<S: Isa, const K: usize> Neg for $float<S, K> {
            type Output = Self;
            #[inline(always)]
            fn neg(self) -> Self {
                Self(each!(k => -self.0[k]))
            }
        }
    };
}

integer_and_float! {
    integer: U32 { vector: u32s, element: u32, signed_vector: i32s },
    float: F32 { vector: f32s, element: f32 },
}
integer_and_float! {
    integer: U64 { vector: u64s, element: u64, signed_vector: i64s },
    float: F64 { vector: f64s, element: f64 },
}

/// Applies a two-vector shuffle of [`Isa`] across two packs.
macro_rules! shuffle {
    (method: $name:ident, by: $operation:ident) => {
        #[inline(always)]
        pub fn $name(self, other: Self) -> (Self, Self) {
            let pairs = each!(k => S::$operation(self.0[k], other.0[k]));
            (Self(each!(k => pairs[k].0)), Self(each!(k => pairs[k].1)))
        }
    };
}

impl<S: Isa, const K: usize> U32<S, K> {
    shuffle!(method: zip, by: zip32);
    shuffle!(method: unzip, by: unzip32);

    /// The same bits, with neighbouring lanes joined, the first being the low half.
    #[inline(always)]
    pub fn as_u64(self) -> U64<S, K> {
        U64(each!(k => self.0[k].bitcast()))
    }

    /// The first half of the lanes and the second, each at twice the width.
    #[inline(always)]
    pub fn widen(self) -> (U64<S, K>, U64<S, K>) {
        let pairs = each!(k => <[S::u64s; 2]>::from(self.0[k].widen()));
        let vectors = pairs.as_flattened();
        (U64(each!(k => vectors[k])), U64(each!(k => vectors[K + k])))
    }

    #[inline(always)]
    pub fn any_below(self, bound: u32) -> bool {
        let mut least = self.0[0];
        for k in 1..K {
            least = least.min(self.0[k]);
        }
        least.simd_lt(bound).any_true()
    }

    /// The low and high halves of the products with one number.
    #[inline(always)]
    pub fn widening_mul(self, factor: u32) -> (Self, Self) {
        let (first, second) = self.zip(self);
        let factor = self.constant(factor).as_u64();
        first.as_u64().mul_low_halves(factor).as_u32().unzip(second.as_u64().mul_low_halves(factor).as_u32())
    }

    /// `value` where a lane is odd, and 0 elsewhere.
    #[inline(always)]
    pub fn if_odd(self, value: u32) -> Self {
        Self(each!(k => S::if_odd(self.0[k], value)))
    }

    /// Subtracts `modulus` from lanes that reach it; they must be below twice the modulus.
    #[inline(always)]
    pub fn reduce_once(self, modulus: u32) -> Self {
        self.min(self - modulus)
    }
}

impl<S: Isa, const K: usize> U64<S, K> {
    shuffle!(method: zip, by: zip64);

    #[inline(always)]
    pub fn as_u32(self) -> U32<S, K> {
        U32(each!(k => self.0[k].bitcast()))
    }

    #[inline(always)]
    pub fn mul_low_halves(self, other: Self) -> Self {
        Self(each!(k => S::mul_low_halves(self.0[k], other.0[k])))
    }

    #[inline(always)]
    pub fn swap_halves(self) -> Self {
        Self(each!(k => S::swap_halves(self.0[k])))
    }

    /// `value` where a lane is odd, and 0 elsewhere.
    #[inline(always)]
    pub fn if_odd(self, value: u64) -> Self {
        self.if_bit(1, self.constant(value), self.constant(0))
    }

    /// Rotates each lane by its own count, which is below 64.
    #[inline(always)]
    pub fn rotate_right(self, counts: Self) -> Self {
        Self(each!(k => S::rotate_right(self.0[k], counts.0[k])))
    }

    /// The low halves of this pack's lanes, and then of the next one's.
    #[inline(always)]
    pub fn low_halves(self, next: Self) -> U32<S, K> {
        let halves = [self.as_u32().0, next.as_u32().0];
        let vectors = halves.as_flattened();
        U32(each!(k => vectors[2 * k].unzip_low(vectors[2 * k + 1])))
    }

    /// The table's entries at the low four bits of each lane.
    #[inline(always)]
    pub fn look_up(self, table: &[f64; 16]) -> F64<S, K> {
        F64(each!(k => self.simd().look_up(table, self.0[k])))
    }

    /// The same for both columns of a table.
    #[inline(always)]
    pub fn look_up_pairs(self, table: &PairTable) -> (F64<S, K>, F64<S, K>) {
        let pairs = each!(k => self.simd().look_up_pairs(table, self.0[k]));
        (F64(each!(k => pairs[k].0)), F64(each!(k => pairs[k].1)))
    }
}

impl<S: Isa, const K: usize> F64<S, K> {
    /// Adds `amount` to the negative lanes; it must make them positive. No lane may be −0.0.
    #[inline(always)]
    pub fn plus_if_negative(self, amount: f64) -> Self {
        let raised = self + amount;
        if S::IS_AVX512 {
            // As unsigned integers, negative floats lie above all positive ones.
            self.to_bits().min(raised.to_bits()).as_float()
        } else {
            self.if_below(self.constant(0.0), raised, self)
        }
    }
}

/// Two packs, one after the other in memory.
impl<S: Isa, P: Pack<S>> Pack<S> for (P, P) {
    type Element = P::Element;
    const LEN: usize = 2 * P::LEN;

    #[inline(always)]
    fn splat(simd: S, value: P::Element) -> Self {
        (P::splat(simd, value), P::splat(simd, value))
    }

    #[inline(always)]
    fn simd(self) -> S {
        self.0.simd()
    }

    #[inline(always)]
    fn load(simd: S, slice: &[P::Element]) -> Self {
        (P::load(simd, slice), P::load(simd, &slice[P::LEN..]))
    }

    #[inline(always)]
    fn store(self, slice: &mut [P::Element]) {
        self.0.store(slice);
        self.1.store(&mut slice[P::LEN..]);
    }

    #[inline(always)]
    fn put(self, out: &mut Out<'_, P::Element>) {
        self.0.put(out);
        self.1.put(out);
    }
}
