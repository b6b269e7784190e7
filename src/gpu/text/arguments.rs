//! The WGSL of a distribution whose parameters are known only on the device, as `p0`, `p1` and so on.
//!
//! The device checks them by the definition's own rules, and notes a fault if they break one. It cannot know how far
//! their samples could reach, so it checks each sample instead.

use super::method::{self, draw_type};
use super::tape;
use super::wgsl::{Float, Literal, numbered, passed};
use crate::distribution::counting::LARGEST_COUNT;
use crate::distribution::definition::{Preparation, Recipe};
use crate::distribution::formula::Method;
use crate::distribution::formula::tape::{Slot, Tape};
use crate::distribution::sample::DType;

pub struct Arguments<'a> {
    /// The start of the names that it declares.
    pub name: &'a str,
    pub recipe: &'a Recipe,
    pub dtype: DType,
    /// The type of the parameters.
    pub given: Float,
}

impl Arguments<'_> {
    /// Declares `NAME_accepts(p…)`. For a formula it declares `NAME_apply(p…, variates…)`, and for attempts
    /// `NAME_regime(p…)` and `NAME_draw(p…, regime)`. Those that make samples give their bits.
    pub fn source(&self) -> String {
        self.accepts() + &if self.first_method().basis.has_single() { self.apply() } else { self.regimes() }
    }

    pub fn parameters(&self) -> Vec<String> {
        numbered("p", self.recipe.parameters.len())
    }

    /// The type in which it computes.
    pub fn float(&self) -> Float {
        method::float_of(self.first_method(), self.dtype)
    }

    fn first_method(&self) -> &Method {
        &self.recipe.methods[0]
    }

    fn parameters_as(&self, float: Float) -> Vec<String> {
        self.parameters().iter().map(|name| converted(name, self.given, float)).collect()
    }

    /// A function of the parameters, its tape, and a call of it.
    fn recorded(&self, part: &str, preparation: Preparation, float: Float) -> (String, Tape, String) {
        let (name, tape) =
            (format!("{}_{part}", self.name), (self.recipe.record)(preparation, tape::style(float)));
        let form = if float.is_single { "soft_" } else { "" };
        let call = format!("{form}{name}_{float}({})", passed(&self.parameters_as(float)));
        (tape::function(&name, float, &tape, [self.recipe.parameters.len(), 0]), tape, call)
    }

    fn accepts(&self) -> String {
        let Self { name, recipe, dtype, given } = *self;
        let (mut source, mut rules, mut fits) = (String::new(), String::new(), String::new());
        for (index, parameter) in recipe.parameters.iter().enumerate() {
            let [least, most] =
                parameter.rule.ends_held(dtype == DType::F32, given.is_single).map(|end| given.literal(end));
            rules += &format!(
                " & holds(is_within_{given}(p{index}, {least}, {most}), {})",
                (1u32 << index).literal()
            );
        }
        // Parameters that fit together as they are given may not once they are rounded.
        let floats = if given.is_single { vec![self.float()] } else { vec![given, self.float()] };
        for float in [Float::DOUBLE, Float::SINGLE].into_iter().filter(|float| floats.contains(float)) {
            let (function, tape, call) = self.recorded("fit", Preparation::Fit, float);
            if !tape.steps.is_empty() {
                source += &function;
                fits += &format!(" && holds(is_finite_{float}({call}[0]), UNFIT)");
            }
        }
        let parameters = given.declared(&self.parameters());
        source + &format!("fn {name}_accepts({parameters}) -> bool {{\n    return (true{rules}){fits};\n}}\n")
    }

    fn apply(&self) -> String {
        let (name, method, float) = (self.name, self.first_method(), self.float());
        let (function, tape, call) = self.recorded("prepare", Preparation::Constants(0), Float::DOUBLE);
        let (constants, variates) = (numbered("c", method.constants), numbered("v", method.basis.variates()));
        let mut body =
            if tape.steps.is_empty() { String::new() } else { format!("    let prepared = {call};\n") };
        for (index, slot) in tape.results.iter().enumerate() {
            let value = match slot {
                Slot::Constant(given) => converted(&format!("p{given}"), self.given, float),
                Slot::Literal(literal) => float.literal(tape.literals[usize::from(*literal)]),
                _ => converted(&format!("prepared[{index}]"), Float::DOUBLE, float),
            };
            body += &format!("    let c{index} = {value};\n");
        }
        let call = format!("{name}_formula_{float}({}{})[0]", passed(&constants), passed(&variates));
        body += &format!("    var bits = {call};\n");
        if float.is_single {
            let all = |test: &str| {
                constants.iter().map(|name| format!("{test}({name})")).collect::<Vec<_>>().join(" & ")
            };
            let of_sample = if method::has_exponential(method) { " & is_ordinary(bits)" } else { "" };
            body += &format!(
                "    if !({}{of_sample}) {{
        if HAS_HARDWARE_F32 {{
            bits = soft_{call};
        }}
        bits = select(NAN_F32, bits, {});
    }}\n",
                all("is_moderate"),
                all("is_finite_f32")
            );
        }
        format!(
            "{}{}fn {name}_apply({}{}) -> {} {{\n{body}    holds(is_finite_{float}(bits), OVERFLOW);\n    return bits;\n}}\n",
            if tape.steps.is_empty() { "" } else { &function },
            method::formula(&format!("{name}_formula"), method, float),
            self.given.declared(&self.parameters()),
            float.declared(&variates),
            float.bits()
        )
    }

    fn regimes(&self) -> String {
        let (name, parameters, first) =
            (self.name, self.given.declared(&self.parameters()), self.first_method());
        let (mut source, _, call) = self.recorded("choose", Preparation::Regime, Float::DOUBLE);
        source +=
            &format!("fn {name}_regime({parameters}) -> u32 {{\n    return count_of({call}[0]).x;\n}}\n");
        let mut body = String::new();
        for (regime, method) in self.recipe.methods.iter().enumerate().take(self.distinct_regimes()) {
            let (function, _, call) =
                self.recorded(&format!("prepare{regime}"), Preparation::Constants(regime), Float::DOUBLE);
            source += &(function + &method::attempts(&format!("{name}_method{regime}"), method));
            let constants: Vec<_> = (0..method.constants).map(|index| format!("prepared[{index}]")).collect();
            body += &format!(
                "    if {} {{
        let prepared = {call};
        samples = {name}_method{regime}_f64({}0u);
    }}\n",
                if self.distinct_regimes() == 1 { "true".into() } else { format!("regime == {regime}u") },
                passed(&constants)
            );
        }
        let largest = match self.dtype {
            DType::F32 => f64::from(f32::MAX),
            DType::F64 => f64::MAX,
            whole => ((whole.wholes().end - 1) as f64).min(LARGEST_COUNT),
        };
        for index in 0..first.samples {
            body +=
                &format!("    holds(!less64({}, abs_f64(samples[{index}])), OVERFLOW);\n", largest.literal());
        }
        source
            + &format!(
                "fn {name}_draw({parameters}regime: u32) -> {} {{\n    var samples: array<vec2u, {}>;\n{body}    return {};\n}}\n",
                draw_type(first.samples * self.dtype.size()),
                first.samples,
                method::drawn_bits(first, self.dtype)
            )
    }

    /// Where the first method serves any parameters, lanes with different regimes need not take turns.
    fn distinct_regimes(&self) -> usize {
        if self.recipe.first_serves_all { 1 } else { self.recipe.methods.len() }
    }
}

fn converted(value: &str, from: Float, to: Float) -> String {
    match (from.is_single, to.is_single) {
        (true, false) => format!("widened({value})"),
        (false, true) => format!("narrowed({value})"),
        _ => value.into(),
    }
}

/// Whether the bounds `p0` and `p1` of an `int` are in order, and its samples fit the type. The bounds are 64-bit
/// integers, which are signed or not.
pub fn int_accepts(dtype: DType, is_signed: bool, widest: u64) -> String {
    let (offset, wholes) = (if is_signed { 1 << 63 } else { 0 }, dtype.wholes());
    let key = |bound: i128| ((bound + offset).clamp(0, u64::MAX.into()) as u64).literal();
    let (low, high) = (format!("p0 ^ {}", key(0)), format!("p1 ^ {}", key(0)));
    format!(
        "holds(less64({low}, {high}), UNFIT) && holds(!less64({low}, {}) && !less64({}, {high}), OVERFLOW) \
         && holds(!less64({}, sub64(p1, p0)), TOO_FINE)",
        key(wholes.start),
        key(wholes.end),
        widest.literal()
    )
}
