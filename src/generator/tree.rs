//! The tree of streams: which numbered stream is each one's k-th child.
//!
//! A node's *index* is read as digits. The lowest counts the roots, and each generation of children
//! counts up from 1 in the next. For most generators the index is the stream's number.

use crate::error::{Result, ensure};

/// The bits of each digit, for a generator with at least 2^63 streams.
const WIDE_DIGITS: [u32; 4] = [20, 20, 12, 11];
const INDEX_BITS: u32 = 63;
/// Indices from here on are grandchildren and their children.
const FIRST_GRANDCHILD: u64 = 1 << 40;

/// Siblings' indices differ by multiples of a power of two. In an LCG modulo a power of two, streams
/// that far apart share as many low bits of their states, so it needs them placed otherwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Placement {
    ByIndex,
    /// Siblings lie an odd number of streams apart, for a generator that outputs its low bits.
    OddSteps,
    /// Grandchildren and their children are shuffled among the streams from 2^63.
    Scattered,
}

#[derive(Clone, Copy, Debug)]
pub struct Tree {
    /// The highest stream number.
    pub last: u64,
    pub placement: Placement,
}

impl Tree {
    /// The number of a stream's child, or why there is none.
    pub fn child(self, parent: u64, k: u64) -> Result<u64> {
        let bits = self.last.saturating_add(1).ilog2().min(INDEX_BITS);
        let digits: &[u32] = if bits == INDEX_BITS { &WIDE_DIGITS } else { &[bits / 3, bits - bits / 3] };
        let index = match self.placement {
            Placement::Scattered if parent >> INDEX_BITS == 1 => {
                Some(shuffled(parent)).filter(|&index| index >= FIRST_GRANDCHILD).unwrap_or(parent)
            }
            _ => parent,
        };
        // The children's digit is the first that lies wholly above the parent's index.
        let mut places = (1..digits.len()).map(|digit| (digits[..digit].iter().sum::<u32>(), digits[digit]));
        let place = places.find(|&(shift, _)| index >> shift == 0);
        ensure!(
            place.is_some(),
            NoSuchStream,
            "stream {parent} is past the generations that can have children: the tree's roots are streams 0 to {}, and its depth is {}",
            (1u64 << digits[0]) - 1,
            digits.len() - 1
        );
        let (shift, width) = place.unwrap_or_default();
        let children = (1u64 << width) - 1;
        ensure!(
            k < children,
            NoSuchStream,
            "the tree is full: stream {parent} has room for {children} children"
        );
        let child = index + ((k + 1) << shift);
        Ok(match self.placement {
            Placement::OddSteps if shift > 0 => child + (k + 1),
            Placement::Scattered if child >= FIRST_GRANDCHILD => 1 << INDEX_BITS | shuffled(child),
            _ => child,
        })
    }
}

/// A permutation of the numbers below 2^63 that is its own inverse: three Feistel rounds, of which the
/// first and last are alike. It ignores the top bit.
fn shuffled(index: u64) -> u64 {
    let (mut high, mut low) = (index << 1 >> 33, index & 0xFFFF_FFFF);
    low ^= super::hashed_word(0, high) >> 32;
    high ^= super::hashed_word(1, low) >> 33;
    low ^= super::hashed_word(0, high) >> 32;
    high << 32 | low
}
