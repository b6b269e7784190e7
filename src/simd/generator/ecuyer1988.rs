//! The combined LCG in lanes: each component by the LCG kernel, then their difference.

use crate::generator::ecuyer1988::Ecuyer1988;
use crate::simd::BulkEngine;
use crate::simd::level::{Target, dispatch};

const STAGE: usize = 512;

impl BulkEngine for Ecuyer1988 {
    fn narrow_outputs(&mut self, target: Target, out: &mut [u32]) {
        let mut seconds = [0; STAGE];
        for out in out.chunks_mut(STAGE) {
            self.components[0].narrow_outputs(target, out);
            self.components[1].narrow_outputs(target, &mut seconds[..out.len()]);
            dispatch!(target, simd => out.iter_mut().zip(&seconds).for_each(|(first, &second)| *first = Self::combine(*first, second)));
        }
    }
}
