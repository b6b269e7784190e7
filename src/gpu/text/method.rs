//! A formula or an attempt as WGSL, with what feeds it: a basis's variates, or the loop of retries.
//!
//! Inputs come from `word`, `uniform_f64` and their `position_of_` functions, which each kernel has in its own way.

use std::ops::Range;

use super::tape;
use super::wgsl::{Float, numbered, passed};
use crate::distribution::formula::tape::Operation;
use crate::distribution::formula::ziggurat::Ziggurat;
use crate::distribution::formula::{Basis, Method};
use crate::distribution::sample::DType;

/// Adapters flush or saturate near the ends of `f32`, in ways that the probe does not cover. Variates are zero or from
/// 2^-45 to 2^5 in size, so only a constant or the exponential can lead there. A formula takes the integer forms unless
/// its constants are zero or moderate in size, and its samples ordinary if it has an exponential.
pub const MODERATE: Range<f64> = 1e-9..1e30;
pub const ORDINARY: Range<f64> = 1e-30..1e37;

pub fn has_exponential(method: &Method) -> bool {
    method.tape(true).steps.iter().any(|step| step.operation == Operation::Exp)
}

/// The words that a module reads with `parameter`.
#[derive(Clone, Debug, Default)]
pub struct Table {
    pub words: Vec<u32>,
}

impl Table {
    /// Where these words are, once they have been added.
    pub fn place(&mut self, words: &[u32]) -> usize {
        self.words.extend(words);
        self.words.len() - words.len()
    }

    /// Distributions on the same ziggurat share its layers.
    fn place_layers(&mut self, ziggurat: &Ziggurat, float: Float) -> usize {
        let layers = ziggurat.edges.iter().zip(&ziggurat.heights).flat_map(|(&edge, &height)| [edge, height]);
        let words: Vec<u32> = layers.flat_map(|number| float.words(number)).collect();
        self.words.windows(words.len()).position(|known| known == words).unwrap_or_else(|| self.place(&words))
    }
}

/// The type in which a method computes samples of this type.
pub fn float_of(method: &Method, dtype: DType) -> Float {
    Float { is_single: dtype == DType::F32 && method.basis.has_single() }
}

/// A formula's variates for draw `i` of the inputs, as an array. For a pair of normals it is a vector of both.
pub fn variates(basis: Basis, float: Float, table: &mut Table) -> String {
    let input = |index| format!("{}({index})", if float.is_single { "word" } else { "uniform_f64" });
    if let Some(ziggurat) = basis.ziggurat() {
        let (first, at) = (if float.is_single { "i" } else { "2u * i" }, table.place_layers(ziggurat, float));
        return format!("array(layered_{float}({first}, {at}u, {}))", ziggurat.is_normal);
    }
    match basis {
        Basis::Normal => format!("box_muller_{float}({}, {})", input("2u * i"), input("2u * i + 1u")),
        Basis::Unit if float.is_single => "array(unit_f32(word(i)))".into(),
        Basis::Exponential => format!("array(standard_exponential_{float}({}))", input("i")),
        Basis::Quantile => format!("array(normal_quantile_{float}({}))", input("i")),
        Basis::Tails => format!("tails_{float}({})", input("i")),
        _ => "array(uniform_f64(i))".into(),
    }
}

/// The elements of the array `variates`.
pub fn each_variate(basis: Basis) -> Vec<String> {
    (0..basis.variates()).map(|index| format!("variates[{index}]")).collect()
}

/// `NAME_f32` or `NAME_f64`, from the constants and variates to an array of the sample.
pub fn formula(name: &str, method: &Method, float: Float) -> String {
    tape::function(
        name,
        float,
        &(method.record)(tape::style(float)),
        [method.constants, method.basis.variates()],
    )
}

/// `NAME_f64`, from the constants and the index of a draw's first uniform to its first accepted samples.
pub fn attempts(name: &str, method: &Method) -> String {
    let (count, constants) = (method.basis.variates(), numbered("c", method.constants));
    let uniforms = numbered("u", count);
    let lines = |line: &dyn Fn(usize) -> String| (0..count).map(line).collect::<String>();
    let attempt = format!("{name}_attempt_f64({}{})", passed(&constants), passed(&uniforms));
    let renewed = |index: usize| match (index / 2, index % 2) {
        (part, 0) => format!(
            "        let block{part} = retry_block(key, position_of_uniform(first), retry, {part}u);
        u{index} = unit_f64(block{part}.xy);\n"
        ),
        (part, _) => format!("        u{index} = unit_f64(block{part}.zw);\n"),
    };
    let samples = format!("array<vec2u, {}>", method.samples);
    let body = match method.rejects {
        true => format!(
            "    let key = {};
    var samples: {samples};
    for (var retry = 0u; may_retry(retry); retry++) {{
        samples = {attempt};
        if !is_nan_f64(samples[0]) {{
            break;
        }}
{}    }}
    return samples;",
            uniforms
                .iter()
                .fold("vec2(0u)".into(), |key: String, uniform| format!("key_with({key}, {uniform})")),
            lines(&renewed)
        ),
        false => format!("    return {attempt};"),
    };
    format!(
        "{}fn {name}_f64({}first: u32) -> {samples} {{\n{}{body}\n}}\n",
        formula(&format!("{name}_attempt"), method, Float::DOUBLE),
        Float::DOUBLE.declared(&constants),
        lines(&|index| format!("    var u{index} = uniform_f64(first + {index}u);\n")),
    )
}

/// The bits of an attempt's array `samples` in this type, as a draw gives them.
pub fn drawn_bits(method: &Method, dtype: DType) -> String {
    let bits = |index| match dtype {
        DType::F64 => format!("samples[{index}]"),
        DType::F32 => format!("narrowed(samples[{index}])"),
        _ => format!("count_of(samples[{index}]){}", if dtype.size() == 4 { ".x" } else { "" }),
    };
    let all: Vec<String> = (0..method.samples).map(bits).collect();
    format!("{}({})", draw_type(method.samples * dtype.size()), all.join(", "))
}

/// The type of so many bytes of samples.
pub fn draw_type(bytes: usize) -> &'static str {
    ["u32", "vec2u", "vec4u"][bytes.ilog2() as usize - 2]
}

/// So many bytes of samples, as the start of a `vec4u`.
pub fn padded(bits: &str, bytes: usize) -> String {
    format!("vec4({bits}{})", ", 0u".repeat(4 - bytes / 4))
}
