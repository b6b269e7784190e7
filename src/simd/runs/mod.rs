//! Short runs of a counter-based generator's words, from anywhere in its sequence, laid end to end to feed a kernel.
//!
//! A cipher's lanes make the blocks of a batch of runs from their [`counters`]. If a run is not whole blocks, the words
//! around it are then [`cut`] away.

pub mod counters;
pub mod cut;

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use counters::{BATCH_BLOCKS, BatchList, Starts};
use cut::{cut_from_each, keep_starts};

use super::BulkEngine;
use super::generator::{ars5, philox};
use super::level::{Target, dispatch};
use super::loops::{Padded, map_into};
use super::machine::out::Out;
use super::pack::U32;
use super::product::Product;
use super::scratch::with_scratch;
use crate::generator::Engine;
use crate::generator::counter::{CipherName, FORMAT};
use crate::generator::format::Format;

/// The most words in a run.
pub const LONGEST_RUN: usize = 4 * BATCH_BLOCKS - 3;

#[derive(Clone, Copy)]
pub struct Runs<'a> {
    pub cipher: CipherName,
    pub key: u64,
    pub starts: Starts<'a>,
    /// The words in each.
    pub length: usize,
}

/// The lists of a batch's counters, or its words with enough after them for a last pack.
type Batch = [BatchList; 2];
const _: () = assert!(size_of::<Batch>() >= 16 * BATCH_BLOCKS + size_of::<Padded>());

impl Runs<'_> {
    /// Lends `work` an engine whose outputs are the words of the runs.
    pub fn feed(self, target: Target, work: &mut dyn FnMut(&mut dyn BulkEngine)) {
        // The bits that all starts have, and those that any has, bound their places within a block.
        let (earliest, latest) = match self.starts {
            Starts::Counters(..) => (0, 0),
            Starts::Words(_, starts) => {
                dispatch!(target, simd => starts.iter().fold((3, 0), |(all, any), start| (all & start, any | start)))
            }
        };
        let (offset, blocks_each) = (
            (earliest == latest % 4).then_some(earliest as usize),
            (latest as usize % 4 + self.length).div_ceil(4),
        );
        with_scratch!([Batch; 2], |room| work(&mut Scattered {
            target,
            runs: self,
            blocks_each,
            offset,
            room,
            ready: 0..0
        }));
    }
}

struct Scattered<'a> {
    target: Target,
    /// Those that are not yet made.
    runs: Runs<'a>,
    blocks_each: usize,
    /// Where every run starts in its first block, if that is the same for all.
    offset: Option<usize>,
    room: &'a mut [Batch; 2],
    /// The words of the last batch that are still to be used.
    ready: Range<usize>,
}

impl Scattered<'_> {
    /// Makes the product of up to `most` whole runs, and returns how many words that is. With no destination they go to the
    /// start of the room.
    fn make_runs(&mut self, most: usize, product: &Product, out: Option<&mut Out<'_, u32>>) -> usize {
        let (Runs { cipher, key, starts, length }, target) = (self.runs, self.target);
        let (width, [room, blocks]) = (4 * self.blocks_each, &mut *self.room);
        let (count, counters) = self.runs.starts.take(target, most, self.blocks_each, room);
        let blocks: &mut [u32] = cast_slice_mut(blocks);
        let encipher = |out| match cipher {
            CipherName::Philox => philox::encipher_listed(target, key, counters, product, out),
            CipherName::Ars5 => ars5::encipher_listed(target, key, counters, product, out),
        };
        let out = match out.map(|out| out.take(count * length)) {
            Some(out) if length == width => {
                encipher(out);
                return count * length;
            }
            out => out,
        };
        encipher(Out::plain(&mut blocks[..count * width]));
        let out = out.map_or(&mut cast_slice_mut(room)[..count * length], Out::into_slice);
        match (self.offset, starts) {
            (None, Starts::Words(_, starts)) => {
                let offsets = starts[..count].iter().map(|start| (start % 4) as usize);
                cut_from_each(&blocks[..count * width], offsets, out);
            }
            (offset, _) => keep_starts(target, &blocks[offset.unwrap_or(0)..], width, length, out),
        }
        count * length
    }

    /// Up to `most` of the next words. They start a slice that holds their last pack whole.
    fn take(&mut self, most: usize) -> (&[u32], usize) {
        if self.ready.is_empty() {
            self.ready = 0..self.make_runs(usize::MAX, &Product::Words, None);
        }
        let (start, count) = (self.ready.start, most.min(self.ready.len()));
        self.ready.start += count;
        (&cast_slice(&self.room[0])[start..], count)
    }
}

impl Engine for Scattered<'_> {
    fn next_output(&mut self) -> u64 {
        self.take(1).0[0].into()
    }

    fn format(&self) -> Format {
        FORMAT
    }

    fn state(&self) -> Vec<u64> {
        unreachable!("it lasts only for one fill")
    }
}

impl BulkEngine for Scattered<'_> {
    fn narrow_outputs(&mut self, target: Target, out: &mut [u32]) {
        self.make(target, &Product::Words, Out::plain(out));
    }

    fn make(&mut self, target: Target, product: &Product, mut out: Out<'_, u32>) {
        let length = self.runs.length;
        // Any other product is taken after the cut, of fewer words.
        let is_direct = length == 4 * self.blocks_each || matches!(product, Product::Words);
        while !out.is_empty() {
            if is_direct && self.ready.is_empty() && out.len() >= length {
                self.make_runs(out.len() / length, product, Some(&mut out));
                continue;
            }
            let (words, count) = self.take(out.len());
            let part = out.take(count);
            dispatch!(target, simd, K = [4, 4] => {
                map_into(simd, words, part, #[inline(always)] |words: U32<_, K>| product.of_words(words, None))
            });
        }
    }
}
