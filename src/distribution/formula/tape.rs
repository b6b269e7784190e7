//! A formula as a list of steps, which lanes can run and a shader can print.
//!
//! A formula is recorded by calling it with [`Recorded`] numbers, whose operations only append themselves. The list
//! has a fixed capacity, because a small fill may be the first to need it, and must not allocate.

use std::cell::RefCell;
use std::ops::{Add, Div, Mul, Neg, Sub};

use arrayvec::ArrayVec;

use super::List;
use super::floats::{Doubles, Floats, forward, repeat_in_pairs};

const MOST_STEPS: usize = 512;
const MOST_LITERALS: usize = 104;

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
    Control(Control),
}

/// The steps round the body of a [loop](Doubles::repeat) or a [branch](Floats::unless_below), in their order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Control {
    /// A number that the body updates, and that starts as the operand.
    Carried,
    /// Starts a loop's body. Its value is the count, which goes up to this.
    Count(u8),
    /// Starts a body that is skipped if the first operand is below the second.
    UnlessBelow,
    /// The next value of a carried number.
    Update,
    /// Ends a loop's body, and the loop if its operand is negative.
    Until,
    /// Ends a branch's body.
    End,
}

/// What a tape is recorded for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    pub is_single: bool,
    /// Lanes take every turn of a loop and both sides of a branch. A shader keeps them as they are.
    pub has_control: bool,
}

impl Style {
    pub const fn for_lanes(is_single: bool) -> Self {
        Self { is_single, has_control: false }
    }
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
    style: Style,
    /// The steps before this one may be inside a body that has ended.
    first_in_scope: usize,
}

/// From constants and variates to results.
type Function<'f> = &'f dyn for<'a> Fn(&[Recorded<'a>], &[Recorded<'a>]) -> List<Recorded<'a>>;

impl Tape {
    /// Records a function of so many constants and variates.
    pub fn record(style: Style, [constants, variates]: [usize; 2], function: Function<'_>) -> Self {
        let tape = RefCell::new(Self { style, registers: variates, ..Self::default() });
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
        let Tape { steps, first_in_scope, .. } = &mut *self.tape.borrow_mut();
        let is_same =
            |&index: &usize| steps[index].operation == operation && steps[index].operands == operands;
        let known = (*first_in_scope..steps.len())
            .find(is_same)
            .filter(|_| !matches!(operation, Operation::Control(_)));
        let index = known.unwrap_or_else(|| {
            steps.push(Step { operation, operands, register: 0 });
            steps.len() - 1
        });
        Self { value: Slot::Step(index as u16), ..self }
    }

    fn control(self, part: Control, others: &[Self]) -> Self {
        self.apply(Operation::Control(part), others)
    }

    fn carried(self) -> Self {
        self.control(Control::Carried, &[])
    }

    fn end_body<const N: usize>(self, end: Control, carried: [Self; N], next: [Self; N]) -> [Self; N] {
        carried
            .into_iter()
            .zip(next)
            .for_each(|(carried, next)| _ = carried.control(Control::Update, &[next]));
        self.control(end, &[]);
        let tape = &mut *self.tape.borrow_mut();
        tape.first_in_scope = tape.steps.len();
        carried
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
        self.tape.borrow().style.is_single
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

    fn unless_below<const N: usize>(
        self,
        bound: f64,
        usual: [Self; N],
        rare: impl FnOnce() -> [Self; N],
    ) -> [Self; N] {
        if !self.tape.borrow().style.has_control {
            return rare();
        }
        let carried = usual.map(Self::carried);
        self.control(Control::UnlessBelow, &[self.constant(bound)]).end_body(Control::End, carried, rare())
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

    fn repeat<const N: usize>(
        state: [Self; N],
        most: u8,
        update: impl Fn([Self; N], Self) -> [Self; N],
        excess: impl Fn([Self; N]) -> Self,
    ) -> [Self; N] {
        if !state[0].tape.borrow().style.has_control {
            return repeat_in_pairs(state, most, update, excess);
        }
        let carried = state.map(Self::carried);
        let next = update(carried, state[0].control(Control::Count(most), &[]));
        excess(next).end_body(Control::Until, carried, next)
    }
}
