//! The draws that a first attempt leaves open, which wait until there are enough to fill lanes.

use bytemuck::{Pod, Zeroable, cast_slice_mut};

use super::attempts::Attempter;
use super::constants::Operand;
use crate::distribution::formula::{List, MOST_NUMBERS, retries};
use crate::distribution::inputs::Places;
use crate::simd::generator::philox;
use crate::simd::level::{Target, dispatch};
use crate::simd::loops::map_lanes;
use crate::simd::math::uniform_f64;
use crate::simd::pack::{Pack, U64};
use crate::simd::rows::store_rows;

/// The most draws in the queue, which are a whole number of the widest pack.
pub const QUEUE: usize = 128;

/// Draws that have no sample yet.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Queue {
    /// Those of each draw in turn, which each retry replaces.
    uniforms: [f64; MOST_NUMBERS * QUEUE],
    /// Those that differ from draw to draw.
    constants: [[f64; QUEUE]; MOST_NUMBERS],
    retry_pairs: [[f64; 2]; QUEUE],
    /// One or two for each attempt.
    results: [f64; 2 * QUEUE],
    draws: [usize; QUEUE],
    keys: [u64; QUEUE],
    positions: [u64; QUEUE],
    /// Where each was before the accepted ones left.
    last_slots: [u8; QUEUE],
    pub length: usize,
    /// Where `usize` has 32 bits, this keeps the queue free of padding.
    unused: usize,
}

impl Queue {
    /// Takes as many of a block's open draws as there is room for, and returns the rest. The block starts at the draw
    /// `first`, and has these shares, of so many uniforms each, and these constants.
    pub fn admit<'a>(
        &mut self,
        open: &'a [u16],
        first: usize,
        (shares, inputs): (&[f64], usize),
        constants: &[Operand<'_, f64>],
    ) -> &'a [u16] {
        let (taken, rest) = open.split_at(open.len().min(QUEUE - self.length));
        // A copy of known length is a move or two, and any other is a call.
        match inputs {
            2 => self.keep_shares(taken, first, shares, 2),
            4 => self.keep_shares(taken, first, shares, 4),
            _ => self.keep_shares(taken, first, shares, inputs),
        }
        for (column, constant) in self.constants.iter_mut().zip(constants) {
            if let Operand::Own(values) = constant {
                column[self.length..]
                    .iter_mut()
                    .zip(taken)
                    .for_each(|(own, &draw)| *own = values[usize::from(draw)]);
            }
        }
        self.length += taken.len();
        rest
    }

    #[inline(always)]
    fn keep_shares(&mut self, taken: &[u16], first: usize, shares: &[f64], inputs: usize) {
        let uniforms = self.uniforms[self.length * inputs..].chunks_exact_mut(inputs);
        let slots = uniforms.zip(&mut self.draws[self.length..]).zip(&mut self.keys[self.length..]);
        for (((uniforms, draw), key), &own) in slots.zip(taken) {
            let share = &shares[usize::from(own) * inputs..][..inputs];
            uniforms.copy_from_slice(share);
            (*draw, *key) = (first + usize::from(own), retries::key(share));
        }
    }

    /// Empties the queue. `deliver` takes a sample's index and a result, of which its last is accepted. The constants
    /// are those of any draws of the same fill.
    pub fn settle(
        &mut self,
        attempter: Attempter<'_>,
        constants: &[Operand<'_, f64>],
        places: Places<'_>,
        is_squeezed: bool,
        mut deliver: impl FnMut(usize, f64),
    ) {
        // Attempt 0 has the draw's share, and each later one the uniforms of a retry.
        let (mut attempt, halving) = (u32::from(!is_squeezed), attempter.method.samples - 1);
        while self.length > 0 {
            let length = self.length.min(QUEUE);
            if let Some(retry) = attempt.checked_sub(1) {
                self.positions
                    .iter_mut()
                    .zip(&self.draws[..length])
                    .for_each(|(position, &draw)| *position = places.of(draw));
                self.draw_retries(attempter.target, attempter.method.basis.variates(), retry);
            }
            let own = constants.iter().zip(&self.constants).map(|(&constant, column)| match constant {
                Operand::Same(value) => Operand::Same(value),
                Operand::Own(_) => Operand::Own(column),
            });
            attempter.run(&own.collect::<List<_>>(), &self.uniforms, length, &mut self.results);
            if halving == 1 {
                for slot in 0..length {
                    deliver(2 * self.draws[slot] + 1, self.results[2 * slot + 1]);
                    self.results[slot] = self.results[2 * slot];
                }
            }
            let mut kept = 0;
            for slot in 0..length {
                let (draw, result, to) = (self.draws[slot], self.results[slot], kept % QUEUE);
                deliver(draw << halving, result);
                (self.draws[to], self.keys[to], self.last_slots[to]) = (draw, self.keys[slot], slot as u8);
                kept += usize::from(result.is_nan());
            }
            for (column, constant) in self.constants.iter_mut().zip(constants) {
                if let Operand::Own(_) = constant {
                    (0..kept)
                        .for_each(|slot| column[slot] = column[usize::from(self.last_slots[slot]) % QUEUE]);
                }
            }
            (self.length, attempt) = (kept, attempt + 1);
        }
    }

    fn draw_retries(&mut self, target: Target, inputs: usize, retry: u32) {
        let Self { keys, positions, uniforms, length, retry_pairs, .. } = self;
        for part in 0..inputs.div_ceil(2) {
            let pairs = if inputs == 2 { uniforms.as_chunks_mut().0 } else { &mut retry_pairs[..] };
            let high_counter = u64::from(retry) | (part as u64) << 32;
            retry_blocks(target, keys, positions, high_counter, *length, cast_slice_mut(pairs));
            let numbers = &mut pairs.as_flattened_mut()[..2 * length.next_multiple_of(8)];
            map_lanes!(target, numbers, K = [2, 2], |bits: U64<_, K>| uniform_f64(bits, None));
            if inputs == 2 {
                return;
            }
            for (share, &[u, v]) in uniforms.chunks_exact_mut(inputs).zip(&retry_pairs[..*length]) {
                // An odd share has no room for its last pair's second uniform.
                (share[(2 * part + 1).min(inputs - 1)], share[2 * part]) = (v, u);
            }
        }
    }
}

/// The two halves of a Philox block, for the first `count` keys and any others in their last pack.
#[inline(never)]
pub fn retry_blocks(
    target: Target,
    keys: &[u64],
    low_counters: &[u64],
    high_counter: u64,
    count: usize,
    blocks: &mut [[u64; 2]],
) {
    dispatch!(target, simd, K = [2, 2] => {
        let high = U64::<_, K>::splat(simd, high_counter);
        for first in (0..count).step_by(high.lanes()) {
            let counters = [U64::load(simd, &low_counters[first..]), high];
            let [early, late] = philox::blocks(U64::load(simd, &keys[first..]), counters);
            store_rows([early.as_float(), late.as_float()], cast_slice_mut(&mut blocks[first..]));
        }
    });
}
