//! Linear congruential generators: x ← ax + c mod m, each new x being the output.

use std::sync::Arc;

use num_bigint::BigUint;
use num_integer::Integer;

use super::format::{Format, UniformRule};
use super::streams::Streams;
use super::structure::Structure;
use super::tree::Placement;
use super::{Engine, Start, expect_below, expect_words, seed_within};
use crate::algebra::affine::{Affine, PowerTable};
use crate::error::{Error, Result, ensure};
use crate::syntax::Parameters;

/// Lewis, Goodman and Miller (1969); Park and Miller's "minimal standard" (1988).
pub const MINSTD: Affine = Affine { a: 16807, c: 0, m: (1 << 31) - 1 };
/// Park, Miller and Stockmeyer (1993).
pub const MINSTD_48271: Affine = Affine { a: 48271, ..MINSTD };
/// Numerical Recipes' `ranqd1`.
pub const NR32: Affine = Affine { a: 1664525, c: 1013904223, m: 1 << 32 };
const RANDU: Affine = Affine { a: 65539, c: 0, m: 1 << 31 };
const JAVA: Affine = Affine { a: 0x5_DEEC_E66D, c: 11, m: 1 << 48 };

#[derive(Clone, Debug)]
#[repr(align(128))]
pub struct Lcg {
    pub step: Affine,
    pub x: u64,
    /// Low bits of x that the output leaves out.
    pub dropped_bits: u32,
    pub powers: Arc<PowerTable>,
    format: Format,
}

/// Reads and checks `a`, `c` and `m`.
pub fn parse_step(parameters: &Parameters) -> Result<Affine> {
    let (a, m) = (parameters.integer("a")?, parameters.integer("m")?);
    let c = if parameters.has("c") { parameters.integer("c")? } else { 0 };
    ensure!((2..=1 << 64).contains(&m), InvalidParameter, "lcg: m must be from 2 to 2^64, not {m}");
    ensure!((1..m).contains(&a), InvalidParameter, "lcg: a must be from 1 to m - 1, not {a}");
    ensure!((0..m).contains(&c), InvalidParameter, "lcg: c must be from 0 to m - 1, not {c}");
    ensure!((a, c) != (1, 0), InvalidParameter, "lcg: with a=1 and c=0 no state ever changes");
    Ok(Affine { a: a as u128, c: c as u128, m: m as u128 })
}

impl Lcg {
    /// The seed is the state, X0.
    pub fn new(step: Affine, start: Start<'_>) -> Result<Self> {
        let x = match start {
            Start::Seed(seed) => seed_within(seed, u64::from(step.c == 0), (step.m - 1) as u64)?,
            Start::State(words) => {
                expect_words(words, 1, "1 word")?;
                expect_below(words, step.m)?;
                words[0]
            }
        };
        // A map that merges states can lead a live seed into a fixed point, which must then restore.
        let is_reachable = matches!(start, Start::State(_)) && step.a.gcd(&step.m) > 1;
        if step.apply(x.into()) == x.into() && !is_reachable {
            return Err(degenerate(start, format!("{x} is a fixed point, so every output would be {x}")));
        }
        let powers = Arc::new(PowerTable::new(&step));
        Ok(Self {
            step,
            x,
            dropped_bits: 0,
            powers,
            format: Format { least: u64::from(step.c == 0), ..Format::ratio(step.m) },
        })
    }

    /// IBM's RANDU, which is defined on odd numbers.
    pub fn randu(start: Start<'_>) -> Result<Self> {
        let engine = Self::new(RANDU, start)?;
        if engine.x.is_multiple_of(2) {
            return Err(degenerate(
                start,
                format!("{} is even, which shortens the period; take an odd number", engine.x),
            ));
        }
        Ok(engine)
    }

    /// `java.util.Random`: a scrambled seed, the top 32 of 48 bits, and `nextDouble`'s rule.
    pub fn java(start: Start<'_>) -> Result<Self> {
        let start = match start {
            Start::Seed(seed) => Start::Seed(u128::from(seed_within(seed, 0, (1 << 48) - 1)?) ^ JAVA.a),
            state => state,
        };
        let format = Format::words(UniformRule::Concatenated { first_bits: 26 });
        Ok(Self { dropped_bits: 16, format, ..Self::new(JAVA, start)? })
    }
}

fn degenerate(start: Start<'_>, reason: String) -> Error {
    match start {
        Start::Seed(_) => Error::InvalidSeed(format!("the seed {reason}")),
        Start::State(_) => Error::InvalidState(format!("the state {reason}")),
    }
}

impl Engine for Lcg {
    fn next_output(&mut self) -> u64 {
        self.x = self.step.apply(self.x.into()) as u64;
        self.x >> self.dropped_bits
    }

    fn jump(&mut self, distance: &BigUint) {
        self.x = self.step.power(distance).apply(self.x.into()) as u64;
    }

    fn format(&self) -> Format {
        self.format
    }

    fn state(&self) -> Vec<u64> {
        vec![self.x]
    }

    fn structure(&self) -> Structure {
        Structure::Lcg { step: self.step, x: self.x, dropped_bits: self.dropped_bits }
    }

    fn period(&self) -> Option<BigUint> {
        Some(self.step.cycle_length(self.x.into()).into())
    }

    fn streams(&self) -> Option<Streams> {
        let shows_low_bits = self.step.m.is_power_of_two() && self.dropped_bits == 0;
        let placement = if shows_low_bits { Placement::OddSteps } else { Placement::ByIndex };
        Some(Streams { placement, ..Streams::within(&self.period()?) })
    }
}
