//! The forms that the primitive operations can take on a device.

use super::wgsl::shader;

/// What runs in hardware. Everything else runs in 32-bit integers, which are exact on every adapter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Forms {
    pub fma: Fma,
    pub mul: bool,
    pub add: bool,
    /// The hardware's root, corrected in integers.
    pub sqrt: bool,
    pub convert: bool,
    /// Wide products by the optional 64-bit integers.
    pub u64: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fma {
    Integer,
    /// From the hardware's `mul` and `add`.
    Split,
    Fused,
}

impl Forms {
    pub const INTEGER: Self =
        Self { fma: Fma::Integer, mul: false, add: false, sqrt: false, convert: false, u64: false };
    pub const HARDWARE: Self =
        Self { fma: Fma::Fused, mul: true, add: true, sqrt: true, convert: true, u64: true };

    pub fn without_floats(self) -> Self {
        Self { u64: self.u64, ..Self::INTEGER }
    }

    /// Each f32 operation, and whether the adapter's own is used.
    pub fn floats(self) -> [(&'static str, bool); 5] {
        let Self { fma, mul, add, sqrt, convert, .. } = self;
        [("fma", fma == Fma::Fused), ("mul", mul), ("add", add), ("sqrt", sqrt), ("convert", convert)]
    }

    /// The names of all that is admitted.
    pub fn names(self) -> Vec<&'static str> {
        let others = [("split fma", self.fma == Fma::Split), ("u64", self.u64)];
        self.floats()
            .into_iter()
            .chain(others)
            .filter_map(|(name, is_used)| is_used.then_some(name))
            .collect()
    }

    /// The primitives, with each `f_` operation bound to its form. Hardware forms need `opaque_zero`.
    pub fn source(self) -> String {
        let signatures = [
            ("a: u32, b: u32, c: u32", "a, b, c"),
            ("a: u32, b: u32", "a, b"),
            ("a: u32, b: u32", "a, b"),
            ("a: u32", "a"),
            ("a: i32", "a"),
        ];
        let is_split = self.fma == Fma::Split;
        let binding = |((name, in_hardware), (parameters, arguments))| {
            let form = match name {
                "fma" if is_split => "split",
                _ if in_hardware => "hardware",
                _ => "soft",
            };
            format!("fn f_{name}({parameters}) -> u32 {{ return {form}_{name}({arguments}); }}\n")
        };
        [
            if self.u64 { shader!("primitives/product_wide") } else { shader!("primitives/product_core") },
            shader!("primitives/integer"),
            shader!("primitives/soft_float"),
            if self == self.without_floats() { "" } else { shader!("primitives/hardware_float") },
            if is_split { shader!("primitives/split_fma") } else { "" },
            &self.floats().into_iter().zip(signatures).map(binding).collect::<String>(),
        ]
        .concat()
    }
}
