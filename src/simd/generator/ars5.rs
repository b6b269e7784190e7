//! ARS-5 in lanes: each 128 bits of a vector take one counter through five rounds of AES.
//!
//! The rounds are the limit, and a table saves two of them. Call the 256 counters that differ only
//! in their lowest byte a *lap*.
//!
//! - The first round takes that byte to column 0, together with bytes 5, 10 and 15. Bytes 1 to 4 go to
//!   the other columns.
//! - The second round is a sum of functions of one byte each. So its result is that of the lap's first
//!   counter, plus a difference that bytes 1 to 4 do not enter.
//! - One table of 256 differences therefore serves all the laps of 2^40 counters.

use bytemuck::{Pod, Zeroable, cast};
use fearless_simd::prelude::*;
use fearless_simd::u32x4;

use super::counter::{CipherLanes, Run};
use crate::generator::ars5::{Ars5, round_keys};
use crate::generator::counter::words_of;
use crate::simd::isa::Isa;
use crate::simd::level::{Target, align_stack};
use crate::simd::loops::fill_with;
use crate::simd::machine::aes::{Aes, AesWork, with_aes};
use crate::simd::machine::out::Out;
use crate::simd::pack::{Pack, U32, each};
use crate::simd::product::Product;
use crate::simd::runs::counters::{Counters, interleaved};
use crate::simd::scratch::with_scratch;

/// With fewer, the loop's own instructions are the limit on a narrow or shared core.
const VECTORS: usize = 8;
const LAP: usize = 256;

/// Kept by the thread, so that a stream stays small. Making it costs what it saves in one lap.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct RoundTable {
    differences: [u32; 4 * LAP],
    /// The key, and the counter with its low 40 bits set, which is never zero.
    owner: [u32; 6],
}

impl CipherLanes for Ars5 {
    const FEWEST_BLOCKS: usize = 1;

    fn encipher(target: Target, run: &mut Run<'_>) {
        with_scratch!(RoundTable, |table| with_aes(target, (run, table)));
    }
}

impl AesWork for (&mut Run<'_>, &mut RoundTable) {
    #[inline(always)]
    fn run<S: Isa>(self, simd: S, aes: impl Aes<S>) {
        align_stack();
        let (run, table) = self;
        let (key, counter) = (run.key, run.counter);
        let (cipher, blocks) = (Rounds::new(simd, aes, key, counter), U32::<S, VECTORS>::LEN / 4);
        let [_, second, third, fourth] = words_of(counter);
        let (owner, mut low_word) =
            ([key[0], key[1], u32::MAX, second | 0xFF, third, fourth], counter as u32);
        if table.owner != owner && run.blocks >= LAP {
            for first in (0..LAP).step_by(blocks) {
                (cipher.opening::<VECTORS>(first as u32) ^ cipher.opening_of_lap(0))
                    .store(&mut table.differences[4 * first..]);
            }
            table.owner = owner;
        }
        let tabled = if table.owner == owner { LAP } else { 0 };
        let mut lap = cipher.opening_of_lap(low_word);
        run.fill::<S, { VECTORS / 2 }>(
            #[inline(always)]
            || {
                let (first, place) = (low_word, low_word as usize % LAP);
                low_word = low_word.wrapping_add(blocks as u32);
                let opening = if place + blocks <= tabled {
                    U32::load(simd, &table.differences[4 * place..]) ^ lap
                } else {
                    cipher.opening(first)
                };
                if place + blocks >= LAP {
                    lap = cipher.opening_of_lap(low_word);
                }
                let [a, b, c, d, e, f, g, h] = cipher.closing(opening).0;
                (U32([a, b, c, d]), U32([e, f, g, h]))
            },
        );
    }
}

/// A few vectors of blocks whose counters have no carry, made with no table.
pub struct ShortRun<'a, const WORDS: usize> {
    pub key: [u32; 2],
    pub counter: u128,
    pub out: &'a mut [u32; WORDS],
}

impl<const WORDS: usize> AesWork for ShortRun<'_, WORDS> {
    #[inline(always)]
    fn run<S: Isa>(self, simd: S, aes: impl Aes<S>) {
        let cipher = Rounds::new(simd, aes, self.key, self.counter);
        for (first, words) in (0..).step_by(S::LANES / 4).zip(self.out.chunks_exact_mut(S::LANES)) {
            cipher.closing(cipher.opening::<1>(self.counter as u32 + first)).store(words);
        }
    }
}

/// Fills `out` with the product of the blocks of these counters.
pub fn encipher_listed(
    target: Target,
    key: u64,
    counters: Counters<'_>,
    product: &Product,
    out: Out<'_, u32>,
) {
    struct Listed<'a, 'b>(u64, Counters<'a>, &'a Product, Out<'b, u32>);

    impl AesWork for Listed<'_, '_> {
        #[inline(always)]
        fn run<S: Isa>(self, simd: S, aes: impl Aes<S>) {
            const K: usize = 2;
            let Self(key, counters, product, out) = self;
            let (cipher, mut firsts) = (Rounds::new(simd, aes, cast(key), 0), (0..).step_by(S::LANES));
            fill_with(
                out,
                #[inline(always)]
                || {
                    let (early, late) =
                        interleaved(counters.halves::<S, K>(simd, firsts.next().unwrap_or(0)));
                    let (early, late) = (cipher.all_rounds(early.as_u32()), cipher.all_rounds(late.as_u32()));
                    (product.of_words(early, None), product.of_words(late, None))
                },
            );
        }
    }
    with_aes(target, Listed(key, counters, product, out));
}

/// The cipher under one key, for the counters of one run.
struct Rounds<S: Isa, A> {
    aes: A,
    keys: [S::u32s; 6],
    /// The counter without its low word.
    high_words: S::u32s,
}

impl<S: Isa, A: Aes<S>> Rounds<S, A> {
    #[inline(always)]
    fn new(simd: S, aes: A, key: [u32; 2], counter: u128) -> Self {
        let high_words = in_each_block(simd, words_of(counter >> 32 << 32));
        let mut keys = [high_words; 6];
        for (vector, words) in keys.iter_mut().zip(round_keys(key)) {
            *vector = in_each_block(simd, words);
        }
        Self { aes, keys, high_words }
    }

    #[inline(always)]
    fn two_rounds(&self, low_words: S::u32s) -> S::u32s {
        let keyed = low_words ^ (self.high_words ^ self.keys[0]);
        self.aes.round(self.aes.round(keyed, self.keys[1]), self.keys[2])
    }

    /// The first two rounds of a pack of successive counters.
    #[inline(always)]
    fn opening<const K: usize>(&self, low_word: u32) -> U32<S, K> {
        const STEPS: [[u32; 4]; 4 * VECTORS] = {
            let (mut steps, mut block) = ([[0; 4]; 4 * VECTORS], 0);
            while block < steps.len() {
                steps[block][0] = block as u32;
                block += 1;
            }
            steps
        };
        let simd = self.high_words.token();
        let (first, steps) =
            (in_each_block(simd, [low_word, 0, 0, 0]), U32::<S, K>::load(simd, STEPS.as_flattened()));
        U32(each!(k => self.two_rounds(first + steps.0[k])))
    }

    /// The first two rounds of the counter that starts this one's lap, in every block.
    #[inline(always)]
    fn opening_of_lap(&self, low_word: u32) -> U32<S, VECTORS> {
        U32([self.two_rounds(in_each_block(self.high_words.token(), [low_word & !0xFF, 0, 0, 0])); VECTORS])
    }

    /// For a cipher whose own counter is 0.
    #[inline(always)]
    fn all_rounds<const K: usize>(&self, counters: U32<S, K>) -> U32<S, K> {
        self.closing(U32(each!(k => self.two_rounds(counters.0[k]))))
    }

    /// The other three rounds.
    #[inline(always)]
    fn closing<const K: usize>(&self, opening: U32<S, K>) -> U32<S, K> {
        let Self { aes, keys: [.., third, fourth, fifth], .. } = *self;
        U32(each!(k => aes.last_round(aes.round(aes.round(opening.0[k], third), fourth), fifth)))
    }
}

#[inline(always)]
fn in_each_block<S: Isa>(simd: S, words: [u32; 4]) -> S::u32s {
    S::u32s::block_splat(u32x4::simd_from(simd, words))
}
