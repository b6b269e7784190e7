//! Recurrences, seeding and jumps in plain scalar code. This is the reference that every other
//! backend must equal.

pub mod ars5;
pub mod counter;
pub mod ecuyer1988;
pub mod format;
pub mod halton;
mod history;
pub mod item;
mod joe_kuo;
pub mod lcg;
pub mod lfsr113;
pub mod mrg;
pub mod mrg32k3a;
pub mod nonlinear;
pub mod pcg;
mod permutation;
pub mod philox;
pub mod quasi;
pub mod ranlux;
pub mod shift_register;
pub mod shuffled;
pub mod sobol;
pub mod streams;
pub mod structure;
pub mod tree;
pub mod twister;
pub mod twister_variants;

use num_bigint::BigUint;

use crate::algebra::cycle::find_cycle;
use crate::error::{Result, ensure};
use counter::CounterState;
use format::Format;
use streams::Streams;
use structure::Structure;

/// The jump cost of a generator that is sequential by nature.
pub const CANNOT_JUMP: u64 = u64::MAX;

/// A generator at one point of its sequence.
///
/// A small engine that lane kernels update often is aligned to 128 bytes, so that two threads'
/// copies never share a cache line.
pub trait Engine: Send + Sync {
    /// The next published output.
    fn next_output(&mut self) -> u64;

    /// Passes over `distance` outputs. The default steps, for a generator that [`CANNOT_JUMP`].
    fn jump(&mut self, distance: &BigUint) {
        (0..u64::try_from(distance).unwrap_or(u64::MAX)).for_each(|_| _ = self.next_output());
    }

    /// How many outputs the fastest path makes in about the time of a jump.
    fn jump_cost(&self) -> u64 {
        1 << 12
    }

    fn format(&self) -> Format;

    /// Words from which [`Start::State`] rebuilds this engine; equal for engines at the same point.
    fn state(&self) -> Vec<u64>;

    fn counter_state(&self) -> Option<CounterState> {
        None
    }

    /// The length of the cycle that this engine is on, where known.
    fn period(&self) -> Option<BigUint> {
        None
    }

    /// How many outputs there can be before they repeat, where that or a bound on it is known.
    fn fresh_outputs(&self) -> Option<BigUint> {
        self.period()
    }

    fn structure(&self) -> Structure {
        Structure::Opaque
    }

    /// How the sequence is divided into numbered streams, if it is.
    fn streams(&self) -> Option<Streams> {
        self.period().map(|period| Streams::within(&period))
    }
}

/// The outputs of a short generator before it returns to a state, or else the bound `most`.
pub fn fresh_outputs_by_walking(engine: &(impl Engine + Clone), most: BigUint) -> BigUint {
    const MOST_WALKED_WORDS: usize = 1 << 18;
    let states = || {
        let mut walker = engine.clone();
        std::iter::repeat_with(move || (walker.state(), walker.next_output()).0)
    };
    let cycle = find_cycle(states, (MOST_WALKED_WORDS / engine.state().len()) as u64);
    cycle.map_or(most, |cycle| (cycle.tail + cycle.length).into())
}

/// Where a new engine starts.
#[derive(Clone, Copy, Debug)]
pub enum Start<'a> {
    Seed(u128),
    State(&'a [u64]),
}

/// Checks a seed against the range that a generator can hold.
pub fn seed_within(seed: u128, lowest: u64, highest: u64) -> Result<u64> {
    let range = u128::from(lowest)..=u128::from(highest);
    ensure!(range.contains(&seed), InvalidSeed, "the seed must be from {lowest} to {highest}, not {seed}");
    Ok(seed as u64)
}

/// Checks that a state has `count` words; `layout` says what they are.
pub fn expect_words(words: &[u64], count: usize, layout: &str) -> Result<()> {
    ensure!(words.len() == count, InvalidState, "the state is {layout}, but {} were given", words.len());
    Ok(())
}

/// Checks that every word is below the modulus.
pub fn expect_below(words: &[u64], modulus: u128) -> Result<()> {
    for &word in words {
        ensure!(u128::from(word) < modulus, InvalidState, "the state word {word} is not below {modulus}");
    }
    Ok(())
}

/// Checks the words of a linear recurrence, which never leaves the all-zero state.
pub fn expect_live(words: &[u64], modulus: u128) -> Result<()> {
    expect_below(words, modulus)?;
    ensure!(words.iter().any(|&word| word != 0), InvalidState, "an all-zero state stays zero for ever");
    Ok(())
}

/// ⌊2^64 / φ⌋, with φ the golden ratio.
pub const GOLDEN_FRACTION: u64 = 0x9E37_79B9_7F4A_7C15;

/// Output `index` of SplitMix64 (Steele, Lea and Flood, 2014), counted from 0.
#[inline]
pub fn hashed_word(seed: u64, index: u64) -> u64 {
    let z = seed.wrapping_add(GOLDEN_FRACTION.wrapping_mul(index + 1));
    let z = (z ^ z >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ z >> 31
}

/// Hashes a seed into any number of words.
pub fn hashed_words(seed: u64) -> impl Iterator<Item = u64> {
    (0..).map(move |index| hashed_word(seed, index))
}
