//! A run of bits within a word, and numbers that are joined from those of several words.

use crate::quality::sorting::Runs;

/// Joined numbers are made so many at a time, which the first cache holds.
const RUN: usize = 1024;

#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub shift: u32,
    pub width: u32,
}

pub struct Joined<'a> {
    field: Field,
    words: &'a [u32],
    length: usize,
    bits: u32,
}

impl Runs<u64> for Joined<'_> {
    fn count(&self) -> usize {
        self.words.len() / self.length
    }

    #[inline(always)]
    fn visit(&self, mut visit: impl FnMut(&[u64])) {
        let mut joined = [0; RUN];
        for tuples in self.words.chunks(RUN * self.length) {
            let joined = &mut joined[..tuples.len() / self.length];
            self.field.join_into(tuples, self.length, self.bits, joined);
            visit(joined);
        }
    }
}

impl Field {
    #[inline(always)]
    pub fn of(self, word: u32) -> u32 {
        word >> self.shift & u32::MAX >> (32 - self.width)
    }

    /// How many values the field can have, as far as a `usize` counts.
    pub fn values(self) -> usize {
        2usize.saturating_pow(self.width)
    }

    /// The first `bits` bits of the joined fields of each tuple of so many words.
    pub fn joined(self, words: &[u32], length: usize, bits: u32) -> Joined<'_> {
        Joined { field: self, words, length, bits }
    }

    pub fn join_into(self, words: &[u32], length: usize, bits: u32, out: &mut [u64]) {
        // The loop over a tuple is far quicker where its length is a constant.
        macro_rules! with_constant {
            ($($known:literal)*) => {
                match (length, bits.div_ceil(self.width) as usize) {
                    $(($known, $known) => self.join_each(words, [$known; 2], bits, out),)*
                    (_, used) => self.join_each(words, [length, used], bits, out),
                }
            };
        }
        super::vectorised!(with_constant!(1 2 3 4 5 6 7 8 64));
    }

    #[inline(always)]
    fn join_each(self, words: &[u32], [length, used]: [usize; 2], bits: u32, out: &mut [u64]) {
        let excess = used as u32 * self.width - bits;
        for (joined, tuple) in out.iter_mut().zip(words.chunks_exact(length)) {
            let earlier =
                tuple[..used - 1].iter().fold(0, |sum, &word| sum << self.width | u64::from(self.of(word)));
            *joined = earlier << (self.width - excess) | u64::from(self.of(tuple[used - 1]) >> excess);
        }
    }

    /// The field as an odd number centred on zero. It must be at most 15 bits wide.
    #[inline(always)]
    pub fn centred(self, word: u32) -> i16 {
        (self.of(word) << 1 | 1).wrapping_sub(1 << self.width) as i16
    }

    /// The bits that are set, less those that are clear. Its variance is the field's width.
    #[inline(always)]
    pub fn centred_weight(self, word: u32) -> i16 {
        2 * self.of(word).count_ones() as i16 - self.width as i16
    }

    /// The variance of [`Field::centred`].
    pub fn variance(self) -> f64 {
        (4f64.powi(self.width as i32) - 1.0) / 3.0
    }
}
