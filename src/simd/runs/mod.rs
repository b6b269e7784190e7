//! Short runs of a counter-based generator's words, from anywhere in its sequence, laid end to end to feed a kernel.
//!
//! A cipher's lanes make the blocks of a batch of runs from their [`counters`]. If a run is not whole blocks, the words
//! around it are then [`cut`] away.

pub mod counters;
pub mod cut;

use std::ops::Range;

use bytemuck::cast_slice_mut;
use counters::{BATCH_BLOCKS, Starts};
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

/// A batch's words, and enough after them for a last pack.
type Batch = [u32; 4 * BATCH_BLOCKS + size_of::<Padded>() / 4];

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
    /// Enciphers the blocks of up to `most` runs. With no destination they stay in the second half of the room.
    fn encipher(&mut self, most: usize, product: &Product, out: Option<&mut Out<'_, u32>>) -> usize {
        let (target, blocks_each, [counters, blocks]) = (self.target, self.blocks_each, &mut *self.room);
        let (count, counters) = self.runs.starts.take(target, most, blocks_each, cast_slice_mut(counters));
        let words = 4 * count * blocks_each;
        let out = out.map_or_else(|| Out::plain(&mut blocks[..words]), |out| out.take(words));
        match self.runs.cipher {
            CipherName::Philox => philox::encipher_listed(target, self.runs.key, counters, product, out),
            CipherName::Ars5 => ars5::encipher_listed(target, self.runs.key, counters, product, out),
        }
        count
    }

    /// Up to `most` of the next words. They start a slice that holds their last pack whole.
    fn take(&mut self, most: usize) -> (&[u32], usize) {
        if self.ready.is_empty() {
            let Runs { starts, length, .. } = self.runs;
            let count = self.encipher(usize::MAX, &Product::Words, None);
            let [cut, blocks] = &mut *self.room;
            let (width, cut) = (4 * self.blocks_each, &mut cut[..count * length]);
            match (self.offset, starts) {
                (None, Starts::Words(_, starts)) => {
                    let offsets = starts[..count].iter().map(|start| (start % 4) as usize);
                    cut_from_each(&blocks[..count * width], offsets, cut);
                }
                (offset, _) => keep_starts(self.target, &blocks[offset.unwrap_or(0)..], width, length, cut),
            }
            self.ready = 0..count * length;
        }
        let (start, count) = (self.ready.start, most.min(self.ready.len()));
        self.ready.start += count;
        (&self.room[0][start..], count)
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
        while !out.is_empty() {
            if self.ready.is_empty() && length == 4 * self.blocks_each && out.len() >= length {
                self.encipher(out.len() / length, product, Some(&mut out));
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
