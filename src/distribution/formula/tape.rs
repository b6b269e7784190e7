//! A formula as a list of steps, which lanes can run and a shader can print.
//!
//! A formula is recorded by calling it with [`Recorded`] numbers, whose operations only append themselves. The list
//! has a fixed capacity, because a small fill may be the first to need it, and must not allocate.

use std::cell::RefCell;
use std::ops::{Add, Div, Mul, Neg, Sub};

use arrayvec::ArrayVec;

use super::List;
use super::floats::{Doubles, Floats, forward};

const MOST_STEPS: usize = 400;
const MOST_LITERALS: usize = 96;

/// Each is the method of [`Floats`] or [`Doubles`] with its name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Add,
    Sub,
    Mul,
    Div,
    Neg,
    IfBelow,
    MulAdd,
    Abs,
    Sqrt,
    NextDown,
    /// Its coefficients are this range of the literals.
    Polynomial(u8, u8),
    NegLn,
    Exp,
    Floor,
    TimesCos,
    NormalQuantile,
    StirlingEntry,
}

/// Where a number comes from, by its index there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slot {
    Constant(u8),
    Variate(u8),
    Literal(u8),
    Step(u16),
}

#[derive(Clone, Debug)]
pub struct Step {
    pub operation: Operation,
    pub operands: ArrayVec<Slot, 4>,
    /// Where its value is kept while it is needed. The variates have the first registers.
    pub register: u8,
}

#[derive(Clone, Debug, Default)]
pub struct Tape {
    pub steps: ArrayVec<Step, MOST_STEPS>,
    pub literals: ArrayVec<f64, MOST_LITERALS>,
    pub results: List<Slot>,
    pub registers: usize,
    is_single: bool,
}

/// From constants and variates to results.
type Function<'f> = &'f dyn for<'a> Fn(&[Recorded<'a>], &[Recorded<'a>]) -> List<Recorded<'a>>;

impl Tape {
    /// Records a function of so many constants and variates.
    pub fn record(is_single: bool, [constants, variates]: [usize; 2], function: Function<'_>) -> Self {
        let tape = RefCell::new(Self { is_single, registers: variates, ..Self::default() });
        let given = |count: usize, value: fn(u8) -> Slot| -> List<Recorded<'_>> {
            (0..count as u8).map(|index| Recorded { tape: &tape, value: value(index) }).collect()
        };
        let results = function(&given(constants, Slot::Constant), &given(variates, Slot::Variate));
        let results = results.into_iter().map(|result| result.value).collect();
        let mut tape = Self { results, ..tape.into_inner() };
        tape.assign_registers();
        tape
    }

    /// The register of a variate or a step.
    pub fn register_of(&self, value: Slot) -> usize {
        usize::from(match value {
            Slot::Step(index) => self.steps[usize::from(index)].register,
            Slot::Variate(index) | Slot::Constant(index) | Slot::Literal(index) => index,
        })
    }

    /// Gives each step the first register whose value is no longer read, so that few stay in the cache.
    fn assign_registers(&mut self) {
        let (first, mut busy_until) = (self.registers, ArrayVec::<usize, MOST_STEPS>::new());
        for index in 0..self.steps.len() {
            let value = Slot::Step(index as u16);
            let last_read = self.steps.iter().rposition(|step| step.operands.contains(&value));
            let free = busy_until.iter().position(|&until| until < index).unwrap_or_else(|| {
                busy_until.push(0);
                busy_until.len() - 1
            });
            busy_until[free] =
                if self.results.contains(&value) { usize::MAX } else { last_read.unwrap_or(index) };
            self.steps[index].register = (first + free) as u8;
        }
        self.registers += busy_until.len();
    }

    /// Where these literals stand in a row. They are added if they are new.
    fn place_of(&mut self, literals: &[f64]) -> u8 {
        let is_same = |known: &[f64]| known.iter().zip(literals).all(|(a, b)| a.to_bits() == b.to_bits());
        let place = self.literals.windows(literals.len()).position(is_same).unwrap_or_else(|| {
            self.literals.extend(literals.iter().copied());
            self.literals.len() - literals.len()
        });
        place as u8
    }
}

/// A number of a formula that is being recorded.
#[derive(Clone, Copy)]
pub struct Recorded<'a> {
    tape: &'a RefCell<Tape>,
    value: Slot,
}

impl Recorded<'_> {
    /// A step that is already on the tape is not repeated.
    #[inline(never)]
    fn apply(self, operation: Operation, others: &[Self]) -> Self {
        let operands: ArrayVec<Slot, 4> = [self].iter().chain(others).map(|number| number.value).collect();
        let steps = &mut self.tape.borrow_mut().steps;
        let known = steps.iter().position(|step| step.operation == operation && step.operands == operands);
        let index = known.unwrap_or_else(|| {
            steps.push(Step { operation, operands, register: 0 });
            steps.len() - 1
        });
        Self { value: Slot::Step(index as u16), ..self }
    }
}

macro_rules! operators {
    ($($trait:ident::$method:ident),*) => {$(
        impl $trait for Recorded<'_> {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                self.apply(Operation::$trait, &[other])
            }
        }

        impl $trait<f64> for Recorded<'_> {
            type Output = Self;
            fn $method(self, other: f64) -> Self {
                self.$method(self.constant(other))
            }
        }
    )*};
}
operators!(Add::add, Sub::sub, Mul::mul, Div::div);

impl Neg for Recorded<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        self.apply(Operation::Neg, &[])
    }
}

impl Floats for Recorded<'_> {
    forward! {
        abs(x) = x.apply(Operation::Abs, &[]);
        sqrt(x) = x.apply(Operation::Sqrt, &[]);
        next_down(x) = x.apply(Operation::NextDown, &[]);
        neg_ln(x) = x.apply(Operation::NegLn, &[]);
        exp(x) = x.apply(Operation::Exp, &[]);
    }

    fn is_single(self) -> bool {
        self.tape.borrow().is_single
    }

    #[inline(never)]
    fn constant(self, value: f64) -> Self {
        Self { value: Slot::Literal(self.tape.borrow_mut().place_of(&[value])), ..self }
    }

    fn if_below(self, bound: Self, below: Self, otherwise: Self) -> Self {
        self.apply(Operation::IfBelow, &[bound, below, otherwise])
    }

    fn all_below(self, _: f64) -> bool {
        false
    }

    fn mul_add(self, a: Self, b: Self) -> Self {
        self.apply(Operation::MulAdd, &[a, b])
    }

    fn polynomial(self, coefficients: &[f64]) -> Self {
        let first = self.tape.borrow_mut().place_of(coefficients);
        self.apply(Operation::Polynomial(first, first + coefficients.len() as u8), &[])
    }
}

impl Doubles for Recorded<'_> {
    forward! {
        floor(x) = x.apply(Operation::Floor, &[]);
        normal_quantile(x) = x.apply(Operation::NormalQuantile, &[]);
        stirling_entry(x) = x.apply(Operation::StirlingEntry, &[]);
    }

    fn times_cos(self, turns: Self) -> Self {
        self.apply(Operation::TimesCos, &[turns])
    }
}
