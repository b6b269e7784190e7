//! Exponentials: one logarithm each.

use crate::distribution::exponential::Exponential;
use crate::simd::loops::map_feed;
use crate::simd::machine::out::Out;
use crate::simd::math::{exponential_f32, neg_ln_f64};
use crate::simd::pack::{F64, U32};
use crate::simd::{Feed, Kernel};

impl Kernel<f32> for Exponential {
    fn effort(&self) -> u64 {
        3
    }

    fn fill(&self, mut feed: Feed<'_>, out: Out<'_, f32>) {
        let scale = self.scale as f32;
        if scale == 1.0 {
            map_feed!(feed as u32 => out, K = [4, 4], |words: U32<_, K>| exponential_f32::<1, _, _>(words));
        } else {
            map_feed!(feed as u32 => out, K = [4, 4], |words: U32<_, K>| exponential_f32::<1, _, _>(words) * scale);
        }
    }
}

impl Kernel<f64> for Exponential {
    fn effort(&self) -> u64 {
        3
    }

    fn fill(&self, mut feed: Feed<'_>, out: Out<'_, f64>) {
        let scale = self.scale;
        if scale == 1.0 {
            map_feed!(feed as f64 => out, K = [4, 4], |u: F64<_, K>| neg_ln_f64::<1, _, _>(u.constant(1.0) - u));
        } else {
            map_feed!(feed as f64 => out, K = [4, 4], |u: F64<_, K>| neg_ln_f64::<1, _, _>(u.constant(1.0) - u) * scale);
        }
    }
}
