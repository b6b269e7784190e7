//! The counters of the blocks of some runs, in lanes.

use std::ops::Range;

use bytemuck::{cast, cast_slice};
use fearless_simd::prelude::*;

use crate::simd::isa::Isa;
use crate::simd::level::{Target, dispatch};
use crate::simd::pack::{Pack, U64, each};

pub const BATCH_BLOCKS: usize = 512;
/// The most blocks in a pack, of which lists hold the last one whole.
const WIDEST_PACK: usize = 32;

/// A number for each run.
#[derive(Clone, Copy, Debug)]
pub enum Numbers<'a> {
    Successive { first: u64, count: usize },
    Listed(&'a [u64]),
}

impl Numbers<'_> {
    pub fn count(self) -> usize {
        match self {
            Self::Successive { count, .. } => count,
            Self::Listed(numbers) => numbers.len(),
        }
    }

    pub fn at(self, index: usize) -> u64 {
        match self {
            Self::Successive { first, .. } => first + index as u64,
            Self::Listed(numbers) => numbers[index],
        }
    }

    pub fn part(self, indices: Range<usize>) -> Self {
        match self {
            Self::Successive { .. } => {
                Self::Successive { first: self.at(indices.start), count: indices.len() }
            }
            Self::Listed(numbers) => Self::Listed(&numbers[indices]),
        }
    }
}

/// Where the runs start.
#[derive(Clone, Copy)]
pub enum Starts<'a> {
    /// At counters with this low half, which does not carry, and these high halves.
    Counters(u64, Numbers<'a>),
    /// So many words after the start of this counter's block.
    Words(u128, &'a [u64]),
}

/// The counters of a batch.
#[derive(Clone, Copy)]
pub enum Counters<'a> {
    Listed(&'a [[u64; 2]]),
    /// Runs of one block or of two, which are most items' draws. Lanes make these sooner than a list could be written.
    /// Each high half is `base` plus an entry of `highs`.
    Short {
        low: u64,
        base: u64,
        highs: &'a [u64],
        is_double: bool,
    },
}

impl<'a> Starts<'a> {
    /// Takes up to `most` runs, and returns how many there were, and the counters of their blocks.
    pub fn take<'b>(
        &mut self,
        target: Target,
        most: usize,
        blocks_each: usize,
        room: &'b mut [[u64; 2]],
    ) -> (usize, Counters<'b>)
    where
        'a: 'b,
    {
        static STEPS: [u64; BATCH_BLOCKS + WIDEST_PACK] = {
            let (mut steps, mut step) = ([0; _], 0);
            while step < steps.len() {
                (steps[step], step) = (step as u64, step + 1);
            }
            steps
        };
        let most = most.min(BATCH_BLOCKS / blocks_each);
        let count = match self {
            Self::Counters(low, rest) => {
                let (low, count, all, is_double) = (*low, most.min(rest.count()), *rest, blocks_each == 2);
                *rest = all.part(count..all.count());
                let (base, highs) = match all {
                    Numbers::Successive { first, .. } => (first, &STEPS[..]),
                    Numbers::Listed(highs) => (0, highs),
                };
                if blocks_each <= 2 {
                    let highs = if highs.len() >= count + WIDEST_PACK {
                        highs
                    } else {
                        room.as_flattened_mut()[..count].copy_from_slice(&highs[..count]);
                        room.as_flattened()
                    };
                    return (count, Counters::Short { low, base, highs, is_double });
                }
                for (row, high) in room.chunks_exact_mut(blocks_each).zip(&highs[..count]) {
                    row.iter_mut().zip(low..).for_each(|(counter, low)| *counter = [low, base + high]);
                }
                count
            }
            Self::Words(origin, rest) => {
                let starts = rest.split_off(..most.min(rest.len())).unwrap_or_default();
                let counter = |start: u64, block: u64| cast(origin.wrapping_add((start / 4 + block).into()));
                let [low, high] = cast::<u128, [u64; 2]>(*origin);
                // A loop of unknown length, or a carry, would take about as long as the cipher does.
                if blocks_each == 1 && low < u64::MAX - u64::MAX / 4 {
                    let pairs = room.iter_mut().zip(starts);
                    dispatch!(target, simd => pairs.for_each(|(entry, &start)| *entry = [low + start / 4, high]));
                } else {
                    for (row, &start) in room.chunks_exact_mut(blocks_each).zip(starts) {
                        row.iter_mut().zip(0..).for_each(|(entry, block)| *entry = counter(start, block));
                    }
                }
                starts.len()
            }
        };
        (count, Counters::Listed(room))
    }
}

impl Counters<'_> {
    /// A pack of them from this one on, as they would lie in memory.
    #[inline(always)]
    pub fn pack<S: Isa, const K: usize>(self, simd: S, first: usize) -> (U64<S, K>, U64<S, K>) {
        match self {
            Self::Listed(counters) => Pack::load(simd, cast_slice(&counters[first..])),
            Self::Short { low, base, highs, is_double } => {
                let mut highs = U64::<S, K>::load(simd, &highs[first >> usize::from(is_double)..]) + base;
                if is_double {
                    highs = interleaved(highs, highs).0;
                }
                let steps = U64::<S, K>(
                    [S::u64s::from_fn(
                        simd,
                        #[inline(always)]
                        |lane| lane as u64 % 2,
                    ); K],
                );
                interleaved((steps & u64::from(is_double)) + low, highs)
            }
        }
    }
}

/// A lane of each pack in turn.
#[inline(always)]
fn interleaved<S: Isa, const K: usize>(a: U64<S, K>, b: U64<S, K>) -> (U64<S, K>, U64<S, K>) {
    let pairs = each!(k => <[S::u64s; 2]>::from(a.0[k].interleave(b.0[k])));
    let vectors = pairs.as_flattened();
    (U64(each!(k => vectors[k])), U64(each!(k => vectors[K + k])))
}
