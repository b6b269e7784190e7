//! Weibull samples: two logarithms and an exponential each.

use crate::distribution::weibull::Weibull;
use crate::simd::functions::{exp_f32, exp_f64};
use crate::simd::loops::map_feed;
use crate::simd::machine::out::Out;
use crate::simd::math::{exponential_f32, neg_ln_f32, neg_ln_f64};
use crate::simd::pack::{F64, U32};
use crate::simd::{Feed, Kernel};

impl Kernel<f32> for Weibull {
    fn effort(&self) -> u64 {
        5
    }

    fn fill(&self, mut feed: Feed<'_>, out: Out<'_, f32>) {
        let [floor, factor, scale] = self.constants::<f32>();
        map_feed!(feed as u32 => out, K = [4, 3], |words: U32<_, K>| {
            let exponential = exponential_f32::<1, _, _>(words);
            let root = exp_f32(neg_ln_f32::<1, _, _>(exponential.max(exponential.constant(floor))) * factor);
            root * scale * root
        });
    }
}

impl Kernel<f64> for Weibull {
    fn effort(&self) -> u64 {
        5
    }

    fn fill(&self, mut feed: Feed<'_>, out: Out<'_, f64>) {
        let [floor, factor, scale] = self.constants::<f64>();
        map_feed!(feed as f64 => out, K = [4, 3], |u: F64<_, K>| {
            let exponential = neg_ln_f64::<1, _, _>(u.constant(1.0) - u);
            let root = exp_f64(neg_ln_f64::<1, _, _>(exponential.max(u.constant(floor))) * factor);
            root * scale * root
        });
    }
}
