//! Permuted congruential generators: an LCG modulo 2^64 or 2^128, whose top bits rotate a mix of
//! the rest. O'Neill (2014).

use num_bigint::BigUint;

use super::format::{Format, UniformRule};
use super::lcg::Lcg;
use super::streams::Streams;
use super::tree::Placement;
use super::{Engine, Start, expect_words, seed_within};
use crate::algebra::affine::Affine;
use crate::error::{Result, ensure};

/// pcg-cpp's defaults.
const MULTIPLIER_64: u64 = 6364136223846793005;
const INCREMENT_64: u64 = 1442695040888963407;
pub const MULTIPLIER_128: u128 = 0x2360_ED05_1FC6_5DA4_4385_DF64_9FCC_F645;
/// NumPy's `jumped`: the odd number nearest to 2^128 / φ.
const STRIDE_128: u128 = 0x9E37_79B9_7F4A_7C15_F39C_C060_5CED_C835;

fn expect_odd(increment: u64) -> Result<()> {
    ensure!(increment % 2 == 1, InvalidState, "the increment must be odd");
    Ok(())
}

/// XSH RR 64/32. It outputs from the state before a step, so the LCG here is one step behind.
#[derive(Clone, Debug)]
pub struct Pcg32 {
    pub lcg: Lcg,
}

impl Pcg32 {
    pub fn new(start: Start<'_>) -> Result<Self> {
        let lcg = |x: u64, increment: u64| {
            Lcg::new(Affine { a: MULTIPLIER_64.into(), c: increment.into(), m: 1 << 64 }, Start::State(&[x]))
        };
        match start {
            Start::Seed(seed) => Ok(Self {
                lcg: lcg(seed_within(seed, 0, u64::MAX)?.wrapping_add(INCREMENT_64), INCREMENT_64)?,
            }),
            Start::State(words) => {
                expect_words(words, words.len().clamp(1, 2), "the state and optionally the increment")?;
                let increment = words.get(1).copied().unwrap_or(INCREMENT_64);
                expect_odd(increment)?;
                let mut lcg = lcg(words[0], increment)?;
                lcg.jump(&u64::MAX.into());
                Ok(Self { lcg })
            }
        }
    }

    #[inline(always)]
    pub fn permute(state: u64) -> u32 {
        (((state ^ state >> 18) >> 27) as u32).rotate_right((state >> 59) as u32)
    }
}

impl Engine for Pcg32 {
    fn next_output(&mut self) -> u64 {
        Self::permute(self.lcg.next_output()).into()
    }

    fn jump(&mut self, distance: &BigUint) {
        self.lcg.jump(distance);
    }

    fn format(&self) -> Format {
        Format::words(UniformRule::Top53)
    }

    fn state(&self) -> Vec<u64> {
        vec![self.lcg.step.apply(self.lcg.x.into()) as u64, self.lcg.step.c as u64]
    }

    fn period(&self) -> Option<BigUint> {
        Some((1u128 << 64).into())
    }
}

/// XSL RR 128/64, as NumPy's `PCG64`.
#[derive(Clone, Debug)]
#[repr(align(128))]
pub struct Pcg64 {
    pub step: Affine,
    pub x: u128,
}

impl Pcg64 {
    pub fn new(start: Start<'_>) -> Result<Self> {
        let join = |words: &[u64]| u128::from(words[0]) << 64 | u128::from(words[1]);
        let step = |c: u128| Affine { a: MULTIPLIER_128, c, m: 0 };
        match start {
            Start::Seed(seed) => {
                let words = seed_sequence(seed);
                let step = step(join(&words[2..]) << 1 | 1);
                Ok(Self { step, x: step.apply(step.c.wrapping_add(join(&words))) })
            }
            Start::State(words) => {
                expect_words(words, 4, "2 words of state and 2 of increment, each high word first")?;
                expect_odd(words[3])?;
                Ok(Self { step: step(join(&words[2..])), x: join(words) })
            }
        }
    }
}

/// NumPy's `SeedSequence(seed).generate_state(4, uint64)`: four words are hashed into a pool, mixed
/// with each other, and hashed out again.
fn seed_sequence(seed: u128) -> [u64; 4] {
    let hasher = |mut constant: u32, multiplier: u32| {
        move |value: u32| {
            let keyed = value ^ constant;
            constant = constant.wrapping_mul(multiplier);
            keyed.wrapping_mul(constant) ^ keyed.wrapping_mul(constant) >> 16
        }
    };
    let (mut hash_in, mut hash_out) = (hasher(0x43B0_D7E5, 0x931E_8875), hasher(0x8B51_F9DD, 0x58F3_8DED));
    let mut pool = [0, 32, 64, 96].map(|shift| hash_in((seed >> shift) as u32));
    for (from, to) in (0..4).flat_map(|from| (0..4).map(move |to| (from, to))).filter(|(from, to)| from != to)
    {
        let mixed =
            pool[to].wrapping_mul(0xCA01_F9DD).wrapping_sub(hash_in(pool[from]).wrapping_mul(0x4973_F715));
        pool[to] = mixed ^ mixed >> 16;
    }
    bytemuck::cast(std::array::from_fn::<u32, 8, _>(|index| hash_out(pool[index % 4])))
}

impl Engine for Pcg64 {
    fn next_output(&mut self) -> u64 {
        self.x = self.step.apply(self.x);
        ((self.x >> 64) as u64 ^ self.x as u64).rotate_right((self.x >> 122) as u32)
    }

    fn jump(&mut self, distance: &BigUint) {
        self.x = self.step.power(distance).apply(self.x);
    }

    fn format(&self) -> Format {
        Format::new(1 << 64, UniformRule::Top53)
    }

    fn state(&self) -> Vec<u64> {
        [self.x, self.step.c].into_iter().flat_map(|number| [(number >> 64) as u64, number as u64]).collect()
    }

    fn period(&self) -> Option<BigUint> {
        Some(BigUint::from(1u8) << 128)
    }

    fn streams(&self) -> Option<Streams> {
        Some(Streams {
            placement: Placement::Scattered,
            ..Streams::wrapping(STRIDE_128.into(), self.period()?)
        })
    }
}
