//! Random permutations of the digits of one base.

use super::hashed_word;

/// Tables for larger bases would take gigabytes in the highest dimensions.
const LARGEST_TABLE: u64 = 1024;
const FEISTEL_ROUNDS: u64 = 6;

#[derive(Clone, Debug)]
pub enum Permutation {
    /// Multiplying permutes the digits, since the base is prime.
    Multiple(u64),
    /// Any permutation, each as likely.
    Table(Box<[u16]>),
    /// A cipher on enough bits, repeated until it gives a digit (Black and Rogaway, 2002).
    Cipher { key: u64 },
}

impl Permutation {
    pub fn random(base: u64, key: u64) -> Self {
        if base > LARGEST_TABLE {
            return Self::Cipher { key };
        }
        let mut digits: Box<[u16]> = (0..base as u16).collect();
        for digit in 1..base {
            digits.swap(digit as usize, (hashed_word(key, digit) % (digit + 1)) as usize);
        }
        Self::Table(digits)
    }

    /// The digit's image, up to a multiple of the base.
    pub fn apply(&self, digit: u64, base: u64) -> u64 {
        match *self {
            Self::Multiple(multiplier) => multiplier * digit,
            Self::Table(ref digits) => digits[digit as usize].into(),
            Self::Cipher { key } => {
                let half = (base.ilog2() + 1).div_ceil(2);
                let round = |x: u64, round: u64| {
                    let low = x & ((1 << half) - 1);
                    low << half | (x >> half) ^ hashed_word(key, round << 32 | low) >> (64 - half)
                };
                let mut image = (0..FEISTEL_ROUNDS).fold(digit, round);
                while image >= base {
                    image = (0..FEISTEL_ROUNDS).fold(image, round);
                }
                image
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_digit_has_its_own_image() {
        for base in [2, 3, 1021, 1031, 4099, 239_737] {
            let permutation = Permutation::random(base, 43);
            let mut images: Vec<u64> = (0..base).map(|digit| permutation.apply(digit, base)).collect();
            images.sort_unstable();
            assert!(images.into_iter().eq(0..base), "{base}");
        }
    }
}
