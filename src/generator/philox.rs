//! Philox4x32-10: ten rounds of multiplication and XOR turn a counter into four outputs.
//!
//! Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3" (2011).

use super::counter::{Cipher, CipherName, words_of};

pub const ROUNDS: usize = 10;
/// The paper's multipliers, for counter words 0 and 2.
pub const MULTIPLIERS: [u32; 2] = [0xD251_1F53, 0xCD9E_8D57];
/// The paper's key increments: the fractions of the golden ratio and of √3.
pub const KEY_INCREMENTS: [u32; 2] = [0x9E37_79B9, 0xBB67_AE85];

#[derive(Clone, Debug)]
pub struct Philox;

impl Cipher for Philox {
    const NAME: CipherName = CipherName::Philox;

    #[inline]
    fn block(mut key: [u32; 2], counter: u128) -> [u32; 4] {
        let mut x = words_of(counter);
        for _ in 0..ROUNDS {
            let first = u64::from(MULTIPLIERS[0]) * u64::from(x[0]);
            let second = u64::from(MULTIPLIERS[1]) * u64::from(x[2]);
            x = [
                (second >> 32) as u32 ^ x[1] ^ key[0],
                second as u32,
                (first >> 32) as u32 ^ x[3] ^ key[1],
                first as u32,
            ];
            key = [key[0].wrapping_add(KEY_INCREMENTS[0]), key[1].wrapping_add(KEY_INCREMENTS[1])];
        }
        x
    }
}
