//! A long tape as a table of steps, and one loop that takes them.
//!
//! Drivers inline every call, and an f64 operation in integers is hundreds of instructions. With a copy for each step, some need
//! minutes and tens of gigabytes for one sampler. Here each kind of operation is compiled once.

use super::wgsl::{Literal, list};
use crate::distribution::formula::tape::{Control, Operation, Slot, Tape};

/// A step's kind, where it writes or jumps, and four operands have so many bits each.
const BITS: usize = 10;
const COPY: usize = 0;
const JUMP_IF_BELOW: usize = 1;

/// Whether a driver would have to compile too many operations. An elementary function has about seven.
pub fn is_too_long(tape: &Tape) -> bool {
    use Operation::*;
    let weight = |operation| match operation {
        NegLn | Exp | TimesCos | NormalQuantile => 7,
        Add | Sub | Mul | Div | MulAdd | Sqrt | Polynomial(..) => 1,
        _ => 0,
    };
    tape.steps.iter().map(|step| weight(step.operation)).sum::<usize>() > 70
}

/// The body of a function of `arguments`, which are the constants and then the variates. `value_of` writes an operation.
pub fn body(
    tape: &Tape,
    arguments: &[String],
    constants: usize,
    value_of: &mut dyn FnMut(Operation, &[String]) -> String,
) -> String {
    // The values are the steps' own, then the arguments, then the literals.
    let (mut given, first_given) = (arguments.to_vec(), tape.steps.len());
    let mut literal = |value: f64| {
        given.push(value.literal());
        first_given + given.len() - 1
    };
    let (literals, zero, one) =
        (Vec::from_iter(tape.literals.iter().map(|&value| literal(value))), literal(0.0), literal(1.0));
    let place = |slot: &Slot| match *slot {
        Slot::Step(index) => usize::from(index),
        Slot::Constant(index) => first_given + usize::from(index),
        Slot::Variate(index) => first_given + constants + usize::from(index),
        Slot::Literal(index) => literals[usize::from(index)],
    };
    let mut cases = vec!["values[to] = a;".to_owned(), "next = select(next, to, less_f64(a, b));".to_owned()];
    let mut kind_of = |operation, count: usize| {
        let case = format!(
            "values[to] = {};",
            value_of(operation, &["a", "b", "c", "d"].map(String::from)[..count])
        );
        cases.iter().position(|known| *known == case).unwrap_or_else(|| {
            cases.push(case);
            cases.len() - 1
        })
    };
    // For each body that is open: where it starts in the table, and a loop's count and its last value.
    let (mut table, mut updates, mut open) = (Vec::<[usize; 6]>::new(), Vec::new(), Vec::new());
    for (index, step) in tape.steps.iter().enumerate() {
        let [a, b, c, d] = std::array::from_fn(|at| step.operands.get(at).map_or(0, place));
        match step.operation {
            Operation::Control(Control::Carried) => table.push([COPY, index, a, 0, 0, 0]),
            Operation::Control(Control::Update) => {
                table.push([COPY, index, b, 0, 0, 0]);
                updates.push([COPY, a, index, 0, 0, 0]);
            }
            Operation::Control(Control::Count(most)) => {
                table.push([COPY, index, zero, 0, 0, 0]);
                open.push((table.len(), index, literal(most.into())));
                table.push([kind_of(Operation::Add, 2), index, index, one, 0, 0]);
            }
            Operation::Control(Control::UnlessBelow) => {
                open.push((table.len(), 0, 0));
                table.push([JUMP_IF_BELOW, 0, a, b, 0, 0]);
            }
            Operation::Control(end) => {
                table.append(&mut updates);
                let (start, count, most) = open.pop().expect("a body ends after it starts");
                if end == Control::Until {
                    table.push([JUMP_IF_BELOW, table.len() + 2, a, zero, 0, 0]);
                    table.push([JUMP_IF_BELOW, start, count, most, 0, 0]);
                } else {
                    table[start][1] = table.len();
                }
            }
            operation => table.push([kind_of(operation, step.operands.len()), index, a, b, c, d]),
        }
    }
    assert!(table.len().max(first_given + given.len()) < 1 << BITS, "a tape's capacity is less");
    let packed = |fields: &[usize]| fields.iter().fold(0, |word, &field| word << BITS | field as u32);
    let steps: Vec<[u32; 2]> = table.iter().map(|step| [packed(&step[..3]), packed(&step[3..])]).collect();
    let given_lines: String =
        (first_given..).zip(&given).map(|(at, value)| format!("    values[{at}] = {value};\n")).collect();
    let cases: String = cases
        .iter()
        .enumerate()
        .map(|(kind, case)| format!("            case {kind}u: {{ {case} }}\n"))
        .collect();
    format!(
        "    var steps = array({});
    var values: array<vec2u, {}>;
{given_lines}    for (var next = 0u; next < {}u;) {{
        let first = (vec3(steps[next].x) >> vec3({twice}u, {BITS}u, 0u)) % (1u << {BITS}u);
        let rest = (vec3(steps[next].y) >> vec3({twice}u, {BITS}u, 0u)) % (1u << {BITS}u);
        let to = first.y;
        let a = values[first.z];
        let b = values[rest.x];
        let c = values[rest.y];
        let d = values[rest.z];
        next++;
        switch first.x {{
{cases}            default: {{}}
        }}
    }}
    return array({});\n",
        list(&steps),
        first_given + given.len(),
        steps.len(),
        tape.results.iter().map(|result| format!("values[{}]", place(result))).collect::<Vec<_>>().join(", "),
        twice = 2 * BITS,
    )
}
