//! Where an item's draws lie among the keys and counters of a counter-based generator.
//!
//! The counter holds the item's numbers exactly, so no two items of a stream share a block. All else goes
//! into the key: the stream, the distribution, and which lap of 2^31 draws it is.

use super::counter::{CipherName, CounterState};
use super::hashed_word;

/// So many draws of up to two blocks fit the counter's low word.
pub const LAP_BITS: u32 = 31;
/// Odd, so that all laps have different keys. It is the fraction of √2.
pub const LAP_STEP: u64 = 0x6A09_E667_F3BC_C909;

/// Draws that take more words have shorter laps.
pub fn lap_bits(words: usize) -> u32 {
    LAP_BITS - words.div_ceil(8).next_power_of_two().ilog2()
}

/// What the distribution with this tag, whose draws take this many words, adds to the key.
#[inline]
pub fn sequence_offset(tag: u64, words: usize) -> u64 {
    hashed_word(tag, words as u64)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Item {
    pub cipher: CipherName,
    /// The same for all the items of a stream.
    pub key: u64,
    pub number: u64,
    pub step: u32,
}

impl Item {
    /// `position` is the outputs that the stream has used, which make no difference to its items.
    #[inline]
    pub fn new(state: CounterState, position: u128, number: u64, step: u32) -> Self {
        let blocks_used = position.wrapping_add(3 - state.offset as u128) / 4;
        let start = state.counter.wrapping_sub(blocks_used);
        let of_stream = hashed_word((start >> 64) as u64, 0).wrapping_add(hashed_word(start as u64, 1));
        Self { cipher: state.cipher, key: state.key.wrapping_add(of_stream), number, step }
    }

    /// The key for the distribution with this tag, whose draws take this many words.
    #[inline]
    pub fn key_for(&self, tag: u64, words: usize, lap: u64) -> u64 {
        self.key.wrapping_add(sequence_offset(tag, words)).wrapping_add(lap.wrapping_mul(LAP_STEP))
    }

    #[inline]
    pub fn counter(&self, block: u32) -> u128 {
        u128::from(self.number) << 64 | u128::from(self.step) << 32 | u128::from(block)
    }

    /// The position at which its sequences count as starting. Retries are keyed by it, so it differs
    /// from item to item.
    pub fn position(&self) -> u64 {
        self.number.rotate_left(32) ^ u64::from(self.step)
    }
}
