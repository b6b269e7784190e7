//! Normals by inversion.

use super::normal::scaling;
use crate::distribution::normal_icdf::NormalIcdf;
use crate::simd::functions::{normal_quantile_f32, normal_quantile_f64};
use crate::simd::loops::map_feed;
use crate::simd::machine::out::Out;
use crate::simd::pack::{F64, U32};
use crate::simd::{Feed, Kernel};

impl Kernel<f32> for NormalIcdf {
    fn effort(&self) -> u64 {
        3
    }

    fn fill(&self, mut feed: Feed<'_>, out: Out<'_, f32>) {
        let scaling = scaling!(self.0, f32);
        map_feed!(feed as u32 => out, K = [4, 4], |words: U32<_, K>| normal_quantile_f32(words).scaled(scaling));
    }
}

impl Kernel<f64> for NormalIcdf {
    fn effort(&self) -> u64 {
        3
    }

    fn fill(&self, mut feed: Feed<'_>, out: Out<'_, f64>) {
        let scaling = scaling!(self.0, f64);
        map_feed!(feed as f64 => out, K = [4, 4], |u: F64<_, K>| normal_quantile_f64(u).scaled(scaling));
    }
}
