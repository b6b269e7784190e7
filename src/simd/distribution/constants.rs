//! A formula's constants or parameters, for many draws at once.

use std::borrow::Cow;
use std::ops::Range;

use super::runner::Runner;
use super::variates::FloatPack;
use crate::distribution::definition::parameter::Parameter;
use crate::distribution::formula::List;
use crate::distribution::formula::tape::Tape;
use crate::simd::isa::Isa;
use crate::simd::level::{Target, dispatch};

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

impl Given<'_> {
    /// Its least and its greatest value. A NaN is beyond one end or the other.
    pub fn ends(&self, target: Target) -> [f64; 2] {
        // This puts the bits of floats in their order, and undoes itself.
        let ordered = |bits: i64| bits ^ ((bits >> 63) as u64 >> 1) as i64;
        match self {
            Self::Same(value) => [*value; 2],
            Self::Own(all) => dispatch!(target, simd => {
                let keys = all.iter().map(|value| ordered(value.to_bits() as i64));
                let (least, most) =
                    keys.fold((i64::MAX, i64::MIN), |(least, most), key| (least.min(key), most.max(key)));
                [least, most].map(|key| f64::from_bits(ordered(key) as u64))
            }),
        }
    }
}

/// All the parameters of some draws, or all their constants.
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
    pub fn gathered(&self, draws: &[usize]) -> Columns<'static> {
        self.map(draws.len(), |values| {
            let mut own = Vec::with_capacity(draws.len() + WIDEST_PACK);
            own.extend(draws.iter().map(|&draw| values[draw]));
            in_whole_packs(own, draws.len(), 1)
        })
    }

    fn map<'b, 'c>(&'b self, draws: usize, map: impl Fn(&'b [f64]) -> Cow<'c, [f64]>) -> Columns<'c> {
        Columns::new(
            draws,
            self.columns.iter().map(|column| match column {
                Given::Same(value) => Given::Same(*value),
                Given::Own(values) => Given::Own(map(values)),
            }),
        )
    }

    /// The results of a tape for each draw, if it need only be run for a few. That is so where the draws differ in just one
    /// whole parameter, which lies in a short range, as the trials that are left in rows of counts do.
    pub fn through_table(
        &self,
        target: Target,
        tape: &Tape,
        parameters: &[Parameter],
    ) -> Option<Columns<'static>> {
        let mut own =
            self.columns.iter().zip(parameters).filter(|(column, _)| matches!(column, Given::Own(_)));
        let (column @ Given::Own(values), Parameter { is_whole: true, .. }) =
            own.next().filter(|_| own.next().is_none())?
        else {
            return None;
        };
        let [least, most] = column.ends(target);
        let count = Some(most - least + 1.0).filter(|&count| count <= (self.draws / 3) as f64)? as usize;
        let range = self
            .map(count, |_| in_whole_packs(Vec::from_iter((0..count).map(|at| least + at as f64)), count, 1));
        let mut table = vec![Vec::with_capacity(count); tape.results.len()];
        Constants::Own(tape, &range).in_blocks(target, 0..count, &mut |block, results| {
            for (all, result) in table.iter_mut().zip(results) {
                match *result {
                    Operand::Same(value) => all.push(value),
                    Operand::Own(values) => all.extend(&values[..block.len()]),
                }
            }
        });
        let table =
            table.into_iter().map(|all| match all.iter().all(|own| own.to_bits() == all[0].to_bits()) {
                true => Given::Same(all[0]),
                false => Given::Own(all.into()),
            });
        let rows: Vec<usize> =
            values[..self.draws].iter().map(|value| (value - least) as i32 as usize).collect();
        Some(Columns::new(count, table).gathered(&rows))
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
    /// Each draw's own, in whole packs.
    Ready(&'a Columns<'a>),
}

type Work<'a> = &'a mut dyn FnMut(Range<usize>, &[Operand<'_, f64>]);

impl Constants<'_> {
    /// Hands `work` successive blocks of these draws, each with its constants.
    pub fn in_blocks(self, target: Target, draws: Range<usize>, work: Work<'_>) {
        match self {
            Self::Same(constants) => {
                work(draws, &constants.iter().copied().map(Operand::Same).collect::<List<_>>())
            }
            Self::Ready(constants) => work(draws.clone(), &constants.operands(draws.start)),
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
