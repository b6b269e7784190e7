//! Short runs of Philox's words from anywhere in its sequence, laid end to end to feed a kernel.

use super::BulkEngine;
use super::generator::philox;
use super::level::{Target, dispatch};
use super::pack::{Pack, U64};
use super::rows::store_rows;
use crate::generator::Engine;
use crate::generator::counter::CounterState;
use crate::generator::format::{Format, UniformRule};

const WIDEST_PACK: usize = 16;

/// As an engine, it gives the words that were last gathered.
pub struct Scattered {
    origin: CounterState,
    places: Vec<u64>,
    blocks: Vec<u32>,
    words: Vec<u32>,
    used: usize,
}

impl Scattered {
    /// The low half of the counter must not carry in any run.
    pub fn new(origin: CounterState) -> Self {
        Self { origin, places: Vec::new(), blocks: Vec::new(), words: Vec::new(), used: 0 }
    }

    /// Makes the words of `draws` draws from each of these on. A draw takes `share` words, a power of two.
    pub fn gather(&mut self, target: Target, first_draws: &[u64], share: usize, draws: usize) {
        let offset = self.origin.offset;
        let (length, latest_start_in_block) = (draws * share, 4 - share.min(4) + offset % share);
        let blocks_each = (latest_start_in_block + length).div_ceil(4);
        self.words.resize(first_draws.len() * length + 4 * WIDEST_PACK, 0);
        self.used = 0;
        // A block for each draw is quicker than cutting up the blocks of a run, if it takes few more.
        if share <= 4 && offset.is_multiple_of(share) && draws <= blocks_each + 1 {
            count_from_each(first_draws.iter().copied(), draws, &mut self.places);
            let count = first_draws.len() * draws;
            return shares_of(target, self.origin, share, &self.places, count, &mut self.words);
        }
        let shift = share.ilog2();
        let first_words = || first_draws.iter().map(move |draw| offset as u64 + (draw << shift));
        count_from_each(first_words().map(|word| word / 4), blocks_each, &mut self.places);
        let count = first_draws.len() * blocks_each;
        self.blocks.resize(4 * (count + WIDEST_PACK), 0);
        let aligned = CounterState { offset: 0, ..self.origin };
        shares_of(target, aligned, 4, &self.places, count, &mut self.blocks);
        let skipped = first_words().map(|word| word as usize % 4);
        cut_from_each(&self.blocks[..4 * count], skipped, &mut self.words[..first_draws.len() * length]);
    }
}

/// The words of the first `count` of these draws, and of the rest of their last pack. No share spans two blocks.
fn shares_of(
    target: Target,
    origin: CounterState,
    share: usize,
    draws: &[u64],
    count: usize,
    words: &mut [u32],
) {
    let CounterState { key, counter, offset, .. } = origin;
    dispatch!(target, simd, K = [2, 2] => {
        let (key, high) = (U64::<_, K>::splat(simd, key), U64::splat(simd, (counter >> 64) as u64));
        for first in (0..count).step_by(key.lanes()) {
            let word = (U64::<_, K>::load(simd, &draws[first..]) << share.ilog2()) + offset as u64;
            let [early, late] = philox::blocks(key, [(word >> 2) + counter as u64, high]);
            let (half, out) = (word.if_bit(2, late, early), &mut words[first * share..]);
            match share {
                1 => word.if_bit(1, half >> 32, half).low_halves(half).store(out),
                2 => half.as_u32().store(out),
                _ => {
                    let mut pairs = [0.0; 2 * WIDEST_PACK];
                    store_rows([early.as_float(), late.as_float()], &mut pairs);
                    out[..4 * key.lanes()].copy_from_slice(&bytemuck::cast_slice(&pairs)[..4 * key.lanes()]);
                }
            }
        }
    });
}

impl Engine for Scattered {
    fn next_output(&mut self) -> u64 {
        self.used += 1;
        self.words[self.used - 1].into()
    }

    fn format(&self) -> Format {
        Format::words(UniformRule::Top53)
    }

    fn state(&self) -> Vec<u64> {
        vec![self.used as u64]
    }
}

impl BulkEngine for Scattered {
    fn narrow_outputs(&mut self, _: Target, out: &mut [u32]) {
        out.copy_from_slice(&self.words[self.used..][..out.len()]);
        self.used += out.len();
    }
}

/// Starts the list with `count` successive numbers from each of the firsts. A pack or more of others follows them.
pub fn count_from_each(firsts: impl ExactSizeIterator<Item = u64>, count: usize, list: &mut Vec<u64>) {
    list.resize(firsts.len() * count + WIDEST_PACK, 0);
    macro_rules! count {
        ($count:expr) => {
            for (row, first) in list.chunks_exact_mut($count).zip(firsts) {
                (0..$count).for_each(|step| row[step] = first + step as u64);
            }
        };
    }
    // Loops of known length are unrolled.
    match count {
        1 => count!(1),
        2 => count!(2),
        3 => count!(3),
        _ => count!(count),
    }
}

/// Both slices are a row for each offset. Each row of `out` gets as much of its own as fits, from that offset.
pub fn cut_from_each<V: Copy>(rows: &[V], offsets: impl ExactSizeIterator<Item = usize>, out: &mut [V]) {
    let (width, length) = (rows.len() / offsets.len(), out.len() / offsets.len());
    let rows = rows.chunks_exact(width).zip(offsets);
    // A copy of known length is a move or two, and any other is a call.
    macro_rules! copy {
        ($length:expr) => {
            for (part, (row, offset)) in out.chunks_exact_mut($length).zip(rows) {
                part.copy_from_slice(&row[offset..][..$length]);
            }
        };
    }
    match length {
        1 => copy!(1),
        2 => copy!(2),
        3 => copy!(3),
        4 => copy!(4),
        6 => copy!(6),
        8 => copy!(8),
        _ => copy!(length),
    }
}
