//! Some successive draws of each of some items.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};

use super::sequence::{Sequence, Start};
use crate::distribution::inputs::Share;
use crate::distribution::sample::Sample;
use crate::generator::item::Item;
use crate::simd::elements::Lanes;
use crate::simd::level::Target;
use crate::simd::machine::out::Out;
use crate::simd::runs::counters::{Numbers, Starts};
use crate::simd::runs::cut::keep_starts;
use crate::simd::runs::{LONGEST_RUN, Runs};
use crate::simd::scratch::with_scratch;
use crate::simd::{BLOCK_BYTES, BulkEngine, Feed, Kernel};

#[derive(Clone, Copy)]
pub struct Tile<'a> {
    pub lanes: Lanes,
    /// Any item of the stream at the step.
    pub item: Item,
    pub numbers: Numbers<'a>,
    /// How many of the fill's items come before these.
    pub items_before: usize,
    /// How many of each item's samples come before these. With several items they take whole blocks.
    pub samples_before: u64,
}

impl<'a> Tile<'a> {
    /// Its items' indices in the whole fill.
    pub fn indices(self) -> Range<usize> {
        self.items_before..self.items_before + self.numbers.count()
    }

    /// Cuts it into tiles of at most so many samples, counted in whole pairs. That is a power of two, so no tile runs
    /// from one lap into the next.
    pub fn cut<T>(self, out: &mut [T], most: usize) -> impl Iterator<Item = (Self, &mut [T])> {
        let each = out.len() / self.numbers.count();
        let items = 1 << (most / each.next_multiple_of(2)).max(1).ilog2();
        out.chunks_mut(items * each).zip((0..).step_by(items)).flat_map(move |(rows, first)| {
            let (numbers, items_before) =
                (self.numbers.part(first..first + rows.len() / each), self.items_before + first);
            let parts = rows.chunks_mut(most).zip((self.samples_before..).step_by(most));
            parts.map(move |(part, samples_before)| {
                (Self { numbers, items_before, samples_before, ..self }, part)
            })
        })
    }

    fn item_at(self, index: usize) -> Item {
        Item { number: self.numbers.at(index), ..self.item }
    }

    /// The position of each input of the tile's draws, where an item has so many inputs of so many words.
    pub fn positions(self, sequence: Sequence, inputs: usize, words: usize) -> impl Fn(usize) -> u64 {
        let start = sequence.start(self.item, self.samples_before);
        move |input| {
            let own = Start { word: start.word + (input % inputs * words) as u64, ..start };
            own.position(self.item_at(input / inputs)).wrapping_mul(2)
        }
    }

    /// Fills a row for each item with a kernel's samples of the sequence's words. The kernel need not be that of the
    /// sequence's own distribution. If its samples are pairs, the rows of whole pairs must fit a block.
    pub fn fill<T: Sample>(self, sequence: Sequence, kernel: &dyn Kernel<T>, out: &mut [T]) {
        let (count, share) = (self.numbers.count(), kernel.share());
        let each = out.len() / count;
        if each.is_multiple_of(share.samples) {
            return self.fill_whole_draws(sequence, kernel, share, out);
        }
        with_scratch!([u64; BLOCK_BYTES / 8], |room: &mut [u64; BLOCK_BYTES / 8]| {
            self.fill_whole_draws(sequence, kernel, share, &mut cast_slice_mut(room)[..out.len() + count]);
            let (target, words) = (self.lanes.0.unwrap_or(Target::PORTABLE), size_of::<T>() / 4);
            keep_starts(target, cast_slice(room), (each + 1) * words, each * words, cast_slice_mut(out));
        });
    }

    /// The share is the kernel's.
    fn fill_whole_draws<T: Sample>(
        self,
        sequence: Sequence,
        kernel: &dyn Kernel<T>,
        share: Share,
        out: &mut [T],
    ) {
        let (count, start) = (self.numbers.count(), sequence.start(self.item, self.samples_before));
        let (each, words) = (out.len() / count, share.words());
        let fill = |target,
                    engine: &mut dyn BulkEngine,
                    position,
                    places: Option<&dyn Fn(usize) -> u64>,
                    out: &mut [T]| {
            Feed::with(target, engine, position, places, |feed| kernel.fill(feed, Out::prefetching(out)));
        };
        let draws = each >> (share.samples - 1);
        if let Some(target) = self.lanes.0.filter(|_| count > 1 && draws * words <= LONGEST_RUN) {
            let starts = Starts::Counters(self.item.counter((start.word / 4) as u32) as u64, self.numbers);
            let runs = Runs { cipher: self.item.cipher, key: start.key, starts, length: draws * words };
            let position_of = self.positions(sequence, draws, words);
            return runs.feed(target, &mut |engine| fill(target, engine, 0, Some(&position_of), out));
        }
        for (index, row) in out.chunks_mut(each).enumerate() {
            let item = self.item_at(index);
            match self.lanes.0 {
                None => start.draw(item, kernel, row),
                Some(target) => {
                    start.with_engine(item, |engine| fill(target, engine, start.position(item), None, row))
                }
            }
        }
    }
}
