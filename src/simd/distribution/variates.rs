//! The variates of each [`Basis`], in lanes and bit for bit.

use super::ziggurat::Layered;
use crate::distribution::formula::{Basis, Floats};
use crate::distribution::math::quantile::LEAST_TAIL;
use crate::distribution::sample::Real;
use crate::simd::feed::Fed;
use crate::simd::functions::{normal_quantile_f32, normal_quantile_f64};
use crate::simd::isa::Isa;
use crate::simd::math::{exponential_f32, midpoint_f32, neg_ln_f64, polar_f32, polar_f64, unit_f32};
use crate::simd::pack::{F32, F64};

/// A sample type with its packs. A slice of it also holds its inputs: an `f32` has the bits of a word.
pub trait InLanes: Real + Fed {
    type Pack<S: Isa, const K: usize>: FloatPack<S, Element = Self>;
}

impl InLanes for f32 {
    type Pack<S: Isa, const K: usize> = F32<S, K>;
}

impl InLanes for f64 {
    type Pack<S: Isa, const K: usize> = F64<S, K>;
}

pub trait FloatPack<S: Isa>: Floats + Layered<S> {
    /// The variate of each of these inputs, for a basis that takes one input and gives one variate. A ziggurat's
    /// variates are made beforehand, and stand for its inputs.
    fn variate(self, basis: Basis) -> Self;

    fn tails(self) -> [Self; 3];

    /// Inputs alternate between radius and angle, and normals between cosine and sine. Two packs are unzipped,
    /// transformed and zipped again, so each pair of normals takes the place of its inputs.
    fn normals(inputs: (Self, Self)) -> (Self, Self);
}

impl<S: Isa, const K: usize> FloatPack<S> for F32<S, K> {
    #[inline(always)]
    fn variate(self, basis: Basis) -> Self {
        match basis {
            Basis::Exponential => exponential_f32::<1, S, K>(self.to_bits()),
            Basis::Quantile => normal_quantile_f32(self.to_bits()),
            Basis::Unit => unit_f32(self.to_bits()),
            _ => self,
        }
    }

    #[inline(always)]
    fn tails(self) -> [Self; 3] {
        let (words, others) = (self.to_bits(), self.to_bits() ^ u32::MAX);
        let distance = midpoint_f32::<2, S, K>(words.min(others) ^ 0x7FFF_FFFF);
        [midpoint_f32::<1, S, K>(words), midpoint_f32::<1, S, K>(others), distance.flip_signs(others)]
    }

    #[inline(always)]
    fn normals((first, second): (Self, Self)) -> (Self, Self) {
        let (radius_words, angle_words) = first.to_bits().unzip(second.to_bits());
        let (cos, sin) = polar_f32(exponential_f32::<2, S, K>(radius_words).sqrt(), angle_words);
        let (early, late) = cos.to_bits().zip(sin.to_bits());
        (early.as_float(), late.as_float())
    }
}

impl<S: Isa, const K: usize> FloatPack<S> for F64<S, K> {
    #[inline(always)]
    fn variate(self, basis: Basis) -> Self {
        match basis {
            Basis::Exponential => neg_ln_f64::<1, S, K>(self.constant(1.0) - self),
            Basis::Quantile => normal_quantile_f64(self),
            _ => self,
        }
    }

    #[inline(always)]
    fn tails(self) -> [Self; 3] {
        let u = self.max(self.constant(LEAST_TAIL));
        [u, u.constant(1.0) - u, u + u - 1.0]
    }

    #[inline(always)]
    fn normals((first, second): (Self, Self)) -> (Self, Self) {
        let (u, v) = first.to_bits().zip(second.to_bits());
        let radius = neg_ln_f64::<2, S, K>(first.constant(1.0) - u.as_float()).sqrt();
        let (cos, sin) = polar_f64(radius, v.as_float());
        let (early, late) = cos.to_bits().zip(sin.to_bits());
        (early.as_float(), late.as_float())
    }
}
