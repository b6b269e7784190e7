//! The forms that the primitive operations can take on a device.

use super::wgsl::{Float, constants, numbered, shader};

/// A module that uses `f64` must have this before any declaration.
pub const ENABLE_F64: &str = "enable wgpu_f64;";

/// What runs in hardware. Everything else runs in 32-bit integers, which are exact on every adapter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Forms {
    pub fma: Fma,
    pub mul: bool,
    pub add: bool,
    /// The hardware's root, corrected in integers.
    pub sqrt: bool,
    pub convert: bool,
    /// Wide products by the optional 64-bit integers.
    pub u64: bool,
    /// The sum, product and `fma` of the optional `f64`, which is reached through those integers.
    pub f64: Doubles,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fma {
    Integer,
    /// From the hardware's `mul` and `add`.
    Split,
    Fused,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Doubles {
    Integer,
    /// The hardware's, but in integers wherever it may have flushed a subnormal number to zero.
    Guarded,
    Hardware,
}

impl Forms {
    pub const INTEGER: Self = Self {
        fma: Fma::Integer,
        mul: false,
        add: false,
        sqrt: false,
        convert: false,
        u64: false,
        f64: Doubles::Integer,
    };
    pub const HARDWARE: Self = Self {
        fma: Fma::Fused,
        mul: true,
        add: true,
        sqrt: true,
        convert: true,
        u64: true,
        f64: Doubles::Hardware,
    };

    /// Each f32 operation, and whether the adapter's own is used.
    pub fn floats(self) -> [(&'static str, bool); 5] {
        let Self { fma, mul, add, sqrt, convert, .. } = self;
        [("fma", fma == Fma::Fused), ("mul", mul), ("add", add), ("sqrt", sqrt), ("convert", convert)]
    }

    /// The names of all that is admitted.
    pub fn names(self) -> Vec<&'static str> {
        let others = [
            ("split fma", self.fma == Fma::Split),
            ("u64", self.u64),
            ("f64", self.f64 == Doubles::Hardware),
            ("guarded f64", self.f64 == Doubles::Guarded),
        ];
        self.floats()
            .into_iter()
            .chain(others)
            .filter_map(|(name, is_used)| is_used.then_some(name))
            .collect()
    }

    /// Binds each operation to its form. Hardware forms need `opaque_zero`.
    pub fn bindings(self) -> String {
        let bound = |name: &str, float: Float, form: &str| {
            let count = match name {
                "fma" => 3,
                "mul" | "add" => 2,
                _ => 1,
            };
            let names = numbered("x", count);
            let parameters = if name == "convert" { "x0: i32".into() } else { float.declared(&names) };
            let (bits, arguments) = (float.bits(), names.join(", "));
            format!(
                "fn {name}_{float}({parameters}) -> {bits} {{ return {form}_{name}_{float}({arguments}); }}\n"
            )
        };
        let form = |in_hardware| if in_hardware { "hardware" } else { "soft" };
        let singles = self.floats().map(|(name, in_hardware)| {
            bound(
                name,
                Float::SINGLE,
                if name == "fma" && self.fma == Fma::Split { "split" } else { form(in_hardware) },
            )
        });
        let doubles = ["fma", "mul", "add"]
            .map(|name| bound(name, Float::DOUBLE, ["soft", "guarded", "hardware"][self.f64 as usize]));
        [
            if self.u64 { shader!("primitives/product_wide") } else { shader!("primitives/product_core") },
            &constants! { HAS_HARDWARE_F32 = self.floats().iter().any(|&(_, in_hardware)| in_hardware) },
            &singles.concat(),
            &doubles.concat(),
        ]
        .concat()
    }
}
