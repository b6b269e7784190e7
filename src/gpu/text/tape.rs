//! A tape as a WGSL function. Each step is a call of an exact primitive.

use super::stepped;
use super::wgsl::{Float, numbered};
use crate::distribution::formula::tape::{Control, Operation, Slot, Step, Style, Tape};

/// A long function is written twice. These end the first lines of the two, of which the linker keeps one.
pub const FOR_HARDWARE: &str = "// with the adapter's f64";
pub const FOR_INTEGERS: &str = "// with f64 in integers";

pub fn style(float: Float) -> Style {
    Style { is_single: float.is_single, has_control: true }
}

/// `NAME_f32` or `NAME_f64`, from so many constants and variates to an array of the tape's results.
pub fn function(name: &str, float: Float, tape: &Tape, [constants, variates]: [usize; 2]) -> String {
    let mut polynomials = String::new();
    let mut value_of = |operation: Operation, operands: &[String]| {
        let call = |function: &str| format!("{function}_{float}({})", operands.join(", "));
        match (operation, operands) {
            (Operation::Add, _) => call("add"),
            (Operation::Sub, [a, b]) => format!("add_{float}({a}, negated_{float}({b}))"),
            (Operation::Mul, _) => call("mul"),
            (Operation::Div, _) => call("div"),
            (Operation::Neg, _) => call("negated"),
            (Operation::IfBelow, [a, bound, below, otherwise]) => {
                format!("select({otherwise}, {below}, less_{float}({a}, {bound}))")
            }
            (Operation::MulAdd, _) => call("fma"),
            (Operation::Abs, _) => call("abs"),
            (Operation::Sqrt, _) => call("sqrt"),
            (Operation::NextDown, _) => call("next_down"),
            (Operation::NegLn, _) => call("neg_ln"),
            (Operation::Exp, _) => call("exp"),
            (Operation::Floor, _) => call("floor"),
            (Operation::TimesCos, _) => call("times_cos"),
            (Operation::NormalQuantile, _) => call("normal_quantile"),
            (Operation::StirlingEntry, _) => call("stirling_entry"),
            (Operation::Polynomial(start, end), _) => {
                let own = format!("{name}_terms_{start}_to_{end}");
                if !polynomials.contains(&format!("{own}_")) {
                    polynomials += &float.polynomial(&own, &tape.literals[start.into()..end.into()]);
                }
                call(&own)
            }
            (Operation::Sub | Operation::IfBelow | Operation::Control(_), _) => {
                unreachable!("a step with a value has its operands")
            }
        }
    };
    let arguments = [numbered("c", constants), numbered("v", variates)].concat();
    let (parameters, bits, results) = (float.declared(&arguments), float.bits(), tape.results.len());
    let (start, plain) = (
        format!("fn {name}_{float}({parameters}) -> array<{bits}, {results}> {{"),
        body(float, tape, &mut value_of),
    );
    if float.is_single || !stepped::is_too_long(tape) {
        return format!("{polynomials}{start}\n{plain}}}\n");
    }
    let by_table = stepped::body(tape, &arguments, constants, &mut value_of);
    format!("{polynomials}{start} {FOR_HARDWARE}\n{plain}}}\n{start} {FOR_INTEGERS}\n{by_table}}}\n")
}

fn body(float: Float, tape: &Tape, value_of: &mut dyn FnMut(Operation, &[String]) -> String) -> String {
    let text_of = |value: &Slot| match *value {
        Slot::Constant(index) => format!("c{index}"),
        Slot::Variate(index) => format!("v{index}"),
        Slot::Step(index) => format!("s{index}"),
        Slot::Literal(index) => float.literal(tape.literals[usize::from(index)]),
    };
    let (mut body, mut updates) = (String::new(), String::new());
    for (index, Step { operation, operands, .. }) in tape.steps.iter().enumerate() {
        let operands: Vec<String> = operands.iter().map(text_of).collect();
        let line = match (*operation, &operands[..]) {
            (Operation::Control(Control::Carried), [first]) => format!("var s{index} = {first};"),
            (Operation::Control(Control::Count(most)), _) => {
                format!(
                    "for (var turn = 1; turn <= {most}; turn++) {{\n    let s{index} = convert_{float}(turn);"
                )
            }
            (Operation::Control(Control::UnlessBelow), [a, bound]) => {
                format!("if !less_{float}({a}, {bound}) {{")
            }
            (Operation::Control(Control::End), _) => std::mem::take(&mut updates) + "}",
            (Operation::Control(Control::Update), [carried, next]) => {
                updates += &format!("{carried} = s{index}; ");
                format!("let s{index} = {next};")
            }
            (Operation::Control(Control::Until), [excess]) => {
                let (updates, zero) = (std::mem::take(&mut updates), float.literal(0.0));
                format!("{updates}if less_{float}({excess}, {zero}) {{ break; }}\n    }}")
            }
            (operation, operands) => format!("let s{index} = {};", value_of(operation, operands)),
        };
        body += &format!("    {line}\n");
    }
    body + &format!(
        "    return array({});\n",
        tape.results.iter().map(text_of).collect::<Vec<_>>().join(", ")
    )
}
