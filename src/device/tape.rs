//! Numbers and tapes as C.

use crate::distribution::formula::tape::{Control, Operation, Slot, Step, Style, Tape};

/// `float` or `double`.
#[derive(Clone, Copy, PartialEq)]
pub struct Float {
    pub is_single: bool,
}

impl Float {
    pub const SINGLE: Self = Self { is_single: true };
    pub const DOUBLE: Self = Self { is_single: false };

    pub fn name(self) -> &'static str {
        if self.is_single { "float" } else { "double" }
    }

    pub fn style(self) -> Style {
        Style { is_single: self.is_single, has_control: true }
    }

    /// The shortest decimal that reads back exactly. C++ before 2017 has no hexadecimal floats.
    pub fn literal(self, value: f64) -> String {
        match (self.is_single, value as f32) {
            (true, single) if single.is_normal() || single == 0.0 => format!("{single:e}F"),
            (true, single) => format!("@of_bits_f32({:#X}U)", single.to_bits()),
            _ if value.is_normal() || value == 0.0 => format!("{value:e}"),
            _ => format!("@of_bits_f64({:#X}UL)", value.to_bits()),
        }
    }

    /// The polynomial in `x` with these coefficients, lowest power first, by Horner's rule.
    pub fn polynomial(self, x: &str, coefficients: &[f64]) -> String {
        let highest_first = coefficients.iter().rev().map(|&term| self.literal(term));
        highest_first.reduce(|sum, term| format!("@fma_{self}({sum}, {x}, {term})")).unwrap_or_default()
    }

    pub fn table(self, name: &str, entries: &[f64]) -> String {
        let line =
            |entries: &[f64]| entries.iter().map(|&entry| self.literal(entry) + ",").collect::<String>();
        let lines: Vec<String> = entries.chunks(6).map(line).collect();
        format!("LEAPSTREAM_INNER_TABLE {} @{name}[] = {{\n    {}\n}};\n", self.name(), lines.join("\n    "))
    }

    /// A function from the constants `c` and the variates `v` to the tape's results in `out`.
    pub fn function(self, name: &str, tape: &Tape) -> String {
        let text_of = |value: &Slot| match *value {
            Slot::Constant(index) => format!("c[{index}]"),
            Slot::Variate(index) => format!("v[{index}]"),
            Slot::Step(index) => format!("s{index}"),
            Slot::Literal(index) => self.literal(tape.literals[usize::from(index)]),
        };
        let (kind, is_needed) = (self.name(), needed_steps(tape));
        let (mut lines, mut updates) = (vec!["(void)c, (void)v;".to_owned()], String::new());
        for (index, Step { operation, operands, .. }) in
            tape.steps.iter().enumerate().filter(|(index, _)| is_needed[*index])
        {
            let operands: Vec<String> = operands.iter().map(text_of).collect();
            let defined = |value: &str| format!("const {kind} s{index} = {value};");
            let call = |function: &str| defined(&format!("@{function}_{self}({})", operands.join(", ")));
            lines.push(match *operation {
                Operation::Add => call("add"),
                Operation::Sub => call("sub"),
                Operation::Mul => call("mul"),
                Operation::Div => call("div"),
                Operation::Neg => call("negated"),
                Operation::IfBelow => call("if_below"),
                Operation::MulAdd => call("fma"),
                Operation::Abs => call("abs"),
                Operation::Sqrt => call("sqrt"),
                Operation::NextDown => call("next_down"),
                Operation::NegLn => call("neg_ln"),
                Operation::Exp => call("exp"),
                Operation::Floor => call("floor"),
                Operation::TimesCos => call("times_cos"),
                Operation::NormalQuantile => call("normal_quantile"),
                Operation::StirlingEntry => call("stirling_entry"),
                Operation::Polynomial(start, end) => {
                    defined(&self.polynomial(&operands[0], &tape.literals[start.into()..end.into()]))
                }
                Operation::Control(Control::Carried) => format!("{kind} s{index} = {};", operands[0]),
                Operation::Control(Control::Count(most)) => {
                    format!(
                        "for (int turn = 1; turn <= {most}; turn++) {{ {}",
                        defined(&format!("({kind})turn"))
                    )
                }
                Operation::Control(Control::UnlessBelow) => {
                    format!("if (!@is_below_{self}({})) {{", operands.join(", "))
                }
                Operation::Control(Control::Update) => {
                    updates += &format!("{} = s{index}; ", operands[0]);
                    defined(&operands[1])
                }
                Operation::Control(Control::End) => std::mem::take(&mut updates) + "}",
                Operation::Control(Control::Until) => {
                    format!(
                        "{}if (@is_below_{self}({}, 0)) {{ break; }} }}",
                        std::mem::take(&mut updates),
                        operands[0]
                    )
                }
            });
        }
        lines.extend(
            tape.results
                .iter()
                .enumerate()
                .map(|(index, result)| format!("out[{index}] = {};", text_of(result))),
        );
        format!(
            "LEAPSTREAM_INNER_FOLDED void @{name}(const {kind} *c, const {kind} *v, {kind} *out) {{\n    {}\n}}\n",
            lines.join("\n    ")
        )
    }
}

/// The end of its functions' names.
impl std::fmt::Display for Float {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(if self.is_single { "f32" } else { "f64" })
    }
}

/// Whether anything reads each step. Compilers warn of the others.
fn needed_steps(tape: &Tape) -> Vec<bool> {
    let mut is_needed = vec![false; tape.steps.len()];
    for (index, step) in tape.steps.iter().enumerate().rev() {
        let own = Slot::Step(index as u16);
        let is_read = |(later, &is_needed): (&Step, &bool)| is_needed && later.operands.contains(&own);
        is_needed[index] = matches!(step.operation, Operation::Control(_))
            || tape.results.contains(&own)
            || tape.steps.iter().zip(&is_needed).any(is_read);
    }
    is_needed
}
