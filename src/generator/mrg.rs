//! Multiple recursive generators, and the additive lagged Fibonacci generators among them.

use std::sync::Arc;

use num_bigint::BigUint;
use num_integer::Integer;

use super::format::Format;
use super::history::History;
use super::streams::Streams;
use super::structure::{Structure, Trinomial};
use super::{Engine, Start, expect_live, expect_words, fresh_outputs_by_walking, hashed_words, seed_within};
use crate::algebra::polynomial::Recurrence;
use crate::error::{Result, ensure};
use crate::syntax::Parameters;

const HIGHEST_ORDER: usize = 32;

#[derive(Clone, Debug)]
pub struct Mrg {
    recurrence: Arc<Recurrence>,
    terms: Arc<[(usize, u64)]>,
    /// For a lagged Fibonacci generator, the recurrence of its lowest bit.
    trinomial: Option<Trinomial>,
    history: History,
}

impl Mrg {
    /// Reads the coefficients `a` and the modulus `m`.
    pub fn parse(parameters: &Parameters, start: Start<'_>) -> Result<Self> {
        let (given, m) = (parameters.integers("a")?, parameters.integer("m")?);
        ensure!((2..=1 << 63).contains(&m), InvalidParameter, "mrg: m must be from 2 to 2^63, not {m}");
        ensure!(
            given.len() <= HIGHEST_ORDER,
            InvalidParameter,
            "mrg: the order can be at most {HIGHEST_ORDER}, not {}",
            given.len()
        );
        ensure!(
            given.iter().all(|a| a.abs() < m),
            InvalidParameter,
            "mrg: each coefficient must lie between -m and m"
        );
        ensure!(
            given[given.len() - 1].gcd(&m) == 1,
            InvalidParameter,
            "mrg: the last coefficient must be coprime to m, or states would merge"
        );
        Self::new(
            Recurrence {
                coefficients: given.iter().map(|a| a.rem_euclid(m) as u64).collect(),
                modulus: m as u64,
            },
            None,
            start,
        )
    }

    /// x[n] = x[n−p] ± x[n−q] mod 2^bits.
    pub fn fibonacci([p, q]: [usize; 2], subtracts: bool, bits: u32, start: Start<'_>) -> Result<Self> {
        let (modulus, mut coefficients) = (1 << bits, vec![0; p.max(q)]);
        (coefficients[p - 1], coefficients[q - 1]) = (1, if subtracts { modulus - 1 } else { 1 });
        let engine =
            Self::new(Recurrence { coefficients, modulus }, Some(Trinomial::of_lags([p, q])), start)?;
        ensure!(
            engine.state().iter().any(|word| word % 2 == 1),
            InvalidState,
            "one word must be odd, or the lowest bit stays zero"
        );
        Ok(engine)
    }

    /// A seed is hashed into the state, whose first word is made odd and so not zero.
    fn new(recurrence: Recurrence, trinomial: Option<Trinomial>, start: Start<'_>) -> Result<Self> {
        let (order, m) = (recurrence.order(), recurrence.modulus);
        let words = match start {
            Start::Seed(seed) => {
                let hashes = hashed_words(seed_within(seed, 0, u64::MAX)?).take(order).enumerate();
                hashes
                    .map(|(index, hash)| if index == 0 { hash % (m / 2) * 2 + 1 } else { hash % m })
                    .collect()
            }
            Start::State(words) => words.to_vec(),
        };
        expect_words(&words, order, &format!("{order} words, oldest first"))?;
        expect_live(&words, m.into())?;
        Ok(Self {
            terms: recurrence.terms().into(),
            recurrence: Arc::new(recurrence),
            trinomial,
            history: History::new(words),
        })
    }
}

impl Engine for Mrg {
    #[inline]
    fn next_output(&mut self) -> u64 {
        let value = self
            .recurrence
            .dot(self.terms.iter().map(|&(lag, coefficient)| (coefficient, self.history.back(lag))));
        self.history.push(value)
    }

    fn jump(&mut self, distance: &BigUint) {
        let (order, weights, mut values) =
            (self.recurrence.order(), self.recurrence.power_of_x(distance), self.state());
        values.extend((1..weights.len()).map(|_| self.next_output()));
        let jumped =
            |first: usize| self.recurrence.dot(weights.iter().copied().zip(values[first..].iter().copied()));
        self.history = History::new((0..order).map(jumped).collect());
    }

    fn jump_cost(&self) -> u64 {
        (1 << 12) + 8 * self.recurrence.order().pow(2) as u64
    }

    fn format(&self) -> Format {
        Format::ratio(self.recurrence.modulus.into())
    }

    fn state(&self) -> Vec<u64> {
        self.history.oldest_first()
    }

    /// Brent (1994): above degree 2, a primitive trinomial's period doubles with each further bit.
    fn structure(&self) -> Structure {
        match self.trinomial {
            Some(trinomial) if trinomial.long_lag > 2 => Structure::Trinomials {
                trinomials: vec![trinomial],
                longest: trinomial.longest() * (self.recurrence.modulus / 2),
            },
            _ => Structure::Recurrences(vec![(*self.recurrence).clone()]),
        }
    }

    fn period(&self) -> Option<BigUint> {
        self.structure().quick_period()
    }

    fn fresh_outputs(&self) -> Option<BigUint> {
        let states = || BigUint::from(self.recurrence.modulus).pow(self.recurrence.order() as u32);
        self.period().or_else(|| {
            Some(fresh_outputs_by_walking(self, self.structure().longest_period().unwrap_or_else(states)))
        })
    }

    fn streams(&self) -> Option<Streams> {
        self.structure().presumed_streams()
    }
}
