//! Box-Muller in lanes, for normals and log-normals.
//!
//! Inputs alternate between radius and angle, and samples between cosine and sine. Two packs are
//! unzipped, transformed and zipped again, so each pair of samples takes the place of its inputs.

use crate::distribution::lognormal::LogNormal;
use crate::distribution::normal::Normal;
use crate::simd::functions::{exp_f32, exp_f64};
use crate::simd::isa::Isa;
use crate::simd::loops::map_feed;
use crate::simd::machine::out::Out;
use crate::simd::math::{exponential_f32, neg_ln_f64, polar_f32, polar_f64};
use crate::simd::pack::{F32, F64, U32};
use crate::simd::{Feed, Kernel};

/// The mean and standard deviation in the sample type, unless they are the standard ones.
macro_rules! scaling {
    ($normal:expr, $type:ty) => {
        ($normal != crate::Normal::standard()).then_some(($normal.mean as $type, $normal.sd as $type))
    };
}
pub(super) use scaling;

#[inline(always)]
pub fn pairs_f32<S: Isa, const K: usize>(
    (first, second): (U32<S, K>, U32<S, K>),
    scaling: Option<(f32, f32)>,
) -> (F32<S, K>, F32<S, K>) {
    let (radius_words, angle_words) = first.unzip(second);
    let (cos, sin) = polar_f32(exponential_f32::<2, S, K>(radius_words).sqrt(), angle_words);
    let (early, late) = cos.to_bits().zip(sin.to_bits());
    (early.as_float().scaled(scaling), late.as_float().scaled(scaling))
}

#[inline(always)]
pub fn pairs_f64<S: Isa, const K: usize>(
    (first, second): (F64<S, K>, F64<S, K>),
    scaling: Option<(f64, f64)>,
) -> (F64<S, K>, F64<S, K>) {
    let (u, v) = first.to_bits().zip(second.to_bits());
    let radius = neg_ln_f64::<2, S, K>(first.constant(1.0) - u.as_float()).sqrt();
    let (cos, sin) = polar_f64(radius, v.as_float());
    let (early, late) = cos.to_bits().zip(sin.to_bits());
    (early.as_float().scaled(scaling), late.as_float().scaled(scaling))
}

macro_rules! kernels {
    ($($type:ty: $input:ident in $pack:ident, $pairs:ident, $exp:ident;)*) => {$(
        impl Kernel<$type> for Normal {
            fn effort(&self) -> u64 {
                3
            }

            fn fill(&self, mut feed: Feed<'_>, out: Out<'_, $type>) {
                let scaling = scaling!(*self, $type);
                map_feed!(feed as $input => out, K = [4, 3], |inputs: ($pack<_, K>, $pack<_, K>)| $pairs(inputs, scaling));
            }
        }

        impl Kernel<$type> for LogNormal {
            fn effort(&self) -> u64 {
                4
            }

            fn fill(&self, mut feed: Feed<'_>, out: Out<'_, $type>) {
                let scaling = scaling!(self.0, $type);
                map_feed!(feed as $input => out, K = [4, 3], |inputs: ($pack<_, K>, $pack<_, K>)| {
                    let (early, late) = $pairs(inputs, scaling);
                    ($exp(early), $exp(late))
                });
            }
        }
    )*};
}

kernels! {
    f32: u32 in U32, pairs_f32, exp_f32;
    f64: f64 in F64, pairs_f64, exp_f64;
}
