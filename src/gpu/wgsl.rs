//! Writes Rust values as WGSL, so that each constant is stated once, in Rust.

use std::collections::HashSet;

/// The text of a file in `shaders/`.
macro_rules! shader {
    ($path:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $path, ".wgsl"))
    };
}
pub(super) use shader;

/// Declares WGSL constants from Rust values.
macro_rules! constants {
    ($($name:ident = $value:expr),* $(,)?) => {
        [$(format!("const {} = {};\n", stringify!($name), $crate::gpu::wgsl::Literal::literal(&$value))),*].concat()
    };
}
pub(super) use constants;

pub trait Literal {
    fn literal(&self) -> String;
}

impl Literal for bool {
    fn literal(&self) -> String {
        self.to_string()
    }
}

impl Literal for u32 {
    fn literal(&self) -> String {
        format!("{self:#x}u")
    }
}

impl<const N: usize> Literal for [u32; N] {
    fn literal(&self) -> String {
        format!("vec{N}({})", list(self))
    }
}

impl Literal for u64 {
    fn literal(&self) -> String {
        halves(*self).literal()
    }
}

/// Floats are written as their bits.
impl Literal for f32 {
    fn literal(&self) -> String {
        self.to_bits().literal()
    }
}

impl Literal for f64 {
    fn literal(&self) -> String {
        self.to_bits().literal()
    }
}

/// A nonzero divisor for `divide32`.
pub struct Divisor32(pub u32);

impl Literal for Divisor32 {
    fn literal(&self) -> String {
        let shift = self.0.leading_zeros();
        let shifted = self.0 << shift;
        format!("Divisor32({})", list(&[shifted, (u64::MAX / u64::from(shifted)) as u32, shift]))
    }
}

/// A nonzero divisor for `divide64`.
pub struct Divisor64(pub u64);

impl Literal for Divisor64 {
    fn literal(&self) -> String {
        let shift = self.0.leading_zeros();
        let shifted = self.0 << shift;
        let reciprocal = (u128::MAX / u128::from(shifted)) as u64;
        format!("Divisor64({}, {}, {})", shifted.literal(), reciprocal.literal(), shift.literal())
    }
}

pub fn halves(value: u64) -> [u32; 2] {
    [value as u32, (value >> 32) as u32]
}

pub fn list<T: Literal>(values: &[T]) -> String {
    values.iter().map(T::literal).collect::<Vec<_>>().join(", ")
}

/// A function that evaluates a polynomial of f32 or f64, lowest power first, by Horner's rule.
pub fn polynomial<T: Literal + Copy>(name: &str, coefficients: &[T]) -> String {
    let (bits, fma) = if size_of::<T>() == 4 { ("u32", "f_fma") } else { ("vec2u", "fma_f64") };
    let highest_first: Vec<T> = coefficients.iter().rev().copied().collect();
    let (terms, count) = (list(&highest_first), coefficients.len());
    format!(
        "fn {name}(x: {bits}) -> {bits} {{
    var terms = array({terms});
    var sum = terms[0];
    for (var term = 1u; term < {count}u; term++) {{
        sum = {fma}(sum, x, terms[term]);
    }}
    return sum;
}}\n"
    )
}

/// A function from an index to an entry.
pub fn lookup(name: &str, entries: &[f64]) -> String {
    format!(
        "fn {name}(i: u32) -> vec2u {{\n    var entries = array({});\n    return entries[i];\n}}\n",
        list(entries)
    )
}

/// Puts `prefix_` before every name that the source declares at module scope, and drops comments.
pub fn prefixed(source: &str, prefix: &str) -> String {
    let is_name_part = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let lines = || source.lines().filter(|line| !line.trim_start().starts_with("//"));
    let declarations = lines().filter_map(|line| {
        // Only variables at module scope have an address space.
        let variable =
            line.split_once("var<").and_then(|(_, rest)| rest.split_once("> ")).map(|(_, rest)| rest);
        variable
            .or(["fn ", "const ", "struct ", "alias "].iter().find_map(|keyword| line.strip_prefix(keyword)))
    });
    let declared: HashSet<&str> =
        declarations.filter_map(|rest| rest.split(|c| !is_name_part(c)).next()).collect();
    let mut renamed = String::new();
    for line in lines() {
        for piece in line.split_inclusive(|c| !is_name_part(c)) {
            if declared.contains(piece.trim_end_matches(|c| !is_name_part(c))) {
                renamed.extend([prefix, "_"]);
            }
            renamed += piece;
        }
        renamed.push('\n');
    }
    renamed
}
