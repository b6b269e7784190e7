//! Counter-based generators: a keyed cipher turns each value of a 128-bit counter into four outputs.
//!
//! Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3" (2011).

use std::marker::PhantomData;

use num_bigint::BigUint;

use super::format::{Format, UniformRule};
use super::streams::Streams;
use super::{Engine, Start, expect_below, expect_words, seed_within};
use crate::error::Result;

pub const FORMAT: Format = Format::words(UniformRule::Top53);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CipherName {
    Philox,
    Ars5,
}

/// Where a counter-based engine stands, as plain values.
#[derive(Clone, Copy)]
pub struct CounterState {
    pub cipher: CipherName,
    pub key: u64,
    pub counter: u128,
    pub offset: usize,
}

pub trait Cipher: Clone + Send + Sync + 'static {
    const NAME: CipherName;

    /// The four outputs of one counter value.
    fn block(key: [u32; 2], counter: u128) -> [u32; 4];
}

/// A number's four words, the low one first.
#[inline(always)]
pub fn words_of(value: u128) -> [u32; 4] {
    bytemuck::cast(value)
}

#[derive(Clone, Debug)]
#[repr(align(128))]
pub struct Counter<C> {
    pub key: [u32; 2],
    /// The counter of the block that holds the next output.
    pub counter: u128,
    /// The next output's place in that block.
    pub offset: usize,
    /// That block, whenever `offset` is not 0.
    current: [u32; 4],
    cipher: PhantomData<C>,
}

impl<C: Cipher> Counter<C> {
    pub fn new(start: Start<'_>) -> Result<Self> {
        match start {
            Start::Seed(seed) => Ok(Self::at(seed_within(seed, 0, u64::MAX)?, 0)),
            Start::State(words) => {
                let layout = "2 key words, 4 counter words and optionally a place in the block";
                expect_words(words, words.len().clamp(6, 7), layout)?;
                let (words, offset) = words.split_at(6);
                expect_below(words, 1 << 32)?;
                expect_below(offset, 4)?;
                let counter = words[2..].iter().rev().fold(0, |high, &word| high << 32 | u128::from(word));
                let mut engine = Self::at(words[1] << 32 | words[0], counter);
                engine.jump(&offset.first().copied().unwrap_or(0).into());
                Ok(engine)
            }
        }
    }

    pub fn at(key: u64, counter: u128) -> Self {
        Self { key: bytemuck::cast(key), counter, offset: 0, current: [0; 4], cipher: PhantomData }
    }
}

impl<C: Cipher> Engine for Counter<C> {
    fn next_output(&mut self) -> u64 {
        if self.offset == 0 {
            self.current = C::block(self.key, self.counter);
        }
        let output = self.current[self.offset];
        self.offset = (self.offset + 1) % 4;
        if self.offset == 0 {
            self.counter = self.counter.wrapping_add(1);
        }
        output.into()
    }

    fn jump(&mut self, distance: &BigUint) {
        let outputs = distance + self.offset;
        self.offset = usize::from(outputs.bit(0)) + 2 * usize::from(outputs.bit(1));
        for (digit, shift) in (outputs >> 2u8).iter_u64_digits().zip([0, 64]) {
            self.counter = self.counter.wrapping_add(u128::from(digit) << shift);
        }
        self.current = C::block(self.key, self.counter);
    }

    fn format(&self) -> Format {
        FORMAT
    }

    fn state(&self) -> Vec<u64> {
        let words = self.key.into_iter().chain(words_of(self.counter)).chain([self.offset as u32]);
        words.map(u64::from).collect()
    }

    fn counter_state(&self) -> Option<CounterState> {
        let (key, counter, offset) = (bytemuck::cast(self.key), self.counter, self.offset);
        Some(CounterState { cipher: C::NAME, key, counter, offset })
    }

    fn period(&self) -> Option<BigUint> {
        Some(BigUint::from(1u8) << 130)
    }

    /// The stream number is the counter's upper half.
    fn streams(&self) -> Option<Streams> {
        Some(Streams::spaced((1u128 << 66).into(), &self.period()?))
    }
}
