//! The draws that a first attempt leaves open, which wait until there are enough to fill lanes.

use bytemuck::{Pod, Zeroable};

use super::attempts::{Draws, attempt_all};
use crate::distribution::rejection::{Rejection, retry_key};
use crate::simd::generator::philox;
use crate::simd::level::{Target, dispatch};
use crate::simd::math::uniform_f64;
use crate::simd::pack::{Pack, U64};
use crate::simd::rows::store_rows;

/// The most draws in the queue, which are a whole number of the widest pack.
pub const QUEUE: usize = 128;

/// Draws that have no sample yet.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Queue {
    /// Room for up to four each, which each retry replaces.
    uniforms: [f64; 4 * QUEUE],
    own: [[f64; QUEUE]; 2],
    retry_pairs: [[f64; 2]; QUEUE],
    /// One or two for each attempt.
    samples: [f64; 2 * QUEUE],
    /// A byte for each vector, with a bit for each lane that has no sample.
    open: [u8; QUEUE],
    draws: [usize; QUEUE],
    keys: [u64; QUEUE],
    positions: [u64; QUEUE],
    pub length: usize,
    /// Where `usize` has 32 bits, this keeps the queue free of padding.
    unused: usize,
}

impl Queue {
    #[inline]
    pub fn push<const IN: usize, const OWN: usize>(
        &mut self,
        draw: usize,
        share: [f64; IN],
        own: [f64; OWN],
        position: u64,
    ) {
        let slot = self.length;
        (self.draws[slot], self.uniforms.as_chunks_mut().0[slot]) = (draw, share);
        self.own.iter_mut().zip(own).for_each(|(column, parameter)| column[slot] = parameter);
        (self.keys[slot], self.positions[slot]) = (retry_key(&share), position);
        self.length += 1;
    }

    /// Empties the queue. A draw's last delivery has its accepted samples.
    pub fn settle<const IN: usize, const OUT: usize, const OWN: usize>(
        &mut self,
        target: Target,
        sampler: &impl Rejection<IN, OUT, OWN>,
        is_squeezed: bool,
        mut deliver: impl FnMut(usize, [f64; OUT]),
    ) {
        let mut attempt = u32::from(!is_squeezed);
        while self.length > 0 {
            if let Some(retry) = attempt.checked_sub(1) {
                self.draw_retries::<IN>(target, retry);
            }
            let own = std::array::from_fn(|parameter| &self.own[parameter][..]);
            let draws = Draws { count: self.length, uniforms: self.uniforms.as_chunks().0, own };
            attempt_all(target, sampler, draws, &mut self.samples, &mut self.open);
            let mut kept = 0;
            for (slot, &result) in self.samples.as_chunks().0[..self.length].iter().enumerate() {
                deliver(self.draws[slot], result);
                (self.draws[kept], self.keys[kept]) = (self.draws[slot], self.keys[slot]);
                self.positions[kept] = self.positions[slot];
                self.own[..OWN].iter_mut().for_each(|column| column[kept] = column[slot]);
                kept += usize::from(result[0].is_nan());
            }
            (self.length, attempt) = (kept, attempt + 1);
        }
    }

    /// Gives every draw its [`retry_uniforms`](crate::distribution::rejection::retry_uniforms).
    fn draw_retries<const IN: usize>(&mut self, target: Target, retry: u32) {
        for part in 0..IN / 2 {
            let high_counter = u64::from(retry) | (part as u64) << 32;
            retry_pairs(
                target,
                &self.keys,
                &self.positions,
                high_counter,
                self.length,
                &mut self.retry_pairs,
            );
            for (share, pair) in
                self.uniforms.as_chunks_mut::<IN>().0[..self.length].iter_mut().zip(&self.retry_pairs)
            {
                share.as_chunks_mut().0[part] = *pair;
            }
        }
    }
}

/// The two uniforms of a Philox block, for the first `count` keys and any others in their last pack.
#[inline(never)]
fn retry_pairs(
    target: Target,
    keys: &[u64],
    low_counters: &[u64],
    high_counter: u64,
    count: usize,
    pairs: &mut [[f64; 2]],
) {
    dispatch!(target, simd, K = [2, 2] => {
        let high = U64::<_, K>::splat(simd, high_counter);
        for first in (0..count).step_by(high.lanes()) {
            let counters = [U64::load(simd, &low_counters[first..]), high];
            let [u, v] = philox::blocks(U64::load(simd, &keys[first..]), counters);
            store_rows([uniform_f64(u, None), uniform_f64(v, None)], pairs[first..].as_flattened_mut());
        }
    });
}
