//! The WGSL of a distribution whose parameters the host knows.

use std::any::Any;
use std::marker::PhantomData;

use super::method::{self, MODERATE, ORDINARY, Table, draw_type};
use super::wgsl::{Float, Literal, halves, passed};
use crate::distribution::Transform;
use crate::distribution::counting::CountTable;
use crate::distribution::formula::{Basis, Method};
use crate::distribution::sample::{DType, Real, Sample};
use crate::distribution::uniform::{Stretched, Uniform};
use crate::error::{Error, Result};
use crate::{Bits, Int, Raw, Tabulated};

static STRETCHED: Method = Method::formula(PhantomData::<Stretched>);

#[derive(Clone)]
pub struct FixedDraw {
    /// Defines `NAME(i)`: the bits of the samples of draw `i` of the inputs.
    pub source: String,
    /// The size of those.
    pub bytes: usize,
    /// Whether it is so short that a compiler would not unroll a loop over it.
    pub is_short: bool,
    /// Whether it is made by attempts, which can take any number of uniforms and far more work.
    pub is_attempt: bool,
}

/// Writes the WGSL of some distributions.
pub struct Writer<'a> {
    pub name: &'a str,
    pub table: &'a mut Table,
    /// If not, they are read from the table, and one pipeline serves all parameters.
    pub spells_constants: bool,
}

impl Writer<'_> {
    pub fn draw<T: Sample>(mut self, transform: &dyn Transform<T>) -> Result<FixedDraw> {
        let (distribution, is_wide): (&dyn Any, _) = (transform, size_of::<T>() == 8);
        let cut = |bits: String| format!("return {bits}{};", if is_wide { "" } else { ".x" });
        let mut draw = FixedDraw {
            source: String::new(),
            bytes: transform.share().samples * size_of::<T>(),
            is_short: true,
            is_attempt: false,
        };
        let body = if let Some(counts) = transform.table(&mut [0.0; _]) {
            cut(format!("by_table(uniform_f64(i), {}u)", self.place_counts(counts)))
        } else if let Some(law) = distribution.downcast_ref::<Tabulated>() {
            let at = self.place_counts(CountTable::short(&law.chances));
            self.table.place(bytemuck::cast_slice(&law.values));
            format!("return {}(interpolated(uniform_f64(i), {at}u));", if is_wide { "" } else { "narrowed" })
        } else if let Some((method, constants)) = transform.formula() {
            (draw.is_short, draw.is_attempt) = (method.basis == Basis::Unit, !method.basis.has_single());
            match draw.is_attempt {
                true => self.by_attempts(method, &constants, T::DTYPE, &mut draw.source),
                false => {
                    self.by_formula(method, &constants, method::float_of(method, T::DTYPE), &mut draw.source)
                }
            }
        } else if let Some(int) = distribution.downcast_ref::<Int>() {
            let numbers = [int.low as u64, int.count as u64, int.threshold]
                .map(|number| self.constant(&halves(number)));
            cut(format!("whole_number({}u * i, {}{})", int.bits / 32, passed(&numbers), int.bits == 64))
        } else if distribution.is::<Raw>() {
            cut("output(i)".into())
        } else if distribution.is::<Bits>() {
            format!("return {};", if is_wide { "vec2(word(2u * i), word(2u * i + 1u))" } else { "word(i)" })
        } else {
            return Err(Error::Unsupported(
                "the GPU has no shader for these samples; use a CPU backend".into(),
            ));
        };
        draw.source += &format!("fn {}(i: u32) -> {} {{\n    {body}\n}}\n", self.name, draw_type(draw.bytes));
        Ok(draw)
    }

    fn place_counts(&mut self, CountTable { thresholds, first, is_falling, .. }: CountTable<'_>) -> usize {
        let head = [[thresholds.len() as u32, is_falling.into()], halves(first)];
        self.table.place(&[head.as_flattened(), bytemuck::cast_slice(thresholds)].concat())
    }

    /// One word or two.
    fn constant(&mut self, words: &[u32]) -> String {
        match (words, self.spells_constants) {
            (&[low, high], true) => [low, high].literal(),
            ([_, _], false) => format!("parameter64({}u)", self.table.place(words)),
            (_, true) => words[0].literal(),
            (_, false) => format!("parameter({}u)", self.table.place(words)),
        }
    }

    fn constants(&mut self, constants: &[f64], float: Float) -> String {
        passed(&constants.iter().map(|&constant| self.constant(&float.words(constant))).collect::<Vec<_>>())
    }

    fn by_attempts(
        &mut self,
        method: &Method,
        constants: &[f64],
        dtype: DType,
        source: &mut String,
    ) -> String {
        *source += &method::attempts(self.name, method);
        let (name, constants, count) =
            (self.name, self.constants(constants, Float::DOUBLE), method.basis.variates());
        format!(
            "let samples = {name}_f64({constants}{count}u * i);\n    return {};",
            method::drawn_bits(method, dtype)
        )
    }

    fn by_formula(
        &mut self,
        method: &Method,
        constants: &[f64],
        float: Float,
        source: &mut String,
    ) -> String {
        let form = if float.is_single && !suits_hardware(method, constants) { "soft_" } else { "" };
        // With its stretch worked out here, an f32 uniform on a range takes a quarter fewer slots.
        let (method, constants) = match (method.basis, constants) {
            (Basis::Unit, &[low, high]) if float.is_single => {
                (&STRETCHED, &Uniform { low, high }.stretch::<f32>().constants()[..])
            }
            (Basis::Unit, &[low, high]) => {
                (&STRETCHED, &Uniform { low, high }.stretch::<f64>().constants()[..])
            }
            _ => (method, constants),
        };
        *source += &method::formula(self.name, method, float);
        let (name, constants) = (self.name, self.constants(constants, float));
        let call = format!("{form}{name}_{float}({constants}");
        let variates = method::variates(method.basis, float, self.table);
        if method.basis != Basis::Normal {
            return format!(
                "let variates = {variates};\n    return {call}{})[0];",
                passed(&method::each_variate(method.basis))
            );
        }
        // A loop lets a long formula be compiled only once.
        let (vector, first, second) = if float.is_single { ("vec2", "x", "y") } else { ("vec4", "xy", "zw") };
        format!(
            "var pair = {variates};
    for (var turn = 0u; turn < 2u; turn++) {{
        pair = {vector}(pair.{second}, {call}pair.{first})[0]);
    }}
    return pair;"
        )
    }
}

/// A formula is monotone, so its ends tell how small its samples can be.
fn suits_hardware(method: &Method, constants: &[f64]) -> bool {
    let is_moderate = |&constant: &f64| constant.to_bits() == 0 || MODERATE.contains(&constant.abs());
    let ends = match method.basis.ziggurat() {
        Some(ziggurat) => [-1.0, 0.0, 1.0].map(|side| [side * ziggurat.reach(f32::LARGEST_EXPONENTIAL); 3]),
        None => {
            [[0, 0], [0, 1 << 31], [u32::MAX; 2]].map(|words| method.basis.of_words(words).map(f64::from))
        }
    };
    let is_tiny = |variates: &[f64; 3]| method.sample(true, constants, variates).abs() < ORDINARY.start;
    constants.iter().all(is_moderate) && !(method::has_exponential(method) && ends.iter().any(is_tiny))
}
