//! A few successive samples of a standard distribution, from any key and counter.
//!
//! One sample is a long chain of dependent instructions, and in lanes sixteen take little longer. A bulk
//! kernel would be slower here, since its packs are wider than that and it takes time to start.

use bytemuck::{cast_slice, cast_slice_mut};

use super::BulkEngine;
use super::distribution::normal::{pairs_f32, pairs_f64};
use super::generator::philox;
use super::isa::Isa;
use super::level::{Target, dispatch};
use super::math::{exponential_f32, neg_ln_f64, uniform_f64, unit_f32};
use super::pack::{F64, Pack, U32, U64};
use super::rows::store_rows;
use crate::distribution::Standard;
use crate::generator::ars5::Ars5;
use crate::generator::counter::{CipherName, Counter};

pub const WINDOW_BLOCKS: usize = 8;

/// The bits of the samples that so many blocks give.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Window(pub [u64; 2 * WINDOW_BLOCKS]);

/// Which samples a window holds.
#[derive(Clone, Copy)]
pub struct Contents {
    pub standard: Standard,
    /// Whether a sample has 64 bits.
    pub is_wide: bool,
    pub cipher: CipherName,
    pub key: u64,
    /// A multiple of the blocks in a window.
    pub counter: u128,
}

impl Window {
    pub fn fill(&mut self, target: Target, contents: &Contents) {
        if contents.cipher == CipherName::Ars5 {
            Counter::<Ars5>::at(contents.key, contents.counter)
                .narrow_outputs(target, cast_slice_mut(&mut self.0));
        }
        dispatch!(target, simd, K = [1, 2] => self.fill_in_lanes::<_, K>(simd, contents));
    }

    #[inline(always)]
    fn fill_in_lanes<S: Isa, const K: usize>(&mut self, simd: S, contents: &Contents) {
        const STEPS: [u64; WINDOW_BLOCKS] = [0, 1, 2, 3, 4, 5, 6, 7];
        let (blocks, key) = (U64::<S, K>::LEN, U64::<S, K>::splat(simd, contents.key));
        for (part, steps) in self.0.chunks_exact_mut(2 * blocks).zip(STEPS.chunks_exact(blocks)) {
            if contents.cipher == CipherName::Philox {
                let low = U64::load(simd, steps) + contents.counter as u64;
                let [front, back] = philox::blocks(key, [low, key.constant((contents.counter >> 64) as u64)]);
                store_rows([front.as_float(), back.as_float()], cast_slice_mut(part));
            }
            if contents.standard == Standard::Bits {
                continue;
            }
            let (early, late) = <(U32<S, K>, U32<S, K>)>::load(simd, cast_slice(part));
            if contents.is_wide {
                let (early, late) = (uniform_f64(early.as_u64(), None), uniform_f64(late.as_u64(), None));
                let one = F64::splat(simd, 1.0);
                let samples = match contents.standard {
                    Standard::Normal => pairs_f64((early, late), None),
                    Standard::Exponential => {
                        (neg_ln_f64::<1, S, K>(one - early), neg_ln_f64::<1, S, K>(one - late))
                    }
                    _ => (early, late),
                };
                samples.store(cast_slice_mut(part));
            } else {
                let samples = match contents.standard {
                    Standard::Normal => pairs_f32((early, late), None),
                    Standard::Exponential => {
                        (exponential_f32::<1, S, K>(early), exponential_f32::<1, S, K>(late))
                    }
                    _ => (unit_f32(early), unit_f32(late)),
                };
                samples.store(cast_slice_mut(part));
            }
        }
    }
}
