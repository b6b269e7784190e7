//! Generators that hand out another's outputs in a scrambled order, through a table.

use std::ops::DerefMut;

use num_bigint::BigUint;

use super::format::Format;
use super::{Engine, Start, expect_below};
use crate::error::{Result, ensure};

pub const LARGEST_TABLE: usize = 1 << 16;

#[derive(Clone)]
enum Chooser<B> {
    /// Bays and Durham (1976): the last output picks the next.
    LastOutput(u64),
    /// MacLaren and Marsaglia (1965): a second generator picks.
    Generator(B),
}

/// `B` is a box around any engine.
#[derive(Clone)]
pub struct Shuffled<B> {
    base: B,
    table: Vec<u64>,
    chooser: Chooser<B>,
}

/// Makes one of the inner generators.
pub type Build<'a, B> = &'a dyn Fn(Start<'_>) -> Result<B>;

impl<B: DerefMut<Target: Engine>> Shuffled<B> {
    /// The state is the table, the last output, and the base's state.
    pub fn bays_durham(size: usize, base: Build<'_, B>, start: Start<'_>) -> Result<Self> {
        let (mut stored, base) = Self::table_and_base(size + 1, base, start)?;
        let last = stored.pop().unwrap_or(0);
        Ok(Self { base, table: stored, chooser: Chooser::LastOutput(last) })
    }

    /// The chooser's seed is 2 more than the base's, so the two differ even if they are one generator.
    /// The state is the length of the chooser's state, that state, the table, and the base's state.
    pub fn maclaren_marsaglia(
        size: usize,
        base: Build<'_, B>,
        chooser: Build<'_, B>,
        start: Start<'_>,
    ) -> Result<Self> {
        let (chooser, rest) = match start {
            Start::Seed(seed) => (chooser(Start::Seed(seed.saturating_add(2)))?, start),
            Start::State(words) => {
                let parts = words
                    .split_first()
                    .and_then(|(&length, rest)| rest.split_at_checked(length.try_into().ok()?));
                ensure!(
                    parts.is_some(),
                    InvalidState,
                    "the state must start with the length of the second generator's state"
                );
                let (own, rest) = parts.unwrap_or_default();
                (chooser(Start::State(own))?, Start::State(rest))
            }
        };
        expect_pseudo_random(&*chooser)?;
        let (table, base) = Self::table_and_base(size, base, rest)?;
        Ok(Self { base, table, chooser: Chooser::Generator(chooser) })
    }

    fn table_and_base(count: usize, build: Build<'_, B>, start: Start<'_>) -> Result<(Vec<u64>, B)> {
        let (stored, base) = match start {
            Start::Seed(_) => {
                let mut base = build(start)?;
                ((0..count).map(|_| base.next_output()).collect(), base)
            }
            Start::State(words) => {
                ensure!(
                    words.len() > count,
                    InvalidState,
                    "the state needs {count} stored outputs, then the shuffled generator's state"
                );
                (words[..count].to_vec(), build(Start::State(&words[count..]))?)
            }
        };
        expect_pseudo_random(&*base)?;
        expect_below(&stored, base.format().modulus)?;
        Ok((stored, base))
    }

    /// Scales an output's range evenly onto the table, as C++'s `shuffle_order_engine` does.
    fn slot(&self, output: u64, format: Format) -> usize {
        (u128::from(output.saturating_sub(format.least)) * self.table.len() as u128
            / (format.modulus - u128::from(format.least))) as usize
    }
}

fn expect_pseudo_random(engine: &(impl Engine + ?Sized)) -> Result<()> {
    ensure!(
        engine.format().dimensions.is_none(),
        InvalidParameter,
        "shuffling would spoil quasi-random points"
    );
    Ok(())
}

impl<B: DerefMut<Target: Engine> + Send + Sync> Engine for Shuffled<B> {
    fn next_output(&mut self) -> u64 {
        let (choice, format) = match &mut self.chooser {
            Chooser::LastOutput(last) => (*last, self.base.format()),
            Chooser::Generator(chooser) => (chooser.next_output(), chooser.format()),
        };
        let slot = self.slot(choice, format);
        let output = std::mem::replace(&mut self.table[slot], self.base.next_output());
        if let Chooser::LastOutput(last) = &mut self.chooser {
            *last = output;
        }
        output
    }

    fn jump_cost(&self) -> u64 {
        super::CANNOT_JUMP
    }

    fn format(&self) -> Format {
        self.base.format()
    }

    /// The order may not repeat, but the values do.
    fn fresh_outputs(&self) -> Option<BigUint> {
        self.base.fresh_outputs()
    }

    fn state(&self) -> Vec<u64> {
        match &self.chooser {
            Chooser::LastOutput(last) => [&self.table[..], &[*last], &self.base.state()].concat(),
            Chooser::Generator(chooser) => {
                [&[chooser.state().len() as u64], &chooser.state()[..], &self.table, &self.base.state()]
                    .concat()
            }
        }
    }
}
