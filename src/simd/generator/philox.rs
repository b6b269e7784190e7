//! Philox in lanes.
//!
//! - A word lives in the low half of a 64-bit lane. The multiplier ignores the high half, so a
//!   product serves as its own low word, and swapping its halves gives the high word.
//! - Three words of a run's counters are constant, so the compiler lifts most of the first two rounds
//!   out of the loop.
//! - Counters are dealt to lanes so that one zip puts the outputs in order.

use super::counter::{CipherLanes, Run};
use crate::generator::philox::{KEY_INCREMENTS, MULTIPLIERS, Philox, ROUNDS};
use crate::simd::isa::Isa;
use crate::simd::level::{Target, dispatch};
use crate::simd::loops::fill_with;
use crate::simd::machine::out::Out;
use crate::simd::pack::{Pack, U32, U64};
use crate::simd::product::Product;
use crate::simd::runs::counters::{Counters, interleaved};

/// Writes the rounds out, which the compiler will not do for a body this large.
macro_rules! all_rounds_but_one {
    ($round:block) => {
        const { assert!(ROUNDS == 10) };
        $round $round $round $round $round $round $round $round $round
    };
}

impl CipherLanes for Philox {
    const FEWEST_BLOCKS: usize = 3;

    fn encipher(target: Target, run: &mut Run<'_>) {
        if run.blocks > 16 {
            dispatch!(target, simd, K = [4, 2] => if const { K > 1 } { encipher::<_, K>(simd, run) });
        }
        // Levels whose packs are one vector share this loop with short runs.
        if !run.is_done() {
            dispatch!(target, simd => encipher::<_, 1>(simd, run));
        }
    }
}

#[inline(always)]
fn encipher<S: Isa, const K: usize>(simd: S, run: &mut Run<'_>) {
    run.fill(packs::<S, K>(simd, run.key, run.counter));
}

/// Gives the words of successive pairs of packs, until the counter's low word would carry.
#[inline(always)]
pub fn packs<S: Isa, const K: usize>(
    simd: S,
    key: [u32; 2],
    counter: u128,
) -> impl FnMut() -> (U32<S, K>, U32<S, K>) {
    // The zip sends a pack's even lanes to the first half of the blocks, and odd to the second.
    let blocks = U64::<S, K>::LEN;
    let mut dealt = [0; 32];
    for (lane, block) in dealt.iter_mut().enumerate().take(blocks) {
        *block = (lane / 2 + lane % 2 * blocks / 2) as u64;
    }
    let low_word = U64::<S, K>::load(simd, &dealt) + u64::from(counter as u32);
    let (second_word, third_word, fourth_word) = (
        word(simd, (counter >> 32) as u32),
        word(simd, (counter >> 64) as u32),
        word(simd, (counter >> 96) as u32),
    );
    let multipliers = [word(simd, MULTIPLIERS[0]), word(simd, MULTIPLIERS[1])];
    // The first round's only varying product rises by a constant from pack to pack.
    let mut opening = low_word.mul_low_halves(multipliers[0]);
    #[inline(always)]
    move || {
        let mut products = [opening, third_word.mul_low_halves(multipliers[1])];
        opening = opening + blocks as u64 * u64::from(MULTIPLIERS[0]);
        let (mut carried, mut key) = ([second_word, fourth_word], key);
        all_rounds_but_one!({
            let first = products[1].swap_halves() ^ (carried[0] ^ word(simd, key[0]));
            let third = products[0].swap_halves() ^ (carried[1] ^ word(simd, key[1]));
            carried = [products[1], products[0]];
            products = [first.mul_low_halves(multipliers[0]), third.mul_low_halves(multipliers[1])];
            key = [key[0].wrapping_add(KEY_INCREMENTS[0]), key[1].wrapping_add(KEY_INCREMENTS[1])];
        });
        // The last round gathers its words first, so that one XOR serves both halves of a block.
        let (low, high) = products[1].as_u32().unzip(products[0].as_u32());
        let keys = word(simd, key[0]).as_u32().unzip(word(simd, key[1]).as_u32()).0;
        let (front, back) = (high ^ (carried[0].as_u32().unzip(carried[1].as_u32()).0 ^ keys)).zip(low);
        let (early, late) = front.as_u64().zip(back.as_u64());
        (early.as_u32(), late.as_u32())
    }
}

/// A word in every lane. Both halves hold it, so that it can be a 32-bit broadcast operand.
#[inline(always)]
fn word<S: Isa, const K: usize>(simd: S, value: u32) -> U64<S, K> {
    U32::splat(simd, value).as_u64()
}

/// Fills `out` with the product of the blocks of these counters.
pub fn encipher_listed(
    target: Target,
    key: u64,
    counters: Counters<'_>,
    product: &Product,
    out: Out<'_, u32>,
) {
    dispatch!(target, simd, K = [4, 2] => {
        let key = U64::<_, K>::splat(simd, key);
        let mut firsts = (0..).step_by(key.lanes());
        fill_with(out, #[inline(always)] || {
            let (early, late) = interleaved(blocks(key, counters.halves(simd, firsts.next().unwrap_or(0))));
            (product.of_words(early.as_u32(), None), product.of_words(late.as_u32(), None))
        })
    });
}

/// The block of any counter under any key, lane by lane. A key is one number, and a counter and a
/// block are two each, with the low word of each number first.
#[inline(always)]
pub fn blocks<S: Isa, const K: usize>(key: U64<S, K>, [low, high]: [U64<S, K>; 2]) -> [U64<S, K>; 2] {
    let simd = key.simd();
    let (mut x, mut key) = ([low, low.swap_halves(), high, high.swap_halves()], [key, key.swap_halves()]);
    let increments = [word(simd, KEY_INCREMENTS[0]), word(simd, KEY_INCREMENTS[1])];
    let multipliers = [word(simd, MULTIPLIERS[0]), word(simd, MULTIPLIERS[1])];
    all_rounds_but_one!({
        let (first, second) = (x[0].mul_low_halves(multipliers[0]), x[2].mul_low_halves(multipliers[1]));
        x = [second.swap_halves() ^ (x[1] ^ key[0]), second, first.swap_halves() ^ (x[3] ^ key[1]), first];
        key = [key[0] + increments[0], key[1] + increments[1]];
    });
    // A swapped product has both its words where the block wants them.
    [
        x[2].mul_low_halves(multipliers[1]).swap_halves() ^ ((x[1] ^ key[0]) & 0xFFFF_FFFF),
        x[0].mul_low_halves(multipliers[0]).swap_halves() ^ ((x[3] ^ key[1]) & 0xFFFF_FFFF),
    ]
}
