//! The counters of the blocks of some runs, in lanes.

use std::ops::Range;

use bytemuck::cast;

use crate::simd::isa::Isa;
use crate::simd::level::{Target, dispatch};
use crate::simd::pack::{Pack, U64, each};

pub const BATCH_BLOCKS: usize = 512;
/// The most blocks in a pack, of which lists hold the last one whole.
const WIDEST_PACK: usize = 32;

/// A number for each block of a batch.
pub type BatchList = [u64; BATCH_BLOCKS + WIDEST_PACK];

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

/// The counters of a batch. Each half of one is a base plus an entry of a list, so most batches need write no list.
#[derive(Clone, Copy)]
pub struct Counters<'a> {
    bases: [u64; 2],
    lows: &'a [u64],
    highs: &'a [u64],
    /// The entries of `lows` are shifted right by this, from words to blocks.
    shift: u32,
}

/// For runs of one block and of two, which are most items' draws: each block's place in its run, and that run's index.
static PLACES: [[BatchList; 2]; 2] = [places(1), places(2)];

const fn places(blocks_each: usize) -> [BatchList; 2] {
    let (mut lists, mut block) = ([[0; _]; 2], 0);
    while block < BATCH_BLOCKS + WIDEST_PACK {
        (lists[0][block], lists[1][block]) = ((block % blocks_each) as u64, (block / blocks_each) as u64);
        block += 1;
    }
    lists
}

impl<'a> Starts<'a> {
    /// Takes up to `most` runs, and returns how many there were, and the counters of their blocks.
    pub fn take<'b>(
        &mut self,
        target: Target,
        most: usize,
        blocks_each: usize,
        [lows, highs]: &'b mut [BatchList; 2],
    ) -> (usize, Counters<'b>)
    where
        'a: 'b,
    {
        let (most, [zeros, indices]) = (most.min(BATCH_BLOCKS / blocks_each), &PLACES[0]);
        let spread = |numbers, count, step, room| spread(target, numbers, (count, blocks_each), step, room);
        match self {
            Self::Counters(low, rest) => {
                let (count, all) = (most.min(rest.count()), *rest);
                *rest = all.part(count..all.count());
                let known = PLACES.get(blocks_each - 1);
                let lows = known.map_or_else(|| spread(zeros, count, 1, lows), |[places, _]| places);
                let (base, highs) = match (all, known) {
                    (Numbers::Successive { first, .. }, Some([_, runs])) => (first, &runs[..]),
                    (Numbers::Successive { first, .. }, None) => (first, spread(indices, count, 0, highs)),
                    (Numbers::Listed(numbers), _) => (0, spread(numbers, count, 0, highs)),
                };
                (count, Counters { bases: [*low, base], lows, highs, shift: 0 })
            }
            Self::Words(origin, rest) => {
                let (count, all, bases) = (most.min(rest.len()), *rest, cast::<u128, [u64; 2]>(*origin));
                *rest = &all[count..];
                let lows = spread(all, count, 4, lows);
                let highs = if bases[0] < u64::MAX - u64::MAX / 4 {
                    zeros
                } else {
                    for (carry, word) in highs.iter_mut().zip(&lows[..count * blocks_each]) {
                        *carry = bases[0].checked_add(word / 4).is_none().into();
                    }
                    highs
                };
                (count, Counters { bases, lows, highs, shift: 2 })
            }
        }
    }
}

/// A list for so many runs of so many blocks, which holds its last pack whole. A run's entries rise from its number in steps.
fn spread<'a>(
    target: Target,
    numbers: &'a [u64],
    (count, blocks_each): (usize, usize),
    step: u64,
    room: &'a mut BatchList,
) -> &'a [u64] {
    if blocks_each == 1 && numbers.len() >= count.next_multiple_of(WIDEST_PACK) {
        return numbers;
    }
    let numbers = &numbers[..count];
    dispatch!(target, simd => match blocks_each {
        1 => room[..count].copy_from_slice(numbers),
        2 => room.as_chunks_mut().0.iter_mut().zip(numbers).for_each(|(pair, &first)| *pair = [first, first + step]),
        // Whole fours are quickest. The runs' first fours go last, over what the runs before them wrote too many.
        _ => for block in (0..blocks_each).step_by(4).rev() {
            let steps = [0, 1, 2, 3].map(|lane| (block as u64 + lane) * step);
            for (run, &first) in numbers.iter().enumerate() {
                room[run * blocks_each + block..][..4].copy_from_slice(&steps.map(|step| first + step));
            }
        },
    });
    room
}

impl Counters<'_> {
    /// The low and the high halves of a pack of them, from this one on.
    #[inline(always)]
    pub fn halves<S: Isa, const K: usize>(self, simd: S, first: usize) -> [U64<S, K>; 2] {
        let (lows, highs) = (U64::load(simd, &self.lows[first..]), U64::load(simd, &self.highs[first..]));
        [(lows >> self.shift) + self.bases[0], highs + self.bases[1]]
    }
}

/// A lane of each pack in turn, which is how the halves of blocks lie in memory.
#[inline(always)]
pub fn interleaved<S: Isa, const K: usize>([a, b]: [U64<S, K>; 2]) -> (U64<S, K>, U64<S, K>) {
    let pairs = each!(k => S::interleave64(a.0[k], b.0[k]));
    let vectors = pairs.as_flattened();
    (U64(each!(k => vectors[k])), U64(each!(k => vectors[K + k])))
}
