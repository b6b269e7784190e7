//! Generators on x[n] = x[n−p] ⊕ x[n−q]: of whole words, the GFSR of Lewis and Payne (1973), and of
//! single bits read several at a time, Tausworthe's (1965).

use num_bigint::BigUint;
use num_integer::Integer;

use super::format::Format;
use super::history::History;
use super::streams::Streams;
use super::structure::{Structure, Trinomial};
use super::{Engine, Start, expect_live, expect_words, fresh_outputs_by_walking, hashed_words, seed_within};
use crate::algebra::gf2::WINDOW_SLACK;
use crate::error::{Result, ensure};
use crate::syntax::Parameters;

const LONGEST_LAG: usize = 10_000;

/// Reads the lags `p` and `q`.
pub fn parse_lags(parameters: &Parameters) -> Result<[usize; 2]> {
    let lags =
        [parameters.integer_within("p", 1..=LONGEST_LAG)?, parameters.integer_within("q", 1..=LONGEST_LAG)?];
    ensure!(lags[0] != lags[1], InvalidParameter, "the lags p and q must differ");
    Ok(lags)
}

/// Reads `bits`, which is 32 if left out.
pub fn parse_bits(parameters: &Parameters, most: usize) -> Result<u32> {
    Ok(if parameters.has("bits") { parameters.integer_within("bits", 1..=most)? as u32 } else { 32 })
}

#[derive(Clone, Debug)]
pub struct Gfsr {
    trinomial: Trinomial,
    bits: u32,
    history: History,
}

impl Gfsr {
    /// A seed is hashed into the state, whose first word is made odd and so not zero.
    pub fn new(lags: [usize; 2], bits: u32, start: Start<'_>) -> Result<Self> {
        let trinomial = Trinomial::of_lags(lags);
        let words = match start {
            Start::Seed(seed) => {
                let hashes =
                    hashed_words(seed_within(seed, 0, u64::MAX)?).take(trinomial.long_lag).enumerate();
                hashes.map(|(index, hash)| hash >> (64 - bits) | u64::from(index == 0)).collect()
            }
            Start::State(words) => words.to_vec(),
        };
        expect_words(&words, trinomial.long_lag, &format!("{} values, oldest first", trinomial.long_lag))?;
        expect_live(&words, 1 << bits)?;
        Ok(Self { trinomial, bits, history: History::new(words) })
    }

    /// Kirkpatrick and Stoll's R250 (1981), seeded as in GSL, which would read seed 0 as 1. A
    /// triangle of set and cleared bits makes the 32 columns independent.
    pub fn r250(start: Start<'_>) -> Result<Self> {
        let Start::Seed(seed) = start else { return Self::new([250, 147], 32, start) };
        let products = std::iter::successors(Some(seed_within(seed, 1, u32::MAX.into())?), |word| {
            Some(word * 69069 % (1 << 32))
        });
        let mut words: Vec<u64> = products.skip(1).take(250).collect();
        for column in 0..32 {
            words[7 * column + 3] = words[7 * column + 3] & 0xFFFF_FFFF >> column | 0x8000_0000 >> column;
        }
        Self::r250(Start::State(&words))
    }
}

impl Engine for Gfsr {
    #[inline]
    fn next_output(&mut self) -> u64 {
        self.history
            .push(self.history.back(self.trinomial.long_lag) ^ self.history.back(self.trinomial.short_lag))
    }

    fn jump(&mut self, distance: &BigUint) {
        let (mut sequence, mut window) = (self.state(), self.state());
        sequence.extend((0..window.len() + WINDOW_SLACK).map(|_| self.next_output()));
        self.trinomial.modulus().power_of_x(distance).combine_windows(&sequence, &mut window);
        self.history = History::new(window);
    }

    fn jump_cost(&self) -> u64 {
        (1 << 14) + self.trinomial.long_lag.pow(2) as u64 / 8
    }

    fn format(&self) -> Format {
        Format::ratio(1 << self.bits)
    }

    fn state(&self) -> Vec<u64> {
        self.history.oldest_first()
    }

    fn structure(&self) -> Structure {
        Structure::Trinomials { trinomials: vec![self.trinomial], longest: self.trinomial.longest() }
    }

    fn period(&self) -> Option<BigUint> {
        self.structure().quick_period()
    }

    fn fresh_outputs(&self) -> Option<BigUint> {
        self.period().or_else(|| Some(fresh_outputs_by_walking(self, self.structure().longest_period()?)))
    }

    fn streams(&self) -> Option<Streams> {
        self.structure().presumed_streams()
    }
}

/// Each output is the next `bits` bits, first one highest, after which the register moves on by `step`.
#[derive(Clone, Debug)]
pub struct Tausworthe {
    register: Gfsr,
    bits: u32,
    step: usize,
}

impl Tausworthe {
    /// Up to 32 bits the seed is the register itself, oldest bit highest; a longer one is hashed.
    pub fn parse(parameters: &Parameters, start: Start<'_>) -> Result<Self> {
        let (lags, bits) = (parse_lags(parameters)?, parse_bits(parameters, 64)?);
        let step =
            if parameters.has("step") { parameters.integer_within("step", 1..=1024)? } else { bits as usize };
        let register = match (start, lags[0].max(lags[1])) {
            (Start::Seed(seed), degree @ ..=32) => {
                let seed = seed_within(seed, 1, (1 << degree) - 1)?;
                Gfsr::new(
                    lags,
                    1,
                    Start::State(&(0..degree).rev().map(|bit| seed >> bit & 1).collect::<Vec<_>>()),
                )?
            }
            _ => Gfsr::new(lags, 1, start)?,
        };
        Ok(Self { register, bits, step })
    }
}

impl Engine for Tausworthe {
    fn next_output(&mut self) -> u64 {
        let (Gfsr { trinomial, history, .. }, mut output) = (&self.register, 0u64);
        for made in 0..self.bits as usize {
            let back =
                |lag: usize| if lag > made { history.back(lag - made) } else { output >> (lag - 1) & 1 };
            output = output << 1 | back(trinomial.long_lag) ^ back(trinomial.short_lag);
        }
        (0..self.step).for_each(|_| _ = self.register.next_output());
        output
    }

    fn jump(&mut self, distance: &BigUint) {
        self.register.jump(&(distance * self.step));
    }

    fn jump_cost(&self) -> u64 {
        self.register.jump_cost()
    }

    fn format(&self) -> Format {
        Format::ratio(1 << self.bits)
    }

    fn state(&self) -> Vec<u64> {
        self.register.state()
    }

    fn structure(&self) -> Structure {
        let (trinomial, bits) = (self.register.trinomial, self.register.trinomial.longest());
        Structure::Trinomials { trinomials: vec![trinomial], longest: &bits / bits.gcd(&self.step.into()) }
    }

    fn period(&self) -> Option<BigUint> {
        self.structure().quick_period()
    }

    fn fresh_outputs(&self) -> Option<BigUint> {
        self.period().or_else(|| Some(fresh_outputs_by_walking(self, self.structure().longest_period()?)))
    }

    fn streams(&self) -> Option<Streams> {
        self.structure().presumed_streams()
    }
}
