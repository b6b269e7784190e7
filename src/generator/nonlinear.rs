//! Generators whose step is not linear, so that they cannot jump.

use num_bigint::BigUint;

use super::format::Format;
use super::{Engine, Start, expect_below, expect_words, fresh_outputs_by_walking, seed_within};
use crate::error::{Result, ensure};
use crate::syntax::Parameters;

#[derive(Clone, Copy, Debug)]
enum Rule {
    /// Von Neumann's (1949): the square, less this many low digits' worth.
    MiddleSquare { dropped: u128 },
    /// ax² + bx + c.
    Quadratic([u128; 3]),
}

/// Each new state is the output, and the seed is the first state.
#[derive(Clone, Debug)]
pub struct Nonlinear {
    rule: Rule,
    modulus: u128,
    x: u64,
}

impl Nonlinear {
    pub fn middle_square(parameters: &Parameters, start: Start<'_>) -> Result<Self> {
        let digits = parameters.integer_within("digits", 2..=18)? as u32;
        ensure!(
            digits.is_multiple_of(2),
            InvalidParameter,
            "midsquare: digits must be even, so that the square has a middle"
        );
        Self::new(Rule::MiddleSquare { dropped: 10u128.pow(digits / 2) }, 10u128.pow(digits), start)
    }

    pub fn quadratic(parameters: &Parameters, start: Start<'_>) -> Result<Self> {
        let (coefficients, m) = (
            [parameters.integer("a")?, parameters.integer("b")?, parameters.integer("c")?],
            parameters.integer("m")?,
        );
        ensure!((2..=1 << 64).contains(&m), InvalidParameter, "quadratic: m must be from 2 to 2^64, not {m}");
        ensure!(
            coefficients.iter().all(|value| (0..m).contains(value)),
            InvalidParameter,
            "quadratic: a, b and c must be from 0 to m - 1"
        );
        Self::new(Rule::Quadratic(coefficients.map(|value| value as u128)), m as u128, start)
    }

    /// A state may be a fixed point, since these generators fall into them; a seed may not.
    fn new(rule: Rule, modulus: u128, start: Start<'_>) -> Result<Self> {
        match start {
            Start::Seed(seed) => {
                let engine = Self { rule, modulus, x: seed_within(seed, 0, (modulus - 1) as u64)? };
                ensure!(
                    engine.clone().next_output() != engine.x,
                    InvalidSeed,
                    "the seed {seed} is a fixed point, so every output would be {seed}"
                );
                Ok(engine)
            }
            Start::State(words) => {
                expect_words(words, 1, "1 word")?;
                expect_below(words, modulus)?;
                Ok(Self { rule, modulus, x: words[0] })
            }
        }
    }
}

impl Engine for Nonlinear {
    fn next_output(&mut self) -> u64 {
        let x = u128::from(self.x);
        let next = match self.rule {
            Rule::MiddleSquare { dropped } => x * x / dropped,
            Rule::Quadratic([a, b, c]) => (a * x + b) % self.modulus * x + c,
        };
        self.x = (next % self.modulus) as u64;
        self.x
    }

    fn jump_cost(&self) -> u64 {
        super::CANNOT_JUMP
    }

    fn format(&self) -> Format {
        Format::ratio(self.modulus)
    }

    fn state(&self) -> Vec<u64> {
        vec![self.x]
    }

    fn fresh_outputs(&self) -> Option<BigUint> {
        Some(fresh_outputs_by_walking(self, self.modulus.into()))
    }
}
