//! Runs a tape in lanes.
//!
//! Compiling every formula for every instruction set and type would take minutes. Here each operation has one loop,
//! compiled once, and a step runs that loop over a *register*: a block of values that stays in the L1 cache.

use bytemuck::{cast_slice, cast_slice_mut};

use super::constants::{Operand, WIDEST_PACK};
use super::fused;
use super::variates::{FloatPack, InLanes};
use crate::distribution::formula::tape::{Operation, Slot, Tape};
use crate::distribution::formula::{Basis, Doubles, Floats, List};
use crate::simd::isa::Isa;
use crate::simd::level::{Target, dispatch};
use crate::simd::machine::out::Out;
use crate::simd::pack::{F64, Pack};
use crate::simd::rows::load_columns;
use crate::simd::scratch::with_scratch;

/// All the registers share this, beside the feed's block.
type Room = [u64; 3 << 10];
/// Longer ones would save little of the cost of starting a step.
const LONGEST_REGISTER_BYTES: usize = 4 << 10;

pub struct Runner<'a, T> {
    target: Target,
    tape: &'a Tape,
    registers: &'a mut [T],
    /// The values in a register, which are a whole number of the widest pack.
    pub length: usize,
}

impl<'a, T: InLanes> Runner<'a, T> {
    fn new(target: Target, tape: &'a Tape, room: &'a mut Room) -> Self {
        let bytes = LONGEST_REGISTER_BYTES.min(size_of::<Room>() / tape.registers.max(1));
        let length = bytes / size_of::<T>() / WIDEST_PACK * WIDEST_PACK;
        Self { target, tape, registers: cast_slice_mut(room), length }
    }

    pub fn for_samples(target: Target, tape: &Tape, work: &mut dyn FnMut(&mut Runner<'_, T>)) {
        with_scratch!(Room, |room| work(&mut Runner::new(target, tape, room)));
    }

    /// This has a room of its own, since samples are made while their constants are held.
    pub fn for_constants(target: Target, tape: &Tape, work: &mut dyn FnMut(&mut Runner<'_, T>)) {
        with_scratch!(Room, |room| work(&mut Runner::new(target, tape, room)));
    }

    /// Makes the variates of so many draws from their inputs, which must hold the last pack whole.
    pub fn load(&mut self, basis: Basis, inputs: &[T], draws: usize) {
        let Self { target, length, .. } = *self;
        let (registers, padded) = (&mut *self.registers, draws.next_multiple_of(WIDEST_PACK));
        match basis {
            Basis::Uniforms(count) => {
                split_rows(
                    target,
                    cast_slice(&inputs[..count * padded]),
                    count,
                    cast_slice_mut(registers),
                    length,
                );
            }
            Basis::Tails => {
                dispatch!(target, simd, K = [2, 2] => split_tails::<_, T::Pack<_, K>>(simd, &inputs[..padded], registers, length))
            }
            Basis::LayeredNormal | Basis::LayeredExponential => self.set(&inputs[..draws]),
            _ => {
                let kernel = basis.plain().and_then(|plain| fused::formula(target, plain, &[]));
                kernel.expect("other bases have a kernel")(
                    target,
                    &[],
                    inputs,
                    Out::plain(&mut registers[..draws]),
                );
            }
        }
    }

    /// Takes the one variate of each draw as it is.
    pub fn set(&mut self, variates: &[T]) {
        self.registers[..variates.len()].copy_from_slice(variates);
    }

    pub fn run(&mut self, constants: &[Operand<'_, T>], draws: usize) {
        let Self { target, tape, length, .. } = *self;
        let registers = &mut *self.registers;
        dispatch!(target, simd, K = [4, 4] => for step in &tape.steps {
            let padded = draws.next_multiple_of(T::Pack::<_, K>::splat(simd, T::zero()).lanes());
            let own = usize::from(step.register);
            let (before, rest) = registers.split_at_mut(own * length);
            let (out, after) = rest.split_at_mut(length);
            let mut given = [Operand::Same(0.0); 4];
            for (given, &value) in given.iter_mut().zip(&step.operands) {
                *given = operand(tape, value, constants, length, [before, after]);
            }
            apply::<_, T, K>(simd, step.operation, &tape.literals, &given, &mut out[..padded]);
        });
    }

    /// The results of the last run, which had these constants.
    pub fn results<'b>(&'b self, constants: &[Operand<'b, T>]) -> List<Operand<'b, T>> {
        let of = |&result| operand(self.tape, result, constants, self.length, [self.registers, &[]]);
        self.tape.results.iter().map(of).collect()
    }

    /// The whole register of a sample.
    pub fn samples(&self, index: usize) -> &[T] {
        &self.registers[self.tape.register_of(self.tape.results[index]) * self.length..][..self.length]
    }
}

/// Where a value is. The registers are those before and after the one that is being written.
#[inline(always)]
fn operand<'a, T: Copy>(
    tape: &Tape,
    value: Slot,
    constants: &[Operand<'a, T>],
    length: usize,
    [before, after]: [&'a [T]; 2],
) -> Operand<'a, T> {
    match value {
        Slot::Literal(index) => Operand::Same(tape.literals[usize::from(index)]),
        Slot::Constant(index) => constants[usize::from(index)],
        _ => match tape.register_of(value) * length {
            start if start < before.len() => Operand::Own(&before[start..]),
            start => Operand::Own(&after[start - before.len() - length..]),
        },
    }
}

#[inline(always)]
fn split_tails<S: Isa, P: FloatPack<S>>(
    simd: S,
    inputs: &[P::Element],
    registers: &mut [P::Element],
    length: usize,
) {
    for (index, inputs) in inputs.chunks_exact(P::LEN).enumerate() {
        let ([u, rest, centred], at) = (P::load(simd, inputs).tails(), index * P::LEN);
        u.store(&mut registers[at..]);
        rest.store(&mut registers[length + at..]);
        centred.store(&mut registers[2 * length + at..]);
    }
}

/// Puts each of the `width` columns of some rows in a register.
fn split_rows(target: Target, rows: &[f64], width: usize, registers: &mut [f64], length: usize) {
    #[inline(always)]
    fn in_lanes<S: Isa, const N: usize>(simd: S, rows: &[f64], registers: &mut [f64], length: usize) {
        for (pack, rows) in rows.chunks_exact(N * F64::<S, 1>::LEN).enumerate() {
            for (index, column) in load_columns::<S, 1, N>(simd, rows).into_iter().enumerate() {
                column.store(&mut registers[index * length + pack * column.lanes()..]);
            }
        }
    }
    match width {
        1 => registers[..rows.len()].copy_from_slice(rows),
        2 => dispatch!(target, simd => in_lanes::<_, 2>(simd, rows, registers, length)),
        4 => dispatch!(target, simd => in_lanes::<_, 4>(simd, rows, registers, length)),
        _ => {
            for (column, register) in registers.chunks_mut(length).take(width).enumerate() {
                register.iter_mut().zip(rows.chunks_exact(width)).for_each(|(slot, row)| *slot = row[column]);
            }
        }
    }
}

/// Fills `$out` with a function of the first operands, in packs like `$like`.
macro_rules! map {
    ($like:ident, $operands:ident, $out:ident, |$($operand:ident),+| $value:expr) => {{
        let [$($operand,)+ ..] = *$operands;
        for (index, chunk) in $out.chunks_exact_mut($like.lanes()).enumerate() {
            $(let $operand = $operand.load($like, index * $like.lanes());)+
            $value.store(chunk);
        }
    }};
}

#[inline(always)]
fn apply<S: Isa, T: InLanes, const K: usize>(
    simd: S,
    operation: Operation,
    literals: &[f64],
    given: &[Operand<'_, T>; 4],
    out: &mut [T],
) {
    use Operation::*;
    let like = T::Pack::<S, K>::splat(simd, T::zero());
    match operation {
        Add => map!(like, given, out, |a, b| a + b),
        Sub => map!(like, given, out, |a, b| a - b),
        Mul => map!(like, given, out, |a, b| a * b),
        Div => map!(like, given, out, |a, b| a / b),
        Neg => map!(like, given, out, |a| -a),
        IfBelow => map!(like, given, out, |a, bound, below, otherwise| a.if_below(bound, below, otherwise)),
        MulAdd => map!(like, given, out, |a, b, c| a.mul_add(b, c)),
        Abs => map!(like, given, out, |a| a.abs()),
        Sqrt => map!(like, given, out, |a| a.sqrt()),
        NextDown => map!(like, given, out, |a| a.next_down()),
        Polynomial(start, end) => {
            map!(like, given, out, |a| a.polynomial(&literals[start.into()..end.into()]))
        }
        NegLn => map!(like, given, out, |a| a.neg_ln()),
        Exp => map!(like, given, out, |a| a.exp()),
        Control(_) => unreachable!("tapes for lanes are straight"),
        Floor | TimesCos | NormalQuantile | StirlingEntry => {
            if const { size_of::<T>() == 8 } {
                let (like, out) = (F64::<S, K>::splat(simd, 0.0), cast_slice_mut(out));
                let given = &given.map(|operand| match operand {
                    Operand::Same(value) => Operand::Same(value),
                    Operand::Own(values) => Operand::Own(cast_slice(values)),
                });
                match operation {
                    Floor => map!(like, given, out, |a| a.floor()),
                    TimesCos => map!(like, given, out, |a, turns| a.times_cos(turns)),
                    NormalQuantile => map!(like, given, out, |a| a.normal_quantile()),
                    _ => map!(like, given, out, |a| a.stirling_entry()),
                }
            }
        }
    }
}
