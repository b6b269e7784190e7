//! A formula's constants or parameters, for many draws at once.

use std::borrow::Cow;
use std::ops::Range;

use super::runner::Runner;
use super::variates::FloatPack;
use crate::distribution::formula::List;
use crate::distribution::formula::tape::Tape;
use crate::simd::isa::Isa;
use crate::simd::level::Target;

/// The most draws in any pack. Lists that lanes read are a whole number of these.
pub const WIDEST_PACK: usize = 64;

/// One number of many draws.
#[derive(Clone, Copy)]
pub enum Operand<'a, T> {
    /// It is not yet rounded to the type.
    Same(f64),
    Own(&'a [T]),
}

impl<T> Operand<'_, T> {
    /// That of the draws that come after so many.
    pub fn after(self, draws: usize) -> Self {
        if let Self::Own(values) = self { Self::Own(&values[draws..]) } else { self }
    }

    #[inline(always)]
    pub fn load<S: Isa, P: FloatPack<S, Element = T>>(self, like: P, first: usize) -> P {
        match self {
            Self::Same(value) => like.constant(value),
            Self::Own(values) => P::load(like.simd(), &values[first..]),
        }
    }
}

/// The inputs of some draws, with copies of the first after them if their last pack would run past their end.
pub fn in_whole_packs<'a, T: Copy>(
    inputs: impl Into<Cow<'a, [T]>>,
    draws: usize,
    each: usize,
) -> Cow<'a, [T]> {
    let (length, mut inputs) = (draws.next_multiple_of(WIDEST_PACK) * each, inputs.into());
    if inputs.len() < length {
        let first = inputs[0];
        inputs.to_mut().resize(length, first);
    }
    inputs
}

/// One parameter of some draws.
pub enum Given<'a> {
    Same(f64),
    Own(Cow<'a, [f64]>),
}

/// All the parameters of some draws.
pub struct Columns<'a> {
    columns: List<Given<'a>>,
    pub draws: usize,
}

impl<'a> Columns<'a> {
    pub fn new(draws: usize, columns: impl IntoIterator<Item = Given<'a>>) -> Self {
        Self { columns: columns.into_iter().collect(), draws }
    }

    /// The same, as lanes must have them.
    pub fn in_whole_packs(&self) -> Columns<'_> {
        self.map(self.draws, |values| in_whole_packs(values, self.draws, 1))
    }

    /// Those of just these draws, in whole packs.
    pub fn gathered(&self, draws: &[usize]) -> Columns<'_> {
        self.map(draws.len(), |values| {
            let mut own = Vec::with_capacity(draws.len() + WIDEST_PACK);
            own.extend(draws.iter().map(|&draw| values[draw]));
            in_whole_packs(own, draws.len(), 1)
        })
    }

    fn map<'b>(&'b self, draws: usize, map: impl Fn(&'b [f64]) -> Cow<'b, [f64]>) -> Columns<'b> {
        Columns::new(
            draws,
            self.columns.iter().map(|column| match column {
                Given::Same(value) => Given::Same(*value),
                Given::Own(values) => Given::Own(map(values)),
            }),
        )
    }

    /// The parameters of one draw.
    pub fn row(&self, draw: usize) -> List<f64> {
        let value = |column: &Given<'_>| match column {
            Given::Same(value) => *value,
            Given::Own(values) => values[draw],
        };
        self.columns.iter().map(value).collect()
    }

    fn operands(&self, first: usize) -> List<Operand<'_, f64>> {
        let operands = self.columns.iter().map(|column| match column {
            Given::Same(value) => Operand::Same(*value),
            Given::Own(values) => Operand::Own(&values[first..]),
        });
        operands.collect()
    }
}

#[derive(Clone, Copy)]
pub enum Constants<'a> {
    Same(&'a [f64]),
    /// The results of a tape on each draw's parameters, which are in whole packs.
    Own(&'a Tape, &'a Columns<'a>),
}

type Work<'a> = &'a mut dyn FnMut(Range<usize>, &[Operand<'_, f64>]);

impl Constants<'_> {
    /// Hands `work` successive blocks of these draws, each with its constants.
    pub fn in_blocks(self, target: Target, draws: Range<usize>, work: Work<'_>) {
        match self {
            Self::Same(constants) => {
                work(draws, &constants.iter().copied().map(Operand::Same).collect::<List<_>>())
            }
            Self::Own(tape, parameters) => Runner::for_constants(target, tape, &mut |runner| {
                for first in draws.clone().step_by(runner.length) {
                    let (block, given) =
                        (first..draws.end.min(first + runner.length), parameters.operands(first));
                    runner.run(&given, block.len());
                    work(block, &runner.results(&given));
                }
            }),
        }
    }
}
