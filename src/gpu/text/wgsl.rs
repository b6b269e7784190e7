//! Writes Rust values as WGSL, so that each constant is stated once, in Rust.

/// The text of a file in `shaders/`.
macro_rules! shader {
    ($path:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $path, ".wgsl"))
    };
}
pub(in crate::gpu) use shader;

/// Declares WGSL constants from Rust values.
macro_rules! constants {
    ($($name:ident = $value:expr),* $(,)?) => {
        [$(format!("const {} = {};\n", stringify!($name), $crate::gpu::text::wgsl::Literal::literal(&$value))),*].concat()
    };
}
pub(in crate::gpu) use constants;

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

/// `f32` or `f64`, as WGSL handles its bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Float {
    pub is_single: bool,
}

impl Float {
    pub const SINGLE: Self = Self { is_single: true };
    pub const DOUBLE: Self = Self { is_single: false };

    /// The type of its bits.
    pub fn bits(self) -> &'static str {
        if self.is_single { "u32" } else { "vec2u" }
    }

    pub fn words(self, value: f64) -> Vec<u32> {
        if self.is_single { vec![(value as f32).to_bits()] } else { halves(value.to_bits()).into() }
    }

    pub fn literal(self, value: f64) -> String {
        if self.is_single { (value as f32).literal() } else { value.literal() }
    }

    /// A function's parameters of this type.
    pub fn declared(self, names: &[String]) -> String {
        names.iter().map(|name| format!("{name}: {}, ", self.bits())).collect()
    }

    /// A function that evaluates a polynomial, lowest power first, by Horner's rule.
    pub fn polynomial<T: Copy + Into<f64>>(self, name: &str, coefficients: &[T]) -> String {
        let highest_first: Vec<_> =
            coefficients.iter().rev().map(|&term| self.literal(term.into())).collect();
        let (terms, count, bits) = (highest_first.join(", "), coefficients.len(), self.bits());
        format!(
            "fn {name}_{self}(x: {bits}) -> {bits} {{
    var terms = array({terms});
    var sum = terms[0];
    for (var term = 1u; term < {count}u; term++) {{
        sum = fma_{self}(sum, x, terms[term]);
    }}
    return sum;
}}\n"
        )
    }
}

/// The end of its functions' names.
impl std::fmt::Display for Float {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(if self.is_single { "f32" } else { "f64" })
    }
}

/// `stem0`, `stem1` and so on.
pub fn numbered(stem: &str, count: usize) -> Vec<String> {
    (0..count).map(|index| format!("{stem}{index}")).collect()
}

/// A call's arguments, which more can follow.
pub fn passed(values: &[String]) -> String {
    values.iter().map(|value| format!("{value}, ")).collect()
}

/// A function from an index to an entry.
pub fn lookup<T: Literal>(name: &str, result: &str, entries: &[T]) -> String {
    format!(
        "fn {name}(i: u32) -> {result} {{\n    var entries = array({});\n    return entries[i];\n}}\n",
        list(entries)
    )
}
