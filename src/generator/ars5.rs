//! ARS-5: five rounds of AES turn a counter into four outputs. In place of AES's key schedule, each
//! round's key is the one before plus a constant.
//!
//! Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3" (2011). The rounds
//! are those of FIPS 197, with a word for each column and its low byte in the top row.

use std::array;

use super::counter::{Cipher, CipherName, words_of};

pub const ROUNDS: usize = 5;
/// The paper's increments for the key's halves: the fractions of the golden ratio and of √3.
pub const KEY_INCREMENTS: [u64; 2] = [0x9E37_79B9_7F4A_7C15, 0xBB67_AE85_84CA_A73B];

/// What a byte of the top row adds to its column: its substitute s, mixed into (2s, s, s, 3s).
/// Each lower row adds the same, rotated by one more byte.
pub static MIXED_SUBSTITUTES: [u32; 256] = {
    /// The product with x in AES's field, GF(2)[x] / (x^8 + x^4 + x^3 + x + 1).
    const fn doubled(byte: u8) -> u8 {
        (byte << 1) ^ ((byte >> 7) * 0x1B)
    }
    const fn mixed_substitute(inverse: u8) -> u32 {
        let rotations = inverse.rotate_left(1) ^ inverse.rotate_left(2) ^ inverse.rotate_left(3);
        let s = inverse ^ rotations ^ inverse.rotate_left(4) ^ 0x63;
        u32::from_le_bytes([doubled(s), s, s, doubled(s) ^ s])
    }
    // The powers of x + 1 are all the units of the field, so power k is the inverse of power 255 − k.
    let (mut powers, mut k) = ([1u8; 256], 1);
    while k < 256 {
        powers[k] = doubled(powers[k - 1]) ^ powers[k - 1];
        k += 1;
    }
    let mut table = [mixed_substitute(0); 256];
    while k > 0 {
        k -= 1;
        table[powers[k] as usize] = mixed_substitute(powers[255 - k]);
    }
    table
};

/// The table's entry for the byte that ShiftRows brings to this row and column.
#[inline(always)]
fn entry(state: [u32; 4], row: usize, column: usize) -> u32 {
    MIXED_SUBSTITUTES[usize::from((state[(column + row) % 4] >> (8 * row)) as u8)]
}

/// ShiftRows, SubBytes, MixColumns and AddRoundKey.
#[inline]
pub fn round(state: [u32; 4], key: [u32; 4]) -> [u32; 4] {
    array::from_fn(|column| {
        (0..4).fold(key[column], |sum, row| sum ^ entry(state, row, column).rotate_left(8 * row as u32))
    })
}

/// The same without MixColumns.
#[inline]
pub fn last_round(state: [u32; 4], key: [u32; 4]) -> [u32; 4] {
    array::from_fn(|column| {
        (0..4).fold(key[column], |sum, row| sum ^ (entry(state, row, column) >> 8 & 0xFF) << (8 * row))
    })
}

/// The key that is added to the counter, and then that of each round.
#[inline]
pub fn round_keys(key: [u32; 2]) -> [[u32; 4]; ROUNDS + 1] {
    array::from_fn(|round| {
        let [low, high] = KEY_INCREMENTS.map(|increment| increment.wrapping_mul(round as u64));
        bytemuck::cast([low.wrapping_add(bytemuck::cast(key)), high])
    })
}

#[derive(Clone, Debug)]
pub struct Ars5;

impl Cipher for Ars5 {
    const NAME: CipherName = CipherName::Ars5;

    fn block(key: [u32; 2], counter: u128) -> [u32; 4] {
        let [first, middle @ .., last] = round_keys(key);
        let keyed = words_of(counter ^ bytemuck::cast::<_, u128>(first));
        last_round(middle.into_iter().fold(keyed, round), last)
    }
}
