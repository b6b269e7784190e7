//! The published twisters, and how their libraries seed them.

use std::sync::OnceLock;

use num_traits::AsPrimitive;

use super::format::UniformRule;
use super::twister::{Twister, Variant};
use super::{Start, seed_within};
use crate::algebra::gf2::Modulus;
use crate::error::Result;

macro_rules! variant {
    ($name:ident, $word:ty, $($constant:ident: $type:ty = $value:expr;)*) => {
        #[derive(Clone, Debug)]
        pub struct $name;

        impl Variant for $name {
            type Word = $word;
            $(const $constant: $type = $value;)*

            fn polynomial_cell() -> &'static OnceLock<Modulus> {
                static CELL: OnceLock<Modulus> = OnceLock::new();
                &CELL
            }

            fn word(value: u64) -> $word {
                value as $word
            }
        }
    };
}

// Matsumoto and Nishimura (1998); the uniform is their `genrand_res53`.
variant! {
    Mt19937, u32,
    N: usize = 624; M: usize = 397; R: u32 = 31; A: u64 = 0x9908_B0DF;
    U: (u32, u64) = (11, 0xFFFF_FFFF); S: (u32, u64) = (7, 0x9D2C_5680); T: (u32, u64) = (15, 0xEFC6_0000); L: u32 = 18;
    UNIFORM: UniformRule = UniformRule::Concatenated { first_bits: 27 };
}

// Nishimura and Matsumoto's 64-bit form, as in the C++ standard.
variant! {
    Mt64, u64,
    N: usize = 312; M: usize = 156; R: u32 = 31; A: u64 = 0xB502_6F5A_A966_19E9;
    U: (u32, u64) = (29, 0x5555_5555_5555_5555); S: (u32, u64) = (17, 0x71D6_7FFF_EDA6_0000);
    T: (u32, u64) = (37, 0xFFF7_EEE0_0000_0000); L: u32 = 43;
    UNIFORM: UniformRule = UniformRule::Top53;
}

// Matsumoto and Kurita (1994), with the last shift of the 1996 revision. It has no first shift.
variant! {
    Tt800, u32,
    N: usize = 25; M: usize = 7; R: u32 = 0; A: u64 = 0x8EBF_D028;
    U: (u32, u64) = (0, 0); S: (u32, u64) = (7, 0x2B5B_2500); T: (u32, u64) = (15, 0xDB8B_0000); L: u32 = 16;
    UNIFORM: UniformRule = UniformRule::Ratio;
}

/// An engine from its state words, or from those that `expand` makes of a seed.
fn starting<V: Variant>(start: Start<'_>, expand: impl Fn(u128) -> Result<Vec<u64>>) -> Result<Twister<V>> {
    match start {
        Start::Seed(seed) => Twister::from_state(&expand(seed)?),
        Start::State(words) => Twister::from_state(words),
    }
}

/// The authors' `init_genrand`.
fn seeded_words<V: Variant>(seed: u64, multiplier: u64) -> Vec<u64> {
    let mut words = vec![seed];
    for index in 1..V::N {
        let last = words[index - 1];
        words.push(
            V::word((last ^ last >> (V::BITS - 2)).wrapping_mul(multiplier).wrapping_add(index as u64)).as_(),
        );
    }
    words
}

const SEED_MULTIPLIER: u64 = 1812433253;

pub fn mt19937(start: Start<'_>) -> Result<Twister<Mt19937>> {
    starting(start, |seed| {
        Ok(seeded_words::<Mt19937>(seed_within(seed, 0, u32::MAX.into())?, SEED_MULTIPLIER))
    })
}

pub fn mt19937_64(start: Start<'_>) -> Result<Twister<Mt64>> {
    starting(start, |seed| Ok(seeded_words::<Mt64>(seed_within(seed, 0, u64::MAX)?, 6364136223846793005)))
}

/// CPython passes the seed's 32-bit digits to the authors' `init_by_array`, which stirs the words
/// once with the digits and once without.
pub fn mt19937_python(start: Start<'_>) -> Result<Twister<Mt19937>> {
    starting(start, |seed| {
        const N: usize = Mt19937::N;
        let (mut words, digits) =
            (seeded_words::<Mt19937>(19650218, SEED_MULTIPLIER), seed.max(1).ilog2() as usize / 32 + 1);
        for (turn, index) in (1..N).cycle().take(2 * N - 1).enumerate() {
            let (before, digit) =
                (words[if index == 1 && turn > 0 { N - 1 } else { index - 1 }], turn % digits);
            let (multiplier, addend) = if turn < N {
                (1664525, (seed >> (32 * digit)) as u32 as u64 + digit as u64)
            } else {
                (1566083941, (1 << 32) - index as u64)
            };
            words[index] =
                (words[index] ^ ((before ^ before >> 30) * multiplier)).wrapping_add(addend) % (1 << 32);
        }
        words[0] = 1 << 31;
        Ok(words)
    })
}

/// As in GSL, the seed times the powers of 69069, none used up. GSL's table for seed 0 is not offered.
pub fn tt800(start: Start<'_>) -> Result<Twister<Tt800>> {
    starting(start, |seed| {
        let products = std::iter::successors(Some(seed_within(seed, 1, u32::MAX.into())?), |word| {
            Some(word * 69069 % (1 << 32))
        });
        Ok(products.take(Tt800::N).chain([0]).collect())
    })
}
